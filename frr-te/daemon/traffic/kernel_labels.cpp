// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/traffic/kernel_labels.h"

#include <arpa/inet.h>
#include <cstring>
#include <libmnl/libmnl.h>
#include <linux/lwtunnel.h>
#include <linux/mpls_iptunnel.h>
#include <linux/rtnetlink.h>
#include <set>
#include <span>

namespace frrte::traffic {

namespace {

using Attributes = std::vector<const nlattr *>;

constexpr Duration shortest_scan_pause = 200ms;
constexpr int batches_per_turn = 4;

std::vector<Label> labels_in(const nlattr *stack)
{
    std::vector<Label> labels;
    if (stack != nullptr)
        for (const std::uint32_t entry :
             std::span(static_cast<const std::uint32_t *>(mnl_attr_get_payload(stack)),
                       mnl_attr_get_payload_len(stack) / sizeof(std::uint32_t)))
            labels.push_back(ntohl(entry) >> 12);
    return labels;
}

rsvp::Forwarding forwarding_in(const Attributes &attributes, InterfaceIndex link)
{
    rsvp::Forwarding forwarding{link, {}, labels_in(find_attribute(attributes, RTA_NEWDST))};
    if (const nlattr *type = find_attribute(attributes, RTA_ENCAP_TYPE);
        type != nullptr && mnl_attr_get_u16(type) == LWTUNNEL_ENCAP_MPLS)
        forwarding.labels = labels_in(find_attribute(
            attributes_of(find_attribute(attributes, RTA_ENCAP)), MPLS_IPTUNNEL_DST));
    if (const nlattr *via = find_attribute(attributes, RTA_VIA);
        via != nullptr && mnl_attr_get_payload_len(via) == sizeof(rtvia) + sizeof(in_addr)) {
        in_addr address{};
        std::memcpy(&address, static_cast<const rtvia *>(mnl_attr_get_payload(via))->rtvia_addr,
                    sizeof address);
        forwarding.next_hop = {ntohl(address.s_addr)};
    }
    return forwarding;
}

std::vector<rsvp::Forwarding> next_hops_of(const nlmsghdr &route)
{
    const Attributes attributes = attributes_of(route, sizeof(rtmsg));
    if (const nlattr *link = find_attribute(attributes, RTA_OIF))
        return {forwarding_in(attributes, mnl_attr_get_u32(link))};

    std::vector<rsvp::Forwarding> next_hops;
    if (const nlattr *multipath = find_attribute(attributes, RTA_MULTIPATH)) {
        const char *at = static_cast<const char *>(mnl_attr_get_payload(multipath));
        const char *end = at + mnl_attr_get_payload_len(multipath);
        while (at + sizeof(rtnexthop) <= end) {
            const auto *hop = reinterpret_cast<const rtnexthop *>(at);
            if (hop->rtnh_len < sizeof(rtnexthop) || at + hop->rtnh_len > end)
                break;
            next_hops.push_back(forwarding_in(attributes_in(hop + 1, at + hop->rtnh_len),
                                              static_cast<InterfaceIndex>(hop->rtnh_ifindex)));
            at += RTNH_ALIGN(hop->rtnh_len);
        }
    }
    return next_hops;
}

rtmsg &put_route_header(NetlinkRequest &request)
{
    return *static_cast<rtmsg *>(mnl_nlmsg_put_extra_header(request.message(), sizeof(rtmsg)));
}

} // namespace

std::optional<rsvp::Forwarding> kernel_forwarding(Label label)
{
    constexpr std::uint32_t bottom_of_stack = 0x100;
    NetlinkRequest request(NETLINK_ROUTE, RTM_GETROUTE, NLM_F_ACK);
    put_route_header(request) = {.rtm_family = AF_MPLS, .rtm_dst_len = 20};
    mnl_attr_put_u32(request.message(), RTA_DST, htonl(label << 12 | bottom_of_stack));
    std::optional<rsvp::Forwarding> found;
    request.run([&](const nlmsghdr &route) {
        if (auto next_hops = next_hops_of(route); !next_hops.empty())
            found = std::move(next_hops.front());
    });
    return found;
}

void LabelWatch::await_disuse(InterfaceIndex link, Label label, std::function<void()> done)
{
    waits_.push_back({{link, label}, std::move(done), current_time() + longest_wait});
    if (!timer_.is_running())
        timer_.start(20ms);
}

void LabelWatch::start_scan()
{
    scan_started_at_ = current_time();
    scan_ = std::make_unique<NetlinkRequest>(NETLINK_ROUTE, RTM_GETROUTE, NLM_F_DUMP);
    put_route_header(*scan_); // of all families and tables
    unseen_.splice(unseen_.end(), waits_);
    if (scan_->send() != 0)
        end_scan();
}

// A scan ends as soon as it has seen all the labels, so that only the last reads the whole table.
void LabelWatch::scan_some()
{
    if (waits_.empty() && !scan_)
        return;
    timer_.start(shortest_scan_pause);
    if (!scan_)
        start_scan();

    std::set<std::pair<InterfaceIndex, Label>> seen;
    bool is_whole = false;
    for (int batch = 0; scan_ && !is_whole && batch < batches_per_turn; ++batch)
        is_whole = scan_
                       ->read_some([&](const nlmsghdr &route) {
                           for (const rsvp::Forwarding &next_hop : next_hops_of(route))
                               if (!next_hop.labels.empty())
                                   seen.insert({next_hop.interface, next_hop.labels.front()});
                       })
                       .has_value();
    for (auto wait = unseen_.begin(); wait != unseen_.end();) {
        const auto next = std::next(wait);
        if (seen.contains(wait->label) && wait->deadline > current_time()) {
            // The second scan gives the last packets time to arrive.
            wait->clean_scans = 2;
            waits_.splice(waits_.end(), unseen_, wait);
        }
        wait = next;
    }
    if (is_whole || unseen_.empty())
        end_scan();
    else
        timer_.start(Duration::zero());
}

void LabelWatch::end_scan()
{
    scan_.reset();
    timer_.start(std::max(shortest_scan_pause, 2 * (current_time() - scan_started_at_)));
    for (Wait &wait : std::exchange(unseen_, {})) {
        if (--wait.clean_scans == 0)
            wait.done();
        else
            waits_.push_back(std::move(wait));
    }
}

} // namespace frrte::traffic
