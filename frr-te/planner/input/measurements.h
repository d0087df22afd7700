// SPDX-License-Identifier: GPL-2.0-or-later
// The rates between routers at several times, and the matrices that are made of them.
#pragma once

#include "planner/input/text.h"
#include "planner/input/traffic.h"

namespace frrte::planner {

struct Measurement {
    Demand demand;
    std::string time; // as the file has it; may be empty
    bool is_missing = false;
};

// `wanted` is a time, "busiest", or empty for the peak of each pair.
std::vector<Demand> one_matrix_of(std::vector<Measurement> list, const std::string &wanted,
                                  const TextFile &file, const Network &network);

MatrixSeries matrices_of(const std::vector<Measurement> &list, const TextFile &file,
                         const Network &network);

} // namespace frrte::planner
