// SPDX-License-Identifier: GPL-2.0-or-later
// Traffic from files: one demand matrix, matrices over time, and the load of one link over time.
#pragma once

#include "planner/input/network.h"
#include "tunnel/config.h"

namespace frrte::planner {

struct Demand {
    std::string name; // the file's label; may be empty
    NodeId from = 0;
    NodeId to = 0;
    Bandwidth bandwidth;
    tunnel::TrafficClass traffic_class = tunnel::TrafficClass::best_effort;
};

// The format is told from the content. Demands from a router to itself load no link and are left
// out, as are those of zero. Of several times, each pair has its peak, unless the settings name
// one. Each pair of routers may be in one of the files only.
std::vector<Demand> read_demands(const std::vector<std::string> &paths, const Network &network,
                                 const InputSettings &settings = {});

// Routers cannot tell two demands of one pair apart. The sum has the name of the first.
std::vector<Demand> merged_by_pair(const std::vector<Demand> &demands);

// Without those that come to zero. Throws an InputError if all do, or if the sum is too large.
std::vector<Demand> scaled(std::vector<Demand> demands, double factor);

struct MatrixSeries {
    std::vector<Pair> pairs;                   // never from a router to itself
    std::vector<std::vector<Bandwidth>> rates; // by step, then by pair
    // By pair, which is there once for each class that it has. Empty if all are best effort.
    std::vector<tunnel::TrafficClass> classes;
};

// A table of time, source, destination and bandwidth, or one whole matrix on each line, in which
// column = routers * source + destination.
MatrixSeries read_matrix_series(const std::string &path, const Network &network,
                                const InputSettings &settings = {});

struct LoadSeries {
    std::vector<Bandwidth> samples;
    std::vector<std::string> times; // of each sample as the file has them, or empty
};

// One value a line, or one column of a table: rates, or the readings of a counter.
LoadSeries read_load_series(const std::string &path, const InputSettings &settings = {});

} // namespace frrte::planner
