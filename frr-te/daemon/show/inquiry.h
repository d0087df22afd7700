// SPDX-License-Identifier: GPL-2.0-or-later
// The results of `ping mpls-te` and `traceroute mpls-te`.
#pragma once

#include "daemon/show/show.h"

namespace frrte::show {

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

std::string inquiry_text(const InquiryReport &report);
Json inquiry_json(const InquiryReport &report);

} // namespace frrte::show
