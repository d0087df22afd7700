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
    entry.has_bypass = config.has_bypass();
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
    narrow_routes(entry);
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

// The kernel sees one label where the path has its own. The Ingress allows for a bypass's.
std::uint32_t EntryLabels::mtu_before_loop(const Entry &entry, const fib::NextHop &path) const
{
    std::uint32_t mtu = view_.mtu_of(path.forwarding.interface);
    for (const std::uint32_t limit : {path.mtu, entry.mtu})
        mtu = limit == 0 ? mtu : std::min(mtu, limit);
    const auto labels =
        std::max({std::ptrdiff_t{1}, std::ssize(path.forwarding.labels),
                  path.backup ? std::ssize(path.backup->labels) - (entry.has_bypass ? 1 : 0) : 0});
    return static_cast<std::uint32_t>(mtu - label_size * (labels - 1));
}

// Past the loop, nobody tells a sender that its packet is too large. So a smaller MTU does not wait
// for the labels to move, as a larger one does.
void EntryLabels::narrow_routes(Entry &entry)
{
    bool is_narrower = false;
    for (const fib::NextHop &path : entry.wanted->next_hops) {
        const std::uint32_t mtu = mtu_before_loop(entry, path);
        for (fib::NextHop &hop : entry.handed_on.next_hops) {
            is_narrower |= mtu < hop.mtu;
            hop.mtu = std::min(hop.mtu, mtu);
        }
    }
    if (is_narrower && !std::ranges::all_of(entry.slots, &Slot::is_installed))
        ingress_.forward(entry.handed_on);
}

void EntryLabels::hand_on_if_installed(Entry &entry)
{
    if (!std::ranges::all_of(entry.slots, &Slot::is_installed))
        return;
    entry.handed_on = *entry.wanted;
    for (std::size_t at = 0; at < entry.handed_on.next_hops.size(); ++at) {
        fib::NextHop &hop = entry.handed_on.next_hops[at];
        hop = {{*loop_, fib::loop_next_hop, {entry.slots[at].label}},
               hop.weight,
               mtu_before_loop(entry, hop)};
    }
    ingress_.forward(entry.handed_on);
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
        entry.handed_on = {};
        for (const Slot &slot : std::exchange(entry.slots, {})) {
            owners_.erase(slot.label);
            fib_.release_label(slot.label);
        }
        update(name, entry);
    }
}

void EntryLabels::retire(Entry &entry)
{
    entry.handed_on = {};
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
