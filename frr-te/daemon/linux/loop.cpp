// SPDX-License-Identifier: GPL-2.0-or-later
// The loop by which protected tunnels' packets reach their entry labels; see steer/entry_labels.h.
//
// It is a veth pair: `lo` takes no IPv6 route. Without ARP a packet is addressed to the end that
// sends it, so both ends have one link address.
#include "daemon/linux/kernel.h"

#include <array>
#include <fstream>

#include <fmt/format.h>
#include <linux/rtnetlink.h>
#include <linux/veth.h>
#include <net/if.h>

#include "daemon/frr/privileged.h"
#include "daemon/linux/netlink.h"
#include "daemon/linux/ruleset.h"

namespace frrte::daemon {
namespace {

constexpr const char *loop_table = "mplsted_loop";
constexpr std::array<std::uint8_t, 6> loop_address{0x02, 0, 0, 0, 0x88, 0x47};

std::uint32_t read_setting(const std::string &path)
{
    std::uint32_t value = UINT32_MAX;
    std::ifstream(path) >> value;
    return value;
}

void keep_setting(const std::string &name, std::uint32_t value)
{
    if (const std::string path = "/proc/sys/net/" + name; read_setting(path) != value)
        std::ofstream(path) << value << '\n';
}

void describe_end(nlmsghdr *request, const char *name)
{
    mnl_attr_put_strz(request, IFLA_IFNAME, name);
    mnl_attr_put(request, IFLA_ADDRESS, loop_address.size(), loop_address.data());
}

void add_pair(Netlink &kernel)
{
    nlmsghdr *request = kernel.request(RTM_NEWLINK, NLM_F_CREATE, ifinfomsg{});
    describe_end(request, fib::loop_in);
    nlattr *kind = mnl_attr_nest_start(request, IFLA_LINKINFO);
    mnl_attr_put_strz(request, IFLA_INFO_KIND, "veth");
    nlattr *data = mnl_attr_nest_start(request, IFLA_INFO_DATA);
    nlattr *peer = mnl_attr_nest_start(request, VETH_INFO_PEER);
    mnl_nlmsg_put_extra_header(request, sizeof(ifinfomsg));
    describe_end(request, fib::loop_out);
    for (nlattr *nest : {peer, data, kind})
        mnl_attr_nest_end(request, nest);
    require(kernel.run(), "adding a veth pair");
}

void keep_up(Netlink &kernel, const char *name, std::uint32_t mtu)
{
    constexpr unsigned flags = IFF_UP | IFF_NOARP;
    bool is_right = false;
    mnl_attr_put_strz(kernel.request(RTM_GETLINK, 0, ifinfomsg{}), IFLA_IFNAME, name);
    kernel.run([&](const nlmsghdr &link) {
        const auto *header = static_cast<const ifinfomsg *>(mnl_nlmsg_get_payload(&link));
        const nlattr *size = find_attribute<ifinfomsg>(link, IFLA_MTU);
        is_right = (header->ifi_flags & flags) == flags && size && mnl_attr_get_u32(size) == mtu;
    });
    if (is_right)
        return;
    nlmsghdr *request =
        kernel.request(RTM_NEWLINK, 0, ifinfomsg{.ifi_flags = flags, .ifi_change = flags});
    mnl_attr_put_strz(request, IFLA_IFNAME, name);
    mnl_attr_put_u32(request, IFLA_MTU, mtu);
    require(kernel.run(), name);
}

// Switching the entry label takes one off its TTL, which this adds beforehand.
std::string table_of_the_loop()
{
    std::string higher;
    for (unsigned ttl = 1; ttl < UINT8_MAX; ++ttl)
        higher += fmt::format("{} : {}, ", ttl, ttl + 1);
    return fmt::format("table netdev {} {{\n"
                       "map higher {{ typeof @nh,24,8 : @nh,24,8; elements = {{ {} }} }}\n"
                       "chain arrive {{\ntype filter hook ingress device \"{}\" priority {}\n"
                       "@nh,24,8 set @nh,24,8 map @higher\n}}\n}}\n",
                       loop_table, higher, fib::loop_out, counting_priority);
}

} // namespace

void Kernel::set_loop(std::uint32_t mtu)
{
    constexpr std::uint32_t no_link_local_address = 1;
    const Privileged privileged(privileges_);
    const std::string no_table = delete_table(fmt::format("netdev {}", loop_table));
    const bool is_new = if_nametoindex(fib::loop_in) == 0;
    Netlink kernel(NETLINK_ROUTE);
    if (mtu == 0) {
        mnl_attr_put_strz(kernel.request(RTM_DELLINK, 0, ifinfomsg{}), IFLA_IFNAME, fib::loop_in);
        kernel.run();
        return run_nftables(no_table);
    }
    if (is_new)
        add_pair(kernel);
    keep_setting(fmt::format("mpls/conf/{}/input", fib::loop_out), 1);
    keep_setting(fmt::format("ipv6/conf/{}/disable_ipv6", fib::loop_out), 1);
    keep_setting(fmt::format("ipv6/conf/{}/addr_gen_mode", fib::loop_in), no_link_local_address);
    keep_setting(fmt::format("ipv6/conf/{}/disable_ipv6", fib::loop_in), 0);
    for (const char *end : {fib::loop_out, fib::loop_in})
        keep_up(kernel, end, mtu);
    if (is_new || count_rules(true, loop_table) != 1)
        run_nftables(no_table + table_of_the_loop());
}

} // namespace frrte::daemon
