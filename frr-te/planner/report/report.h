// SPDX-License-Identifier: GPL-2.0-or-later
// One self-contained HTML page, with inline SVG. It can be read without its script, which adds
// zoom, search, sorting, details and playback. Every string is plain text.
#pragma once

#include "core/table.h"
#include "planner/input/network.h"

#include <nlohmann/json.hpp>

namespace frrte::planner {

// A headline number.
struct Figure {
    std::string label;
    std::string value;
    std::string note;
};

// A link that is planned to be exactly full may come out a rounding error above it.
constexpr double overloaded_above = 1.00001;

struct NetworkView {
    std::string title;
    std::vector<double> utilization; // by LinkId
    std::vector<LinkId> failed;
    std::vector<std::vector<double>> frames; // utilization at each of the times that can be played
};

// What a click on a link, a router or a row shows.
struct Details {
    std::string title;
    std::vector<std::string> lines;
    Rows rows;
    std::vector<std::string> keys; // where a click on each row leads; may be empty
    std::vector<LinkId> marked;
    std::vector<LinkId> compared; // drawn dashed
    // The last map shows these links as failed, and this utilization if there is one.
    std::vector<LinkId> failed;
    std::vector<double> utilization;
};

// The keys of what the maps draw.
std::string link_key(LinkId link);
std::string router_key(NodeId router);

enum class Axis { number, bandwidth, share };

struct Series {
    enum class Style {
        line,
        dots,
        steps,
        samples, // a thin grey line
        limit,   // dashed steps; consecutive limits with one name share a colour and a legend entry
    };
    struct Point {
        double x = 0;
        double y = 0;
    };
    std::string name;
    std::vector<Point> points; // long series are thinned, keeping their peaks
    Style style = Style::line;
};

// As many as there are colours: one for each path algorithm.
constexpr std::size_t most_series = 11;

struct LinePlot {
    std::string title;
    std::string x_label;
    std::string y_label;
    Axis y_axis = Axis::number;
    std::vector<Series> series;
    std::vector<std::string> x_names; // of x = 0, 1, 2 ..., if they are not to show as numbers
};

struct BarPlot {
    struct Bar {
        std::string label;
        double value = 0;
    };
    std::string title;
    Axis axis = Axis::number;
    std::vector<Bar> bars;
};

// Parts appear in the order in which they are added.
class Report {
public:
    Report(std::string_view title, std::string_view subtitle);

    void add_heading(std::string_view text);
    void add_figures(const std::vector<Figure> &figures);
    void add_table(const Rows &rows);
    // A long table, which scrolls and is searched. `keys` has one for each row but the headings.
    void add_listing(const Rows &rows, const std::vector<std::string> &keys);
    void add_details(const std::string &key, const Details &details);
    // Once for a page.
    void add_networks(const Network &network, const std::vector<NetworkView> &views,
                      const std::vector<std::string> &times = {});
    void add_plot(const LinePlot &plot);
    // Two to a row.
    void add_bars(const std::vector<BarPlot> &plots);

    void write(const std::string &path) const;

private:
    std::string title_;
    std::string body_;
    nlohmann::json data_{{"details", nlohmann::json::object()}}; // for the script
};

} // namespace frrte::planner
