// SPDX-License-Identifier: GPL-2.0-or-later
// One self-contained HTML page, with inline SVG. It can be read without its script, which adds
// zoom, search, sorting and a selection. Every string is plain text.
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
    std::vector<LinkId> interrupted; // down for a part of the time that it shows
};

// What a browser still handles at once.
constexpr std::size_t most_rows = 10'000;

// What a click on a row or on a map selects, such as "link:7".
std::string selection_key(std::string_view kind, std::size_t id);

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
    // `keys` has one for each row but the headings, or none.
    void add_table(const Rows &rows, const std::vector<std::string> &keys = {});
    // A heading such as "12 tunnels". Returns how many of them a listing may have.
    std::size_t add_count(std::size_t count, std::string_view noun);
    // A long table, which scrolls and is searched. The script knows it by `id`. That of "links" has
    // the name, the ends and the capacity, and then a column for each map.
    void add_listing(std::string_view id, const Rows &rows,
                     const std::vector<std::string> &keys = {});
    // Once for a page, with the data of its kind for the script.
    void add_networks(const Network &network, const std::vector<NetworkView> &views,
                      const std::string &kind, nlohmann::json data);
    void add_plot(const LinePlot &plot);
    // Two to a row.
    void add_bars(const std::vector<BarPlot> &plots);

    void write(const std::string &path) const;

private:
    std::string title_;
    std::string body_;
    nlohmann::json data_ = nlohmann::json::object(); // for the script
};

} // namespace frrte::planner
