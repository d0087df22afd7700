// SPDX-License-Identifier: GPL-2.0-or-later
// What the parts of a report share. Functions here return HTML; their arguments are plain text.
#pragma once

#include "planner/report/report.h"

namespace frrte::planner {

std::string escaped(std::string_view text);

// `anchor` is start, middle or end.
std::string svg_text(double x, double y, std::string_view anchor, std::string_view text);

// What the script needs to colour links and place names as the maps do.
nlohmann::json map_rules();
std::string draw_networks(const Network &network, const std::vector<NetworkView> &views);
std::string draw_plot(const LinePlot &plot);
std::string draw_bars(const BarPlot &plot);

} // namespace frrte::planner
