// SPDX-License-Identifier: GPL-2.0-or-later
// The results of `ping mpls-te` and `traceroute mpls-te`.
#pragma once

#include "state/show.h"

namespace frrte::state {

struct InquiryReport {
    struct Path {
        unsigned index = 0;
        bool is_standby = false;
        std::vector<Label> labels;
        std::vector<echo::Answer> answers;
    };

    std::string tunnel;
    Address destination;
    bool is_trace = false;
    std::vector<Path> paths;
};

// Adds the paths of the report's tunnel, and a target for each. The result is why they cannot be
// probed, and empty if they can.
std::string plan_inquiry(const router::Router &router, InquiryReport &report,
                         std::vector<echo::Target> &targets);

std::string inquiry_text(const InquiryReport &report);
Json inquiry_json(const InquiryReport &report);

} // namespace frrte::state
