// SPDX-License-Identifier: GPL-2.0-or-later
// Random networks with anycast prefixes of every type, and autoroute tunnels on every router.
// Packets go hop by hop through a model of the IGP that shares no code with the product.
#include "steer/autoroute.h"
#include "tests/graphs.h"
#include "tests/suite.h"

#include <functional>

namespace frrte::tunnel {
namespace {

constexpr NodeId router_count = 9;
constexpr std::uint32_t prefix_count = 6;
constexpr std::int64_t far_away = 1LL << 40;

template <typename T>
using ByRouter = std::array<T, router_count>;

// One OSPF area; or IS-IS, with links and prefixes in either level or both.
Topology random_igp(Random &random, bool is_isis)
{
    const auto draw = [&](unsigned bound) { return static_cast<unsigned>(random.below(bound)); };
    constexpr std::array ospf_types{RouteType::intra_area, RouteType::inter_area,
                                    RouteType::external_1, RouteType::external_2};
    ByRouter<Node> nodes;
    for (std::uint32_t number = 0; number < prefix_count; ++number) {
        const RouteType usual = ospf_types[draw(4)];
        for (unsigned offers = 1 + draw(4); offers > 0; --offers) {
            AdvertisedPrefix route{.prefix = {{number << 8}, 24},
                                   .type = draw(4) == 0 ? ospf_types[draw(4)] : usual,
                                   .metric = draw(3) == 0 ? draw(40) : draw(3)};
            if (is_isis) {
                route.area = 1 + draw(2);
                route.type = route.area == 1 ? RouteType::intra_area : RouteType::level_2;
            }
            route.external_metric = route.type == RouteType::external_2 ? draw(2) : 0;
            nodes[draw(router_count)].advertised.push_back(route);
        }
    }

    Topology topology;
    for (Node &node : nodes) {
        node.avoids_transit = is_isis && draw(10) == 0;
        topology.add_node(node);
    }
    for (NodeId cable = 0; cable < router_count + 6; ++cable) {
        const NodeId one = cable % router_count;
        const NodeId other =
            (one + 1 + (cable < router_count ? 0 : draw(router_count - 1))) % router_count;
        const unsigned levels = is_isis ? 1 + draw(3) : 0;
        for (const auto &[from, to] : {std::pair(one, other), {other, one}}) {
            Link link{.from = from,
                      .to = to,
                      .igp_metric = 1 + draw(6),
                      .area = levels == 3 ? 1 : levels};
            if (is_isis && draw(15) == 0)
                link.igp_metric = unrouted_metric;
            if (levels == 3)
                link.further_areas = {{2, 1 + draw(6)}};
            topology.add_link(link);
        }
    }
    return topology;
}

// Every router's routes to one prefix, by distance vectors.
class IgpModel {
public:
    IgpModel(const Topology &topology, Prefix prefix) : topology_(topology)
    {
        for (NodeId router = 0; router < router_count; ++router)
            for (const AdvertisedPrefix &route : topology.node(router).advertised)
                if (route.prefix == prefix)
                    add_offer(router, route);
    }

    bool delivers(NodeId router) const { return best_[router].is_local; }
    const std::set<NodeId> &next_hops(NodeId router) const { return best_[router].next_hops; }

    // For each best offer, the last of the tails that no path to it avoids; none, if one has none.
    std::set<NodeId> takers(NodeId router, const std::set<NodeId> &tails) const
    {
        std::set<NodeId> all;
        for (const std::vector<Way> &ways : best_[router].ways) {
            const auto last = std::find_if(ways[0].begin(), ways[0].end(), [&](NodeId hop) {
                return tails.contains(hop) && std::ranges::all_of(ways, [&](const Way &way) {
                           return std::ranges::count(way, hop) > 0;
                       });
            });
            if (last == ways[0].end())
                return {};
            all.insert(*last);
        }
        return all;
    }

private:
    using Way = std::vector<NodeId>; // from its end, without its start

    struct Route {
        std::tuple<RouteType, std::uint32_t, std::int64_t> rank{RouteType::external_2, ~0U,
                                                                far_away};
        bool is_local = false;
        std::set<NodeId> next_hops;
        std::vector<std::vector<Way>> ways; // by offer
    };

    std::int64_t cost(const Link &link, AreaId area, NodeId owner) const
    {
        std::int64_t metric = link.area == area ? link.igp_metric : far_away;
        if (!link.further_areas.empty() && area == 2)
            metric = link.further_areas[0].metric;
        const bool is_closed = link.to != owner && topology_.node(link.to).avoids_transit;
        return is_closed || metric == unrouted_metric ? far_away : metric;
    }

