// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/traffic/routing_rules.h"

#include "daemon/traffic/netlink.h"

#include <libmnl/libmnl.h>
#include <linux/fib_rules.h>
#include <linux/rtnetlink.h>
#include <system_error>

namespace frrte::traffic {

namespace {

// As zebra's routes of ours have.
constexpr std::uint8_t protocol = 199;

fib_rule_hdr &put_header(NetlinkRequest &request)
{
    auto *header = static_cast<fib_rule_hdr *>(
        mnl_nlmsg_put_extra_header(request.message(), sizeof(fib_rule_hdr)));
    header->family = AF_INET;
    return *header;
}

struct Rule {
    Dscp dscp = 0;
    std::uint32_t mark = 0;
    std::uint32_t mask = 0;

    auto operator<=>(const Rule &) const = default;
};

std::optional<Rule> if_ours(const nlmsghdr &rule)
{
    const auto attributes = attributes_of(rule, sizeof(fib_rule_hdr));
    const nlattr *owner = find_attribute(attributes, FRA_PROTOCOL);
    const nlattr *table = find_attribute(attributes, FRA_TABLE);
    const nlattr *mark = find_attribute(attributes, FRA_FWMARK);
    const nlattr *mask = find_attribute(attributes, FRA_FWMASK);
    if (!owner || !table || !mark || !mask || mnl_attr_get_u8(owner) != protocol)
        return std::nullopt;
    const std::uint32_t offset = mnl_attr_get_u32(table) - table_for(0);
    if (offset >= dscp_count)
        return std::nullopt;
    return Rule{static_cast<Dscp>(offset), mnl_attr_get_u32(mark), mnl_attr_get_u32(mask)};
}

// A kernel that cannot list rules has none.
std::set<Rule> present_rules()
{
    std::set<Rule> present;
    NetlinkRequest request(NETLINK_ROUTE, RTM_GETRULE, NLM_F_DUMP);
    put_header(request);
    request.run([&](const nlmsghdr &rule) {
        if (const auto ours = if_ours(rule))
            present.insert(*ours);
    });
    return present;
}

void change_rule(std::uint16_t type, Rule rule)
{
    NetlinkRequest request(NETLINK_ROUTE, type,
                           type == RTM_NEWRULE ? NLM_F_ACK | NLM_F_CREATE : NLM_F_ACK);
    put_header(request).action = FR_ACT_TO_TBL;
    mnl_attr_put_u32(request.message(), FRA_PRIORITY, rule_priority);
    mnl_attr_put_u32(request.message(), FRA_FWMARK, rule.mark);
    mnl_attr_put_u32(request.message(), FRA_FWMASK, rule.mask);
    mnl_attr_put_u32(request.message(), FRA_TABLE, table_for(rule.dscp));
    mnl_attr_put_u8(request.message(), FRA_PROTOCOL, protocol);
    if (const int error = request.run(); error != 0)
        throw std::system_error(error, std::generic_category(), "routing rule");
}

} // namespace

void set_routing_rules(const std::set<Dscp> &wanted, Marks marks)
{
    std::set<Rule> unwanted = present_rules();
    for (const Dscp dscp : wanted)
        if (const Rule rule{dscp, marks.of(dscp), marks.mask()}; unwanted.erase(rule) == 0)
            change_rule(RTM_NEWRULE, rule);
    for (const Rule rule : unwanted)
        change_rule(RTM_DELRULE, rule);
}

} // namespace frrte::traffic
