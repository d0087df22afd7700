// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/routing_rules.h"

#include "daemon/frr/zebra.h"
#include "daemon/linux/netlink.h"

#include <linux/fib_rules.h>
#include <linux/rtnetlink.h>

namespace frrte::daemon {
namespace {

// As zebra's routes of ours have.
constexpr std::uint8_t protocol = 199;
// After the kernel's rules for local addresses and VRFs, and before the main table.
constexpr std::uint32_t first_priority = 1990;

constexpr std::array rule_attributes{FRA_PRIORITY, FRA_TABLE, FRA_FWMARK, FRA_FWMASK,
                                     FRA_SUPPRESS_PREFIXLEN};
using Rule = std::array<std::uint32_t, rule_attributes.size()>;

std::set<Rule> present_rules()
{
    std::set<Rule> present;
    Netlink kernel(NETLINK_ROUTE);
    kernel.request(RTM_GETRULE, NLM_F_DUMP, fib_rule_hdr{AF_INET});
    const int error = kernel.run([&](const nlmsghdr &message) {
        const nlattr *owner = find_attribute<fib_rule_hdr>(message, FRA_PROTOCOL);
        Rule rule{};
        for (std::size_t at = 0; at < rule.size(); ++at)
            if (const nlattr *value = find_attribute<fib_rule_hdr>(message, rule_attributes.at(at)))
                rule.at(at) = mnl_attr_get_u32(value);
        if (owner && mnl_attr_get_u8(owner) == protocol)
            present.insert(rule);
    });
    // A kernel without policy routing has none.
    require(error == EAFNOSUPPORT || error == EOPNOTSUPP ? 0 : error, "routing rules");
    return present;
}

void change_rule(std::uint16_t type, const Rule &rule)
{
    Netlink kernel(NETLINK_ROUTE);
    nlmsghdr *request = kernel.request(type, type == RTM_NEWRULE ? NLM_F_CREATE : 0,
                                       fib_rule_hdr{.family = AF_INET, .action = FR_ACT_TO_TBL});
    for (std::size_t at = 0; at < rule.size(); ++at)
        mnl_attr_put_u32(request, rule_attributes.at(at), rule.at(at));
    mnl_attr_put_u8(request, FRA_PROTOCOL, protocol);
    require(kernel.run(), "routing rule");
}

} // namespace

void set_routing_rules(const std::set<Set> &sets, Marks marks)
{
    std::set<Rule> wanted;
    for (const Set &set : sets) {
        if (!set.dscp || set.is_exception)
            continue;
        const std::uint32_t priority = first_priority + 2 * (32 - set.length);
        if (set.length < 32)
            wanted.insert({priority, RT_TABLE_MAIN, marks.of(*set.dscp), marks.mask(), set.length});
        wanted.insert({priority + 1, table_for(*set.dscp), marks.of(*set.dscp), marks.mask(),
                       set.length - 1U});
    }
    std::set<Rule> unwanted = present_rules();
    for (const Rule &rule : wanted)
        if (unwanted.erase(rule) == 0)
            change_rule(RTM_NEWRULE, rule);
    // Ours goes before the main table's that guards it.
    for (auto rule = unwanted.rbegin(); rule != unwanted.rend(); ++rule)
        change_rule(RTM_DELRULE, *rule);
}

} // namespace frrte::daemon
