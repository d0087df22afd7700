// SPDX-License-Identifier: GPL-2.0-or-later
// The nftables table that gives labels their TC, and packets their queues.
//
// Linux writes TC 0 on each push and swap. So a label's TC is noted in the packet's priority as it
// arrives, and written back as it leaves. A packet that got its labels here still has its route,
// and takes its TC from its DSCP.
#include "daemon/linux/kernel.h"

#include <fmt/core.h>
#include <linux/if_ether.h>

#include "daemon/frr/privileged.h"
#include "daemon/linux/ruleset.h"

namespace frrte::daemon {
namespace {

using fib::Queue;
using Queuings = std::map<InterfaceIndex, fib::Queuing>;

constexpr const char *class_table = "mplsted_classes";
constexpr unsigned deepest_marked = 16;
// After the counting, and the switches of fast reroute.
constexpr int class_priority = counting_priority + 200;

std::string priority_text(std::uint32_t priority)
{
    return fmt::format("{:x}:{:x}", priority >> 16, priority & 0xffff);
}

// With these last four bits, the kernel's default queue takes it as it does any packet.
std::string noted(unsigned tc)
{
    return priority_text((queue_major + 0x10) << 16 | (8 + tc));
}

// The elements of a map, for the numbers below `count`. An empty one is left out.
std::string elements(unsigned count, const auto &element)
{
    std::string text;
    for (unsigned number = 0; number < count; ++number)
        if (const std::string one = element(number); !one.empty())
            text += one + ", ";
    return text;
}

// Under the top one, only a label without a TC can be one that was pushed here.
std::string marking_chain(unsigned tc)
{
    std::string rules;
    for (unsigned bit = 16; bit < 32 * deepest_marked; bit += 32)
        rules += fmt::format(
            "@nh,{0},8 & 0xe == 0 @nh,{0},8 set @nh,{0},8 | {1}\n@nh,{0},8 & 1 == 1 return\n", bit,
            tc << 1);
    return fmt::format("chain tc{} {{\n@nh,16,8 set @nh,16,8 & 0xf1\n{}}}\n", tc, rules);
}

std::string marking_chains(const fib::Classes &classes)
{
    std::string text;
    for (unsigned tc = 1; tc < fib::label_classes; ++tc)
        text += marking_chain(tc);
    // By the first two bytes of an IPv4 or IPv6 header.
    const std::string by_dscp = elements(fib::code_points, [&](unsigned dscp) {
        const unsigned tc = classes.tc_of(dscp);
        return tc == 0 ? ""
                       : fmt::format("{1:#x} : goto tc{0}, {2:#x} : goto tc{0}", tc,
                                     0x4000 | dscp << 2, 0x6000 | dscp << 6);
    });
    text += fmt::format(
        "map by_dscp {{\ntypeof @nh,0,16 : verdict\nelements = {{ {} 0 : return }}\n}}\n", by_dscp);
    std::string pushed;
    for (unsigned depth = 1; depth <= deepest_marked; ++depth) {
        text += fmt::format(
            "chain under{0} {{\n@nh,{1},8 & 0xf0 == 0x40 @nh,{1},16 & 0xf0fc vmap @by_dscp\n"
            "@nh,{1},8 & 0xf0 == 0x60 @nh,{1},16 & 0xffc0 vmap @by_dscp\n}}\n",
            depth, 32 * depth);
        pushed += fmt::format("@nh,{},8 & 1 == 1 goto under{}\n", 32 * depth - 16, depth);
    }
    const auto each_tc = [](auto element) {
        return elements(fib::label_classes,
                        [&](unsigned tc) { return tc == 0 ? "" : element(tc); });
    };
    return text +
           fmt::format(
               "chain pushed {{\n{}}}\n"
               "chain note {{\n@nh,16,8 & 0xe != 0 meta priority set @nh,16,8 & 0xe map {{ {} "
               "}}\n}}\n"
               "chain write {{\nmeta priority != 0 meta priority vmap {{ {} }}\nmeta rtclassid 0 "
               "goto pushed\n}}\n",
               pushed,
               each_tc([](unsigned tc) { return fmt::format("{} : {}", tc << 1, noted(tc)); }),
               each_tc([](unsigned tc) { return fmt::format("{} : goto tc{}", noted(tc), tc); }));
}

// This router's own control packets pass no limit, so no customer's marks can crowd them out.
std::string queuing_chains(InterfaceIndex index, const fib::Queuing &queuing,
                           const fib::Classes &classes)
{
    const auto join = [](Queue queue) {
        return "meta priority set " + priority_text(class_of(queue)) + " accept\n";
    };
    const auto go_to = [&](unsigned tc) {
        return fmt::format(" : goto {}{}", name_of(fib::queue_names, classes.queue_of(tc)), index);
    };
    std::string text;
    for (const Queue queue : {Queue::control, Queue::ef, Queue::af, Queue::best_effort}) {
        text += fmt::format("chain {}{} {{\n", name_of(fib::queue_names, queue), index);
        if (queue == Queue::control)
            text += "meta skuid >= 0 " + join(queue);
        const double share = classes.share_of(queue) * (queue == Queue::control ? 0.5 : 1);
        if (queue <= Queue::ef)
            text += fmt::format(
                "limit rate over {} bytes/second {}",
                std::max<std::int64_t>((queuing.capacity * share).bps() / 8, 2 * queuing.mtu),
                join(Queue::excess));
        text += join(queue) + "}\n";
    }
    const std::string by_dscp = elements(fib::code_points, [&](unsigned dscp) {
        return std::to_string(dscp) + go_to(classes.tc_of(dscp));
    });
    return text +
           fmt::format(
               "chain labelled{0} {{\n@nh,16,8 & 0xe vmap {{ {1} }}\n}}\n"
               "chain queue{0} {{\nmeta protocol {2:#x} goto labelled{0}\nip dscp vmap {{ {3} }}\n"
               "icmpv6 type {{ nd-neighbor-solicit, nd-neighbor-advert }} {4}ip6 dscp vmap {{ {3} "
               "}}\n{4}}}\n",
               index,
               elements(fib::label_classes,
                        [&](unsigned tc) { return std::to_string(tc << 1) + go_to(tc); }),
               ETH_P_MPLS_UC, by_dscp, join(Queue::control));
}

std::string table_of_classes(const fib::Classes &classes, const fib::LinkNames &links,
                             const Queuings &queues)
{
    std::string body;
    for (const auto &[index, name] : links) {
        const auto hook = [&, index = index, &name = name](const char *way,
                                                           const std::string &rules) {
            if (!rules.empty())
                body += fmt::format(
                    "chain {0}{1} {{\ntype filter hook {0} device \"{2}\" priority {3}\n{4}}}\n",
                    way, index, name, class_priority, rules);
        };
        const auto labelled_to = [&](const char *chain) {
            return classes.marks
                       ? fmt::format("meta protocol {:#x} jump {}\n", ETH_P_MPLS_UC, chain)
                       : "";
        };
        if (!can_hook({index, name}))
            continue;
        const auto queuing = queues.find(index);
        if (queuing != queues.end())
            body += queuing_chains(index, queuing->second, classes);
        hook("ingress", labelled_to("note"));
        hook("egress", labelled_to("write") +
                           (queuing != queues.end() ? fmt::format("goto queue{}\n", index) : ""));
    }
    return body.empty() ? ""
                        : fmt::format("table netdev {} {{\n{}{}}}\n", class_table,
                                      classes.marks ? marking_chains(classes) : "", body);
}

} // namespace

void Kernel::set_classes(const fib::Classes &classes, const fib::LinkNames &links,
                         const Queuings &queues)
{
    const Privileged privileged(privileges_);
    auto present = read_queues();
    Queuings ours = queues;
    std::erase_if(ours, [&](const auto &entry) {
        return !present[entry.first].foreign.empty() && present[entry.first].own.empty();
    });

    if (const auto wanted = std::tuple(classes, links, ours);
        wanted != class_table_ || count_rules(true, class_table) != class_rules_) {
        class_table_.reset();
        run_nftables(delete_table(fmt::format("netdev {}", class_table)) +
                     table_of_classes(classes, links, ours));
        class_rules_ = count_rules(true, class_table);
        for (const auto &[index, queuing] : ours)
            if (present[index].foreign.empty())
                install_queues(index, queuing, classes, !present[index].own.empty());
        class_table_ = wanted;
        present = read_queues();
    }
    for (const auto &[index, queuing] : ours)
        if (present[index].own.empty())
            install_queues(index, queuing, classes, false);
    for (const auto &[index, status] : present)
        if (!status.own.empty() && !ours.contains(index))
            remove_queues(index);
}

} // namespace frrte::daemon
