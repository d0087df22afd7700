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
constexpr std::uint32_t rule_priority = 1990;

struct Rule {
    fib::Dscp dscp = 0;
    std::uint32_t mark = 0;
    std::uint32_t mask = 0;

    auto operator<=>(const Rule &) const = default;
};

std::optional<Rule> if_ours(const nlmsghdr &rule)
{

    const nlattr *owner = find_attribute<fib_rule_hdr>(rule, FRA_PROTOCOL);
    const nlattr *table = find_attribute<fib_rule_hdr>(rule, FRA_TABLE);
    const nlattr *mark = find_attribute<fib_rule_hdr>(rule, FRA_FWMARK);
    const nlattr *mask = find_attribute<fib_rule_hdr>(rule, FRA_FWMASK);
    if (!owner || !table || !mark || !mask || mnl_attr_get_u8(owner) != protocol)
        return std::nullopt;
    const std::uint32_t offset = mnl_attr_get_u32(table) - table_for(0);
    if (offset >= fib::dscp_count)
        return std::nullopt;
    return Rule{static_cast<fib::Dscp>(offset), mnl_attr_get_u32(mark), mnl_attr_get_u32(mask)};
}

// A kernel that cannot list rules has none.
std::set<Rule> present_rules()
{
    std::set<Rule> present;
    Netlink kernel(NETLINK_ROUTE);
    kernel.request(RTM_GETRULE, NLM_F_DUMP, fib_rule_hdr{AF_INET});
    kernel.run([&](const nlmsghdr &rule) {
        if (const auto ours = if_ours(rule))
            present.insert(*ours);
    });
    return present;
}

void change_rule(std::uint16_t type, Rule rule)
{
    Netlink kernel(NETLINK_ROUTE);
    nlmsghdr *request = kernel.request(type, type == RTM_NEWRULE ? NLM_F_CREATE : 0,
                                       fib_rule_hdr{.family = AF_INET, .action = FR_ACT_TO_TBL});
    mnl_attr_put_u32(request, FRA_PRIORITY, rule_priority);
    mnl_attr_put_u32(request, FRA_FWMARK, rule.mark);
    mnl_attr_put_u32(request, FRA_FWMASK, rule.mask);
    mnl_attr_put_u32(request, FRA_TABLE, table_for(rule.dscp));
    mnl_attr_put_u8(request, FRA_PROTOCOL, protocol);
    require(kernel.run(), "routing rule");
}

} // namespace

void set_routing_rules(const std::set<fib::Dscp> &wanted, steer::Marks marks)
{
    std::set<Rule> unwanted = present_rules();
    for (const fib::Dscp dscp : wanted)
        if (const Rule rule{dscp, marks.of(dscp), marks.mask()}; unwanted.erase(rule) == 0)
            change_rule(RTM_NEWRULE, rule);
    for (const Rule rule : unwanted)
        change_rule(RTM_DELRULE, rule);
}

} // namespace frrte::daemon
