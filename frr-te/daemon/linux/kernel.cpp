// SPDX-License-Identifier: GPL-2.0-or-later
// The switches of fast reroute.
#include "daemon/linux/kernel.h"

#include "daemon/frr/event_loop.h"
#include "daemon/linux/netlink.h"
#include "daemon/linux/ruleset.h"

#include <fstream>

#include "daemon/frr/privileged.h"

namespace frrte::daemon {
namespace {

const std::string repair_table_name = fmt::format("netdev {}", repair_table);

std::vector<NftablesSets::Entry> entries_of(std::span<const fib::Swap> swaps)
{
    std::vector<NftablesSets::Entry> entries;
    for (const fib::Swap &swap : swaps) {
        NftablesSets::Entry &entry = entries.emplace_back();
        Writer(entry.key).u32(swap.label << steer::label_shift);
        Writer(entry.value).u16(swap.spare / (fib::kept_bits + 1));
    }
    return entries;
}

} // namespace

Kernel::Kernel(zebra_privs_t &privileges) : privileges_(privileges) {}

Kernel::~Kernel() = default;

void Kernel::switch_arrivals_on(const fib::LinkNames &links)
{
    const Privileged privileged(privileges_);
    fib::LinkNames added = links;
    std::erase_if(added, [&](const auto &link) { return !hooked_.insert(link.first).second; });
    if (!has_table_ || !added.empty()) {
        run_nftables(
            fmt::format("{}table {} {{\nchain switches {{\n}}\n{}}}\n",
                        has_table_ ? "" : delete_table(repair_table_name), repair_table_name,
                        hook_links(added, "ingress", counting_priority + 100, "switches")));
        rules_ += std::ranges::count_if(added, can_hook);
    }
    has_table_ = true;
    if (!watch_ && !watch_.emplace().has_priority())
        frr_log().write(
            Topic::warning,
            "Fast reroute has no real-time priority, and so takes longer on a busy router");
}

NftablesSets::Name Kernel::spares_of(const fib::Neighbor &neighbor)
{
    const auto [entry, is_new] = switches_.try_emplace(neighbor, switches_.size());
    if (is_new) {
        run_nftables(fmt::format("add set {0} thrown{1} {{ type ether_type; }}\n"
                                 "add map {0} spares{1} {{ typeof @nh,0,32 : @nh,0,16; }}\n"
                                 "add rule {0} switches meta protocol @thrown{1} @nh,0,16 set "
                                 "@nh,0,32 & {2:#x} map @spares{1}\n",
                                 repair_table_name, entry->second, ~0U << steer::label_shift));
        ++rules_;
        watch_->set_switches(switches_);
    }
    return {true, repair_table, fmt::format("spares{}", entry->second)};
}

void Kernel::add_switch(const fib::Neighbor &neighbor)
{
    const Privileged privileged(privileges_);
    spares_of(neighbor);
}

void Kernel::add_swaps(const fib::Neighbor &neighbor, std::span<const fib::Swap> swaps)
{
    const Privileged privileged(privileges_);
    NftablesSets().add(spares_of(neighbor), entries_of(swaps));
}

void Kernel::remove_swaps(const fib::Neighbor &neighbor, std::span<const fib::Swap> swaps)
{
    const Privileged privileged(privileges_);
    NftablesSets().remove(spares_of(neighbor), entries_of(swaps));
}

bool Kernel::are_switches_intact()
{
    const Privileged privileged(privileges_);
    return count_rules(true, repair_table) == rules_;
}

void Kernel::take_labels_on_loopback()
{
    constexpr const char *setting = "/proc/sys/net/mpls/conf/lo/input";
    const Privileged privileged(privileges_);
    if (std::ifstream(setting).get() == '0')
        std::ofstream(setting) << "1\n";
}

void Kernel::set_switch(const fib::Neighbor &neighbor, bool is_thrown)
{
    if (const auto known = switches_.find(neighbor); known != switches_.end()) {
        const Privileged privileged(privileges_);
        watch_->set(known->second, is_thrown);
    }
}

void Kernel::remove_switches()
{
    has_table_ = false;
    rules_ = 0;
    hooked_.clear();
    switches_.clear();
    watch_.reset();
    try {
        const Privileged privileged(privileges_);
        run_nftables(delete_table(repair_table_name));
    } catch (const std::runtime_error &) { // a kernel without nftables has none
    }
}

} // namespace frrte::daemon
