// SPDX-License-Identifier: GPL-2.0-or-later
// Which tunnels the links that came up, or changed, could give a better path.
#pragma once

#include "path/distances.h"

#include <map>
#include <set>

namespace frrte::tunnel {

// What has changed of a link: only its delay, which most tunnels do not care for, or more.
enum class LinkNews { delay, route };
using ChangedLinks = std::map<LinkKey, LinkNews>;

// Adds the links of `after` that `before` lacks, or has with other metrics, groups or speed.
void add_changed_links(const Topology &before, const Topology &after, ChangedLinks &changed);

class NewLinks {
public:
    NewLinks(const Topology &topology, NodeId self, const ChangedLinks &changed, LinkNews least);

    // False only if no path over one of the links can be shorter than `path`.
    bool may_improve(const Path &path, const path::Method &method);

private:
    const std::vector<path::Distance> &shortest_via_new_link(path::Metric metric);

    const Topology &topology_;
    NodeId self_;
    std::vector<LinkId> links_;
    std::map<path::Metric, std::vector<path::Distance>> shortest_;
};

} // namespace frrte::tunnel
