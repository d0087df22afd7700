// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/filters.h"

#include "daemon/linux/routing_rules.h"

#include <linux/if_ether.h>

#include "daemon/frr/privileged.h"

namespace frrte::daemon {

void Filters::update(Family family, const std::vector<Element> &elements, const Options &options)
{
    const Privileged privileged(privileges_);
    Table &table = tables_[family];
    std::set<Set> sets;
    for (const Element &element : elements)
        sets.insert(sets.end(), element.set);
    std::string commands;
    if (!std::exchange(table.is_known, false) || sets != table.sets || options != table.options) {
        commands = replace_table(family, sets, options);
        table = {false, std::move(sets), options};
    }
    if (family == Family::ip)
        set_routing_rules(table.sets, options.marks);

    std::vector<Element> added;
    std::vector<Element> removed;
    for (const auto &[element, count] : table.counts_read)
        if (!std::ranges::binary_search(elements, element))
            removed.push_back(element);
    for (const Element &element : removed)
        table.counts_read.erase(element);
    for (const Element &element : elements)
        if (table.counts_read.try_emplace(element).second)
            added.push_back(element);
    commands += delete_elements(removed) + add_elements(added);
    if (!commands.empty())
        run_nftables(commands);
    if (table.rules == 0)
        table.rules = count_rules(family != Family::ip, table_name(family));
    table.is_known = true;
}

bool Filters::is_intact(Family family)
{
    const Privileged privileged(privileges_);
    Table &table = tables_[family];
    if (std::ranges::any_of(table.sets, [](const Set &set) { return set.dscp.has_value(); }))
        set_routing_rules(table.sets, table.options.marks);
    return table.is_known &= count_rules(family != Family::ip, table_name(family)) == table.rules;
}

void Filters::collect(Family family, const Credit &credit)
{
    const Privileged privileged(privileges_);
    Table &table = tables_[family];
    const bool was_known = std::exchange(table.is_known, false);
    NftablesSets kernel;
    for (const Set &set : table.sets) {
        kernel.read_counters(
            {family != Family::ip, table_name(family), name_of(set)},
            [&](ByteView key, std::uint64_t packets, std::uint64_t bytes) {
                Element element{set};
                for (Reader words(key); std::uint32_t & word : element.key)
                    word = words.empty() ? 0 : words.u32();
                const auto known = table.counts_read.find(element);
                if (known == table.counts_read.end())
                    return;
                // Only a packet that is about to leave has its link's header.
                const steer::Count total{
                    bytes + (family == Family::egress ? 0 : packets * ETH_HLEN), packets};
                // Someone may have reset the counter.
                if (const auto before = std::exchange(known->second, total);
                    total.bytes < before.bytes)
                    credit(element, total);
                else if (total.bytes > before.bytes)
                    credit(element, {total.bytes - before.bytes, total.packets - before.packets});
            });
    }
    table.is_known = was_known;
}

} // namespace frrte::daemon
