// SPDX-License-Identifier: GPL-2.0-or-later
// Demand matrices from tables, alone or over time.
#include "planner/cli/console.h"
#include "planner/input/columns.h"
#include "planner/input/formats/formats.h"
#include "planner/input/measurements.h"
#include "planner/input/quantity.h"
#include "planner/input/router_index.h"
#include "planner/input/times.h"

#include <fmt/core.h>

#include <set>

namespace frrte::planner {
namespace {

// By the name of its behaviour, or by a code point.
std::optional<tunnel::TrafficClass> class_named(std::string_view cell)
{
    using tunnel::TrafficClass;
    const std::string name = parse_heading(cell).key;
    if (const auto dscp = parse_plain_number(cell); dscp && *dscp >= 0 && *dscp < 64)
        return *dscp >= 40  ? TrafficClass::ef
               : *dscp >= 8 ? TrafficClass::af
                            : TrafficClass::best_effort;
    if (is_one_of(name, {"ef", "expedited", "expeditedforwarding", "voice", "cs5"}))
        return TrafficClass::ef;
    if ((name.starts_with("af") && name.size() <= 4) ||
        is_one_of(name, {"assured", "assuredforwarding", "cs1", "cs2", "cs3", "cs4"}))
        return TrafficClass::af;
    if (is_one_of(name, {"", "default", "be", "besteffort", "de", "df", "cs0"}))
        return TrafficClass::best_effort;
    return std::nullopt;
}

class DemandTable {
public:
    DemandTable(const TextFile &file, const Network &network, const InputSettings &settings)
        : file_(file), network_(network), settings_(settings), routers_(network),
          is_router_([this](std::string_view name) { return routers_.find(name).has_value(); }),
          table_(read_table(file, detect_delimiter(file.text), is_router_)),
          numbers_(file, settings, table_.delimiter == ';'),
          headings_(find_pair_headings(file, table_, Subject::traffic, settings))
    {
    }

    std::vector<Demand> read_one_matrix()
    {
        if (headings_)
            return one_matrix_of(read_headed_list(false), settings_.time, file_, network_);
        if (!settings_.time.empty())
            file_.refuse(0, "--time needs a table with a column of times");
        for (const Row &row : table_.rows) {
            if (row.is_comment)
                continue;
            if (heads_square(row))
                return read_square(row);
            if (row.cells.size() >= 3 && routers_.find(row.cells[0]) && routers_.find(row.cells[1]))
                return read_bare_list(row);
        }
        // A square table with a wrong name in it: reading it tells which.
        for (const Row &row : table_.rows)
            if (!row.is_comment && routers_across(row) >= 2)
                return read_square(row);
        file_.refuse(0, "no demands between routers of the topology: expected REPETITA, a table "
                        "headed source, destination and bandwidth (see --map), a square table of "
                        "routers, SNDlib, pyNTM, or `show mpls-te tunnel json`");
    }

    MatrixSeries read_matrices(std::size_t routers)
    {
        return headings_ ? matrices_of(read_headed_list(true), file_, network_)
                         : read_matrix_lines(routers);
    }

private:
    struct Layout {
        std::size_t source = 0;
        std::size_t destination = 1;
        std::size_t rate = 2;
        std::optional<std::size_t> label;
        std::optional<std::size_t> unit;
        std::vector<std::size_t> times; // a date and a time of day may have a column each
        std::optional<std::size_t> traffic_class;
    };
    using RowList = std::vector<const Row *>;

    RowList rows_under(const Row *headings, const Row *first) const
    {
        return data_rows(file_, table_, headings, first, is_router_);
    }

    std::optional<double> unit_of(const Row *headings, std::size_t column) const
    {
        return unit_under(parse_heading(headings ? headings->cell(column) : ""), settings_.unit,
                          "--unit", file_, headings ? headings->line : 0);
    }

    NodeId router(const Row &row, std::size_t column) const
    {
        if (const auto id = routers_.find(row.cell(column)))
            return *id;
        if (row.cell(column).empty())
            file_.refuse(row.line, "a demand needs a source, a destination and a bandwidth");
        return routers_.at(row.cell(column), file_.where(row.line));
    }

    double unit_in(const Row &row, std::size_t column) const
    {
        const auto unit = parse_unit(row.cell(column));
        if (!unit)
            file_.refuse(row.line,
                         fmt::format("{} is not a unit of bandwidth", cited(row.cell(column))));
        return *unit;
    }

