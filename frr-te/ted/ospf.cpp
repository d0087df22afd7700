// SPDX-License-Identifier: GPL-2.0-or-later
#include "ted/ospf.h"

#include "ted/tlv.h"

#include <bit>

namespace frrte::ted::ospf {
namespace {

constexpr std::size_t header_size = 20;
constexpr std::uint32_t max_link_metric = 0xffff;
constexpr std::uint32_t unreachable = 0xffffff;

enum LsaType {
    router_lsa = 1,
    network_lsa = 2,
    summary_lsa = 3,
    boundary_summary_lsa = 4,
    external_lsa = 5,
    nssa_lsa = 7,
    area_opaque_lsa = 10,
};
enum OpaqueType { te_lsa = 1, information_lsa = 4, prefix_lsa = 7, link_lsa = 8 };
enum LinkType { point_to_point = 1, transit = 2, stub = 3, virtual_link = 4 };

struct Header {
    unsigned options = 0;
    unsigned type = 0;
    Address id;
    RouterId origin;
    std::size_t length = 0;
};

Header read_header(Reader &lsa)
{
    Header header;
    lsa.skip(2); // age
    header.options = lsa.u8();
    header.type = lsa.u8();
    header.id = lsa.address();
    header.origin = lsa.address();
    lsa.skip(6); // sequence number, checksum
    header.length = lsa.u16();
    return header;
}

Prefix masked(Address address, std::uint32_t mask)
{
    return make_prefix(address, std::countl_one(mask));
}

// The link data of an unnumbered link is its ifindex, and no address lies in 0.0.0.0/8.
void set_link_data(Adjacency &adjacency, std::uint32_t data)
{
    if (data >> 24 == 0)
        adjacency.local_id = data;
    else
        adjacency.local_address = Address{data};
}

// The link of the router LSA that an opaque LSA speaks of, if that is beyond doubt.
Adjacency *find_link(Advertisement &router, const Adjacency &named)
{
    Adjacency *guess = nullptr;
    unsigned guesses = 0;
    for (Adjacency &link : router.adjacencies) {
        // The link id of a shared segment lags behind an election, so go by the address there.
        const bool same_target = link.target == named.target;
        if (link.shared != named.shared || (!link.shared && !same_target))
            continue;

        const bool unnumbered = link.local_id != 0;
        if (unnumbered ? named.local_id != 0 : named.local_address.is_set()) {
            if (unnumbered ? link.local_id == named.local_id
                           : link.local_address == named.local_address)
                return &link;
        } else if (same_target) {
            guess = &link;
            ++guesses;
        }
    }
    return guesses == 1 ? guess : nullptr;
}

void read_router(Advertisement &router, const Header &header, Reader body)
{
    constexpr unsigned takes_externals = 0x02;
    constexpr unsigned is_boundary = 0x02;

    std::vector<Adjacency> adjacencies;
    std::vector<AdvertisedPrefix> stubs;
    const unsigned flags = body.u8();
    body.skip(1);
    for (unsigned count = body.u16(); count > 0; --count) {
        const Address id = body.address();
        const std::uint32_t data = body.u32();
        const unsigned type = body.u8();
        const std::size_t tos_metrics = body.u8();
        const std::uint32_t metric = body.u16();
        body.skip(4 * tos_metrics);

        if (type == stub) {
            stubs.push_back({.prefix = masked(id, data), .metric = metric});
        } else if (type == virtual_link) {
            // Its link data is the address of a real link in another area.
            adjacencies.push_back({.target = id.value, .metric = metric});
        } else if (type == point_to_point || type == transit) {
            adjacencies.push_back(
                {.shared = type == transit, .target = id.value, .metric = metric});
            set_link_data(adjacencies.back(), data);
        }
    }
    router.present = true;
    router.max_metric = std::ranges::all_of(
        adjacencies, [](const Adjacency &link) { return link.metric == max_link_metric; });
    router.adjacencies = std::move(adjacencies);
    router.is_boundary = (flags & is_boundary) != 0;
    router.in_stub_area = (header.options & takes_externals) == 0;
    for (const AdvertisedPrefix &route : stubs)
        router.node.prefixes.push_back(route.prefix);
    router.node.advertised = std::move(stubs);
}

void read_network(Advertisement &router, Address id, Reader body)
{
    Segment segment{.id = id.value, .prefix = masked(id, body.u32())};
    while (!body.empty())
        segment.members.push_back(body.u32());

    // A router that has lost this address may have left its network LSA behind.
    if (find_link(router, {.shared = true, .target = id.value, .local_address = id}) != nullptr)
        router.segments.push_back(std::move(segment));
}

void read_summary(Advertisement &router, Address id, Reader body)
{
    const Prefix prefix = masked(id, body.u32());
    const std::uint32_t metric = body.u32() & unreachable;
    if (metric == unreachable)
        return;
    router.summaries.push_back({prefix, metric});
    router.node.advertised.push_back(
        {.prefix = prefix, .type = RouteType::inter_area, .metric = metric});
}

void read_boundary_summary(Advertisement &router, RouterId boundary, Reader body)
{
    body.skip(4); // no mask
    if (const std::uint32_t metric = body.u32() & unreachable; metric != unreachable)
        router.boundary_summaries.push_back({boundary.value, metric});
}

void read_external(Advertisement &router, const Header &header, Reader body)
{
    constexpr unsigned propagates = 0x08;
    constexpr unsigned type_2 = 0x80;

    External route{.prefix = masked(header.id, body.u32()),
                   .is_nssa = header.type == nssa_lsa,
                   .propagates = (header.options & propagates) != 0};
    route.is_type_2 = (body.u8() & type_2) != 0;
    route.metric = body.u24();
    route.forwarding_address = body.address();
    if (route.metric != unreachable)
        router.externals.push_back(route);
}

std::optional<TeField> te_field(unsigned type)
{
    static const std::map<unsigned, TeField> fields{
        {5, TeField::metric},     {6, TeField::capacity},     {7, TeField::reservable},
        {8, TeField::unreserved}, {9, TeField::admin_groups}, {27, TeField::delay},
        {31, TeField::residual},  {32, TeField::available},   {33, TeField::utilized},
    };
    const auto found = fields.find(type);
    return found == fields.end() ? std::nullopt : std::optional(found->second);
}

Adjacency read_te_link(Reader tlvs)
{
    enum {
        link_type = 1,
        link_id = 2,
        local_address = 3,
        remote_address = 4,
        identifiers = 11,
        srlgs = 16
    };
    Adjacency link;
    TeAttributes &te = link.te.emplace();
    each_ospf_tlv(tlvs, [&](unsigned type, Reader value) {
        if (type == link_type) {
            link.shared = value.u8() == transit;
        } else if (type == link_id) {
            link.target = value.u32();
        } else if (type == local_address) {
            link.local_address = value.address();
        } else if (type == remote_address) {
            link.remote_address = value.address();
        } else if (type == identifiers) {
            link.local_id = value.u32();
            link.remote_id = value.u32();
        } else if (type == srlgs) {
            while (!value.empty())
                link.add_srlg(value.u32());
        } else if (const auto field = te_field(type)) {
            te.read(*field, value);
        }
    });
    return link;
}

void read_te(Advertisement &router, Reader body)
{
    enum { router_address = 1, link_tlv = 2 };
    each_ospf_tlv(body, [&](unsigned type, Reader value) {
        if (type == router_address) {
            if (const Address address = value.address(); address.is_set())
                router.node.prefixes.push_back({address, 32});
        } else if (type == link_tlv) {
            const Adjacency named = read_te_link(value);
            if (Adjacency *link = find_link(router, named)) {
                link->te = named.te;
                link->srlgs = named.srlgs;
                link->remote_address = named.remote_address;
                link->remote_id = named.remote_id;
            }
        }
    });
}

// FRR describes only one neighbour of a point-to-multipoint link, and the others share its port.
void spread_te_over_ports(Advertisement &router)
{
    std::map<Address, const Adjacency *> described;
    for (const Adjacency &link : router.adjacencies)
        if (link.te && link.local_address.is_set())
            described.emplace(link.local_address, &link);
    for (Adjacency &link : router.adjacencies) {
        if (const auto sibling = described.find(link.local_address);
            !link.te && !link.shared && sibling != described.end() &&
            sibling->second->target != link.target) {
            link.te = sibling->second->te;
            link.srlgs = sibling->second->srlgs;
        }
    }
}

void read_information(Advertisement &router, Reader body)
{
    enum { host_name = 7, label_range = 9, sid_depths = 12, first_label = 1 };
    each_ospf_tlv(body, [&](unsigned type, Reader value) {
        if (type == host_name) {
            router.offer_name(value);
        } else if (type == sid_depths) {
            router.offer_sid_depths(value);
        } else if (type == label_range) {
            const std::uint32_t size = value.u24();
            value.skip(1);
            each_ospf_tlv(value, [&](unsigned subtype, Reader first) {
                if (subtype == first_label)
                    router.offer_srgb(read_label(first), size);
            });
        }
    });
}

void read_extended_prefix(Advertisement &router, Reader value)
{
    enum { prefix_sid = 2 };
    constexpr unsigned node_flag = 0x40;
    constexpr unsigned no_php = 0x40;
    constexpr unsigned wants_explicit_null = 0x10;
    constexpr unsigned is_label = 0x0c;

    const bool intra_area = value.u8() <= 1; // or of no stated route type
    const unsigned length = value.u8();
    const bool ipv4 = value.u8() == 0;
    const unsigned prefix_flags = value.u8();
    if (!ipv4)
        return;

    const Prefix prefix = make_prefix(length == 0 ? Address() : value.address(), length);
    const bool names_router = intra_area && (prefix_flags & node_flag) != 0;
    each_ospf_tlv(value, [&](unsigned type, Reader sid) {
        if (type != prefix_sid)
            return;
        const unsigned flags = sid.u8();
        sid.skip(1);
        const bool plain_spf = sid.u16() == 0; // topology and algorithm
        // With explicit null too, the SID's own label never reaches its owner.
        const bool pops = (flags & no_php) == 0 || (flags & wants_explicit_null) != 0;
        if (plain_spf && (flags & is_label) == 0)
            router.offer_prefix_sid(prefix, {sid.u32(), pops}, names_router);
    });
}

// freeRtr describes each neighbour on a shared segment as a point-to-point link.
void add_segment_neighbor_sids(Advertisement &router, const Adjacency &named)
{
    Adjacency *link = find_link(router, {.shared = true, .local_address = named.local_address});
    if (link == nullptr)
        return;
    std::erase_if(link->sids,
                  [&](const AdjacencySid &sid) { return sid.neighbor == named.target; });
    for (const AdjacencySid &sid : named.sids)
        link->sids.push_back(
            {sid.neighbor == 0 ? named.target : sid.neighbor, sid.label, sid.is_protected});
}

void read_extended_link(Advertisement &router, Reader value)
{
    enum { adjacency_sid = 2, lan_adjacency_sid = 3 };
    constexpr unsigned is_protected = 0x80;
    constexpr unsigned is_label = 0x60;

    Adjacency named;
    named.shared = value.u8() == transit;
    value.skip(3);
    named.target = value.u32();
    set_link_data(named, value.u32());

    each_ospf_tlv(value, [&](unsigned type, Reader sid) {
        if (type != adjacency_sid && type != lan_adjacency_sid)
            return;
        const unsigned flags = sid.u8();
        sid.skip(3); // reserved, topology, weight
        const SystemId neighbor = type == lan_adjacency_sid ? sid.u32() : 0;
        if ((flags & is_label) == is_label)
            named.sids.push_back({neighbor, read_label(sid), (flags & is_protected) != 0});
    });

    // A SID towards an earlier designated router leads to the wrong place. Of several LSAs for one
    // link, which FRR can leave behind, the one with the highest id is the latest.
    Adjacency *link = find_link(router, named);
    if (link != nullptr && link->target == named.target)
        link->sids = std::move(named.sids);
    else if (!named.shared && named.local_address.is_set())
        add_segment_neighbor_sids(router, named);
}

void read_opaque(Advertisement &router, unsigned opaque_type, Reader body)
{
    enum { extended_tlv = 1 }; // of a prefix or of a link, as the LSA is
    if (opaque_type == te_lsa) {
        read_te(router, body);
    } else if (opaque_type == information_lsa) {
        read_information(router, body);
    } else if (opaque_type == prefix_lsa || opaque_type == link_lsa) {
        const auto read = opaque_type == prefix_lsa ? read_extended_prefix : read_extended_link;
        each_ospf_tlv(body, [&](unsigned type, Reader value) {
            if (type == extended_tlv)
                read(router, value);
        });
    }
}

void read_lsa(Advertisement &router, Reader lsa)
{
    const Header header = read_header(lsa);
    if (header.length < header_size)
        throw Malformed("it is shorter than its header");
    const Reader body = lsa.part(header.length - header_size);

    if (header.type == router_lsa && header.id == header.origin)
        read_router(router, header, body);
    else if (header.type == network_lsa)
        read_network(router, header.id, body);
    else if (header.type == summary_lsa)
        read_summary(router, header.id, body);
    else if (header.type == boundary_summary_lsa)
        read_boundary_summary(router, header.id, body);
    else if (header.type == external_lsa || header.type == nssa_lsa)
        read_external(router, header, body);
    else if (header.type == area_opaque_lsa)
        read_opaque(router, header.id.value >> 24, body);
}

} // namespace

// Numbered by type first, so that the router LSA is read before those that refer to its links.
RecordKey identify(ByteView lsa)
{
    Reader reader(lsa);
    const Header header = read_header(reader);
    return {header.origin.value, std::uint64_t{header.type} << 32 | header.id.value,
            header.type == external_lsa || header.type == nssa_lsa};
}

Advertisement decode(SystemId origin, const Records &lsas)
{
    Advertisement router;
    router.node.router_id = RouterId{static_cast<std::uint32_t>(origin)};
    for (const auto &[number, lsa] : lsas) {
        try {
            read_lsa(router, Reader(lsa));
        } catch (const Malformed &) {
            ++router.malformed_records;
        }
    }
    spread_te_over_ports(router);
    return router;
}

} // namespace frrte::ted::ospf
