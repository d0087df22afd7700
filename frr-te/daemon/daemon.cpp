// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/daemon.h"

#include "daemon/frr/igp_relay.h"
#include "daemon/frr/interfaces.h"
#include "daemon/frr/other_daemons.h"
#include "daemon/frr/zebra.h"
#include "daemon/linux/checkpoint_file.h"
#include "daemon/linux/filters.h"
#include "daemon/linux/kernel.h"
#include "daemon/linux/sockets.h"
#include "daemon/mplsted.h"

#include <cstdio>
#include <random>

#include "daemon/frr/frr.h"
#include "daemon/linux/pce_sockets.h"
#include "daemon/northbound/notifications.h"
#include "state/alarms.h"

namespace frrte::daemon {
namespace {

void give_up(const std::string &reason)
{
    frr_log().write(Topic::error, reason);
    std::fprintf(stderr, "mplsted: %s\n", reason.c_str());
    std::_Exit(EXIT_FAILURE);
}

std::string state_file(std::string_view name)
{
    return fmt::format("{}/{}", static_cast<const char *>(frr_libstatedir), name);
}

// On a connection with zebra, the members hear of it in this order.
struct Daemon {
    explicit Daemon(zebra_privs_t &allowed) : privileges(allowed) {}

    zebra_privs_t &privileges;
    Session session{privileges, give_up};
    Interfaces interfaces{session, service};
    IgpRelay igp{session, [this](const ted::Change &change) { service.database_changed(change); }};
    Zebra zebra{session, interfaces, service};
    OtherDaemons daemons{session, service};
    Kernel kernel{privileges};
    Filters filters{privileges};
    Sockets sockets{privileges, service};
    PceSockets streams{privileges, service};
    CheckpointFile lsps{state_file("mplsted-rsvp.checkpoint")};
    CheckpointFile paths{state_file("mplsted-sr.checkpoint")};
    router::Service service{{frr_clock(), frr_log(), igp, interfaces, zebra, kernel, filters,
                             daemons, sockets, lsps, paths, streams},
                            std::random_device()()};
    state::Alarms alarms{service, notify_of_condition};
};

std::unique_ptr<Daemon> running_daemon;

} // namespace

router::Service &the_service()
{
    return running_daemon->service;
}

} // namespace frrte::daemon

using namespace frrte::daemon;

bool mplsted_check_library()
{
    const auto problem = library_problem();
    if (problem)
        std::fprintf(stderr, "mplsted: %s\n", problem->c_str());
    return !problem;
}

void mplsted_start(event_loop *loop, zebra_privs_t *privileges)
{
    use_event_loop(loop);
    if (!guarded("starting", [&] { running_daemon = std::make_unique<Daemon>(*privileges); }))
        give_up("cannot start; see the log");
}

void mplsted_stop()
{
    guarded("stopping", [] { the_service().stop(); });
    running_daemon.reset();
}

void mplsted_config_begins()
{
    the_service().config_begins();
}

void mplsted_config_ends()
{
    guarded("ending the configuration", [] { the_service().config_ends(); });
}
