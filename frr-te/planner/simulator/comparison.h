// SPDX-License-Identifier: GPL-2.0-or-later
// The outcomes of several schemes under one load, as text, JSON and a report.
#pragma once

#include "core/table.h"
#include "planner/simulator/scheme_options.h"

namespace frrte::simulator {

struct Comparison {
    struct Entry {
        Scheme scheme;
        Outcome outcome;
    };
    std::string description; // of the load, in one line
    bool reserves = true;
    std::vector<Entry> entries; // the IGP alone last
};

// Only the choices in which the schemes differ.
std::string label_of(const Comparison &comparison, const Comparison::Entry &entry);
double rejected_share(std::uint64_t rejected, std::uint64_t requests);
double overloaded_share(const Outcome &outcome);
Rows table_of(const Comparison &comparison);
// Empty if all traffic is best effort.
Rows class_table_of(const Comparison &comparison);

std::string to_text(const Comparison &comparison);
// The first scheme's figures stand at the top, and those of all under "schemes".
std::string to_json(const Comparison &comparison, const Topology &topology);
void write_report(const Comparison &comparison, const planner::Network &network,
                  const std::vector<Failure> &failures, const std::string &path);

} // namespace frrte::simulator
