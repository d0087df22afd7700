// SPDX-License-Identifier: GPL-2.0-or-later
// LSAs and LSPs for tests, laid out field by field as in the RFCs. Router N has the OSPF router id
// 0.0.0.N, or the IS-IS system id N.
#pragma once

#include "core/random.h"
#include "ted/snapshot.h"

#include <bit>

namespace frrte::ted::records {

using Record = std::vector<std::uint8_t>;
using Parts = std::vector<Record>;

inline Record join(const Parts &parts)
{
    Record whole;
    for (const Record &part : parts)
        for (const std::uint8_t byte : part)
            whole.push_back(byte);
    return whole;
}

template <int size>
Record field(std::uint64_t value)
{
    Record bytes;
    for (int shift = 8 * (size - 1); shift >= 0; shift -= 8)
        bytes.push_back(static_cast<std::uint8_t>(value >> shift));
    return bytes;
}

inline Record rate(double megabits)
{
    return field<4>(std::bit_cast<std::uint32_t>(static_cast<float>(megabits * 1e6 / 8)));
}

// 10.0.SUBNET.ROUTER
constexpr std::uint32_t address_on(std::uint32_t subnet, std::uint32_t router)
{
    return 0x0a000000 | subnet << 8 | router;
}

inline Record ospf_tlv(unsigned type, const Parts &parts)
{
    const Record value = join(parts);
    return join({field<2>(type), field<2>(value.size()), value, Record(-value.size() % 4)});
}

constexpr unsigned takes_externals = 0x02;

inline Record lsa(unsigned type, std::uint32_t id, std::uint32_t router, const Parts &parts,
                  unsigned options = takes_externals)
{
    const Record body = join(parts);
    return join({field<3>(options), field<1>(type), field<4>(id), field<4>(router),
                 field<4>(0x80000001), field<4>(20 + body.size()), body});
}

inline Record opaque_lsa(unsigned type, std::uint32_t id, std::uint32_t router, const Parts &tlvs)
{
    return lsa(10, type << 24 | id, router, tlvs);
}

enum OspfLinkType { to_router = 1, to_segment = 2, to_stub = 3, virtually = 4 };

inline Record ospf_link(OspfLinkType type, std::uint32_t id, std::uint32_t data, unsigned cost = 1)
{
    return join({field<4>(id), field<4>(data), field<1>(type), field<1>(0), field<2>(cost)});
}

inline Record router_lsa(std::uint32_t router, const Parts &links)
{
    return lsa(1, router, router, {field<4>(links.size()), join(links)});
}

inline Record summary_lsa(std::uint32_t router, const char *text, std::uint32_t metric)
{
    const Prefix prefix = Prefix::parse(text).value();
    return lsa(3, prefix.address.value, router, {field<4>(prefix.mask()), field<4>(metric)});
}

// Of a link of 10 Mbit/s.
inline Record te_lsa(std::uint32_t router, std::uint32_t id, OspfLinkType type,
                     std::uint32_t link_id, const Parts &more)
{
    return opaque_lsa(1, id, router,
                      {ospf_tlv(2, {ospf_tlv(1, {field<1>(type)}), ospf_tlv(2, {field<4>(link_id)}),
                                    ospf_tlv(6, {rate(10)}), join(more)})});
}

// One end of the point-to-point link on a subnet.
inline Record cable_te_lsa(std::uint32_t subnet, std::uint32_t router, std::uint32_t peer,
                           const Parts &more = {})
{
    return te_lsa(router, subnet, to_router, peer,
                  {ospf_tlv(3, {field<4>(address_on(subnet, router))}), join(more)});
}

// Routers joined by TE links of cost 300, each on the subnet of its position. The TE LSAs come
// first, two for each link.
inline Parts ospf_network(const std::vector<std::pair<std::uint32_t, std::uint32_t>> &cables)
{
    Parts lsas;
    std::map<std::uint32_t, Parts> links;
    for (std::uint32_t subnet = 0; subnet < cables.size(); ++subnet) {
        const auto [one, other] = cables[subnet];
        for (const auto &[router, peer] : {std::pair(one, other), std::pair(other, one)}) {
            links[router].push_back(ospf_link(to_router, peer, address_on(subnet, router), 300));
            lsas.push_back(cable_te_lsa(subnet, router, peer));
        }
    }
    for (const auto &[router, own_links] : links)
        lsas.push_back(router_lsa(router, own_links));
    return lsas;
}

// Routers 1 to `count` on subnet 0, for which router 2 is the designated one.
inline Parts ospf_segment(std::uint32_t count)
{
    const std::uint32_t designated = address_on(0, 2);
    Parts lsas;
    Parts mask_and_members{field<4>(0xffffff00)};
    for (std::uint32_t router = 1; router <= count; ++router) {
        const std::uint32_t own = address_on(0, router);
        lsas.push_back(router_lsa(router, {ospf_link(to_segment, designated, own)}));
        lsas.push_back(te_lsa(router, 0, to_segment, designated, {ospf_tlv(3, {field<4>(own)})}));
        mask_and_members.push_back(field<4>(router));
    }
    lsas.push_back(lsa(2, designated, 2, mask_and_members));
    return lsas;
}

inline Record isis_tlv(unsigned type, const Parts &parts)
{
    const Record value = join(parts);
    return join({field<1>(type), field<1>(value.size()), value});
}

struct LspHeader {
    SystemId system = 0;
    unsigned pseudonode = 0;
    unsigned fragment = 0;
    unsigned flags = 0;
};

inline Record lsp(LspHeader header, const Parts &tlvs)
{
    const Record body = join(tlvs);
    return join({Record(8), field<2>(27 + body.size()), field<2>(1200), field<6>(header.system),
                 field<1>(header.pseudonode), field<1>(header.fragment), Record(6),
                 field<1>(header.flags), body});
}

// An extended IS reachability TLV with one neighbour.
inline Record isis_neighbor(SystemId system, unsigned pseudonode, const Parts &sub_tlvs = {},
                            std::uint32_t metric = 10)
{
    const Record value = join(sub_tlvs);
    return isis_tlv(22, {field<6>(system), field<1>(pseudonode), field<3>(metric),
                         field<1>(value.size()), value});
}

// As router 1 sees it, after it has learnt the records one at a time.
inline Snapshot snapshot_of(Protocol protocol, const std::map<AreaId, Parts> &areas)
{
    Lsdb lsdb(protocol, 1);
    for (const auto &[area, records] : areas)
        for (const Record &record : records) {
            lsdb.update(area, record);
            lsdb.decode();
        }
    return build_snapshot(lsdb);
}

inline Snapshot ospf_snapshot(const Parts &lsas)
{
    return snapshot_of(Protocol::ospf, {{0, lsas}});
}

inline Snapshot isis_snapshot(const Parts &lsps)
{
    return snapshot_of(Protocol::isis, {{2, lsps}});
}

// "1>2 2-1", by router id: '>' for a TE link and '-' for any other.
inline std::string links_of(const Snapshot &snapshot)
{
    std::string text;
    for (LinkId id = 0; id < snapshot.topology.links().size(); ++id) {
        const LinkKey key = snapshot.topology.key(id);
        text += text.empty() ? "" : " ";
        text += std::to_string(key.from.value);
        text += snapshot.topology.link(id).traffic_engineered ? '>' : '-';
        text += std::to_string(key.to.value);
    }
    return text;
}

// Overwrites three bytes of one record, and may cut it short.
inline void damage(Parts &records, Random &random)
{
    Record &victim = records[random.below(records.size())];
    for (int byte = 0; byte < 3; ++byte)
        victim[random.below(victim.size())] = static_cast<std::uint8_t>(random.next());
    if (random.chance(0.3))
        victim.resize(random.below(victim.size()));
}

} // namespace frrte::ted::records
