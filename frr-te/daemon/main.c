// SPDX-License-Identifier: GPL-2.0-or-later
// mplsted as a member of FRR's suite: options, privileges, signals and YANG modules.
#include <zebra.h>

#include <sys/resource.h>

#include "lib/bfd.h"
#include "lib/command.h"
#include "lib/if.h"
#include "lib/keychain.h"
#include "lib/libfrr.h"
#include "lib/log.h"
#include "lib/privs.h"
#include "lib/sigevent.h"
#include "lib/version.h"
#include "lib/vrf.h"

#include "daemon/mplsted.h"

// The raw RSVP socket, nftables with its routing rules, and STAMP's port.
static zebra_capabilities_t capabilities[] = {ZCAP_NET_RAW, ZCAP_NET_ADMIN, ZCAP_BIND};

static struct zebra_privs_t privileges = {
    .user = FRR_USER,
    .group = FRR_GROUP,
    .vty_group = VTY_GROUP,
    .caps_p = capabilities,
    .cap_num_p = array_size(capabilities),
};

static void on_hangup(void)
{
    zlog_info("SIGHUP received and ignored; use frr-reload.py");
}

static void on_terminate(void)
{
    zlog_notice("Terminating on signal");
    frr_early_fini();
    // The neighbours would take the end of a BFD session for a failed link.
    bfd_protocol_integration_set_shutdown(true);
    mplsted_stop();
    keychain_terminate();
    vrf_terminate();
    frr_fini();
    exit(0);
}

static struct frr_signal_t signals[] = {
    {.signal = SIGHUP, .handler = on_hangup},
    {.signal = SIGUSR1, .handler = zlog_rotate},
    {.signal = SIGINT, .handler = on_terminate},
    {.signal = SIGTERM, .handler = on_terminate},
};

static const struct frr_yang_module_info *const modules[] = {
    &frr_interface_info, &frr_vrf_info, &ietf_key_chain_info, &ietf_key_chain_deviation_info,
    &frr_mpls_te_info,
};

// clang-format off
FRR_DAEMON_INFO(mplsted, MPLS_TE,
    .proghelp = "Adaptive MPLS traffic engineering.",
    .signals = signals,
    .n_signals = array_size(signals),
    .privs = &privileges,
    .yang_modules = modules,
    .n_yang_modules = array_size(modules),
);
// clang-format on

int main(int argc, char **argv)
{
    static const struct option no_options[] = {{0}};

    if (!mplsted_check_library())
        return EXIT_FAILURE;

    // Lets the thread of fast repair take the lowest real-time priority once root is given up.
    // It works without, so a refusal is no error.
    struct rlimit priority;
    if (getrlimit(RLIMIT_RTPRIO, &priority) == 0 && priority.rlim_cur == 0)
        setrlimit(RLIMIT_RTPRIO, &(struct rlimit){1, MAX(priority.rlim_max, 1)});

    frr_preinit(&mplsted_di, argc, argv);
    frr_opt_add("", no_options, "");
    for (int option; (option = frr_getopt(argc, argv, NULL)) != EOF;)
        if (option != 0)
            frr_help_exit(1);

    struct event_loop *loop = frr_init();

    vrf_init(NULL, NULL, NULL, NULL);
    keychain_init();
    mplsted_start(loop, &privileges);
    mplsted_nb_config_init();
    mplsted_nb_state_init();
    mplsted_cli_config_init();
    mplsted_cli_show_init();
    mplsted_cli_debug_init();
    // FRR 10.7 passes these a vty, which they have no use for, and 10.3 passes nothing.
    cmd_init_config_callbacks((void *)mplsted_config_begins, (void *)mplsted_config_ends);

    frr_config_fork();
    frr_run(loop);
    return EXIT_SUCCESS;
}
