// SPDX-License-Identifier: GPL-2.0-or-later
#include "link/lsp_meters.h"

#include <utility>

namespace frrte::link {

Bandwidth LspMeters::measure(InterfaceIndex link, Time now)
{
    Metered &metered = links_[link];
    if (!std::exchange(metered.is_listed, true))
        list(link, metered);
    Bandwidth total;
    for (auto &[label, meter] : metered.transit) {
        // The counter takes a moment to reach the kernel, so the first period would read low.
        if (std::exchange(meter.is_new, false))
            continue;
        if (const auto rate = meter.counter.read(meters_.label_bytes(label), now))
            meter.rate.add(*rate);
        total += meter.rate.value();
    }
    for (const rsvp::LspKey &key : metered.own)
        total += own_traffic(key);
    return total;
}

void LspMeters::list(InterfaceIndex link, Metered &metered)
{
    std::map<Label, Meter> before = std::exchange(metered.transit, {});
    metered.own.clear();
    for (const rsvp::LspStatus &lsp : speaker_.lsps_leaving(link)) {
        if (lsp.role == rsvp::Role::head) {
            metered.own.push_back(lsp.key);
        } else if (auto known = before.extract(lsp.in_label.value_or(0))) {
            metered.transit.insert(std::move(known));
        } else if (lsp.in_label) {
            metered.transit.try_emplace(*lsp.in_label);
            meters_.count_label(*lsp.in_label);
        } else {
            metered.is_listed = false; // it still waits for a label
        }
    }
    for (const auto &[label, meter] : before)
        meters_.forget_label(label);
}

void LspMeters::relist(InterfaceIndex link)
{
    if (const auto found = links_.find(link); found != links_.end())
        found->second.is_listed = false;
}

void LspMeters::forget(InterfaceIndex link)
{
    if (const auto metered = links_.extract(link))
        for (const auto &[label, meter] : metered.mapped().transit)
            meters_.forget_label(label);
}

Bandwidth LspMeters::own_traffic(const rsvp::LspKey &key) const
{
    const auto [tunnel, leg] = head_end_.find_leg(key);
    return leg && leg->current && leg->current->key == key
               ? tunnel->rate.fresh() * tunnel->traffic_share(*leg)
               : Bandwidth{};
}

std::vector<CrossingLsp> LspMeters::crossing(InterfaceIndex link) const
{
    const auto metered = links_.find(link);
    std::vector<CrossingLsp> lsps;
    for (rsvp::LspStatus &status : speaker_.lsps_leaving(link)) {
        CrossingLsp &lsp = lsps.emplace_back(CrossingLsp{std::move(status)});
        if (const auto [tunnel, leg] = head_end_.find_leg(lsp.status.key); leg) {
            lsp.traffic = own_traffic(lsp.status.key);
            lsp.is_candidate = !leg->current || leg->current->key != lsp.status.key;
            lsp.movable =
                tunnel->config.moves_for_load() && tunnel->carries(*leg) && !lsp.is_candidate;
        } else if (metered != links_.end()) {
            const auto &transit = metered->second.transit;
            if (const auto meter = transit.find(lsp.status.in_label.value_or(0));
                meter != transit.end())
                lsp.traffic = meter->second.rate.fresh();
        }
    }
    return lsps;
}

} // namespace frrte::link
