// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/traffic/counter_table.h"

#include "daemon/traffic/nftables.h"

#include <algorithm>
#include <linux/if_ether.h>
#include <utility>

namespace frrte::traffic {

bool CounterTable::update(const std::vector<Element> &wanted, Options options)
{
    std::set<Set> sets;
    for (const Element &element : wanted)
        sets.insert(sets.end(), element.set);

    const bool anew = !std::exchange(valid_, false) || sets != sets_ || options != options_;
    std::string commands;
    if (anew) {
        commands = replace_table(family_, sets, options);
        options_ = options;
        sets_ = std::move(sets);
        bytes_read_.clear();
    }

    std::vector<Element> added;
    std::vector<Element> removed;
    for (const auto &[element, bytes] : bytes_read_)
        if (!std::ranges::binary_search(wanted, element))
            removed.push_back(element);
    for (const Element &element : removed)
        bytes_read_.erase(element);
    for (const Element &element : wanted)
        if (bytes_read_.try_emplace(element).second)
            added.push_back(element);

    commands += delete_elements(removed) + add_elements(added);
    if (!commands.empty())
        run_nftables(commands);
    valid_ = true;
    return anew;
}

void CounterTable::collect(const std::function<void(const Element &, std::uint64_t)> &credit)
{
    if (!std::exchange(valid_, false))
        return;
    for (const Set &set : sets_) {
        for (const Reading &reading : read_counters(set)) {
            const auto known = bytes_read_.find({set, reading.key});
            if (known == bytes_read_.end())
                continue;
            const std::uint64_t total = reading.bytes + reading.packets * ETH_HLEN;
            const std::uint64_t before = std::exchange(known->second, total);
            // Someone may have reset the counter.
            if (total != before)
                credit(known->first, total > before ? total - before : total);
        }
    }
    valid_ = true;
}

} // namespace frrte::traffic
