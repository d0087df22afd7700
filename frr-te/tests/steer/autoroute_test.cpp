// SPDX-License-Identifier: GPL-2.0-or-later
// Random networks with anycast prefixes of every type, and autoroute tunnels on every router.
// Packets go hop by hop through a model of the IGP that shares no code with the product.
#include "steer/autoroute.h"
#include "tests/graphs.h"
#include "tests/suite.h"

#include <utility>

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
    // The routers on any of its best paths.
    const std::set<NodeId> &on_the_way(NodeId router) const { return best_[router].on_the_way; }

private:
    struct Route {
        std::tuple<RouteType, std::uint32_t, std::int64_t> rank{RouteType::external_2, ~0U,
                                                                far_away};
        bool is_local = false;
        std::set<NodeId> next_hops;
        std::set<NodeId> on_the_way;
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
        ByRouter<Route> routes;
        for (NodeId round = 0; round < router_count; ++round)
            for (const Link &link : topology_.links())
                left[link.from] =
                    std::min(left[link.from], cost(link, offer.area, owner) + left[link.to]);
        for (NodeId round = 0; round < router_count; ++round)
            for (const Link &link : topology_.links())
                if (left[link.from] == cost(link, offer.area, owner) + left[link.to]) {
                    Route &route = routes[link.from];
                    route.next_hops.insert(link.to);
                    route.on_the_way.insert(link.to);
                    route.on_the_way.merge(std::set(routes[link.to].on_the_way));
                }

        for (NodeId router = 0; router < router_count; ++router) {
            const bool is_in_area =
                std::ranges::any_of(topology_.links_from(router), [&](LinkId id) {
                    return topology_.link(id).area == offer.area ||
                           !topology_.link(id).further_areas.empty();
                });
            if (left[router] == far_away || !is_in_area)
                continue;
            Route &route = routes[router];
            route.is_local = router == owner;
            route.rank = {offer.type, offer.external_metric,
                          route.is_local ? 0 : left[router] + offer.metric};
            if (route.rank < best_[router].rank) {
                best_[router] = route;
            } else if (route.rank == best_[router].rank) {
                best_[router].next_hops.merge(route.next_hops);
                best_[router].on_the_way.merge(route.on_the_way);
            }
        }
    }

    const Topology &topology_;
    ByRouter<Route> best_;
};

// Over every equal-cost branch.
bool arrives(const IgpModel &igp, const ByRouter<std::optional<NodeId>> &tunnels, NodeId router,
             unsigned hops = 0)
{
    if (hops > router_count)
        return false;
    if (tunnels[router])
        return arrives(igp, tunnels, *tunnels[router], hops + 1);
    return igp.delivers(router) || (!igp.next_hops(router).empty() &&
                                    std::ranges::all_of(igp.next_hops(router), [&](NodeId next) {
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
        std::map<Prefix, ByRouter<std::optional<NodeId>>> tunnels;
        for (NodeId head = 0; head < router_count; ++head) {
            for (auto count = random.below(4); count > 0; --count)
                tails[head].insert(static_cast<NodeId>(random.below(router_count)));
            for (const auto &[tail, prefixes] : autoroute_prefixes(topology, head, tails[head]))
                for (const Prefix prefix : prefixes)
                    ck_assert(!std::exchange(tunnels[prefix][head], tail));
        }

        for (std::uint32_t number = 0; number < prefix_count; ++number) {
            const Prefix prefix{{number << 8}, 24};
            const IgpModel igp(topology, prefix);
            for (NodeId head = 0; head < router_count; ++head) {
                const std::set<NodeId> &way = igp.on_the_way(head);
                const std::optional<NodeId> tail = tunnels[prefix][head];
                const bool is_right =
                    tail ? way.contains(*tail) && tails[head].contains(*tail)
                         : std::ranges::find_first_of(way, tails[head]) == way.end();
                ck_assert_msg(is_right, "seed %lu: router %u, prefix %u", seed, head, number);
                ck_assert_msg(!arrives(igp, {}, head) || arrives(igp, tunnels[prefix], head),
                              "seed %lu: router %u loses prefix %u", seed, head, number);
                tunnelled += tail ? 1 : 0;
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
