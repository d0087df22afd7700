// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/instance.h"

#include "daemon/debug.h"
#include "daemon/rsvp/key_chains.h"

#include <random>

namespace frrte {
namespace {

using router::Router;

std::uint64_t new_incarnation()
{
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    return static_cast<std::uint64_t>(std::chrono::duration_cast<Duration>(now).count());
}

router::Interface describe(const zebra::Interface &interface)
{
    router::Interface described{.index = interface.index,
                                .name = interface.name,
                                .up = interface.up,
                                .mtu = interface.mtu,
                                .unnumbered = interface.unnumbered,
                                .traffic_engineered =
                                    interface.traffic_engineered && !interface.loopback,
                                .capacity = interface.capacity,
                                .reservable = interface.reservable,
                                .admin_groups = interface.admin_groups};
    for (const zebra::InterfaceAddress &address : interface.addresses)
        described.addresses.push_back(address.local);
    return described;
}

} // namespace

Instance::Instance(Platform &platform)
    : platform_(platform), router_(system_, std::random_device()(), new_incarnation()),
      subscriptions_{
          platform.database_changed.subscribe([this](const auto &news) { database_changed(news); }),
          platform.interface_changed.subscribe([this](auto index) { interface_changed(index); }),
          platform.session.on_router_id([this] { update_router_id(); }),
          platform.other_routes_changed.subscribe([this] { tell(&Router::other_routes_changed); }),
          platform.labels.on_available([this] { router_.labels_available(); }),
          platform.labels.on_lost([this](zebra::LabelRange lost) {
              tell(&Router::labels_lost, lost.first, lost.last);
          })}
{
    system_.open_probe_socket();
    database_changed({.reshaped = true});
    for (const auto &[index, interface] : platform.interfaces.all())
        interface_changed(index);
}

void Instance::configure(router::Config config)
{
    platform_.session.set_stale_time(
        std::chrono::duration_cast<std::chrono::seconds>(config.rsvp.restart_time));
    platform_.classifier.set_marks({config.mark_offset});
    config.head_end.proves_paths = config.checks_paths && system_.can_probe();
    tell(&Router::configure, std::move(config));
}

void Instance::start(bool recover)
{
    system_.open_socket();
    if (recover)
        tell(&Router::recover, checkpoints_.read());
    else
        tell(&Router::start);
}

void Instance::leave_the_network()
{
    router_.leave_the_network(current_time());
    checkpoints_.discard();
    platform_.classifier.set_links({});
    platform_.session.set_stale_time(0s);
}

RouterId Instance::router_id() const
{
    const auto self = platform_.database.self();
    return self ? platform_.database.topology().node(*self).router_id
                : platform_.session.router_id();
}

void Instance::database_changed(const igp::Change &change)
{
    const Topology &flooded = platform_.database.topology();
    debug(MPLSTED_DATABASE, "TE database is {}: {} routers, {} links, {}",
          name_of(igp::sync_state_names, platform_.database.state()), flooded.nodes().size(),
          flooded.links().size(),
          change.reshaped ? "in a new shape" : fmt::format("{} new loads", change.loads.size()));
    if (change.reshaped) {
        tell(&Router::topology_changed, platform_.database.self());
        update_router_id();
    } else {
        tell(&Router::loads_changed, change.loads);
    }
}

void Instance::interface_changed(InterfaceIndex index)
{
    if (const zebra::Interface *interface = platform_.interfaces.find(index))
        tell(&Router::set_interface, describe(*interface));
    else
        tell(&Router::remove_interface, index);
    std::map<InterfaceIndex, std::string> names;
    for (const auto &[link_index, link] : router_.links().all())
        names[link_index] = link.interface.name;
    system_.repair().set_links(names);
    platform_.classifier.set_links(std::move(names));
}

// A database that is empty for a while must not rename the router, which would end its LSPs.
void Instance::update_router_id()
{
    if (platform_.database.self() || !platform_.database.is_ready()) {
        system_.set_router_id(router_id());
        tell(&Router::set_router_id, router_id());
    }
}

void Instance::run()
{
    // An exception must not leave the Router without a timer.
    timer_.start(1s);
    router_.advance(current_time());
    timer_.start_at(router_.next_deadline());
    checkpoints_.follow();
}

std::vector<std::string> Instance::problems() const
{
    std::vector<std::string> problems;
    for (const std::string &problem : {system_.socket_problem(), system_.probe_problem(),
                                       repair().problem(), checkpoints_.problem()})
        if (!problem.empty())
            problems.push_back(problem);
    for (const auto &[index, link] : router_.links().all())
        if (const std::string chain = router_.config().link(link.interface.name).rsvp.key_chain;
            !chain.empty() && !rsvp::valid_keys(chain).send)
            problems.push_back(fmt::format("RSVP is silent on {}, for want of a valid key. Add a "
                                           "key with a key-string to 'key chain {}'.",
                                           link.interface.name, chain));
    return problems;
}

} // namespace frrte
