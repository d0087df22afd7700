// SPDX-License-Identifier: GPL-2.0-or-later
// Dozens of speakers, through loss, reordering, link failures and restarts.
#include <utility>

#include "path/engine.h"
#include "tests/graphs.h"
#include "tests/rsvp/station.h"

namespace frrte::rsvp {
namespace {

constexpr unsigned router_count = 36;
constexpr Duration tick = 50ms;

// Interface N + 1 is the start of link N, whose reverse is link N ^ 1.
class Network {
public:
    explicit Network(std::uint64_t seed)
        : random_(seed), topology_(test::random_network(random_, router_count, 24, 0)),
          stations_(router_count)
    {
        for (NodeId node = 0; node < router_count; ++node)
            start(node);
    }

    void do_something()
    {
        const auto node = static_cast<NodeId>(random_.below(router_count));
        const double dice = random_.uniform();
        if (dice < 0.7)
            request_lsp(node);
        else if (dice < 0.85)
            stop_lsps(node, 1);
        else if (dice < 0.95)
            toggle(topology_.links_from(node).front());
        else
            restart(node, random_.chance(0.5));
    }

    void run(Duration duration, double loss)
    {
        for (const Time end = now_ + duration; now_ < end; now_ += tick) {
            for (; !wire_.empty() && wire_.begin()->first <= now_; wire_.erase(wire_.begin())) {
                const Packet &packet = wire_.begin()->second;
                stations_[topology_.link(packet.interface - 1).from].speaker->receive(packet, now_);
            }
            for (NodeId node = 0; node < router_count; ++node)
                step(node, loss);
        }
    }

    void repair_links()
    {
        while (!down_.empty())
            toggle(*down_.begin());
    }

    // Follows each LSP's labels to its tail, and returns how many there are.
    unsigned check_forwarding() const
    {
        unsigned count = 0;
        for (const Station &station : stations_)
            for (const LspStatus &lsp : station.speaker->lsps()) {
                if (lsp.role != Role::head || !lsp.up)
                    continue;
                Forwarding hop{lsp.out_interface, lsp.next_hop, {lsp.out_label.value_or(0)}};
                NodeId node = topology_.link(hop.interface - 1).to;
                while (!hop.labels.empty() && hop.labels[0] != implicit_null) {
                    hop = stations_[node].table.at(hop.labels[0]);
                    node = topology_.link(hop.interface - 1).to;
                }
                ck_assert(topology_.node(node).router_id == lsp.key.session.destination);
                ++count;
            }
        return count;
    }

    void stop_lsps(NodeId node, std::size_t most)
    {
        Speaker &speaker = *stations_[node].speaker;
        for (const LspStatus &lsp : speaker.lsps())
            if (lsp.role == Role::head && most > 0) {
                speaker.stop_lsp(lsp.key, now_);
                --most;
            }
    }

    void check_nothing_is_left() const
    {
        for (const Station &station : stations_)
            ck_assert(station.speaker->lsp_count() == 0 && station.taken.empty() &&
                      station.table.empty());
        for (LinkId id = 0; id < topology_.links().size(); ++id)
            ck_assert(stations_[topology_.link(id).from]
                          .speaker->reservations(id + 1)
                          .reserved.is_zero());
    }

    std::uint64_t total(std::uint64_t Counters::*counter) const
    {
        std::uint64_t sum = 0;
        for (const Station &station : stations_)
            sum += station.speaker->counters().*counter;
        return sum;
    }

private:
    Interface interface_of(LinkId id) const
    {
        const Link &link = topology_.link(id);
        return {.index = id + 1,
                .name = "link",
                .up = !down_.contains(id & ~1U),
                .address = {link.local_address, 30},
                .reservable = link.reservable,
                .peers = {{topology_.node(link.to).router_id, link.remote_address}}};
    }

    void start(NodeId node)
    {
        std::vector<Interface> links;
        for (const LinkId id : topology_.links_from(node))
            links.push_back(interface_of(id));
        stations_[node].start(topology_.node(node).router_id, links, now_);
    }

