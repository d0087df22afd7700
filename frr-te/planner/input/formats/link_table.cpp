// SPDX-License-Identifier: GPL-2.0-or-later
// A table with one link a row, under headings such as source, destination and capacity.
#include "planner/cli/console.h"
#include "planner/input/attributed_graph.h"
#include "planner/input/columns.h"
#include "planner/input/formats/formats.h"
#include "planner/input/quantity.h"
#include "planner/input/router_index.h"

#include <fmt/core.h>

#include <set>

namespace frrte::planner {
namespace {

// A table does not declare its routers, so a second spelling would make a second router.
void unify_spellings(const TextFile &file, std::vector<AttributedGraph::Edge> &edges)
{
    std::unordered_map<std::string, std::string> first_spellings;
    std::set<std::string> reported;
    for (AttributedGraph::Edge &edge : edges)
        for (std::string *name : {&edge.source, &edge.target}) {
            const std::string &first = first_spellings.emplace(folded(*name), *name).first->second;
            if (*name != first && reported.insert(*name).second)
                warn(fmt::format("{}: {} is taken to be the router {}", file.where(edge.line),
                                 cited(*name), cited(first)));
            *name = first;
        }
}

// "pe-1" and "pe1" may be one router or two. "r1-11" and "r11-1" are two.
void warn_of_similar_names(const TextFile &file,
                           const std::vector<AttributedGraph::Vertex> &routers)
{
    std::unordered_map<std::string, std::string_view> by_letters;
    for (const AttributedGraph::Vertex &router : routers) {
        std::string letters;
        bool is_parted = false;
        for (const char character : folded(router.id)) {
            const bool is_letter = is_alphanumeric(character) || (character & 0x80) != 0;
            if (is_parted && is_digit(character) && !letters.empty() && is_digit(letters.back()))
                letters += ' ';
            letters.append(is_letter ? 1 : 0, character);
            is_parted = !is_letter;
        }
        if (const auto [first, is_new] = by_letters.emplace(letters, router.id); !is_new)
            warn(fmt::format(
                "{}: {} and {} differ only in punctuation, and are taken to be two routers",
                file.where(router.line), cited(router.id), cited(first->second)));
    }
}

// An export of several polls has each link once for each of them.
void warn_of_repeated_polls(const TextFile &file, const std::vector<AttributedGraph::Edge> &edges)
{
    std::map<std::pair<std::string_view, std::string_view>, std::string_view> times;
    for (const AttributedGraph::Edge &edge : edges) {
        const std::string_view time =
            edge.find({"time", "timestamp", "datetime", "date", "snapshot"});
        if (times.try_emplace({edge.source, edge.target}, time).first->second != time)
            return warn(
                file.where(edge.line) +
                ": these routers are joined at another time too, and "
                "each row counts as one more link; if it is the same one, give one time only");
    }
}

// In order of appearance; but numbered routers in numerical order, which matrices go by.
std::vector<AttributedGraph::Vertex> vertices_of(const std::vector<AttributedGraph::Edge> &edges)
{
    std::vector<AttributedGraph::Vertex> vertices;
    std::set<std::string_view> seen;
    for (const AttributedGraph::Edge &edge : edges)
        for (const std::string *id : {&edge.source, &edge.target})
            if (seen.insert(*id).second)
                vertices.push_back({{edge.line, {}}, *id});
    const auto number = [](const AttributedGraph::Vertex &vertex) {
        return parse_plain_number(vertex.id);
    };
    if (std::all_of(vertices.begin(), vertices.end(), number))
        std::stable_sort(vertices.begin(), vertices.end(),
                         [&](const auto &a, const auto &b) { return number(a) < number(b); });
    return vertices;
}

} // namespace

Network read_link_table(const TextFile &file, const InputSettings &settings)
{
    if (has_repetita_section(file, "demands"))
        file.refuse(0, "these are demands; the topology comes first");
    const Table table = read_table(file, detect_delimiter(file.text));
    const Row *headings = find_pair_headings(file, table, Subject::links, settings);
    if (!headings)
        refuse_other_format(
            file, fmt::format("not a topology in any of these formats: {}. A table needs the "
                              "headings from, to and capacity, or --map source=HEADING "
                              "--map destination=HEADING",
                              network_format_names()));
    Columns columns(file, *headings, Subject::links, settings);
    const std::size_t source = columns.take(Role::source).value_or(0);
    const std::size_t target = columns.take(Role::destination).value_or(0);

    AttributedGraph graph{.directions = AttributedGraph::Directions::listed,
                          .headings = headings->cells,
                          .headings_line = headings->line};
    graph.points_may_group = table.delimiter == ';';
    for (const Row *row : data_rows(file, table, headings, headings + 1)) {
        AttributedGraph::Edge edge{
            {row->line, {}}, std::string(row->cell(source)), std::string(row->cell(target))};
        if (edge.source.empty() || edge.target.empty())
            file.refuse(row->line, "a link needs both a source and a destination");
        if (graph.edges.size() == max_links)
            file.refuse(row->line, fmt::format("more than the limit of {} links", max_links));
        for (std::size_t column = 0; column < row->cells.size(); ++column)
            edge.add(headings->cells[column], row->cells[column]);
        graph.edges.push_back(std::move(edge));
    }
    unify_spellings(file, graph.edges);
    warn_of_repeated_polls(file, graph.edges);
    graph.vertices = vertices_of(graph.edges);
    warn_of_similar_names(file, graph.vertices);
    return build_network(graph, file, settings);
}

} // namespace frrte::planner
