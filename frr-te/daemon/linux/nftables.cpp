// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/nftables.h"

#include "daemon/linux/netlink.h"

#include <libnftnl/common.h>
#include <libnftnl/expr.h>
#include <libnftnl/set.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>
#include <nftables/libnftables.h>

namespace frrte::daemon {
namespace {

constexpr std::size_t entries_per_transaction = 1000;
constexpr std::size_t room_for_headers = 512;
constexpr std::size_t room_for_entry = 64;

constexpr std::uint16_t message_type(int type)
{
    return static_cast<std::uint16_t>(NFNL_SUBSYS_NFTABLES << 8 | type);
}

std::uint8_t family_of(const NftablesSets::Name &name)
{
    return name.is_netdev ? NFPROTO_NETDEV : NFPROTO_IPV4;
}

auto set_named(const NftablesSets::Name &name)
{
    std::unique_ptr<nftnl_set, decltype(&nftnl_set_free)> set(nftnl_set_alloc(), nftnl_set_free);
    nftnl_set_set_str(set.get(), NFTNL_SET_TABLE, name.table);
    nftnl_set_set_str(set.get(), NFTNL_SET_NAME, name.set.c_str());
    return set;
}

} // namespace

void run_nftables(const std::string &commands)
{
    // libnftables ends the process when it cannot reach nftables, so find that out first.
    Netlink probe(NETLINK_NETFILTER);
    probe.request(message_type(NFT_MSG_GETGEN), 0, nfgenmsg{});
    require(probe.run(), "nftables");

    // A context for each run, because the cache in one does not survive a failed transaction.
    const std::unique_ptr<nft_ctx, decltype(&nft_ctx_free)> context(nft_ctx_new(NFT_CTX_DEFAULT),
                                                                    nft_ctx_free);
    nft_ctx_buffer_output(context.get());
    nft_ctx_buffer_error(context.get());
    if (nft_run_cmd_from_buffer(context.get(), commands.c_str()) == 0)
        return;
    const std::string error = nft_ctx_get_error_buffer(context.get());
    throw std::runtime_error("nftables: " + error.substr(0, error.find('\n')));
}

std::size_t count_rules(bool is_netdev, const char *table)
{
    Netlink kernel(NETLINK_NETFILTER);
    mnl_attr_put_strz(kernel.request(message_type(NFT_MSG_GETRULE), NLM_F_DUMP,
                                     nfgenmsg{family_of({is_netdev, table})}),
                      NFTA_RULE_TABLE, table);
    std::size_t count = 0;
    require(kernel.run([&](const nlmsghdr &) { ++count; }), "nftables");
    return count;
}

NftablesSets::NftablesSets() : netlink_(std::make_unique<Netlink>(NETLINK_NETFILTER)) {}

NftablesSets::~NftablesSets() = default;

void NftablesSets::add(const Name &name, std::span<const Entry> entries)
{
    change(NFT_MSG_NEWSETELEM, NLM_F_CREATE, name, entries);
}

void NftablesSets::remove(const Name &name, std::span<const Entry> entries)
{
    change(NFT_MSG_DELSETELEM, 0, name, entries);
}

void NftablesSets::change(std::uint16_t type, std::uint16_t flags, const Name &name,
                          std::span<const Entry> entries)
{
    do {
        const auto part = entries.first(std::min(entries.size(), entries_per_transaction));
        entries = entries.subspan(part.size());
        const auto set = set_named(name);
        for (const Entry &entry : part) {
            nftnl_set_elem *element = nftnl_set_elem_alloc();
            nftnl_set_elem_set(element, NFTNL_SET_ELEM_KEY, entry.key.data(), entry.key.size());
            if (type == NFT_MSG_NEWSETELEM && !entry.value.empty())
                nftnl_set_elem_set(element, NFTNL_SET_ELEM_DATA, entry.value.data(),
                                   entry.value.size());
            nftnl_set_elem_add(set.get(), element);
        }
        std::vector<char> batch(room_for_headers + room_for_entry * part.size());
        char *end = batch.data() + nftnl_batch_begin(batch.data(), 0)->nlmsg_len;
        nlmsghdr *message = nftnl_nlmsg_build_hdr(end, type, family_of(name), flags, 0);
        nftnl_set_elems_nlmsg_build_payload(message, set.get());
        end += message->nlmsg_len;
        end += nftnl_batch_end(end, 0)->nlmsg_len;
        require(netlink_->run({}, {batch.data(), end}), "nftables");
    } while (!entries.empty());
}

void NftablesSets::read_counters(const Name &name, const Counted &counted)
{
    auto set = set_named(name);
    nftnl_set_elems_nlmsg_build_payload(
        netlink_->request(message_type(NFT_MSG_GETSETELEM), NLM_F_DUMP, nfgenmsg{family_of(name)}),
        set.get());
    require(netlink_->run(
                [&](const nlmsghdr &message) { nftnl_set_elems_nlmsg_parse(&message, set.get()); }),
            "nftables");

    const std::unique_ptr<nftnl_set_elems_iter, decltype(&nftnl_set_elems_iter_destroy)> elements(
        nftnl_set_elems_iter_create(set.get()), nftnl_set_elems_iter_destroy);
    while (nftnl_set_elem *element = nftnl_set_elems_iter_next(elements.get())) {
        std::uint32_t size = 0;
        const auto *counter = static_cast<const nftnl_expr *>(
            nftnl_set_elem_get(element, NFTNL_SET_ELEM_EXPR, &size));
        const auto *key = static_cast<const std::uint8_t *>(
            nftnl_set_elem_get(element, NFTNL_SET_ELEM_KEY, &size));
        if (counter && key)
            counted({key, size}, nftnl_expr_get_u64(counter, NFTNL_EXPR_CTR_PACKETS),
                    nftnl_expr_get_u64(counter, NFTNL_EXPR_CTR_BYTES));
    }
}

} // namespace frrte::daemon
