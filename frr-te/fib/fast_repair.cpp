// SPDX-License-Identifier: GPL-2.0-or-later
#include "fib/fast_repair.h"

#include <fmt/core.h>
#include <stdexcept>

namespace frrte::fib {
namespace {

constexpr Duration gathering_time = 20ms;
constexpr Duration retry_time = 10s;
constexpr std::size_t most_at_hand = 64; // of each ending
// Its switch is always thrown.
constexpr Neighbor already_moved{};

} // namespace

FastRepair::FastRepair(Clock &clock, Log &log, Kernel &kernel, LabelPool &labels,
                       RequestTable<Label> &lsps)
    : log_(log), kernel_(kernel), labels_(labels), lsps_(lsps), timer_(clock, [this] { flush(); })
{
    kernel_.remove_switches();
}

void FastRepair::stop()
{
    while (!entries_.empty())
        forget(entries_.begin()->first);
    flush();
    kernel_.remove_switches();
    has_switches_ = may_switch_alone_ = can_switch_alone_ = false;
}

void FastRepair::restore()
{
    if (has_switches_ && !kernel_.are_switches_intact())
        start_over("its table has been changed");
}

void FastRepair::set_links(LinkNames links)
{
    if (std::exchange(links_, std::move(links)) != links_ && has_switches_)
        timer_.start_within(gathering_time);
}

void FastRepair::prepare(Label label, const rsvp::Forwarding &usual,
                         const std::optional<rsvp::Forwarding> &backup)
{
    const Neighbor next_hop{usual.interface, usual.next_hop};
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

void FastRepair::switch_alone(Label label, const rsvp::Forwarding &backup)
{
    const auto known = entries_.find(label);
    if (known == entries_.end())
        return;
    Entry &entry = known->second;
    if (!entry.swapped || entry.backup != backup || entry.usual == already_moved)
        return;
    moving_[std::exchange(entry.usual, already_moved)].push_back({label, *entry.spare});
    timer_.start(Duration::zero());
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
        const auto other = labels_.allocate();
        if (!other)
            break;
        std::vector<Label> &kind = at_hand_.at(*other & kept_bits);
        (kind.size() < most_at_hand ? kind : surplus).push_back(*other);
    }
    for (const Label other : surplus)
        labels_.release(other);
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
    lsps_.set(*entry.spare, {{entry.backup}}, [this, label, spare = entry.spare](Outcome outcome) {
        const auto known = entries_.find(label);
        if (known == entries_.end() || known->second.spare != spare)
            return;
        known->second.installed = outcome == Outcome::installed;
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

void FastRepair::renew_spares(LabelRange lost)
{
    for (std::vector<Label> &kind : at_hand_)
        std::erase_if(kind, [&](Label label) { return lost.contains(label); });
    for (auto &[label, entry] : entries_) {
        if (lost.contains(entry.spare))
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
        if (has_switches_ || !coming.empty())
            kernel_.switch_arrivals_on(links_);
        for (const auto &[neighbor, swaps] : std::exchange(moving_, {})) {
            kernel_.add_swaps(already_moved, swaps);
            kernel_.remove_swaps(neighbor, swaps);
        }
        for (const auto &[neighbor, swaps] : going)
            kernel_.remove_swaps(neighbor, swaps);
        for (const auto &[neighbor, swaps] : coming)
            kernel_.add_swaps(neighbor, swaps);
        has_switches_ |= !coming.empty();
        if (has_switches_ && may_switch_alone_ && !std::exchange(can_switch_alone_, true)) {
            kernel_.add_switch(already_moved);
            kernel_.set_switch(already_moved, true);
        }
        problem_.clear();
    } catch (const std::runtime_error &error) {
        start_over(error.what());
    }

    for (const Leftover &leftover : std::exchange(leftovers_, {})) {
        lsps_.erase(leftover.swap.spare);
        labels_.release(leftover.swap.spare);
    }
    if (entries_.empty())
        for (std::vector<Label> &kind : at_hand_)
            for (const Label label : std::exchange(kind, {}))
                labels_.release(label);
}

// Someone may have flushed the ruleset, which one new try mends at once.
void FastRepair::start_over(const std::string &cause)
{
    timer_.start(problem_.empty() ? gathering_time : retry_time);
    if (std::exchange(problem_, cause) != cause)
        log_.note(Topic::warning, "Cannot prepare fast reroute: {}", cause);
    kernel_.remove_switches();
    has_switches_ = can_switch_alone_ = false;
    moving_.clear();
    for (auto &[label, entry] : entries_) {
        entry.swapped = false;
        marked_.insert(label);
    }
}

} // namespace frrte::fib
