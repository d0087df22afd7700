// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/zebra/next_hop.h"

#include <algorithm>
#include <stdexcept>

#include "daemon/frr.h"

namespace frrte::zebra {

static_assert(max_label_stack == MPLS_MAX_LABELS);

void normalize(NextHop &next_hop)
{
    std::erase(next_hop.labels, implicit_null);
    if (next_hop.labels.size() > max_label_stack)
        throw std::invalid_argument("the label stack is deeper than zebra allows");
}

// zebra takes a repeated next hop only once, which would lose the weight of the others.
std::vector<NextHop> merge_equal(std::vector<NextHop> next_hops)
{
    const std::uint32_t mtu = smallest_mtu(next_hops);
    std::vector<NextHop> merged;
    for (NextHop &next_hop : next_hops) {
        normalize(next_hop);
        next_hop.mtu = mtu;
        const auto same = std::ranges::find_if(merged, [&](const NextHop &other) {
            return other.interface == next_hop.interface && other.gateway == next_hop.gateway &&
                   other.labels == next_hop.labels;
        });
        if (same == merged.end())
            merged.push_back(std::move(next_hop));
        else
            same->weight += next_hop.weight;
    }
    if (merged.empty() || merged.size() > MULTIPATH_NUM)
        throw std::invalid_argument("there is no next hop, or more than zebra allows");
    return merged;
}

std::uint32_t smallest_mtu(const std::vector<NextHop> &next_hops)
{
    std::uint32_t smallest = 0;
    for (const NextHop &next_hop : next_hops)
        if (next_hop.mtu != 0 && (smallest == 0 || next_hop.mtu < smallest))
            smallest = next_hop.mtu;
    return smallest;
}

zapi_nexthop to_zapi(const NextHop &next_hop)
{
    zapi_nexthop encoded{};
    encoded.type = NEXTHOP_TYPE_IPV4_IFINDEX;
    encoded.vrf_id = VRF_DEFAULT;
    encoded.ifindex = static_cast<ifindex_t>(next_hop.interface);
    encoded.gate.ipv4 = to_frr(next_hop.gateway);
    if (next_hop.onlink)
        encoded.flags |= ZAPI_NEXTHOP_FLAG_ONLINK;
    encoded.label_num = static_cast<std::uint8_t>(next_hop.labels.size());
    std::ranges::copy(next_hop.labels, encoded.labels);
    if (encoded.label_num == 0)
        encoded.labels[encoded.label_num++] = implicit_null;
    return encoded;
}

} // namespace frrte::zebra