    void restart(NodeId node, bool with_checkpoint)
    {
        Station &station = stations_[node];
        const Bytes checkpoint = station.checkpoint();
        start(node);
        if (with_checkpoint)
            ck_assert(station.speaker->restore(checkpoint, now_).index() == 0);
        std::erase_if(station.table,
                      [&](const auto &entry) { return !station.taken.contains(entry.first); });
    }

    void toggle(LinkId id)
    {
        if (down_.erase(id & ~1U) == 0)
            down_.insert(id & ~1U);
        for (const LinkId end : {id, id ^ 1})
            stations_[topology_.link(end).from].speaker->set_interface(interface_of(end), now_);
    }

    // Head-ends know nothing of the load, so admission has all the work.
    void request_lsp(NodeId head)
    {
        const auto tail =
            static_cast<NodeId>((head + 1 + random_.below(router_count - 1)) % router_count);
        const auto priority = static_cast<Priority>(random_.below(priority_count));
        stations_[head].speaker->start_lsp(
            {.destination = topology_.node(tail).router_id,
             .tunnel_id = static_cast<std::uint16_t>(1 + random_.below(2)),
             .lsp_id = ++last_lsp_id_,
             .name = "test",
             .bandwidth = Bandwidth::mbps(static_cast<std::int64_t>(random_.below(9))),
             .setup_priority = priority,
             .holding_priority = priority,
             .route = explicit_route(topology_,
                                     engine_.find_path(topology_, {.head = head, .tail = tail})),
             .soft_preemption = random_.chance(0.2)},
            now_);
    }

    void step(NodeId node, double loss)
    {
        Station &station = stations_[node];
        station.run(now_);
        for (const Report &report : std::exchange(station.reports, {}))
            if (const auto *restored = std::get_if<LspRestored>(&report))
                station.speaker->adopt_lsp(restored->key);
        if (!station.sent.empty())
            for (const LinkId id : topology_.links_from(node))
                check_booking(id);
        for (Packet &packet : std::exchange(station.sent, {})) {
            const LinkId link = packet.interface - 1;
            packet.interface = (link ^ 1) + 1;
            if (!down_.contains(link & ~1U) && !random_.chance(loss))
                wire_.emplace(now_ + from_seconds(random_.uniform(0, loss)), std::move(packet));
        }
    }

    void check_booking(LinkId id) const
    {
        std::map<Session, Bandwidth> sessions;
        for (const LspStatus &lsp : stations_[topology_.link(id).from].speaker->lsps())
            if (lsp.up && lsp.out_interface == id + 1 && !lsp.soft_preempted)
                sessions[lsp.key.session] = std::max(sessions[lsp.key.session], lsp.bandwidth);
        Bandwidth booked;
        for (const auto &[session, bandwidth] : sessions)
            booked += bandwidth;
        if (booked > topology_.link(id).reservable)
            ck_abort_msg("link %u is overbooked", id);
    }

    Random random_;
    Topology topology_;
    path::Engine engine_;
    std::vector<Station> stations_;
    std::multimap<Time, Packet> wire_;
    std::set<LinkId> down_;
    Time now_{1s};
    std::uint16_t last_lsp_id_ = 0;
};

TEST(no_link_is_overbooked_and_nothing_is_left)
{
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
        Network network(seed);
        for (int round = 0; round < 600; ++round) {
            network.do_something();
            network.run(200ms, 0.15);
        }
        network.repair_links();
        network.run(6min, 0);
        ck_assert_uint_gt(network.check_forwarding(), 10);
        for (const auto counter :
             {&Counters::refusals, &Counters::preemptions, &Counters::retransmissions})
            ck_assert_uint_gt(network.total(counter), 0);
        for (NodeId node = 0; node < router_count; ++node)
            network.stop_lsps(node, SIZE_MAX);
        network.run(4min, 0.15);
        network.check_nothing_is_left();
    }
}

} // namespace
} // namespace frrte::rsvp
