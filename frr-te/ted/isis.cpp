// SPDX-License-Identifier: GPL-2.0-or-later
#include "ted/isis.h"

#include <set>

#include "ted/tlv.h"

namespace frrte::ted::isis {
namespace {

constexpr std::size_t header_size = 27;
constexpr std::size_t system_id_size = 6;
constexpr std::uint32_t max_path_metric = 0xfe000000;

enum TlvType {
    neighbors_tlv = 22,
    interface_addresses_tlv = 132,
    te_router_id_tlv = 134,
    prefixes_tlv = 135,
    host_name_tlv = 137,
    srlgs_tlv = 138,
    capabilities_tlv = 242,
};

struct Header {
    std::size_t length = 0;
    SystemId origin = 0;
    std::uint8_t pseudonode = 0;
    std::uint8_t fragment = 0;
    bool attached = false;
    bool overloaded = false;
};

Header read_header(Reader &lsp)
{
    Header header;
    lsp.skip(8); // common to all PDUs
    header.length = lsp.u16();
    lsp.skip(2); // lifetime
    header.origin = lsp.number(system_id_size);
    header.pseudonode = lsp.u8();
    header.fragment = lsp.u8();
    lsp.skip(6); // sequence number, checksum
    const unsigned flags = lsp.u8();
    header.attached = (flags & 0x08) != 0;
    header.overloaded = (flags & 0x04) != 0;
    return header;
}

std::optional<TeField> te_field(unsigned type)
{
    static const std::map<unsigned, TeField> fields{
        {3, TeField::admin_groups}, {9, TeField::capacity},   {10, TeField::reservable},
        {11, TeField::unreserved},  {18, TeField::metric},    {33, TeField::delay},
        {37, TeField::residual},    {38, TeField::available}, {39, TeField::utilized},
    };
    const auto found = fields.find(type);
    return found == fields.end() ? std::nullopt : std::optional(found->second);
}

void read_adjacency_sid(Adjacency &link, bool on_lan, Reader sid)
{
    constexpr unsigned ipv6 = 0x80;
    constexpr unsigned is_protected = 0x40;
    constexpr unsigned is_label = 0x30;

    const unsigned flags = sid.u8();
    sid.skip(1); // weight
    const SystemId neighbor = on_lan ? sid.number(system_id_size) : 0;
    if ((flags & (ipv6 | is_label)) == is_label && on_lan == link.shared)
        link.sids.push_back({neighbor, read_label(sid), (flags & is_protected) != 0});
}

Adjacency read_neighbor_id(Reader &value)
{
    const std::uint64_t id = value.number(system_id_size + 1);
    const bool shared = (id & 0xff) != 0;
    return {.shared = shared, .target = shared ? id : id >> 8};
}

Adjacency read_neighbor(Reader &entries)
{
    enum { identifiers = 4, local_address = 6, remote_address = 8, sid = 31, lan_sid = 32 };
    Adjacency link = read_neighbor_id(entries);
    link.metric = entries.u24();
    each_isis_tlv(entries.part(entries.u8()), [&](unsigned type, Reader value) {
        if (type == identifiers) {
            link.local_id = value.u32();
            link.remote_id = value.u32();
        } else if (type == local_address) {
            link.local_address = value.address();
        } else if (type == remote_address) {
            link.remote_address = value.address();
        } else if (type == sid || type == lan_sid) {
            read_adjacency_sid(link, type == lan_sid, value);
        } else if (const auto field = te_field(type)) {
            (link.te ? *link.te : link.te.emplace()).read(*field, value);
        }
    });
    return link;
}

Adjacency read_srlg_link(Reader value)
{
    constexpr unsigned numbered = 0x01;

    Adjacency link = read_neighbor_id(value);
    if ((value.u8() & numbered) != 0)
        link.local_address = value.address();
    else
        link.local_id = value.u32();
    value.skip(4); // the neighbour's end
    while (!value.empty())
        link.add_srlg(value.u32());
    return link;
}

// A link's groups may be in several TLVs, and in other fragments than the link.
void add_srlgs(Advertisement &router, std::span<const Adjacency> named_links)
{
    const auto name_of_link = [](const Adjacency &link, Address address, std::uint32_t id) {
        return std::tuple(link.shared, link.target, address, id);
    };
    std::map<std::tuple<bool, std::uint64_t, Address, std::uint32_t>, Adjacency *> links;
    for (Adjacency &link : router.adjacencies) {
        links.emplace(name_of_link(link, link.local_address, 0), &link);
        links.emplace(name_of_link(link, {}, link.local_id), &link);
    }
    for (const Adjacency &named : named_links)
        if (const auto link = links.find(name_of_link(named, named.local_address, named.local_id));
            link != links.end())
            for (const std::uint32_t group : named.srlgs)
                link->second->add_srlg(group);
}

void read_prefix(Advertisement &router, Reader &entries)
{
    enum { prefix_sid = 3, attribute_flags = 4 };
    constexpr unsigned down = 0x80;
    constexpr unsigned has_tlvs = 0x40;
    constexpr unsigned sid_readvertised = 0x80;
    constexpr unsigned sid_of_node = 0x40;
    constexpr unsigned no_php = 0x20;
    constexpr unsigned wants_explicit_null = 0x10;
    constexpr unsigned is_label = 0x0c;
    constexpr unsigned redistributed = 0x80;
    constexpr unsigned readvertised = 0x40;
    constexpr unsigned of_node = 0x20;

    const std::uint32_t metric = entries.u32();
    const unsigned control = entries.u8();
    const unsigned length = control & 0x3f;
    Address address;
    for (unsigned bit = 0; bit < std::min(length, 32U); bit += 8)
        address.value |= std::uint32_t{entries.u8()} << (24 - bit);
    const Prefix prefix = make_prefix(address, length);

    bool from_other_level = (control & down) != 0;
    std::optional<NodeSid> sid;
    bool is_node_sid = false;
    bool names_router = false;
    Reader tlvs = entries.part((control & has_tlvs) != 0 ? entries.u8() : 0);
    each_isis_tlv(tlvs, [&](unsigned type, Reader value) {
        if (type == attribute_flags && !value.empty()) {
            const unsigned flags = value.u8();
            from_other_level |= (flags & readvertised) != 0;
            names_router = (flags & (redistributed | of_node)) == of_node;
        } else if (type == prefix_sid) {
            const unsigned flags = value.u8();
            const bool plain_spf = value.u8() == 0;
            from_other_level |= (flags & sid_readvertised) != 0;
            if (plain_spf && (flags & is_label) == 0) {
                sid = NodeSid{value.u32(), (flags & (no_php | wants_explicit_null)) != no_php};
                is_node_sid = (flags & sid_of_node) != 0;
            }
        }
    });

    if (metric > max_path_metric)
        return;
    if (from_other_level)
        router.summaries.push_back({prefix, metric});
    else
        router.node.prefixes.push_back(prefix);
    router.node.advertised.push_back(
        {.prefix = prefix,
         .metric = metric,
         .may_be_foreign = length == 32 && !names_router && !is_node_sid});
    if (sid)
        router.offer_prefix_sid(prefix, *sid, is_node_sid && !from_other_level);
}

void read_capabilities(Advertisement &router, Reader value)
{
    enum { segment_routing = 2, sid_depths = 23 };
    constexpr unsigned leaked_down = 0x02;

    const RouterId router_id = value.address();
    if ((value.u8() & leaked_down) != 0)
        return;
    if (!router.node.router_id.is_set())
        router.node.router_id = router_id;

    each_isis_tlv(value, [&](unsigned type, Reader capability) {
        if (type == sid_depths) {
            router.offer_sid_depths(capability);
        } else if (type == segment_routing) {
            capability.skip(1); // flags
            const std::uint32_t size = capability.u24();
            capability.skip(2); // the type and length of the first label
            router.offer_srgb(read_label(capability), size);
        }
    });
}

// What counts only when all fragments are read.
struct Pending {
    std::vector<Address> addresses;
    std::vector<Adjacency> srlg_links;
};

void read_router(Advertisement &router, Pending &pending, Reader tlvs)
{
    each_isis_tlv(tlvs, [&](unsigned type, Reader value) {
        if (type == neighbors_tlv) {
            while (!value.empty())
                router.adjacencies.push_back(read_neighbor(value));
        } else if (type == prefixes_tlv) {
            while (!value.empty())
                read_prefix(router, value);
        } else if (type == te_router_id_tlv) {
            router.node.router_id = value.address();
        } else if (type == interface_addresses_tlv) {
            while (!value.empty())
                pending.addresses.push_back(value.address());
        } else if (type == srlgs_tlv) {
            pending.srlg_links.push_back(read_srlg_link(value));
        } else if (type == host_name_tlv) {
            router.offer_name(value);
        } else if (type == capabilities_tlv) {
            read_capabilities(router, value);
        }
    });
}

void read_pseudonode(Advertisement &router, const Header &header, Reader tlvs)
{
    const SegmentId id = header.origin << 8 | header.pseudonode;
    if (header.fragment == 0)
        router.segments.push_back({.id = id});
    if (router.segments.empty() || router.segments.back().id != id)
        return;

    each_isis_tlv(tlvs, [&](unsigned type, Reader value) {
        while (type == neighbors_tlv && !value.empty())
            if (const Adjacency member = read_neighbor(value); !member.shared)
                router.segments.back().members.push_back(member.target);
    });
}

void read_lsp(Advertisement &router, Pending &pending, Reader lsp)
{
    const Header header = read_header(lsp);
    if (header.length < header_size)
        throw Malformed("it is shorter than its header");
    const Reader tlvs = lsp.part(header.length - header_size);

    if (header.pseudonode != 0) {
        read_pseudonode(router, header, tlvs);
        return;
    }
    if (header.fragment == 0) {
        router.present = true;
        router.overloaded = header.overloaded;
        router.is_attached = header.attached;
        if (header.attached)
            router.summaries.push_back({.prefix = {.length = 0}});
    }
    read_router(router, pending, tlvs);
}

} // namespace

RecordKey identify(ByteView lsp)
{
    Reader reader(lsp);
    const Header header = read_header(reader);
    return {header.origin, std::uint64_t{header.pseudonode} << 8 | header.fragment};
}

Advertisement decode(SystemId /*origin*/, const Records &lsps)
{
    Advertisement router;
    Pending pending;
    for (const auto &[number, lsp] : lsps) {
        try {
            read_lsp(router, pending, Reader(lsp));
        } catch (const Malformed &) {
            ++router.malformed_records;
        }
    }
    if (!router.node.router_id.is_set() && !pending.addresses.empty())
        router.node.router_id = pending.addresses.front();
    pending.addresses.push_back(router.node.router_id);
    std::ranges::sort(pending.addresses);
    for (AdvertisedPrefix &route : router.node.advertised)
        route.may_be_foreign &=
            !std::ranges::binary_search(pending.addresses, route.prefix.address);
    try {
        if (!pending.srlg_links.empty())
            add_srlgs(router, pending.srlg_links);
    } catch (const Malformed &) {
        ++router.malformed_records;
    }
    // An unnumbered link goes by its identifier: the address that it borrows is others' too.
    std::set<Address> hosts;
    for (const Prefix prefix : router.node.prefixes)
        if (prefix.length == 32)
            hosts.insert(prefix.address);
    for (Adjacency &link : router.adjacencies)
        if (link.local_id != 0 && hosts.contains(link.local_address))
            link.local_address = {};
    return router;
}

} // namespace frrte::ted::isis
