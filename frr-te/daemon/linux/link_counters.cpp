// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/link_counters.h"

#include "daemon/linux/netlink.h"

#include <cstring>

#include <linux/gen_stats.h>
#include <linux/pkt_sched.h>
#include <linux/rtnetlink.h>

namespace frrte::daemon {

void LinkCounterReader::read()
{

    std::map<InterfaceIndex, Reading> latest;
    Netlink kernel(NETLINK_ROUTE);
    kernel.request(RTM_GETSTATS, NLM_F_DUMP,
                   if_stats_msg{.filter_mask = IFLA_STATS_FILTER_BIT(IFLA_STATS_LINK_64)});
    kernel.run([&](const nlmsghdr &message) {
        const auto *header = static_cast<const if_stats_msg *>(mnl_nlmsg_get_payload(&message));
        const auto totals = payload_of<rtnl_link_stats64>(
            find_attribute<if_stats_msg>(message, IFLA_STATS_LINK_64));
        latest[header->ifindex] = {totals.tx_bytes, totals.tx_packets};
    });

    // The root queue's figures include those of its children.
    kernel.request(RTM_GETQDISC, NLM_F_DUMP, tcmsg{});
    kernel.run([&](const nlmsghdr &message) {
        const auto *header = static_cast<const tcmsg *>(mnl_nlmsg_get_payload(&message));
        const auto link = latest.find(static_cast<InterfaceIndex>(header->tcm_ifindex));
        if (header->tcm_parent == TC_H_ROOT && link != latest.end())
            link->second.dropped_packets =
                payload_of<tc_stats>(find_attribute<tcmsg>(message, TCA_STATS)).drops;
    });

    for (auto &[index, now] : latest) {
        const auto known = readings_.find(index);
        if (known == readings_.end())
            continue;
        const Reading &before = known->second;
        now.dropped_bytes = before.dropped_bytes;
        // A queue that was replaced counts from zero again.
        if (now.dropped_packets > before.dropped_packets &&
            now.sent_packets > before.sent_packets && now.sent_bytes > before.sent_bytes)
            now.dropped_bytes +=
                (now.dropped_packets - before.dropped_packets) *
                ((now.sent_bytes - before.sent_bytes) / (now.sent_packets - before.sent_packets));
    }
    readings_ = std::move(latest);
}

std::optional<link::LinkCounters> LinkCounterReader::of(InterfaceIndex link) const
{
    const auto found = readings_.find(link);
    if (found == readings_.end())
        return std::nullopt;
    return link::LinkCounters{found->second.sent_bytes, found->second.dropped_bytes};
}

} // namespace frrte::daemon
