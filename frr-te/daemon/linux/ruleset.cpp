// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/ruleset.h"

#include <fmt/core.h>
#include <linux/if_ether.h>

namespace frrte::daemon {

namespace {

using steer::bottom_bit;
using steer::label_shift;

// In the netdev tables. A chain on each link sends its MPLS packets here.
constexpr const char *label_chain = "count_labels";

std::string table_of(Family family)
{
    return fmt::format("{} {}", family == Family::ip ? "ip" : "netdev", table_name(family));
}

std::string destination_match(const Set &set)
{
    const Address mask{Prefix{{}, set.length}.mask()};
    return fmt::format("ip daddr & {} @{}", to_string(mask), name_of(set));
}

// RSVP has to follow its explicit route, whatever its DSCP.
std::string steering_chains(const std::string &rules)
{
    return "chain steer {\nip protocol 46 accept\n" + rules +
           "}\n"
           "chain steer_forwarded {\ntype filter hook prerouting priority mangle\njump steer\n}\n"
           "chain steer_local {\ntype route hook output priority mangle\njump steer\n}\n";
}

std::string mark_with(std::uint32_t mark, Marks marks)
{
    return fmt::format(" meta mark set meta mark & {:#x} | {:#x}", ~marks.mask(), mark);
}

std::string skip_counted(Marks marks)
{
    return fmt::format("meta mark & {:#x} != 0 accept\n", marks.flag());
}

std::string ip_table_body(const std::set<Set> &sets, const Options &options)
{
    const Marks marks = options.marks;
    std::string body;
    std::string steering;
    std::string counting;
    for (auto set = sets.rbegin(); set != sets.rend(); ++set) {
        body += fmt::format("set {} {{\ntype ipv4_addr\ncounter\n}}\n", name_of(*set));
        if (set->dscp)
            steering +=
                fmt::format("ip dscp {} {}{} accept\n", *set->dscp, destination_match(*set),
                            set->is_exception ? "" : mark_with(marks.of(*set->dscp), marks));
        else if (options.marks_counted && !set->is_exception)
            counting += fmt::format("{} meta mark set meta mark | {:#x} accept\n",
                                    destination_match(*set), marks.flag());
        else
            counting += destination_match(*set) + " accept\n";
    }

    if (!steering.empty()) {
        body += steering_chains(steering);
        counting = skip_counted(marks) + counting;
    }
    // After any firewall, so that what it drops is not counted. A VRF's addresses are its own.
    return body +
           "chain count {\ntype filter hook postrouting priority 300\n"
           "meta iifkind \"vrf\" accept\nmeta oifkind \"vrf\" accept\n" +
           counting + "}\n";
}

std::size_t words_in(const Set &set)
{
    return std::max<std::size_t>(set.length, 1);
}

std::string stack_text(const Key &key, const Set &set)
{
    std::string text = "0x";
    for (std::size_t word = 0; word < words_in(set); ++word)
        text += fmt::format("{:08x}", key[word]);
    return text;
}

// Only a packet that was routed here still has its route, and so a routing class.
std::string egress_table_body(const std::set<Set> &sets, Marks marks)
{
    std::string body;
    std::string counting = skip_counted(marks);
    for (auto set = sets.rbegin(); set != sets.rend(); ++set) {
        Key mask;
        mask.fill(set->length == 0 ? bottom_bit : ~0U << label_shift);
        const std::string bits = fmt::format("@nh,0,{}", 32 * words_in(*set));
        body += fmt::format("set {} {{\ntypeof {}\ncounter\n}}\n", name_of(*set), bits);
        counting += fmt::format("meta oif {} {}{} & {} @{} accept\n", set->link,
                                set->routed_only ? "meta rtclassid 0 " : "", bits,
                                stack_text(mask, *set), name_of(*set));
    }
    return body + fmt::format("chain {} {{\n{}}}\n", label_chain, counting);
}

// The test for MPLS is in another chain: nft 1.0.6 crashes when it lists the two in one rule.
std::string netdev_table_body(const Set &set)
{
    return fmt::format("set {0} {{\ntypeof @nh,0,32\ncounter\n}}\n"
                       "chain {1} {{\n@nh,0,32 & {2:#x} @{0}\n}}\n",
                       name_of(set), label_chain, ~0U << label_shift);
}

std::string table_body(Family family, const std::set<Set> &sets, const Options &options)
{
    if (family == Family::ip)
        return ip_table_body(sets, options);
    return family == Family::egress ? egress_table_body(sets, options.marks)
                                    : netdev_table_body(*sets.begin());
}

std::string key_text(const Element &element)
{
    if (element.set.family == Family::ip)
        return to_string(Address{element.key[0]});
    return element.set.family == Family::egress ? stack_text(element.key, element.set)
                                                : std::to_string(element.key[0]);
}

std::string element_commands(std::string_view verb, const std::vector<Element> &elements)
{
    std::string commands;
    const Set *open_set = nullptr;
    for (const Element &element : elements) {
        if (open_set != nullptr && *open_set == element.set) {
            commands += ", ";
        } else {
            commands += fmt::format("{}{} element {} {} {{ ", open_set != nullptr ? " }\n" : "",
                                    verb, table_of(element.set.family), name_of(element.set));
            open_set = &element.set;
        }
        commands += key_text(element);
    }
    return open_set != nullptr ? commands + " }\n" : commands;
}

} // namespace

const char *table_name(Family family)
{
    return family == Family::egress ? "mplsted_egress" : "mplsted";
}

std::string name_of(const Set &set)
{
    if (set.family == Family::netdev)
        return "labels";
    if (set.family == Family::egress)
        return fmt::format("link{}_{}_{}", set.link, set.routed_only ? "routed" : "all",
                           set.length);
    return fmt::format("{}{}to_{}", set.dscp ? fmt::format("dscp{}_", *set.dscp) : "",
                       set.is_exception ? "not_" : "", set.length);
}

// Adding it first makes the deletion succeed whether or not it exists.
std::string delete_table(const std::string &table)
{
    return fmt::format("add table {0}\ndelete table {0}\n", table);
}

std::string hook_links(const fib::LinkNames &links, const char *hook, int priority,
                       const char *chain)
{
    std::string chains;
    for (const auto &[index, name] : links)
        if (can_hook({index, name}))
            chains += fmt::format("chain link{} {{\ntype filter hook {} device \"{}\" priority "
                                  "{}\nmeta protocol {:#x} jump {}\n}}\n",
                                  index, hook, name, priority, ETH_P_MPLS_UC, chain);
    return chains;
}

std::string replace_table(Family family, const std::set<Set> &sets, const Options &options)
{
    std::string commands = delete_table(table_of(family));
    if (!sets.empty())
        commands += fmt::format(
            "table {} {{\n{}{}}}\n", table_of(family), table_body(family, sets, options),
            hook_links(options.links, family == Family::egress ? "egress" : "ingress",
                       counting_priority, label_chain));
    return commands;
}

std::string add_elements(const std::vector<Element> &elements)
{
    return element_commands("add", elements);
}

std::string delete_elements(const std::vector<Element> &elements)
{
    return element_commands("delete", elements);
}

} // namespace frrte::daemon
