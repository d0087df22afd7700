// SPDX-License-Identifier: GPL-2.0-or-later
// Routers in a row, which switch labels as Linux does. The first is the head-end of one path to the
// last. Unlabelled packets reach their destination by some other way.
#pragma once

#include <deque>

#include "echo/agent.h"
#include "tests/suite.h"

namespace frrte::echo {

class Chain {
public:
    static constexpr Label lsp_label = 1000;
    static constexpr Label segment_label = 2000; // plus the router at which the segment ends

    struct Station final : Host {
        Station(Chain &owner, std::size_t at) : chain(owner), position(at) {}

        void send(const Packet &packet) override { chain.queue_.emplace_back(position, packet); }
        std::uint64_t ntp_time() const override { return 0xe000000080000000; }
        RouterId router_id() const override { return id_of(position); }
        bool owns(Prefix prefix) const override { return prefix == Prefix{router_id()}; }
        RouterId owner_of(Address address) const override
        {
            return knows_routers && address.value >> 24 == 10 ? id_of(position_of(address))
                                                              : RouterId();
        }
        std::vector<Neighbor> neighbors() const override { return {{1, link_address(1)}}; }
        bool is_congested(const Target &) const override { return chain.loss > 0; }
        bool faces_core(InterfaceIndex interface) const override { return interface == 1; }
        bool takes_labels(InterfaceIndex) const override { return mpls_input; }
        InterfaceIndex loopback() const override { return 9; }
        bool has_route_to(Address address) const override { return address.value >> 24 == 10; }

        std::optional<LabelEntry> label_entry(Label label) const override
        {
            if (!has_labels)
                return std::nullopt;
            const std::size_t end = label == lsp_label ? chain.tail() : label - segment_label;
            LabelEntry entry{{1, link_address(position + 1)}, 1500};
            if (position + 1 < end)
                entry.forwarding.labels = {label};
            return entry;
        }

        std::optional<KnownLsp> find_lsp(const rsvp::LspKey &key) const override
        {
            if (key != chain.rsvp_target().lsp)
                return std::nullopt;
            return KnownLsp{position == chain.tail() ? rsvp::Role::tail : rsvp::Role::transit,
                            lsp_label};
        }

        Chain &chain;
        std::size_t position;
        Agent agent{*this, position};
        bool mpls_input = true;
        bool has_labels = true;
        bool knows_routers = true;
        bool responds = true;
        std::size_t mtu = 1500; // of the link that leads here
    };

    explicit Chain(std::size_t length, std::uint64_t seed = 1) : random_(seed)
    {
        for (std::size_t position = 0; position < length; ++position)
            stations.emplace_back(*this, position);
    }

    static RouterId id_of(std::size_t at) { return {static_cast<std::uint32_t>(0x0aff0001 + at)}; }
    static Address link_address(std::size_t at) { return {id_of(at).value & 0xff00ffff}; }
    static std::size_t position_of(Address address) { return (address.value & 0xff) - 1; }
    std::size_t tail() const { return stations.size() - 1; }
    Agent &head() { return stations.front().agent; }

    Target segment_target(std::vector<Label> labels) const
    {
        Target target{id_of(tail()), {}, {1, link_address(1), std::move(labels)}};
        for (std::size_t position = 1; position < stations.size(); ++position)
            target.steps.push_back(
                {id_of(position), link_address(position - 1), link_address(position)});
        return target;
    }

    Target rsvp_target() const
    {
        Target target = segment_target({lsp_label});
        target.lsp = {{id_of(tail()), 7, id_of(0)}, {id_of(0), 2}};
        return target;
    }

    void run(Duration span)
    {
        for (const Time end = now + span; now < end; now += 5ms) {
            for (const auto &[position, packet] : std::exchange(queue_, {}))
                carry(position, packet);
            for (auto &[id, verdict] : head().advance(now))
                verdicts.push_back(std::move(verdict));
        }
    }

    std::deque<Station> stations;
    Time now{1h};
    std::vector<Verdict> verdicts;
    std::vector<Packet> sent;
    double loss = 0;                              // in the path
    std::function<bool(const Packet &)> filtered; // on any link

private:
    void carry(std::size_t from, const Packet &original)
    {
        sent.push_back(original);
        Packet packet = *decode_packet(encode(original), !original.labels.empty());
        packet.interface = 1;
        if ((filtered && filtered(packet)) || (!packet.labels.empty() && random_.chance(loss)))
            return;
        std::size_t at = from + 1;
        for (; !packet.labels.empty(); ++at) {
            Station &station = stations.at(at);
            if (encode(packet).size() > station.mtu)
                return;
            StackEntry &top = packet.labels.front();
            if (--top.ttl == 0)
                return deliver(at, packet);
            if (top.label == explicit_null && station.mpls_input) {
                packet.labels.clear();
                break;
            }
            const auto entry = station.label_entry(top.label);
            if (!station.mpls_input || !entry)
                return;
            if (entry->forwarding.labels.empty())
                packet.labels.erase(packet.labels.begin());
        }
        deliver(packet.destination.value >> 24 == 127 ? at : position_of(packet.destination),
                packet);
    }

    void deliver(std::size_t at, Packet packet)
    {
        if (packet.protocol == Protocol::icmp_request && packet.labels.empty()) {
            packet.protocol = Protocol::icmp_reply;
            std::swap(packet.source, packet.destination);
            stations[at].send(packet);
        } else if (stations[at].responds) {
            stations[at].agent.receive(packet, now);
        }
    }

    Random random_;
    std::vector<std::pair<std::size_t, Packet>> queue_;
};

} // namespace frrte::echo
