// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/lsas.h"

#include <bit>

namespace frrte::network {
namespace {

enum LsaType { router_lsa = 1, network_lsa = 2, external_lsa = 5, opaque_lsa = 10 };
enum OpaqueType { te_type = 1, information_type = 4, prefix_type = 7, link_type = 8 };
enum LinkType { point_to_point = 1, transit = 2, stub = 3 };

constexpr std::size_t header_size = 20;
constexpr std::size_t router_link_size = 12;

// Big-endian words and TLVs, in the order given.
struct Fields {
    Fields &word(std::uint32_t value)
    {
        Writer(bytes).u32(value);
        return *this;
    }
    Fields &word(Address address) { return word(address.value); }
    Fields &rate(Bandwidth bandwidth)
    {
        return word(std::bit_cast<std::uint32_t>(static_cast<float>(bandwidth.as_double() / 8)));
    }
    // The last `padding` bytes of the value are not counted in its length.
    Fields &tlv(unsigned type, const Fields &value, std::size_t padding = 0)
    {
        Writer(bytes).u16(type).u16(value.bytes.size() - padding).bytes(value.bytes);
        return *this;
    }

    Bytes bytes;
};

Bytes lsa(LsaType type, std::uint32_t id, RouterId router, const Fields &body)
{
    constexpr unsigned takes_externals = 0x02;
    constexpr std::uint32_t first_sequence = 0x80000001;
    Bytes bytes;
    Writer(bytes)
        .u16(0)
        .u8(takes_externals)
        .u8(type)
        .u32(id)
        .address(router)
        .u32(first_sequence)
        .u16(0)
        .u16(header_size + body.bytes.size())
        .bytes(body.bytes);
    return bytes;
}

Bytes opaque(OpaqueType type, std::uint32_t instance, RouterId router, const Fields &body)
{
    return lsa(opaque_lsa, type << 24 | instance, router, body);
}

void put_link(Bytes &links, LinkType type, Address id, std::uint32_t data, std::uint32_t metric)
{
    Writer(links).address(id).u32(data).u8(type).u8(0).u16(metric);
}

} // namespace

Lsas::Lsas(const Wiring &wiring, const Topology &working, std::span<const LinkId> wired_id)
{
    for (NodeId router = 0; router < working.nodes().size(); ++router) {
        std::map<PortId, std::vector<LinkId>> by_port;
        for (const LinkId id : working.links_from(router))
            by_port[wiring.near_port(wired_id[id])].push_back(id);
        Bytes router_links;
        for (const auto &[port, links] : by_port)
            add_link(port, wiring, working, links, router_links);
        add_router(working.node(router), std::move(router_links));
    }
}

void Lsas::add_link(PortId id, const Wiring &wiring, const Topology &working,
                    std::span<const LinkId> links, Bytes &router_links)
{
    enum { extended_link = 1, adjacency_sid = 2, lan_adjacency_sid = 3 };
    constexpr std::uint32_t is_label = 0x60 << 24;
    const Port &port = wiring.port(id);
    Link first = working.link(links.front());
    const RouterId router = working.node(first.from).router_id;
    if (port.kind == Port::Kind::unnumbered) {
        first.local_address = router;
        first.remote_address = working.node(first.to).router_id;
    }
    const std::uint32_t data = port.has_subnet() ? first.local_address.value : port.index;
    const bool is_shared = port.is_shared() && port.kind != Port::Kind::multipoint;
    // As FRR does, it gives only the first neighbour of a multipoint link TE and a SID.
    if (!is_shared) {
        for (const LinkId other : links.subspan(1))
            put_link(router_links, point_to_point, working.node(working.link(other).to).router_id,
                     data, first.igp_metric);
        links = links.first(1);
    }

    // The lowest address on a segment is its designated router's.
    Address target = is_shared ? first.local_address : working.node(first.to).router_id;
    Fields members = Fields().word(port.address.mask()).word(router);
    Fields sids;
    for (const LinkId link_id : links) {
        const Link &link = working.link(link_id);
        const RouterId neighbor = working.node(link.to).router_id;
        members.word(neighbor);
        Fields sid = Fields().word(is_label);
        if (is_shared) {
            target = std::min(target, link.remote_address);
            sid.word(neighbor);
        }
        if (link.adjacency_sid)
            sids.tlv(is_shared ? lan_adjacency_sid : adjacency_sid,
                     sid.word(*link.adjacency_sid << 8), 1);
    }

    const LinkType type = is_shared ? transit : point_to_point;
    put_link(router_links, type, target, data, first.igp_metric);
    if (!is_shared && port.has_subnet())
        put_link(router_links, stub, port.subnet().address, port.address.mask(), first.igp_metric);
    else if (is_shared && target == first.local_address)
        steady_.push_back(lsa(network_lsa, target.value, router, members));

    Fields extended = Fields().word(type << 24).word(target).word(data);
    Writer(extended.bytes).bytes(sids.bytes);
    steady_.push_back(opaque(link_type, port.index, router, Fields().tlv(extended_link, extended)));
    if (first.traffic_engineered)
        te_links_[id] = {router, is_shared, target, first, port.has_subnet() ? 0 : port.index};
}

void Lsas::add_router(const Node &node, Bytes links)
{
    enum { extended_prefix = 1, prefix_sid = 2, first_label = 1, label_range = 9, sid_depths = 12 };
    constexpr std::uint32_t is_boundary = 0x02 << 24;
    constexpr std::uint32_t type_2 = 0x80U << 24;
    constexpr std::uint32_t host_of_this_router = 0x01200040; // intra-area, /32, the node flag
    const RouterId router = node.router_id;

    put_link(links, stub, router, ~0U, 0);
    for (const Prefix prefix : node.prefixes)
        if (prefix != Prefix{router})
            put_link(links, stub, prefix.address, prefix.mask(), 0);
    for (const AdvertisedPrefix &route : node.advertised)
        steady_.push_back(lsa(external_lsa, route.prefix.address.value, router,
                              Fields()
                                  .word(route.prefix.mask())
                                  .word(type_2 | route.external_metric)
                                  .word(0)
                                  .word(0)));
    Fields body = Fields().word((node.advertised.empty() ? 0 : is_boundary) |
                                links.size() / router_link_size);
    Writer(body.bytes).bytes(links);
    steady_.push_back(lsa(router_lsa, router.value, router, body));

    if (!node.sid)
        return;
    Fields information =
        Fields().tlv(label_range, Fields()
                                      .word(node.srgb.size << 8)
                                      .tlv(first_label, Fields().word(node.srgb.first << 8), 1));
    if (node.max_sid_depth != 0)
        information.tlv(sid_depths, Fields().word(1 << 24 | node.max_sid_depth << 16), 2);
    steady_.push_back(opaque(information_type, 0, router, information));
    steady_.push_back(
        opaque(prefix_type, 1, router,
               Fields().tlv(extended_prefix,
                            Fields()
                                .word(host_of_this_router)
                                .word(router)
                                .tlv(prefix_sid, Fields().word(0).word(node.sid->index)))));
}

std::optional<Bytes> Lsas::te_lsa(PortId port, const LinkLoad &load) const
{
    enum { link_tlv = 2 };
    enum {
        type = 1,
        id,
        local,
        remote,
        metric,
        capacity,
        reservable,
        unreserved,
        groups,
        identifiers = 11,
        srlgs = 16,
        delay = 27,
        residual = 31,
        available,
        utilized
    };
    const auto found = te_links_.find(port);
    if (found == te_links_.end())
        return std::nullopt;
    const auto &[router, is_shared, target, link, local_id] = found->second;

    Fields by_priority;
    for (const Bandwidth at_priority : load.unreserved)
        by_priority.rate(at_priority);
    Fields risks;
    for (const std::uint32_t group : link.srlgs)
        risks.word(group);
    Fields tlvs;
    tlvs.tlv(type, Fields().word((is_shared ? transit : point_to_point) << 24), 3);
    tlvs.tlv(id, Fields().word(target));
    tlvs.tlv(local, Fields().word(link.local_address));
    tlvs.tlv(remote, Fields().word(is_shared ? Address{} : link.remote_address));
    tlvs.tlv(metric, Fields().word(link.te_metric));
    tlvs.tlv(capacity, Fields().rate(link.capacity));
    tlvs.tlv(reservable, Fields().rate(link.reservable));
    tlvs.tlv(unreserved, by_priority);
    tlvs.tlv(groups, Fields().word(link.admin_groups));
    if (local_id != 0)
        tlvs.tlv(identifiers, Fields().word(local_id).word(0));
    tlvs.tlv(srlgs, risks);
    tlvs.tlv(delay, Fields().word(link.delay_us));
    tlvs.tlv(residual, Fields().rate(load.residual));
    tlvs.tlv(available, Fields().rate(load.available));
    tlvs.tlv(utilized, Fields().rate(load.utilized));
    return opaque(te_type, port, router, Fields().tlv(link_tlv, tlvs));
}

} // namespace frrte::network