    std::vector<Measurement> read_list(const RowList &rows, const Layout &layout)
    {
        const std::optional<double> unit = layout.unit ? 1 : unit_of(headings_, layout.rate);
        for (const Row *row : rows)
            numbers_.observe(row->cell(layout.rate));
        std::vector<Measurement> list;
        list.reserve(rows.size());
        std::set<std::string> odd_classes;
        SkippedLines gaps(file_, "row without a rate", "rows without a rate");
        for (const Row *row : rows) {
            Measurement &entry = list.emplace_back();
            entry.demand = {std::string(layout.label ? row->cell(*layout.label) : ""),
                            router(*row, layout.source), router(*row, layout.destination)};
            if (layout.traffic_class) {
                const auto named = class_named(row->cell(*layout.traffic_class));
                entry.demand.traffic_class = named.value_or(tunnel::TrafficClass::best_effort);
                if (!named && odd_classes.emplace(row->cell(*layout.traffic_class)).second &&
                    odd_classes.size() <= 3)
                    warn(fmt::format(
                        "{}: the class {} is not ef, af or default, and counts as default",
                        file_.where(row->line), cited(row->cell(*layout.traffic_class))));
            }
            for (const std::size_t column : layout.times)
                entry.time.append(entry.time.empty() ? "" : " ").append(row->cell(column));
            if (!layout.times.empty() && entry.time.empty())
                file_.refuse(row->line, "the time is missing");
            // Other times can stand in for a measurement that failed.
            entry.is_missing = !layout.times.empty() && is_gap(row->cell(layout.rate));
            if (entry.is_missing)
                gaps.add(row->line);
            else
                entry.demand.bandwidth =
                    numbers_.bandwidth(row->cell(layout.rate),
                                       layout.unit ? unit_in(*row, *layout.unit) : unit, row->line);
        }
        if (!list.empty() && std::ranges::all_of(list, &Measurement::is_missing))
            file_.refuse(rows[0]->line, "no row has a rate");
        gaps.report();
        return list;
    }

    std::size_t take_rate(Columns &columns, const RowList &rows) const
    {
        if (const auto rate = columns.take(Role::bandwidth))
            return *rate;
        std::vector<std::size_t> numeric = columns.unused();
        const bool is_only = numeric.size() == 1;
        std::erase_if(numeric, [&](std::size_t column) {
            return !is_only && (rows.empty() || !is_quantity(rows[0]->cell(column)));
        });
        const bool are_links = !Columns(file_, *headings_, Subject::links, settings_)
                                    .candidates(Role::capacity)
                                    .empty();
        const std::string hint = are_links ? "; if these are links, give this file first" : "";
        if (!is_only)
            file_.refuse(headings_->line,
                         "no column is headed 'bandwidth'" +
                             (numeric.empty() ? ""
                                              : "; choose one, as in " +
                                                    columns.advice(Role::bandwidth, numeric[0])) +
                             hint);
        if (are_links)
            warn(fmt::format("{}: {} is read as traffic{}", file_.where(headings_->line),
                             cited(headings_->cell(numeric[0])), hint));
        columns.assign(numeric[0], Role::bandwidth);
        return numeric[0];
    }

    // By their headings, or by what they hold.
    static std::vector<std::size_t> take_times(Columns &columns, const RowList &rows,
                                               bool is_series)
    {
        std::vector<std::size_t> times;
        const auto named = columns.candidates(Role::time);
        if (named.empty() || is_series || columns.heading(named[0]).key != "index")
            if (const auto column = columns.take(Role::time))
                times.push_back(*column);
        const auto is_whole_time = [&](std::size_t column) {
            const std::string_view time = rows[0]->cell(column);
            return time.size() >= 10 && (time.find(':') != npos || parse_plain_number(time));
        };
        for (const std::size_t column : columns.unused())
            if (!rows.empty() && std::ranges::none_of(times, is_whole_time) &&
                (is_date_or_clock(rows[0]->cell(column)) ||
                 is_one_of(columns.heading(column).key, {"day", "hour"}))) {
                columns.assign(column, Role::time);
                times.push_back(column);
            }
        std::ranges::sort(times);
        return times;
    }

    std::vector<Measurement> read_headed_list(bool is_series)
    {
        const RowList rows = rows_under(headings_, headings_ + 1);
        Columns columns(file_, *headings_, Subject::traffic, settings_);
        Layout layout{columns.take(Role::source).value_or(0),
                      columns.take(Role::destination).value_or(0), 0, columns.take(Role::name),
                      columns.take(Role::unit)};
        if (is_series)
            layout.traffic_class = columns.take(Role::traffic_class);
        layout.times = take_times(columns, rows, is_series);
        layout.rate = take_rate(columns, rows);
        if (layout.times.empty() && (is_series || !settings_.time.empty()))
            file_.refuse(headings_->line,
                         "no column is headed 'time'; name it with --map time=HEADING");
        auto list = read_list(rows, layout);
        columns.report();
        return list;
    }

