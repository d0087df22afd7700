// SPDX-License-Identifier: GPL-2.0-or-later
// A topology from a file, whose format is told from the content.
//
// Every router has a unique name, and every link a name and a capacity.
#pragma once

#include "core/topology.h"
#include "planner/error.h"
#include "planner/input/settings.h"

#include <map>

namespace frrte::planner {

// Longitude and latitude, or any other plane in which y grows upward.
struct Position {
    double x = 0;
    double y = 0;
};

struct Pair {
    NodeId from = 0;
    NodeId to = 0;
};

struct Network {
    std::string file;
    Topology topology;
    std::vector<std::optional<Position>> positions;   // by NodeId
    std::vector<std::string> file_ids;                // by NodeId: how the file's links refer to it
    std::map<std::string, std::vector<LinkId>> risks; // links that fail together, by SRLG
    bool has_addresses = false;                       // the router ids and addresses are real ones
    bool lacks_segment_routing = false;               // the file would have told of it

    // A Topology numbers the routers that have none from 0.0.0.1.
    bool has_address(NodeId router) const
    {
        return has_addresses && topology.node(router).router_id.value != router + 1;
    }
};

Network read_network(const std::string &path, const InputSettings &settings = {});

// What InputSettings::format may be, with commas between them.
std::string network_format_names();

// From a table of router and address; a row that also has a link or a neighbor is an interface's.
void read_addresses(const std::string &path, Network &network, const InputSettings &settings);

} // namespace frrte::planner
