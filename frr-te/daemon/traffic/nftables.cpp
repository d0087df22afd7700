// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/traffic/nftables.h"

#include "daemon/traffic/netlink.h"

#include <arpa/inet.h>
#include <cstring>
#include <endian.h>
#include <libmnl/libmnl.h>
#include <linux/if_ether.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>
#include <memory>
#include <nftables/libnftables.h>
#include <nlohmann/json.hpp>
#include <system_error>

namespace frrte::traffic {

namespace {

constexpr std::uint16_t message_type(int type)
{
    return static_cast<std::uint16_t>(NFNL_SUBSYS_NFTABLES << 8 | type);
}

void put_family(NetlinkRequest &request, std::uint8_t family)
{
    static_cast<nfgenmsg *>(mnl_nlmsg_put_extra_header(request.message(), sizeof(nfgenmsg)))
        ->nfgen_family = family;
}

void check(int error)
{
    if (error != 0)
        throw std::system_error(error, std::generic_category(), "nftables");
}

// libnftables ends the process when it cannot reach nftables, so find that out first.
void probe()
{
    NetlinkRequest request(NETLINK_NETFILTER, message_type(NFT_MSG_GETGEN), NLM_F_ACK);
    put_family(request, NFPROTO_UNSPEC);
    check(request.run());
}

// A context for each run, because the cache in one does not survive a failed transaction.
void run(const std::string &commands, unsigned int format)
{
    probe();
    const std::unique_ptr<nft_ctx, decltype(&nft_ctx_free)> context(nft_ctx_new(NFT_CTX_DEFAULT),
                                                                    nft_ctx_free);
    nft_ctx_output_set_flags(context.get(), format);
    nft_ctx_buffer_output(context.get());
    nft_ctx_buffer_error(context.get());
    if (nft_run_cmd_from_buffer(context.get(), commands.c_str()) == 0)
        return;
    const std::string error = nft_ctx_get_error_buffer(context.get());
    throw std::runtime_error("nftables: " + error.substr(0, error.find('\n')));
}

std::optional<Reading> read_element(const nlattr *element)
{
    const auto fields = attributes_of(element);
    const auto key = attributes_of(find_attribute(fields, NFTA_SET_ELEM_KEY));
    const auto expression = attributes_of(find_attribute(fields, NFTA_SET_ELEM_EXPR));
    const auto counter = attributes_of(find_attribute(expression, NFTA_EXPR_DATA));
    const nlattr *value = find_attribute(key, NFTA_DATA_VALUE);
    const nlattr *packets = find_attribute(counter, NFTA_COUNTER_PACKETS);
    const nlattr *bytes = find_attribute(counter, NFTA_COUNTER_BYTES);
    if (value == nullptr || packets == nullptr || bytes == nullptr)
        return std::nullopt;
    Reading reading{{}, be64toh(mnl_attr_get_u64(packets)), be64toh(mnl_attr_get_u64(bytes))};
    std::memcpy(reading.key.data(), mnl_attr_get_payload(value),
                std::min<std::size_t>(mnl_attr_get_payload_len(value), sizeof reading.key));
    for (std::uint32_t &word : reading.key)
        word = ntohl(word);
    return reading;
}

} // namespace

void run_nftables(const std::string &commands)
{
    run(commands, 0);
}

// As JSON, where an interface's name is only ever a string.
void hook_link(Family family, InterfaceIndex index, const std::string &name)
{
    using nlohmann::json;
    const std::string chain_name = "link" + std::to_string(index);
    const char *hook = family == Family::egress ? "egress" : "ingress";
    const json chain{{"family", "netdev"}, {"table", table_name(family)},
                     {"name", chain_name}, {"type", "filter"},
                     {"hook", hook},       {"prio", 300},
                     {"dev", name}};

    json is_mpls;
    is_mpls["match"]["left"]["meta"]["key"] = "protocol";
    is_mpls["match"]["op"] = "==";
    is_mpls["match"]["right"] = ETH_P_MPLS_UC;
    json count;
    count["jump"]["target"] = label_chain;
    const json rule{{"family", "netdev"},
                    {"table", table_name(family)},
                    {"chain", chain_name},
                    {"expr", json::array({is_mpls, count})}};

    json commands;
    commands["nftables"][0]["add"]["chain"] = chain;
    commands["nftables"][1]["add"]["rule"] = rule;
    run(commands.dump(-1, ' ', false, json::error_handler_t::replace), NFT_CTX_OUTPUT_JSON);
}

std::vector<Reading> read_counters(const Set &set)
{
    NetlinkRequest request(NETLINK_NETFILTER, message_type(NFT_MSG_GETSETELEM), NLM_F_DUMP);
    put_family(request, set.family == Family::ip ? NFPROTO_IPV4 : NFPROTO_NETDEV);
    mnl_attr_put_strz(request.message(), NFTA_SET_ELEM_LIST_TABLE, table_name(set.family));
    mnl_attr_put_strz(request.message(), NFTA_SET_ELEM_LIST_SET, name_of(set).c_str());

    std::vector<Reading> readings;
    check(request.run([&](const nlmsghdr &message) {
        const auto list = attributes_of(message, sizeof(nfgenmsg));
        for (const nlattr *element :
             attributes_of(find_attribute(list, NFTA_SET_ELEM_LIST_ELEMENTS)))
            if (const auto reading = read_element(element))
                readings.push_back(*reading);
    }));
    return readings;
}

} // namespace frrte::traffic
