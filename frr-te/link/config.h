// SPDX-License-Identifier: GPL-2.0-or-later
// What is configured for the router's links.
#pragma once

#include "chart/parameters.h"
#include "path/engine.h"
#include "rsvp/settings.h"

namespace frrte::link {

enum class Queues { none, plain, shaped };

struct LinkConfig {
    std::optional<chart::Parameters> flooding; // the router's, if unset
    std::optional<path::StrategyWeight> strategy;
    rsvp::LinkSettings rsvp;
    std::vector<std::uint32_t> srlgs;
    std::optional<Queues> queues;       // likewise
    std::optional<bool> measures_delay; // likewise

    bool operator==(const LinkConfig &) const = default;
};

struct Settings {
    chart::Parameters flooding;
    std::map<std::string, LinkConfig> links; // by interface name
    bool measures_delay = false;

    LinkConfig link(const std::string &name) const
    {
        const auto found = links.find(name);
        return found == links.end() ? LinkConfig{} : found->second;
    }
};

} // namespace frrte::link
