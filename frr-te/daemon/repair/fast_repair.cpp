// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/repair/fast_repair.h"

#include <fmt/core.h>
#include <system_error>

#include "daemon/privileged.h"

namespace frrte::repair {
namespace {

constexpr Duration gathering_time = 20ms;
constexpr Duration retry_time = 10s;
constexpr std::size_t most_at_hand = 64; // of each ending

} // namespace

FastRepair::FastRepair(Platform &platform)
    : platform_(platform), subscriptions_{platform.labels.on_available([this] {
                                              renew_spares({1, 0});
                                          }),
                                          platform.labels.on_lost([this](zebra::LabelRange lost) {
                                              renew_spares(lost);
                                          })}
{
    const Privileged privileged(platform_.privileges);
    nftables_.emplace().commit(delete_table());
}

FastRepair::~FastRepair()
{
    guarded("removing the spare labels", [this] {
        while (!entries_.empty())
            forget(entries_.begin()->first);
        flush();
        const Privileged privileged(platform_.privileges);
        nftables_->commit(delete_table());
    });
}

void FastRepair::set_links(std::map<InterfaceIndex, std::string> links)
{
    if (std::exchange(links_, std::move(links)) != links_ && has_table_)
        timer_.start_within(gathering_time);
}

void FastRepair::prepare(Label label, const rsvp::Forwarding &usual,
                         const std::optional<rsvp::Forwarding> &backup)
{
    const NextHop next_hop{usual.interface, usual.next_hop};
    if (const auto known = entries_.find(label); known != entries_.end()) {
        known->second.withdrawn = !backup;
        if (backup && known->second.usual != next_hop)
            forget(label);
    }
    if (!backup)
        return;
    Entry &entry = entries_[label];
    entry.usual = next_hop;
    if (std::exchange(entry.backup, *backup) != *backup)
        install_spare(label, entry);
}

void FastRepair::label_installed(Label label)
{
    if (const auto known = entries_.find(label); known != entries_.end() && known->second.withdrawn)
        forget(label);
}

void FastRepair::forget(Label label)
{
    if (auto known = entries_.extract(label))
        retire_spare(label, known.mapped());
}

void FastRepair::set_reachable(InterfaceIndex link, Address neighbor, bool reachable)
{
    const auto known = switches_.find({link, neighbor});
    if (known == switches_.end())
        return;
    const Privileged privileged(platform_.privileges);
    nftables_->commit(reachable ? reset_switch(known->second) : throw_switch(known->second));
}

std::optional<Label> FastRepair::spare_of(Label label) const
{
    const auto known = entries_.find(label);
    return known != entries_.end() && known->second.swapped ? known->second.spare : std::nullopt;
}

std::string FastRepair::problem() const
{
    if (entries_.empty() || problem_.empty())
        return {};
    return fmt::format(
        "Fast reroute is not prepared in the kernel, and so takes longer ({}). It needs "
        "nftables with its netdev family.",
        problem_);
}

std::optional<Label> FastRepair::take_spare(Label label)
{
    std::vector<Label> &fitting = at_hand_.at(label & kept_bits);
    std::vector<Label> surplus;
    while (fitting.empty()) {
        const auto other = platform_.labels.allocate();
        if (!other)
            break;
        std::vector<Label> &kind = at_hand_.at(*other & kept_bits);
        (kind.size() < most_at_hand ? kind : surplus).push_back(*other);
    }
    for (const Label other : surplus)
        platform_.labels.release(other);
    if (fitting.empty())
        return std::nullopt;
    const Label spare = fitting.back();
    fitting.pop_back();
    return spare;
}

void FastRepair::install_spare(Label label, Entry &entry)
{
    if (!entry.spare)
        entry.spare = take_spare(label);
    if (!entry.spare)
        return;
    const rsvp::Forwarding &backup = entry.backup;
    platform_.lsps.install(
        *entry.spare, {next_hop_via(platform_, backup.interface, backup.next_hop, backup.labels)},
        [this, label, spare = entry.spare](zebra::Outcome outcome) {
            const auto known = entries_.find(label);
            if (known == entries_.end() || known->second.spare != spare)
                return;
            known->second.installed = outcome == zebra::Outcome::installed;
            mark(label);
        });
}

void FastRepair::retire_spare(Label label, Entry &entry)
{
    if (entry.spare)
        leftovers_.push_back({entry.usual, {label, *entry.spare}, entry.swapped});
    entry.spare.reset();
    entry.installed = entry.swapped = false;
    mark(label);
}

void FastRepair::renew_spares(zebra::LabelRange lost)
{
    const auto is_lost = [&](Label label) { return label >= lost.first && label <= lost.last; };
    for (std::vector<Label> &kind : at_hand_)
        std::erase_if(kind, is_lost);
    for (auto &[label, entry] : entries_) {
        if (entry.spare && is_lost(*entry.spare))
            retire_spare(label, entry);
        if (!entry.spare)
            install_spare(label, entry);
    }
}

void FastRepair::mark(Label label)
{
    marked_.insert(label);
    if (!timer_.is_running())
        timer_.start(gathering_time);
}

void FastRepair::flush()
{
    Swaps going;
    Swaps coming;
    for (const Leftover &leftover : leftovers_)
        if (leftover.swapped)
            going[leftover.usual].push_back(leftover.swap);
    for (const Label label : std::exchange(marked_, {})) {
        const auto known = entries_.find(label);
        if (known == entries_.end() || known->second.swapped == known->second.installed)
            continue;
        Entry &entry = known->second;
        entry.swapped = entry.installed;
        (entry.swapped ? coming : going)[entry.usual].push_back({label, *entry.spare});
    }

    try {
        const Privileged privileged(platform_.privileges);
        if (has_table_ || !coming.empty())
            build();
        commit(going, remove_swaps);
        commit(coming, add_swaps);
        problem_.clear();
    } catch (const std::runtime_error &error) {
        start_over(error.what());
    }

    for (const Leftover &leftover : std::exchange(leftovers_, {})) {
        platform_.lsps.remove(leftover.swap.spare);
        platform_.labels.release(leftover.swap.spare);
    }
    if (entries_.empty())
        for (std::vector<Label> &kind : at_hand_)
            for (const Label label : std::exchange(kind, {}))
                platform_.labels.release(label);
}

void FastRepair::build()
{
    if (!has_table_)
        create_table();
    has_table_ = true;
    for (const auto &[index, name] : links_)
        if (hooked_.insert(index).second)
            switch_arrivals_on(index, name);
    if (!watch_ && !watch_.emplace().has_priority())
        log_warning("Fast reroute has no real-time priority, and so takes longer on a busy router");
}

Switch FastRepair::switch_for(const NextHop &next_hop)
{
    const auto [entry, is_new] = switches_.try_emplace(next_hop, switches_.size());
    if (is_new) {
        add_switch(entry->second);
        std::multimap<InterfaceIndex, Switch> by_link;
        for (const auto &[hop, number] : switches_)
            by_link.emplace(hop.first, number);
        watch_->set_switches(std::move(by_link));
    }
    return entry->second;
}

void FastRepair::commit(const Swaps &swaps, Transaction (*make)(Switch, std::span<const Swap>))
{
    for (const auto &[next_hop, all] : swaps)
        for (std::span rest(all); !rest.empty();) {
            const auto part = rest.first(std::min(rest.size(), swaps_per_transaction));
            if (const int error = nftables_->commit(make(switch_for(next_hop), part)))
                throw std::system_error(error, std::generic_category(), "nftables");
            rest = rest.subspan(part.size());
        }
}

// Someone may have flushed the ruleset, which one new try mends at once.
void FastRepair::start_over(const std::string &cause)
{
    timer_.start(problem_.empty() ? gathering_time : retry_time);
    if (std::exchange(problem_, cause) != cause)
        log_warning("Cannot prepare fast reroute: " + cause);
    const Privileged privileged(platform_.privileges);
    nftables_->commit(delete_table());
    has_table_ = false;
    hooked_.clear();
    switches_.clear();
    for (auto &[label, entry] : entries_) {
        entry.swapped = false;
        marked_.insert(label);
    }
}

} // namespace frrte::repair
