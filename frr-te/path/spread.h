// SPDX-License-Identifier: GPL-2.0-or-later
// How one tunnel's traffic is divided among paths.
#pragma once

#include <map>

#include "core/topology.h"

namespace frrte::path {

struct Share {
    Path path;
    double part = 1;

    bool operator==(const Share &) const = default;
};

// The parts add up to 1.
using Spread = std::vector<Share>;

// A negative part takes away, and a path that is left with nothing goes.
void add_share(Spread &spread, const Path &path, double part);

// What part of the traffic each link gains.
std::map<LinkId, double> difference(const Spread &from, const Spread &to);

} // namespace frrte::path
