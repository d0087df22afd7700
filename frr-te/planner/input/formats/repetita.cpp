// SPDX-License-Identifier: GPL-2.0-or-later
// The files of REPETITA (Gay, Schaus and Vissicchio): sections of a counted number of rows, with
// routers numbered from 0, rates in kbit/s and delays in microseconds.
#include "planner/input/formats/formats.h"
#include "planner/input/network_builder.h"
#include "planner/input/quantity.h"
#include "planner/input/table.h"

#include <fmt/core.h>

#include <cmath>

namespace frrte::planner {
namespace {

constexpr double kilobit = 1000;

bool opens(const Row &row, std::string_view section)
{
    return !row.is_comment && row.cells.size() == 2 && lower_case(row.cells[0]) == section &&
           parse_plain_number(row.cells[1]);
}

class Sections {
public:
    Sections(const TextFile &file, const InputSettings &settings)
        : file_(file),
          table_(read_table({file.path, with_plain_spaces(file.text)}, blank_delimited)),
          numbers_(file, settings, false)
    {
        for (const Row &row : table_.rows)
            for (std::size_t column = 1; column < row.cells.size() && !row.is_comment; ++column)
                numbers_.observe(row.cells[column]);
    }

    std::vector<const Row *> rows(std::string_view section, std::string_view columns) const
    {
        const auto start = std::find_if(table_.rows.begin(), table_.rows.end(),
                                        [&](const Row &row) { return opens(row, section); });
        if (start == table_.rows.end())
            file_.refuse(0, fmt::format("the section of {} is missing", section));
        const std::size_t width = split(columns, " ").size();
        std::vector<const Row *> rows;
        for (auto row = start + 1; row != table_.rows.end() && !opens(*row, "edges"); ++row) {
            if (row->is_comment || (rows.empty() && is_heading(*row, columns)))
                continue;
            if (row->cells.size() != width)
                file_.refuse(row->line, fmt::format("expected {} values ({}), found {}", width,
                                                    columns, row->cells.size()));
            rows.push_back(&*row);
        }
        if (parse_plain_number(start->cells[1]) != static_cast<double>(rows.size()))
            file_.refuse(start->line, fmt::format("{} {} are announced, but {} follow",
                                                  start->cells[1], section, rows.size()));
        return rows;
    }

    double number(const Row &row, std::size_t column) const
    {
        return numbers_.number(row.cells[column], row.line);
    }

    Bandwidth rate(const Row &row, std::size_t column) const
    {
        return numbers_.bandwidth(row.cells[column], kilobit, row.line);
    }

    NodeId router(const Row &row, std::size_t column, std::size_t routers) const
    {
        const double index = number(row, column);
        if (index < 0 || index >= static_cast<double>(routers) || index != std::floor(index))
            file_.refuse(row.line, fmt::format("there is no router {}; the topology has 0 to {}",
                                               cited(row.cells[column]), routers - 1));
        return static_cast<NodeId>(index);
    }

private:
    bool is_heading(const Row &row, std::string_view columns) const
    {
        if (lower_case(row.cells[0]) != "label" || is_quantity(row.cell(1)))
            return false;
        const auto expected = split(columns, " ");
        for (std::size_t column = 0; column < expected.size(); ++column)
            if (lower_case(row.cell(column)) != expected[column])
                file_.refuse(row.line, fmt::format("the columns must be: {}", columns));
        return true;
    }

    const TextFile &file_;
    Table table_;
    NumberReader numbers_;
};

} // namespace

bool has_repetita_section(const TextFile &file, std::string_view section)
{
    std::vector<Row> rows;
    const std::string top = with_plain_spaces(std::string_view(file.text).substr(0, 4096));
    for (const std::string_view line : split(top, "\n"))
        if (const auto words = split(trimmed(line), " \t"); !words.empty() && words[0][0] != '#')
            rows.push_back({0, {words.begin(), words.end()}});
    const auto start =
        std::ranges::find_if(rows, [&](const Row &row) { return opens(row, section); });
    if (start == rows.end() || start + 1 == rows.end())
        return start != rows.end();
    // "Demands 2024" may as well be the title of a table, so the next row decides.
    const Row &next = start[1];
    return lower_case(next.cell(0)) == "label" ||
           (next.cells.size() >= 3 && is_quantity(next.cell(1)));
}

Network read_repetita_network(const TextFile &file, const InputSettings &settings)
{
    const Sections sections(file, settings);
    NetworkBuilder builder(file, settings);
    std::size_t routers = 0;
    for (const Row *row : sections.rows("nodes", "label x y")) {
        // The origin stands for a position that is not known.
        const Position position{sections.number(*row, 1), sections.number(*row, 2)};
        const bool is_known = position.x != 0 || position.y != 0;
        builder.add_router(std::to_string(routers++), Node{.name = row->cells[0]},
                           is_known ? std::optional(position) : std::nullopt, row->line);
    }
    if (routers == 0)
        file.refuse(0, "the topology has no routers");
    for (const Row *row : sections.rows("edges", "label src dest weight bw delay")) {
        Link link;
        link.name = row->cells[0];
        link.from = sections.router(*row, 1, routers);
        link.to = sections.router(*row, 2, routers);
        link.igp_metric = link.te_metric = builder.metric(sections.number(*row, 3), row->line);
        link.set_capacity(sections.rate(*row, 4));
        link.delay_us = builder.delay(sections.number(*row, 5), row->line);
        builder.add_link(std::move(link), row->line);
    }
    return builder.finish();
}

std::vector<Demand> read_repetita_demands(const TextFile &file, const Network &network,
                                          const InputSettings &settings)
{
    const Sections sections(file, settings);
    const std::size_t routers = network.topology.nodes().size();
    std::vector<Demand> demands;
    for (const Row *row : sections.rows("demands", "label src dest bw"))
        demands.push_back({row->cells[0], sections.router(*row, 1, routers),
                           sections.router(*row, 2, routers), sections.rate(*row, 3)});
    return demands;
}

} // namespace frrte::planner
