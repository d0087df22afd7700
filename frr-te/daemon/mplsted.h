// SPDX-License-Identifier: GPL-2.0-or-later
// What the C files, which FRR needs for its tables, ask of the C++ daemon. None of these throws.
#pragma once

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

struct cmd_token;
struct event_loop;
struct frr_yang_module_info;
struct vty;
struct zebra_privs_t;

// daemon.cpp
bool mplsted_check_library(void);
void mplsted_start(struct event_loop *loop, struct zebra_privs_t *privileges);
void mplsted_stop(void);
void mplsted_config_begins(void);
void mplsted_config_ends(void);

// northbound/
#define MPLSTED_ROOT "/frr-mpls-te:mpls-te"
extern const struct frr_yang_module_info frr_mpls_te_info;
void mplsted_nb_config_init(void);
void mplsted_nb_state_init(void);

// cli/
void mplsted_cli_config_init(void);
void mplsted_cli_show_init(void);
void mplsted_cli_debug_init(void);

// Carries out a configuration command, whose words name nodes of the YANG module.
int mplsted_edit(struct vty *vty, int argc, struct cmd_token **argv);
// Likewise for `link NAME` and `tunnel NAME`, and then enters `node`.
int mplsted_enter(struct vty *vty, struct cmd_token **argv, int node);

// `topic` is the word after `show mpls-te`. Text that was not typed is null.
int mplsted_show(struct vty *vty, const char *topic, const char *name, bool json);
int mplsted_show_path(struct vty *vty, const char *destination, const char *bandwidth,
                      const char *algorithm, bool json);
int mplsted_reoptimize(struct vty *vty, const char *tunnel);
// The counters, or else the meshes.
int mplsted_clear(struct vty *vty, bool counters);
// Sends this many pings or, for none, a traceroute. vtysh gets the answer later.
int mplsted_inquire(struct vty *vty, const char *tunnel, unsigned count, bool json);

enum mplsted_topic {
    MPLSTED_DATABASE,
    MPLSTED_FLOODING,
    MPLSTED_TUNNEL,
    MPLSTED_REBALANCE,
    MPLSTED_RSVP,
    MPLSTED_ZEBRA,
};

bool mplsted_is_debugging(enum mplsted_topic topic);

#ifdef __cplusplus
}
#endif