    // Source, destination and bandwidth in this order, perhaps under headings in another language.
    std::vector<Demand> read_bare_list(const Row &first)
    {
        const Row *start = &first;
        const auto row_above = [&] { return start == table_.rows.data() ? nullptr : start - 1; };
        while (row_above() && !row_above()->is_comment && is_quantity(row_above()->cell(2)))
            --start;
        if (row_above() && row_above()->cells.size() == 3)
            headings_ = row_above();
        const auto rows = rows_under(headings_, start);
        for (const Row *row : rows)
            if (row->cells.size() > 3)
                file_.refuse(row->line, "more than three columns; head the ones that count "
                                        "source, destination and bandwidth");
        return one_matrix_of(read_list(rows, {}), "", file_, network_);
    }

    // Beside the first cell, which is the corner of a square table.
    std::size_t routers_across(const Row &row) const
    {
        return std::count_if(row.cells.begin() + 1, row.cells.end(), [&](const std::string &cell) {
            return is_router_(cell) || is_total(cell);
        });
    }

    bool heads_square(const Row &row) const
    {
        return row.cells.size() >= 3 && !routers_.find(row.cells[0]) &&
               &row != &table_.rows.back() && routers_across(row) == row.cells.size() - 1 &&
               routers_.find((&row + 1)->cell(0)) &&
               (row.cells.size() > 3 || !is_quantity(row.cells[2]) || row.cells[0].empty());
    }

    // Sources down the side and destinations along the top.
    std::vector<Demand> read_square(const Row &top)
    {
        const std::optional<double> unit = unit_of(&top, 0);
        const auto rows = rows_under(&top, &top + 1);
        std::set<NodeId> sources;
        for (const Row *row : rows)
            if (!sources.insert(router(*row, 0)).second)
                file_.refuse(row->line,
                             fmt::format("a second row for {}; give one matrix, or a table "
                                         "of time, source, destination and bandwidth",
                                         cited(row->cell(0))));
        const auto is_sum = [&](std::size_t column) {
            return !is_router_(top.cell(column)) && is_total(top.cell(column));
        };
        for (const Row *row : rows)
            for (std::size_t column = 1; column < row->cells.size(); ++column)
                numbers_.observe(row->cells[column]);
        std::vector<Demand> demands;
        for (const Row *row : rows)
            for (std::size_t column = 1; column < row->cells.size(); ++column)
                if (const std::string &cell = row->cells[column];
                    !cell.empty() && cell != "-" && !is_sum(column) &&
                    router(*row, 0) != router(top, column))
                    demands.push_back({"", router(*row, 0), router(top, column),
                                       numbers_.bandwidth(cell, unit, row->line)});
        for (const Demand &demand : demands)
            sources.erase(demand.to);
        std::vector<std::string> unreached;
        unreached.reserve(sources.size());
        for (const NodeId source : sources)
            unreached.push_back(cited(network_.topology.node(source).name));
        if (!unreached.empty())
            warn(fmt::format("{}: there is a row for {}, but no column with rates, so no traffic "
                             "goes there",
                             file_.where(top.line), listed(unreached)));
        return demands;
    }

    MatrixSeries read_matrix_lines(std::size_t routers)
    {
        const auto first = std::find_if(table_.rows.begin(), table_.rows.end(), [](const Row &row) {
            return !row.is_comment && is_quantity(row.cell(0));
        });
        const auto rows = data_rows(file_, table_, nullptr, std::to_address(first));
        for (const Row *row : rows) {
            if (row->cells.size() != routers * routers)
                file_.refuse(row->line,
                             fmt::format("{} values, but a matrix of {} routers has {}; a table "
                                         "needs the headings time, source, destination, bandwidth",
                                         row->cells.size(), routers, routers * routers));
            for (const std::string &cell : row->cells)
                numbers_.observe(cell);
        }
        MatrixSeries series;
        for (NodeId from = 0; from < routers && !rows.empty(); ++from)
            for (NodeId to = 0; to < routers; ++to)
                if (from != to)
                    series.pairs.push_back({from, to});
        for (const Row *row : rows) {
            std::vector<Bandwidth> &rates = series.rates.emplace_back();
            for (const auto &[from, to] : series.pairs)
                rates.push_back(
                    numbers_.bandwidth(row->cells[from * routers + to], settings_.unit, row->line));
        }
        return series;
    }

    const TextFile &file_;
    const Network &network_;
    const InputSettings &settings_;
    RouterIndex routers_;
    NameTest is_router_;
    Table table_;
    NumberReader numbers_;
    const Row *headings_;
};

} // namespace

std::vector<Demand> read_demand_table(const TextFile &file, const Network &network,
                                      const InputSettings &settings)
{
    return DemandTable(file, network, settings).read_one_matrix();
}

MatrixSeries read_matrix_table(const TextFile &file, const Network &network,
                               const InputSettings &settings)
{
    return DemandTable(file, network, settings).read_matrices(network.topology.nodes().size());
}

} // namespace frrte::planner
