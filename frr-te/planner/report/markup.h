// SPDX-License-Identifier: GPL-2.0-or-later
// What the parts of a report share. Functions here return HTML; their arguments are plain text.
#pragma once

#include "planner/report/report.h"

namespace frrte::planner {

std::string escaped(std::string_view text);

// What the script needs to redraw the maps.
nlohmann::json map_data(const Topology &topology, const std::vector<NetworkView> &views);
std::string draw_networks(const Network &network, const std::vector<NetworkView> &views);
std::string draw_plot(const LinePlot &plot);
std::string draw_bars(const BarPlot &plot);

} // namespace frrte::planner
