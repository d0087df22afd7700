// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/entry_labels.h"

#include <algorithm>

namespace frrte::steer {

void EntryLabels::set_loop(std::optional<InterfaceIndex> loop)
{
    if (std::exchange(loop_, loop) != loop)
        for (auto &[name, entry] : entries_)
            update(name, entry);
}

void EntryLabels::configure(const tunnel::Config &config)
{
    Entry &entry = entries_[config.name];
    const bool was_protected = std::exchange(entry.is_protected, config.asks_for_protection());
    entry.is_rsvp = config.signalling == tunnel::Signalling::rsvp_te;
    entry.mtu = config.mtu;
    if (was_protected || entry.is_protected)
        update(config.name, entry);
}

void EntryLabels::remove(const std::string &name)
{
    if (auto known = entries_.extract(name))
        retire(known.mapped());
}

void EntryLabels::remove_all()
{
    for (const auto &[label, name] : std::exchange(owners_, {}))
        fib_.release_label(label);
    entries_.clear();
}

void EntryLabels::forward(tunnel::Forward action)
{
    if (const auto found = entries_.find(action.tunnel); found != entries_.end()) {
        found->second.wanted = std::move(action);
        update(found->first, found->second);
    }
}

void EntryLabels::update(const std::string &name, Entry &entry)
{
    if (!entry.wanted)
        return;
    const NextHops &paths = entry.wanted->next_hops;
    if (!entry.is_protected || !loop_ || paths.empty() || !fib_.forwards_mpls() ||
        !take_labels(name, entry, paths.size())) {
        retire(entry);
        return ingress_.forward(*entry.wanted);
    }
    // Routes are slow to leave the label of a path that has gone, so it follows one that is left.
    for (std::size_t at = 0; at < entry.slots.size(); ++at) {
        Slot &slot = entry.slots[at];
        const fib::NextHop path{.forwarding = paths[at % paths.size()].forwarding,
                                .backup = paths[at % paths.size()].backup};
        if (std::exchange(slot.path, path) == path)
            continue;
        slot.is_installed = false;
        // The spare may be carrying the traffic, until the label itself has moved.
        fib_.repair().prepare(slot.label, path.forwarding, std::nullopt);
        if (!path.backup)
            fib_.repair().switch_alone(slot.label, path.forwarding);
        fib_.install_label(slot.label, {{path.forwarding}});
    }
    hand_on_if_installed(entry);
}

bool EntryLabels::take_labels(const std::string &name, Entry &entry, std::size_t count)
{
    while (entry.slots.size() < count) {
        const auto label = fib_.labels().allocate();
        if (!label)
            return false;
        entry.slots.push_back({*label});
        owners_[*label] = name;
    }
    return true;
}

void EntryLabels::hand_on_if_installed(const Entry &entry)
{
    if (!std::ranges::all_of(entry.slots, &Slot::is_installed))
        return;
    tunnel::Forward looped = *entry.wanted;
    for (std::size_t at = 0; at < looped.next_hops.size(); ++at) {
        fib::NextHop &hop = looped.next_hops[at];
        std::uint32_t mtu = view_.mtu_of(hop.forwarding.interface);
        for (const std::uint32_t limit : {hop.mtu, entry.mtu})
            mtu = limit == 0 ? mtu : std::min(mtu, limit);
        // The kernel sees one label where the path has its own. The Ingress allows for a bypass's.
        const std::size_t labels = entry.is_rsvp
                                       ? 1
                                       : std::max({std::size_t{1}, hop.forwarding.labels.size(),
                                                   hop.backup ? hop.backup->labels.size() : 0});
        hop = {{*loop_, fib::loop_next_hop, {entry.slots[at].label}},
               hop.weight,
               static_cast<std::uint32_t>(mtu - label_size * (labels - 1))};
    }
    ingress_.forward(std::move(looped));
}

// A label that fails later has lost its link, of which the head-end hears by itself.
bool EntryLabels::label_answered(Label label, Outcome outcome)
{
    const auto owner = owners_.find(label);
    if (owner == owners_.end())
        return false;
    Entry &entry = entries_.at(owner->second);
    Slot &slot = *std::ranges::find(entry.slots, label, &Slot::label);
    if (slot.is_installed)
        return true;
    if (outcome != Outcome::installed) {
        ingress_.refuse(*entry.wanted);
        return true;
    }
    slot.is_installed = true;
    fib_.repair().prepare(label, slot.path->forwarding, slot.path->backup);
    fib_.repair().allow_switch_alone();
    hand_on_if_installed(entry);
    return true;
}

void EntryLabels::labels_lost(fib::LabelRange lost)
{
    for (auto &[name, entry] : entries_) {
        if (std::ranges::none_of(entry.slots,
                                 [&](auto &slot) { return lost.contains(slot.label); }))
            continue;
        for (const Slot &slot : std::exchange(entry.slots, {})) {
            owners_.erase(slot.label);
            fib_.release_label(slot.label);
        }
        update(name, entry);
    }
}

void EntryLabels::retire(Entry &entry)
{
    for (const Slot &slot : std::exchange(entry.slots, {})) {
        owners_.erase(slot.label);
        fib_.watch().await_disuse(loop_.value_or(0), slot.label,
                                  [&fib = fib_, label = slot.label] { fib.release_label(label); });
    }
}

std::vector<Label> EntryLabels::labels_of(const std::string &name) const
{
    std::vector<Label> labels;
    for (const Slot &slot : entries_.at(name).slots)
        labels.push_back(slot.label);
    return labels;
}

void EntryLabels::reclaim(const std::string &name, std::span<const Label> labels)
{
    const auto found = entries_.find(name);
    for (const Label label : labels) {
        if (found != entries_.end() && fib_.labels().reclaim(label)) {
            found->second.slots.push_back({label});
            owners_[label] = name;
        }
    }
}

} // namespace frrte::steer
