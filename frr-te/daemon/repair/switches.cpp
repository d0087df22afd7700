// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/repair/switches.h"

#include "daemon/traffic/nftables.h"

#include <arpa/inet.h>
#include <cerrno>
#include <fmt/core.h>
#include <libmnl/libmnl.h>
#include <linux/if_ether.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>

namespace frrte::repair {
namespace {

constexpr const char *repair_table = "mplsted_repair";
constexpr int label_position = 12; // in a stack entry (RFC 3032, section 2.1)
constexpr std::size_t room_for_headers = 512;
constexpr std::size_t room_for_element = 32;

nlmsghdr *put_message(char *at, int type, int flags, std::uint8_t family, std::uint16_t resource)
{
    nlmsghdr *message = mnl_nlmsg_put_header(at);
    message->nlmsg_type = static_cast<std::uint16_t>(type);
    message->nlmsg_flags = static_cast<std::uint16_t>(NLM_F_REQUEST | flags);
    *static_cast<nfgenmsg *>(mnl_nlmsg_put_extra_header(message, sizeof(nfgenmsg))) = {
        family, NFNETLINK_V0, htons(resource)};
    return message;
}

template <typename Fill>
Transaction transaction_of(int type, int flags, std::size_t elements, Fill fill)
{
    Transaction bytes(room_for_headers + room_for_element * elements);
    char *end = bytes.data();
    end += put_message(end, NFNL_MSG_BATCH_BEGIN, 0, AF_UNSPEC, NFNL_SUBSYS_NFTABLES)->nlmsg_len;
    nlmsghdr *message =
        put_message(end, NFNL_SUBSYS_NFTABLES << 8 | type, flags, NFPROTO_NETDEV, 0);
    fill(message);
    end += message->nlmsg_len;
    end += put_message(end, NFNL_MSG_BATCH_END, 0, AF_UNSPEC, NFNL_SUBSYS_NFTABLES)->nlmsg_len;
    bytes.resize(static_cast<std::size_t>(end - bytes.data()));
    return bytes;
}

void name_set(nlmsghdr *message, const char *kind, Switch number)
{
    mnl_attr_put_strz(message, NFTA_SET_ELEM_LIST_TABLE, repair_table);
    mnl_attr_put_strz(message, NFTA_SET_ELEM_LIST_SET, fmt::format("{}{}", kind, number).c_str());
}

template <typename Fill>
void put_nested(nlmsghdr *message, std::uint16_t type, Fill fill)
{
    nlattr *nest = mnl_attr_nest_start(message, type);
    fill();
    mnl_attr_nest_end(message, nest);
}

template <typename Number>
void put_value(nlmsghdr *message, std::uint16_t type, Number big_endian)
{
    put_nested(message, type,
               [&] { mnl_attr_put(message, NFTA_DATA_VALUE, sizeof big_endian, &big_endian); });
}

Transaction change_swaps(bool adds, Switch number, std::span<const Swap> swaps)
{
    const auto put_swap = [adds](nlmsghdr *message, const Swap &swap) {
        put_value(message, NFTA_SET_ELEM_KEY, htonl(swap.label << label_position));
        if (adds)
            put_value(message, NFTA_SET_ELEM_DATA,
                      htons(static_cast<std::uint16_t>(swap.spare >> 4)));
    };
    return transaction_of(adds ? NFT_MSG_NEWSETELEM : NFT_MSG_DELSETELEM, adds ? NLM_F_CREATE : 0,
                          swaps.size(), [&](nlmsghdr *message) {
                              name_set(message, "spares", number);
                              put_nested(message, NFTA_SET_ELEM_LIST_ELEMENTS, [&] {
                                  for (const Swap &swap : swaps)
                                      put_nested(message, NFTA_LIST_ELEM,
                                                 [&] { put_swap(message, swap); });
                              });
                          });
}

} // namespace

void create_table()
{
    // Adding it first makes the deletion succeed whether or not it exists.
    traffic::run_nftables(fmt::format("add table netdev {0}\ndelete table netdev {0}\n"
                                      "add table netdev {0}\nadd chain netdev {0} switches\n",
                                      repair_table));
}

void add_switch(Switch number)
{
    traffic::run_nftables(
        fmt::format("add set netdev {0} thrown{1} {{ type ether_type; }}\n"
                    "add map netdev {0} spares{1} {{ typeof @nh,0,32 : @nh,0,16; }}\n"
                    "add rule netdev {0} switches meta protocol @thrown{1} @nh,0,16 set @nh,0,32 & "
                    "{2:#x} map @spares{1}\n",
                    repair_table, number, ~0U << label_position));
}

// After the counters, which know a packet by the label that it came with.
void switch_arrivals_on(InterfaceIndex index, const std::string &name)
{
    if (name.find('"') != std::string::npos)
        return; // nftables cannot name it, so its LSPs are repaired by way of zebra
    traffic::run_nftables(fmt::format(
        "add chain netdev {0} link{1} {{ type filter hook ingress device \"{2}\" priority 400; }}\n"
        "add rule netdev {0} link{1} meta protocol {3:#x} jump switches\n",
        repair_table, index, name, ETH_P_MPLS_UC));
}

Transaction add_swaps(Switch number, std::span<const Swap> swaps)
{
    return change_swaps(true, number, swaps);
}

Transaction remove_swaps(Switch number, std::span<const Swap> swaps)
{
    return change_swaps(false, number, swaps);
}

Transaction throw_switch(Switch number)
{
    return transaction_of(NFT_MSG_NEWSETELEM, NLM_F_CREATE, 1, [&](nlmsghdr *message) {
        name_set(message, "thrown", number);
        put_nested(message, NFTA_SET_ELEM_LIST_ELEMENTS, [&] {
            put_nested(message, NFTA_LIST_ELEM,
                       [&] { put_value(message, NFTA_SET_ELEM_KEY, htons(ETH_P_MPLS_UC)); });
        });
    });
}

Transaction reset_switch(Switch number)
{
    return transaction_of(NFT_MSG_DELSETELEM, 0, 0,
                          [&](nlmsghdr *message) { name_set(message, "thrown", number); });
}

Transaction delete_table()
{
    return transaction_of(NFT_MSG_DELTABLE, 0, 0, [](nlmsghdr *message) {
        mnl_attr_put_strz(message, NFTA_TABLE_NAME, repair_table);
    });
}

NftablesSocket::NftablesSocket()
    : socket_(mnl_socket_open2(NETLINK_NETFILTER, SOCK_CLOEXEC | SOCK_NONBLOCK))
{
}

NftablesSocket::~NftablesSocket()
{
    if (socket_ != nullptr)
        mnl_socket_close(socket_);
}

// The kernel does the work while we send, and answers only if it has failed.
int NftablesSocket::commit(const Transaction &transaction)
{
    if (socket_ == nullptr)
        return EPROTONOSUPPORT;
    if (mnl_socket_sendto(socket_, transaction.data(), transaction.size()) < 0)
        return errno;
    struct {
        nlmsghdr header;
        int error;
    } answer{};
    int error = 0;
    while (recv(mnl_socket_get_fd(socket_), &answer, sizeof answer, 0) == sizeof answer)
        if (answer.header.nlmsg_type == NLMSG_ERROR && error == 0)
            error = -answer.error;
    return error;
}

} // namespace frrte::repair
