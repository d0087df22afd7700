// SPDX-License-Identifier: GPL-2.0-or-later
#include "ted/advertisement.h"

#include "core/wire_rate.h"

namespace frrte::ted {
namespace {

constexpr std::size_t longest_name = 64;
constexpr std::size_t most_srlgs = 256;
constexpr std::uint32_t delay_bits = 0xffffff; // the rest holds the anomalous bit

Bandwidth read_bandwidth(Reader &value)
{
    return read_wire_rate(value.u32()).value_or(Bandwidth());
}

Bandwidth capacity_of(const TeAttributes &te)
{
    return te.capacity.value_or(te.reservable.value_or(Bandwidth()));
}

Bandwidth reservable_of(const TeAttributes &te)
{
    return te.reservable.value_or(capacity_of(te));
}

} // namespace

void TeAttributes::read(TeField field, Reader value)
{
    switch (field) {
    case TeField::metric:
        metric = value.rest().size() == 3 ? value.u24() : value.u32();
        break;
    case TeField::admin_groups:
        admin_groups = value.u32();
        break;
    case TeField::delay:
        delay_us = value.u32() & delay_bits;
        break;
    case TeField::capacity:
        capacity = read_bandwidth(value);
        break;
    case TeField::reservable:
        reservable = read_bandwidth(value);
        break;
    case TeField::unreserved:
        for (Bandwidth &at_priority : load.unreserved.emplace())
            at_priority = read_bandwidth(value);
        break;
    case TeField::residual:
        load.residual = read_bandwidth(value);
        break;
    case TeField::available:
        load.available = read_bandwidth(value);
        break;
    case TeField::utilized:
        load.utilized = read_bandwidth(value);
        break;
    }
}

void TeAttributes::describe(Link &link) const
{
    link.te_metric = std::max(metric.value_or(link.igp_metric), 1U);
    link.admin_groups = admin_groups;
    link.delay_us = delay_us;
    link.capacity = capacity_of(*this);
    link.reservable = reservable_of(*this);
    link.load = link_load();
}

LinkLoad TeAttributes::link_load() const
{
    const Bandwidth speed = capacity_of(*this);
    const Bandwidth bookable = reservable_of(*this);
    const auto up_to = [](Bandwidth value, Bandwidth most) {
        return std::min(value.at_least_zero(), most);
    };

    LinkLoad result = LinkLoad::idle(speed, bookable);
    if (load.unreserved)
        for (Priority priority = 0; priority < priority_count; ++priority)
            result.unreserved[priority] = up_to((*load.unreserved)[priority], bookable);

    const Bandwidth reserved = bookable - result.unreserved[weakest_priority];
    result.residual = up_to(load.residual.value_or(speed - reserved), speed);
    result.available = up_to(load.available.value_or(speed - load.utilized.value_or(Bandwidth())),
                             result.residual);
    result.utilized = load.utilized.value_or(result.residual - result.available);
    return result;
}

void Adjacency::add_srlg(std::uint32_t group)
{
    const auto place = std::ranges::lower_bound(srlgs, group);
    if (place != srlgs.end() && *place == group)
        return;
    if (srlgs.size() == most_srlgs)
        throw Malformed("a link is in too many shared-risk groups");
    srlgs.insert(place, group);
}

void Advertisement::offer_name(Reader text)
{
    if (!node.name.empty())
        return;
    // Names end up on terminals and in logs.
    for (const std::uint8_t byte : text.rest()) {
        if (byte == 0 || node.name.size() == longest_name)
            break;
        node.name += byte > ' ' && byte <= '~' ? static_cast<char>(byte) : '?';
    }
}

void Advertisement::offer_srgb(Label first, std::uint32_t size)
{
    if (node.srgb.size == 0 && size != 0 && first >= first_unreserved_label &&
        first + size - 1 <= last_label)
        node.srgb = {first, size};
}

void Advertisement::offer_prefix_sid(Prefix prefix, NodeSid sid, bool names_this_router)
{
    if (sid.index > last_label || !prefix_sids.emplace(prefix, sid).second)
        return;
    if (names_this_router && prefix.length == 32 && (!node.sid || prefix.address == node.router_id))
        node.sid = sid;
}

void Advertisement::offer_sid_depths(Reader pairs)
{
    // RFC 8491 gives the depth of label imposition type 1. FRR's ospfd leaves the type at zero.
    while (pairs.rest().size() >= 2) {
        const unsigned type = pairs.u8();
        const std::uint8_t depth = pairs.u8();
        if (type <= 1 && node.max_sid_depth == 0)
            node.max_sid_depth = depth;
    }
}

bool differ_in_load_only(Advertisement one, Advertisement other)
{
    for (Advertisement *advertisement : {&one, &other})
        for (Adjacency &adjacency : advertisement->adjacencies)
            if (adjacency.te)
                adjacency.te->load = {};
    return one == other;
}

Prefix make_prefix(Address address, unsigned length)
{
    if (length > 32)
        throw Malformed("a prefix is longer than an address");
    Prefix prefix{address, static_cast<std::uint8_t>(length)};
    prefix.address.value &= prefix.mask();
    return prefix;
}

} // namespace frrte::ted
