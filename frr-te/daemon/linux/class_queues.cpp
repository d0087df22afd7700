// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/netlink.h"

#include "daemon/linux/class_queues.h"

#include <algorithm>
#include <linux/pkt_sched.h>
#include <linux/rtnetlink.h>

namespace frrte::daemon {
namespace {

using fib::Queue;

constexpr std::uint32_t root_handle = queue_major << 16;
constexpr std::uint32_t whole_link = root_handle | 1;
constexpr double ticks_a_second = 1e9 / 64;
// Long enough for a busy router's timers, and too short to be felt by a call.
constexpr double burst_seconds = 0.004;
constexpr double buffer_seconds = 0.05;

constexpr std::uint32_t handle_of(Queue queue)
{
    return (queue_major + 1 + static_cast<std::uint32_t>(queue)) << 16;
}

nlmsghdr *start_request(Netlink &kernel, std::uint16_t type, InterfaceIndex link,
                        std::uint32_t handle, std::uint32_t parent, const char *kind)
{
    nlmsghdr *request = kernel.request(
        type, NLM_F_CREATE,
        tcmsg{.tcm_ifindex = static_cast<int>(link), .tcm_handle = handle, .tcm_parent = parent});
    mnl_attr_put_strz(request, TCA_KIND, kind);
    return request;
}

// Rates are in bytes a second. Of classes that may send, the lowest rank goes first.
void set_class(Netlink &kernel, InterfaceIndex link, std::uint32_t id, double rate, double ceiling,
               unsigned rank, std::uint32_t mtu)
{
    const auto rate_of = [](double bytes) {
        return tc_ratespec{.linklayer = TC_LINKLAYER_ETHERNET,
                           .rate = static_cast<std::uint32_t>(std::min<double>(bytes, UINT32_MAX))};
    };
    const auto burst_of = [&](double bytes) {
        return static_cast<std::uint32_t>(
            std::min<double>((burst_seconds + 2 * mtu / bytes) * ticks_a_second, UINT32_MAX));
    };
    const tc_htb_opt options{
        rate_of(rate), rate_of(ceiling), burst_of(rate), burst_of(ceiling), 2 * mtu, 0, rank};
    nlmsghdr *request = start_request(kernel, RTM_NEWTCLASS, link, id,
                                      id == whole_link ? root_handle : whole_link, "htb");
    nlattr *nest = mnl_attr_nest_start(request, TCA_OPTIONS);
    mnl_attr_put(request, TCA_HTB_PARMS, sizeof options, &options);
    mnl_attr_put_u64(request, TCA_HTB_RATE64, static_cast<std::uint64_t>(rate));
    mnl_attr_put_u64(request, TCA_HTB_CEIL64, static_cast<std::uint64_t>(ceiling));
    mnl_attr_nest_end(request, nest);
    require(kernel.run(), "adding a class of HTB");
}

} // namespace

std::map<InterfaceIndex, fib::QueueStatus> read_queues()
{
    std::map<InterfaceIndex, fib::QueueStatus> links;
    Netlink kernel(NETLINK_ROUTE);
    kernel.request(RTM_GETQDISC, NLM_F_DUMP, tcmsg{});
    require(kernel.run([&](const nlmsghdr &message) {
        const auto *header = static_cast<const tcmsg *>(mnl_nlmsg_get_payload(&message));
        if (header->tcm_handle == 0 || header->tcm_parent == TC_H_INGRESS)
            return;
        fib::QueueStatus &status = links[static_cast<InterfaceIndex>(header->tcm_ifindex)];
        // Any queue stands for ours until the rest are read.
        if (header->tcm_handle == root_handle)
            return static_cast<void>(status.own[Queue::best_effort]);
        for (const auto &[queue, name] : fib::queue_names) {
            if (header->tcm_parent == class_of(queue) && header->tcm_handle == handle_of(queue)) {
                const auto counts = payload_of<tc_stats>(find_attribute<tcmsg>(message, TCA_STATS));
                status.own[queue] = {counts.bytes, counts.packets, counts.drops};
                return;
            }
        }
        if (const nlattr *kind = find_attribute<tcmsg>(message, TCA_KIND);
            kind && status.foreign.empty())
            status.foreign = mnl_attr_get_str(kind);
    }),
            "reading the queues");
    return links;
}

// Unshaped, packets wait here only while the port is full. The classes within their shares still
// go first then.
void install_queues(InterfaceIndex link, const fib::Queuing &queuing, const fib::Classes &classes,
                    bool exist)
{
    Netlink kernel(NETLINK_ROUTE);
    if (!exist) {
        const tc_htb_glob options{.version = TC_HTB_PROTOVER,
                                  .rate2quantum = 10,
                                  .defcls = TC_H_MIN(class_of(Queue::best_effort))};
        nlmsghdr *request =
            start_request(kernel, RTM_NEWQDISC, link, root_handle, TC_H_ROOT, "htb");
        nlattr *nest = mnl_attr_nest_start(request, TCA_OPTIONS);
        mnl_attr_put(request, TCA_HTB_INIT, sizeof options, &options);
        mnl_attr_nest_end(request, nest);
        require(kernel.run(), "adding HTB");
    }
    const double capacity = std::max(queuing.capacity.as_double() / 8, 1000.0);
    const double ceiling = queuing.shapes ? capacity : Bandwidth::mbps(8'000'000).as_double() / 8;
    set_class(kernel, link, whole_link, ceiling, ceiling, 0, queuing.mtu);
    for (const auto &[queue, name] : fib::queue_names) {
        const auto rank = static_cast<unsigned>(queue == Queue::best_effort ? Queue::af : queue);
        set_class(kernel, link, class_of(queue), capacity * classes.share_of(queue), ceiling, rank,
                  queuing.mtu);
        // At least one of the 64 KiB packets that offloading makes must fit.
        const tc_fifo_qopt buffer{
            static_cast<std::uint32_t>(std::clamp(capacity * buffer_seconds, 80e3, 32e6))};
        nlmsghdr *request =
            start_request(kernel, RTM_NEWQDISC, link, handle_of(queue), class_of(queue), "bfifo");
        request->nlmsg_flags |= NLM_F_REPLACE;
        mnl_attr_put(request, TCA_OPTIONS, sizeof buffer, &buffer);
        require(kernel.run(), "adding a queue");
    }
}

void remove_queues(InterfaceIndex link)
{
    Netlink kernel(NETLINK_ROUTE);
    kernel.request(RTM_DELQDISC, 0,
                   tcmsg{.tcm_ifindex = static_cast<int>(link),
                         .tcm_handle = root_handle,
                         .tcm_parent = TC_H_ROOT});
    require(kernel.run(), "removing HTB");
}

} // namespace frrte::daemon
