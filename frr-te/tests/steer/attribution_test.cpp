// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/random.h"
#include "steer/attribution.h"
#include "tests/suite.h"

using namespace frrte;
using namespace frrte::steer;

namespace {

Prefix prefix(const char *text)
{
    return Prefix::parse(text).value();
}

Address address(const char *text)
{
    return Address::parse(text).value();
}

template <typename Value>
const std::pair<const Prefix, Value> *longest_match(const std::map<Prefix, Value> &table,
                                                    Address destination)
{
    const std::pair<const Prefix, Value> *best = nullptr;
    for (const auto &entry : table)
        if (entry.first.contains(destination) &&
            (best == nullptr || entry.first.length > best->first.length))
            best = &entry;
    return best;
}

} // namespace

TEST(a_longer_route_of_another_protocol_takes_traffic_from_a_tunnel)
{
    const auto counted = attribute(
        {{prefix("10.0.0.0/8"), {{1}}}},
        {{prefix("10.1.0.0/16"), {}}, {prefix("10.1.1.0/24"), {}}, {prefix("192.0.2.0/24"), {}}});
    const std::map<Prefix, Shares> expected{{prefix("10.0.0.0/8"), {{1}}},
                                            {prefix("10.1.0.0/16"), {}}};
    ck_assert(counted == expected);
}

TEST(an_overruled_route_counts_for_no_tunnel)
{
    ck_assert(attribute({{prefix("10.0.0.0/8"), {{1}}}}, {{prefix("10.0.0.0/8"), {}}}).empty());
}

TEST(bgp_routes_count_for_the_tunnel_that_resolves_their_next_hop)
{
    const auto counted =
        attribute({{prefix("10.255.0.4/32"), {{7}}}},
                  {{prefix("10.255.0.5/32"), {}},
                   {prefix("192.0.2.0/24"), {{address("10.255.0.4")}}},
                   {prefix("198.51.100.0/24"), {{address("10.255.0.5")}}},
                   {prefix("203.0.113.0/24"), {{address("10.255.0.4"), address("10.255.0.5")}}}});
    const std::map<Prefix, Shares> expected{{prefix("10.255.0.4/32"), {{7}}},
                                            {prefix("192.0.2.0/24"), {{7}}},
                                            {prefix("203.0.113.0/24"), {{7, 0.5}}}};
    ck_assert(counted == expected);
}

TEST(next_hops_do_not_resolve_over_a_default_route)
{
    const auto counted = attribute({{prefix("0.0.0.0/0"), {{1}}}},
                                   {{prefix("192.0.2.0/24"), {{address("10.255.0.4")}}}});
    ck_assert(counted.at(prefix("192.0.2.0/24")).empty());
}

TEST(counted_prefixes_agree_with_the_whole_routing_table)
{
    Random random(1);
    for (int round = 0; round < 200; ++round) {
        std::map<Prefix, Shares> own;
        std::map<Prefix, Shares> whole;
        OtherRoutes others;
        for (TunnelId id = 0; id < 12; ++id) {
            Prefix route{Address{static_cast<std::uint32_t>(random.below(64) << 26)},
                         static_cast<std::uint8_t>(random.below(7))};
            route.address.value &= route.mask();
            if (whole.contains(route))
                continue;
            whole[route] = {};
            if (random.chance(0.5))
                whole[route] = own[route] = {{id}};
            else
                others[route] = {};
        }

        const auto counted = attribute(own, others);
        for (std::uint32_t block = 0; block < 64; ++block) {
            const auto *routed = longest_match(whole, Address{block << 26});
            const auto *credited = longest_match(counted, Address{block << 26});
            ck_assert((routed != nullptr ? routed->second : Shares{}) ==
                      (credited != nullptr ? credited->second : Shares{}));
        }
    }
}

TEST(a_route_that_yields_to_a_tunnel_s_leaves_it_the_traffic)
{
    const auto counted = attribute({{prefix("10.255.0.4/32"), {{7}}}},
                                   {{prefix("10.255.0.4/32"), {.yields = true}},
                                    {prefix("192.0.2.0/24"), {{address("10.255.0.4")}}}});
    ck_assert(counted.at(prefix("10.255.0.4/32")) == Shares{{7}});
    ck_assert(counted.at(prefix("192.0.2.0/24")) == Shares{{7}});
}

TEST(a_coloured_route_counts_for_the_tunnel_of_its_colour_or_else_of_its_next_hop)
{
    const Address tail = address("10.255.0.4");
    const auto counted =
        attribute({{{tail}, {{7}}}},
                  {{prefix("192.0.2.0/24"), {{tail}, 1}}, {prefix("198.51.100.0/24"), {{tail}, 2}}},
                  {{{tail, 1}, {{8}}}});
    ck_assert(counted.at(prefix("192.0.2.0/24")) == Shares{{8}});
    ck_assert(counted.at(prefix("198.51.100.0/24")) == Shares{{7}});
}
