// SPDX-License-Identifier: GPL-2.0-or-later
// The model files of pyNTM: several tables, each under a line that names it. Their rates have no
// unit, and are taken to be Mbit/s.
#include "planner/cli/console.h"
#include "planner/input/attributed_graph.h"
#include "planner/input/formats/formats.h"
#include "planner/input/table.h"

#include <fmt/core.h>

#include <set>

namespace frrte::planner {
namespace {

constexpr double pyntm_unit = 1e6;

std::string table_name_in(std::string_view line)
{
    const auto words = split(trimmed(line), " \t,;|\"");
    const std::string name = words.size() == 1 ? lower_case(words[0]) : "";
    return name.ends_with("_table") ? name : "";
}

// The file with all other lines left empty, so that errors name the right one.
TextFile only_table(const TextFile &file, std::string_view wanted)
{
    TextFile part{file.path, ""};
    bool is_wanted = false;
    for (const std::string_view line : lines_of(file.text)) {
        if (const std::string name = table_name_in(line); !name.empty())
            is_wanted = name == wanted;
        else if (is_wanted)
            part.text += line;
        part.text += '\n';
    }
    return part;
}

std::vector<AttributedGraph::Element> pyntm_rows(const TextFile &file, std::string_view name)
{
    const TextFile part = only_table(file, name);
    const Table table = read_table(part, detect_delimiter(part.text));
    std::vector<AttributedGraph::Element> rows;
    for (const Row &row : table.rows) {
        const Row &headings = table.rows.front();
        if (&row == &headings || row.is_comment || row.cells == headings.cells)
            continue;
        if (row.cells.size() > headings.cells.size())
            file.refuse(row.line, fmt::format("{} cells under {} headings", row.cells.size(),
                                              headings.cells.size()));
        rows.push_back({row.line, {}});
        for (std::size_t column = 0; column < row.cells.size(); ++column)
            rows.back().add(lower_case(headings.cells[column]), row.cells[column]);
    }
    return rows;
}

AttributedGraph::Edge pyntm_interface(const AttributedGraph::Element &row, const TextFile &file)
{
    AttributedGraph::Edge edge{row, std::string(row.find({"node_object_name"})),
                               std::string(row.find({"remote_node_object_name"})), true};
    if (edge.source.empty() || edge.target.empty())
        file.refuse(row.line,
                    "an interface needs a node_object_name and a remote_node_object_name");
    const bool has_rsvp =
        !is_one_of(lower_case(row.find({"rsvp_enabled"})), {"false", "f", "no", "0"});
    std::erase_if(edge.attributes, [](const AttributedGraph::Attribute &attribute) {
        return is_one_of(attribute.name,
                         {"node_object_name", "remote_node_object_name", "circuit_id",
                          "rsvp_enabled", "percent_reservable_bandwidth"});
    });
    const std::string share(has_rsvp ? row.find({"percent_reservable_bandwidth"}) : "0");
    edge.add("reservable", share.empty() ? "" : share + '%');
    return edge;
}

} // namespace

bool is_pyntm(const TextFile &file)
{
    return std::ranges::any_of(
        lines_of(std::string_view(file.text).substr(0, 65536)), [](std::string_view line) {
            return is_one_of(table_name_in(line), {"interfaces_table", "demands_table"});
        });
}

Network read_pyntm_network(const TextFile &file, const InputSettings &settings)
{
    std::vector<AttributedGraph::Element> interfaces = pyntm_rows(file, "interfaces_table");
    // Parallel links pair up in their order.
    std::ranges::stable_sort(interfaces, {},
                             [](const auto &row) { return row.find({"circuit_id"}); });
    AttributedGraph graph;
    std::set<std::string> names;
    const auto add_node = [&](const AttributedGraph::Element &row, const std::string &name) {
        if (names.insert(name).second)
            graph.vertices.push_back({row, name});
    };
    // Its "lon" and "lat" may be any grid, so they give no delays.
    for (const AttributedGraph::Element &row : pyntm_rows(file, "nodes_table"))
        add_node({row.line,
                  {{"x", std::string(row.find({"lon"}))}, {"y", std::string(row.find({"lat"}))}}},
                 std::string(row.find({"name"})));
    for (const AttributedGraph::Element &row : interfaces) {
        const AttributedGraph::Edge &edge = graph.edges.emplace_back(pyntm_interface(row, file));
        add_node({row.line, {}}, edge.source);
        add_node({row.line, {}}, edge.target);
    }
    if (trimmed(only_table(file, "rsvp_lsp_table").text).find('\n') != npos)
        note(file.path + ": its RSVP_LSP_TABLE is ignored; a plan starts from the IGP alone");
    InputSettings own = settings;
    if (!settings.capacity_unit)
        assume(file.path, "speeds are in Mbit/s (--capacity-unit)");
    own.capacity_unit = settings.capacity_unit.value_or(pyntm_unit);
    return build_network(graph, file, own);
}

std::vector<Demand> read_pyntm_demands(const TextFile &file, const Network &network,
                                       const InputSettings &settings)
{
    InputSettings own = settings;
    if (!settings.unit)
        assume(file.path, "traffic is in Mbit/s (--unit)");
    own.unit = settings.unit.value_or(pyntm_unit);
    return read_demand_table(only_table(file, "demands_table"), network, own);
}

} // namespace frrte::planner
