// SPDX-License-Identifier: GPL-2.0-or-later
// A network as its routers report it, each for its own side of a link: what the TE databases of
// FRR, Junos and IOS have in common.
#pragma once

#include "planner/input/network.h"
#include "planner/input/text.h"

namespace frrte::planner {

struct Adjacencies {
    struct Router {
        std::string id;
        Node node;
        std::size_t line = 0;
    };
    struct Adjacency {
        std::string from;
        std::string to; // a router's id, or what names a shared segment
        bool is_to_segment = false;
        Link link; // with 0 for a metric that is not stated
        std::optional<Bandwidth> reservable;
        std::vector<std::string> risks;
        std::size_t line = 0;
        bool is_ipv6 = false; // a dual-stack link may be listed once more in this way
    };

    // Both may be listed once for each area.
    std::vector<Router> routers;
    std::vector<Adjacency> links;
    std::string speed_advice; // see NetworkBuilder
};

// As an IGP does, this leaves out a link that its far end does not report.
Network build_network(const Adjacencies &reported, const TextFile &file,
                      const InputSettings &settings);

} // namespace frrte::planner