    void add_offer(NodeId owner, const AdvertisedPrefix &offer)
    {
        ByRouter<std::int64_t> left;
        left.fill(far_away);
        left[owner] = 0;

        for (NodeId round = 0; round < router_count; ++round)
            for (const Link &link : topology_.links())
                left[link.from] =
                    std::min(left[link.from], cost(link, offer.area, owner) + left[link.to]);
        const std::function<std::vector<Way>(NodeId)> ways_from = [&](NodeId router) {
            std::vector<Way> ways(router == owner ? 1 : 0);
            for (const LinkId id : topology_.links_from(router))
                if (const Link &link = topology_.link(id);
                    left[router] == cost(link, offer.area, owner) + left[link.to])
                    for (const Way &rest : ways_from(link.to))
                        ways.emplace_back(rest).push_back(link.to);
            return ways;
        };

        for (NodeId router = 0; router < router_count; ++router) {
            const bool is_in_area =
                std::ranges::any_of(topology_.links_from(router), [&](LinkId id) {
                    return topology_.link(id).area == offer.area ||
                           !topology_.link(id).further_areas.empty();
                });
            if (left[router] == far_away || !is_in_area)
                continue;
            Route route{.is_local = router == owner, .ways = {ways_from(router)}};
            for (const Way &way : route.ways[0])
                if (!way.empty())
                    route.next_hops.insert(way.back());
            route.rank = {offer.type, offer.external_metric,
                          route.is_local ? 0 : left[router] + offer.metric};
            if (route.rank < best_[router].rank) {
                best_[router] = route;
            } else if (route.rank == best_[router].rank) {
                best_[router].next_hops.merge(route.next_hops);
                best_[router].ways.push_back(route.ways[0]);
            }
        }
    }

    const Topology &topology_;
    ByRouter<Route> best_;
};

using Tunnels = ByRouter<std::set<NodeId>>; // the tails that each router sends a prefix to

// Over every equal-cost branch.
bool arrives(const IgpModel &igp, const Tunnels &tunnels, NodeId router, unsigned hops = 0)
{
    if (hops > router_count)
        return false;
    const auto &onward = tunnels[router].empty() ? igp.next_hops(router) : tunnels[router];
    return (tunnels[router].empty() && igp.delivers(router)) ||
           (!onward.empty() && std::ranges::all_of(onward, [&](NodeId next) {
               return arrives(igp, tunnels, next, hops + 1);
           }));
}

TEST(tunnels_take_what_the_igp_sends_through_their_tails_and_every_prefix_is_still_delivered)
{
    unsigned tunnelled = 0;
    for (std::uint64_t seed = 0; seed < 400; ++seed) {
        Random random(seed);
        const Topology topology = random_igp(random, seed % 2 == 1);
        ByRouter<std::set<NodeId>> tails;
        std::map<Prefix, Tunnels> tunnels;
        for (NodeId head = 0; head < router_count; ++head) {
            for (auto count = random.below(4); count > 0; --count)
                tails[head].insert(static_cast<NodeId>(random.below(router_count)));
            for (const auto &[tail, prefixes] : autoroute_prefixes(topology, head, tails[head]))
                for (const Prefix prefix : prefixes)
                    ck_assert(tunnels[prefix][head].insert(tail).second);
        }

        for (std::uint32_t number = 0; number < prefix_count; ++number) {
            const Prefix prefix{{number << 8}, 24};
            const IgpModel igp(topology, prefix);
            for (NodeId head = 0; head < router_count; ++head) {
                ck_assert_msg(tunnels[prefix][head] == igp.takers(head, tails[head]),
                              "seed %lu: router %u, prefix %u", seed, head, number);
                ck_assert_msg(!arrives(igp, {}, head) || arrives(igp, tunnels[prefix], head),
                              "seed %lu: router %u loses prefix %u", seed, head, number);
                tunnelled += tunnels[prefix][head].empty() ? 0 : 1;
            }
        }
    }
    ck_assert_uint_gt(tunnelled, 3000);
}

TEST(of_two_tails_on_the_way_the_last_takes_the_prefix)
{
    Topology chain;
    for (std::uint32_t router = 0; router < 4; ++router)
        chain.add_node({.prefixes = {{{0x0aff0000 + router}, 32}}});
    for (NodeId router = 0; router < 3; ++router)
        test::connect(chain, router, router + 1, {});
    const auto prefixes = autoroute_prefixes(chain, 0, {1, 2});
    ck_assert(prefixes.at(1) == chain.node(1).prefixes);
    ck_assert(prefixes.at(2) ==
              std::vector({chain.node(2).prefixes[0], chain.node(3).prefixes[0]}));
}

} // namespace
} // namespace frrte::tunnel
