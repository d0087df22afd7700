// SPDX-License-Identifier: GPL-2.0-or-later
// Reading the kernel's routes and labels.
#include "daemon/linux/kernel.h"

#include "daemon/linux/netlink.h"
#include "steer/element.h"

#include <arpa/inet.h>
#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>
#include <linux/rtnetlink.h>

namespace frrte::daemon {
namespace {

constexpr int batches_per_turn = 4;

Reader payload_in(const nlattr *attribute)
{
    return Reader(attribute
                      ? ByteView(static_cast<const std::uint8_t *>(mnl_attr_get_payload(attribute)),
                                 mnl_attr_get_payload_len(attribute))
                      : ByteView());
}

rsvp::Forwarding forwarding_in(const void *attributes, std::size_t size, InterfaceIndex link)
{
    const auto find = [&](std::uint16_t type) { return find_attribute(attributes, size, type); };
    Reader stack = payload_in(find(RTA_NEWDST));
    if (const nlattr *type = find(RTA_ENCAP_TYPE);
        type && mnl_attr_get_u16(type) == LWTUNNEL_ENCAP_MPLS) {
        const ByteView encapsulation = payload_in(find(RTA_ENCAP)).rest();
        stack = payload_in(
            find_attribute(encapsulation.data(), encapsulation.size(), MPLS_IPTUNNEL_DST));
    }
    rsvp::Forwarding forwarding{link};
    while (!stack.empty())
        forwarding.labels.push_back(stack.u32() >> steer::label_shift);
    if (Reader via = payload_in(find(RTA_VIA));
        via.rest().size() == sizeof(rtvia) + sizeof(in_addr)) {
        via.skip(sizeof(rtvia));
        forwarding.next_hop = via.address();
    }
    return forwarding;
}

std::vector<rsvp::Forwarding> next_hops_of(const nlmsghdr &route)
{
    if (const nlattr *link = find_attribute<rtmsg>(route, RTA_OIF))
        return {forwarding_in(RTM_RTA(mnl_nlmsg_get_payload(&route)), RTM_PAYLOAD(&route),
                              mnl_attr_get_u32(link))};
    std::vector<rsvp::Forwarding> next_hops;
    for (Reader hops = payload_in(find_attribute<rtmsg>(route, RTA_MULTIPATH)); !hops.empty();) {
        const auto *hop = reinterpret_cast<const rtnexthop *>(hops.take(sizeof(rtnexthop)).data());
        const ByteView attributes = hops.take(RTNH_ALIGN(hop->rtnh_len) - sizeof(rtnexthop));
        next_hops.push_back(forwarding_in(attributes.data(), attributes.size(), hop->rtnh_ifindex));
    }
    return next_hops;
}

} // namespace

std::optional<rsvp::Forwarding> Kernel::forwarding_of(Label label) const
{
    Netlink kernel(NETLINK_ROUTE);
    mnl_attr_put_u32(
        kernel.request(RTM_GETROUTE, 0, rtmsg{.rtm_family = AF_MPLS, .rtm_dst_len = 20}), RTA_DST,
        htonl(label << steer::label_shift | steer::bottom_bit));
    std::optional<rsvp::Forwarding> found;
    kernel.run([&](const nlmsghdr &route) {
        if (auto next_hops = next_hops_of(route); !next_hops.empty())
            found = std::move(next_hops.front());
    });
    return found;
}

bool Kernel::has_route_to(Address address) const
{
    Netlink kernel(NETLINK_ROUTE);
    mnl_attr_put_u32(
        kernel.request(
            RTM_GETROUTE, 0,
            rtmsg{.rtm_family = AF_INET, .rtm_dst_len = 32, .rtm_flags = RTM_F_FIB_MATCH}),
        RTA_DST, htonl(address.value));
    bool has_route = false;
    kernel.run([&](const nlmsghdr &route) {
        has_route = static_cast<const rtmsg *>(mnl_nlmsg_get_payload(&route))->rtm_dst_len > 0;
    });
    return has_route;
}

Kernel::Scan Kernel::scan_routes(PushedLabels &seen)
{
    const auto read = [&](const nlmsghdr &route) {
        for (const rsvp::Forwarding &next_hop : next_hops_of(route))
            if (!next_hop.labels.empty())
                seen.insert({next_hop.interface, next_hop.labels.front()});
    };
    try {
        if (!scan_) {
            scan_ = std::make_unique<Netlink>(NETLINK_ROUTE);
            scan_->request(RTM_GETROUTE, NLM_F_DUMP, rtmsg{}); // of all families and tables
            require(scan_->send(), "reading routes");
        }
        for (int batch = 0; batch < batches_per_turn; ++batch)
            if (const auto error = scan_->read_some(read))
                return error == 0 ? Scan::whole : Scan::failed;
        return Scan::goes_on;
    } catch (const std::runtime_error &) {
        return Scan::failed;
    }
}

void Kernel::end_scan()
{
    scan_.reset();
}

} // namespace frrte::daemon
