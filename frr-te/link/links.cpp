// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/links.h"

#include <utility>

#include "balance/law.h"

namespace frrte::link {
namespace {

// On a quieter link, what each LSP carries makes no difference, and is not worth counting.
constexpr double least_load_to_meter = 0.02;

tunnel::LocalLink local_link(const Interface &interface, const LinkLoad &load)
{
    tunnel::LocalLink link{
        .interface = interface.index, .up = interface.up, .mtu = interface.mtu, .load = load};
    if (!interface.unnumbered)
        for (const Prefix prefix : interface.addresses)
            link.addresses.push_back(prefix.address);
    return link;
}

} // namespace

Links::Links(const Ports &ports, balance::Context &context, head::HeadEnd &head_end,
             rsvp::Speaker &speaker)
    : ports_(ports), context_(context), head_end_(head_end), speaker_(speaker)
{
}

void Links::configure(Settings settings, Time now)
{
    config_ = std::move(settings);
    update_all(now);
}

void Links::set(const Interface &interface, Time now)
{
    if (!interface.traffic_engineered)
        return remove(interface.index, now);
    OwnLink &link = links_[interface.index];
    if (std::exchange(link.interface, interface).up != interface.up) {
        bulletin::Bulletin news;
        report(link, news);
        ports_.bulletins.publish(news, now);
    }
    update(link, now);
}

void Links::update(OwnLink &link, Time now)
{
    const LinkConfig config = config_.link(link.interface.name);
    link.monitor.configure({.flooding = config.flooding.value_or(config_.flooding),
                            .capacity = link.interface.capacity,
                            .reservable = link.interface.reservable,
                            .drained = config.rsvp.drained});
    link.told.reset();
    ports_.igp.advertise_risks(link.interface.index, config.srlgs);
    publish(link, now);
    const rsvp::Interface described = describe(link.interface);
    speaker_.set_interface(described, now);
    if (!config.rsvp.bfd)
        return forget_peers(described.index);
    // A peer that has left the TE database stays watched: only BFD can say that it is back.
    for (const rsvp::Peer &peer : described.peers)
        if (watched_.emplace(described.index, peer.address).second)
            ports_.interfaces.watch_peer(link.interface, peer.address);
}

void Links::forget_peers(InterfaceIndex index)
{
    for (auto peer = watched_.lower_bound({index, {}});
         peer != watched_.end() && peer->first == index; peer = watched_.erase(peer)) {
        ports_.kernel.set_switch(*peer, false);
        ports_.interfaces.forget_peer(index, peer->second);
    }
}

void Links::update_all(Time now)
{
    for (auto &[index, link] : links_)
        update(link, now);
}

void Links::remove(InterfaceIndex index, Time now)
{
    if (links_.erase(index) == 0)
        return;
    ports_.igp.withdraw(index);
    forget_peers(index);
    meters_.forget(index);
    speaker_.remove_interface(index, now);
    head_end_.local_link_changed({.interface = index, .up = false}, now);
}

void Links::remove_all(Time now)
{
    while (!links_.empty())
        remove(links_.begin()->first, now);
}

rsvp::Interface Links::describe(const Interface &interface) const
{
    rsvp::Interface described{.index = interface.index,
                              .name = interface.name,
                              .up = interface.up,
                              .mtu = interface.mtu,
                              .reservable = interface.reservable,
                              .admin_groups = interface.admin_groups,
                              .settings = config_.link(interface.name).rsvp};
    if (interface.unnumbered || interface.addresses.empty())
        described.interface_id = interface.index;
    else
        described.address = interface.addresses.front();
    const Topology &topology = context_.topology();
    for (const LinkId id : context_.view.links_of(interface.index)) {
        const Link &link = topology.link(id);
        // Of several subnets, RSVP takes the one that the IGP has chosen for TE.
        if (const auto own =
                std::ranges::find(interface.addresses, link.local_address, &Prefix::address);
            link.traffic_engineered && !interface.unnumbered && own != interface.addresses.end())
            described.address = *own;
        const RouterId peer = topology.node(link.to).router_id;
        described.peers.push_back(
            {peer, link.remote_address.is_set() ? link.remote_address : peer, link.remote_id});
    }
    return described;
}

void Links::reservations_changed(const rsvp::ReservationsChanged &report, Time now)
{
    if (const auto found = links_.find(report.interface); found != links_.end()) {
        meters_.relist(report.interface);
        owner_.lsps_changed(report.interface);
        found->second.monitor.set_reservations(report.reservations);
        publish(found->second, now);
    }
}

void Links::admission_refused(const rsvp::AdmissionRefused &report, Time now)
{
    const auto found = links_.find(report.interface);
    if (found == links_.end())
        return;
    found->second.monitor.refused();
    publish(found->second, now);
    if (context_.settings.rebalance.parameters.policy == tunnel::Policy::ars)
        ask_to_move(owner_.make_room(report.interface, report.bandwidth,
                                     meters_.crossing(report.interface), now),
                    now);
}

void Links::sample(Time now)
{
    ports_.interfaces.read_counters();
    bulletin::Bulletin news;
    for (auto &[index, link] : links_) {
        LinkMonitor &monitor = link.monitor;
        Bandwidth lsp_traffic;
        if (monitor.traffic() / monitor.settings().capacity >= least_load_to_meter)
            lsp_traffic = meters_.measure(index, now);
        else
            meters_.forget(index);
        if (const auto counters = ports_.interfaces.counters(index)) {
            monitor.sample(*counters, lsp_traffic, now);
            if (link.gauge.sample(counters->sent + counters->dropped, link.interface.capacity,
                                  balance::aim_of(context_.settings.rebalance.parameters), now))
                report(link, news);
        }
        publish(link, now);
        if (owner_.needs_relief(index, monitor.traffic(), now))
            ask_to_move(owner_.relieve(index, askable_lsps(index, now), now), now);
    }
    ports_.bulletins.publish(news, now);
    // What is not worth telling still holds.
    head_end_.bulletin_came(now < repeat_at_ ? news : report_all(), now);
    if (now >= repeat_at_)
        repeat_at_ = now + bulletin::Exchange::lifetime / 4;
}

// Head-ends that take our bulletins follow the law by themselves.
std::vector<CrossingLsp> Links::askable_lsps(InterfaceIndex index, Time now)
{
    std::vector<CrossingLsp> lsps = meters_.crossing(index);
    if (context_.is_adaptive())
        for (CrossingLsp &lsp : lsps)
            lsp.movable &= lsp.status.role != rsvp::Role::head &&
                           !ports_.bulletins.is_subscriber(lsp.status.key.sender.address, now);
    return lsps;
}

void Links::hear(const bulletin::Bulletin &bulletin, Time now)
{
    const auto self = context_.view.self();
    for (const bulletin::MoveReport &move : bulletin.moves)
        if (self && move.link.from == context_.topology().node(*self).router_id)
            if (const auto id = context_.topology().find_link(move.link))
                if (const auto link = links_.find(context_.view.interface_of(*id).value_or(0));
                    link != links_.end())
                    link->second.gauge.moved(move.change, now);
}

void Links::publish(OwnLink &link, Time now)
{
    if (const LinkLoad load = link.monitor.load(); std::exchange(link.told, load) != load)
        head_end_.local_link_changed(local_link(link.interface, load), now);
    if (const auto load = holding_ ? std::nullopt : link.monitor.take_advertisement()) {
        if (ports_.log.takes(Topic::flooding))
            ports_.log.note(Topic::flooding, "{}: flooding {} utilized, {} unreserved",
                            link.interface.name, to_short_string(load->utilized),
                            to_short_string(load->unreserved.back()));
        ports_.igp.advertise(link.interface.index, *load);
    }
}

void Links::report(const OwnLink &link, bulletin::Bulletin &bulletin) const
{
    for (const LinkId id : context_.view.links_of(link.interface.index))
        bulletin.links.push_back({context_.topology().key(id), link.interface.up, link.gauge.load(),
                                  link.gauge.doubt()});
}

bulletin::Bulletin Links::report_all() const
{
    bulletin::Bulletin all;
    for (const auto &[index, link] : links_)
        report(link, all);
    return all;
}

void Links::clear_counters()
{
    for (auto &[index, link] : links_)
        link.monitor.clear_counters();
}

void Links::hold_advertisements(bool hold, Time now)
{
    holding_ = hold;
    for (auto &[index, link] : links_)
        publish(link, now);
}

void Links::ask_to_move(const std::vector<rsvp::LspKey> &lsps, Time now)
{
    for (const rsvp::LspKey &key : lsps)
        speaker_.request_reroute(key, now);
}

} // namespace frrte::link
