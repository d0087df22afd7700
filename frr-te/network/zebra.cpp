// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/zebra.h"

#include "network/wiring.h"

#include <utility>

namespace frrte::network {
namespace {

// Packets and neighbours that still use a released label should not find it given away.
constexpr std::size_t labels_left_to_rest = 1024;

} // namespace

Zebra::Zebra(Agenda &agenda, Tables &tables, const Timing &timing, std::uint64_t seed,
             Listener listener)
    : agenda_(agenda), tables_(tables), timing_(timing), random_(seed),
      listener_(std::move(listener)), next_label_(first_dynamic_label)
{
}

void Zebra::request(const Key &key, router::NextHops next_hops)
{
    open_[key] = {++last_cookie_};
    // Requests that come while it waits go into the kernel together.
    if (busy_until_ <= agenda_.now())
        busy_until_ = agenda_.now() + random_.jitter(timing_.zebra_time);
    agenda_.at(busy_until_, [this, key, next_hops = std::move(next_hops), cookie = last_cookie_] {
        carry_out(key, next_hops, cookie);
    });
}

void Zebra::carry_out(const Key &key, const router::NextHops &next_hops, std::uint64_t cookie)
{
    if (cookie < first_live_cookie_)
        return;
    const bool fails = !next_hops.empty() && fault_ && fault_(key);
    std::visit(
        [&](const auto &entry) { fails ? tables_.keep(entry) : tables_.set(entry, next_hops); },
        key);
    const auto open = open_.find(key);
    if (open == open_.end() || open->second.cookie != cookie)
        return;
    const router::Outcome outcome = fails ? router::Outcome::failed : router::Outcome::installed;
    const bool is_news = std::exchange(open->second.outcome, outcome) != outcome;
    if (fails)
        agenda_.after(timing_.zebra_retry_time, [this, key, next_hops, cookie] {
            if (const auto still = open_.find(key);
                still != open_.end() && still->second.cookie == cookie)
                carry_out(key, next_hops, cookie);
        });
    else
        open_.erase(open);
    if (is_news && !next_hops.empty())
        listener_(key, outcome);
}

std::optional<Label> Zebra::take_label()
{
    while (released_.size() > labels_left_to_rest) {
        const Label label = released_.front();
        released_.pop_front();
        if (used_.insert(label).second)
            return label;
    }
    while (next_label_ <= last_label)
        if (const Label label = next_label_++; !tables_.labels().contains(label))
            return *used_.insert(label).first;
    return std::nullopt;
}

bool Zebra::reclaim_label(Label label)
{
    return tables_.labels().contains(label) && used_.insert(label).second;
}

void Zebra::release_label(Label label)
{
    request(label, {});
    if (used_.erase(label) > 0)
        released_.push_back(label);
}

void Zebra::lose_client()
{
    first_live_cookie_ = last_cookie_ + 1;
    open_.clear();
    used_.clear();
    tables_.mark_stale();
}

} // namespace frrte::network
