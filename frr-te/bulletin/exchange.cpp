// SPDX-License-Identifier: GPL-2.0-or-later
#include "bulletin/exchange.h"

#include <utility>

namespace frrte::bulletin {
namespace {

constexpr Duration renewal_interval = 30s;
// Between two answers to one router, so that forged subscriptions are not amplified.
constexpr Duration answer_spacing = 500ms;

} // namespace

void Exchange::set_routers(const Topology &topology, std::optional<NodeId> self, Time now)
{
    for (auto &[router, peer] : peers_)
        peer.is_listed = false;
    if (self && topology.nodes().size() <= most_routers) {
        self_ = topology.node(*self).router_id;
        for (const Node &node : topology.nodes())
            if (node.router_id != self_)
                peers_[node.router_id].is_listed = true;
    }
    std::erase_if(peers_, [&](const auto &entry) {
        return !entry.second.is_listed && entry.second.subscribed_until <= now;
    });
    next_renewal_ = now;
}

void Exchange::subscribe(Time now)
{
    if (next_renewal_ > now)
        return;
    next_renewal_ = never;
    for (auto &[router, peer] : peers_) {
        if (!peer.is_listed)
            continue;
        if (peer.renew_at <= now) {
            if (peer.own_token == 0)
                peer.own_token = random_.next();
            peer.renew_at = now + peer.pause;
            peer.pause = std::min(2 * peer.pause, renewal_interval);
            send(router, encode({true, peer.own_token}));
        }
        next_renewal_ = std::min(next_renewal_, peer.renew_at);
    }
}

void Exchange::publish(const Bulletin &bulletin, Time now)
{
    if (bulletin.empty())
        return;
    ++sequence_;
    for (const Bytes &part : encode_reports(bulletin))
        for (const auto &[router, peer] : peers_)
            if (peer.subscribed_until > now)
                send(router, encode({false, peer.its_token, sequence_}, part));
}

Bulletin Exchange::receive(const echo::Packet &packet, Time now)
{
    const auto found = peers_.find(packet.source);
    auto message = found == peers_.end() ? std::nullopt : decode(packet.payload);
    if (!message || packet.destination != self_)
        return {};
    Peer &peer = found->second;
    if (message->is_subscription) {
        if (now < peer.subscribed_until - lifetime + answer_spacing)
            return {};
        // A router that has restarted has forgotten our subscription too.
        if (std::exchange(peer.its_token, message->token) != message->token)
            next_renewal_ = peer.renew_at = now;
        peer.subscribed_until = now + lifetime;
        for (const Bytes &part : encode_reports(ports_.all_links()))
            send(packet.source, encode({false, peer.its_token, sequence_}, part));
        return {};
    }
    if (peer.own_token == 0 || message->token != peer.own_token)
        return {};
    if (std::exchange(peer.pause, renewal_interval) != renewal_interval)
        peer.renew_at = now + renewal_interval;
    // One that was overtaken is forgotten, but a clock that was set back is soon believed again.
    const bool is_overtaken = message->sequence < std::exchange(peer.sequence, message->sequence);
    std::erase_if(message->bulletin.links, [&](const LinkReport &report) {
        return is_overtaken || report.link.from != packet.source;
    });
    return std::move(message->bulletin);
}

bool Exchange::is_subscriber(RouterId router, Time now) const
{
    const auto found = peers_.find(router);
    return found != peers_.end() && found->second.subscribed_until > now;
}

void Exchange::send(RouterId to, Bytes payload)
{
    ports_.send({.source = self_,
                 .destination = to,
                 .source_port = echo::sender_port,
                 .destination_port = echo::sender_port,
                 .payload = std::move(payload)});
}

} // namespace frrte::bulletin
