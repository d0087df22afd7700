// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/attributed_graph.h"

#include "planner/cli/console.h"
#include "planner/input/edge_attributes.h"
#include "planner/input/network_builder.h"

#include <fmt/core.h>

#include <cmath>
#include <numbers>
#include <set>

namespace frrte::planner {
namespace {

using Edge = AttributedGraph::Edge;

std::optional<Position> position_of(const AttributedGraph::Vertex &vertex, bool is_geographic)
{
    const auto coordinate = [&](Words names) {
        return parse_plain_number(replaced(vertex.find(names), ",", "."));
    };
    const auto across = is_geographic ? coordinate({"longitude", "lon", "lng"}) : coordinate({"x"});
    const auto up = is_geographic ? coordinate({"latitude", "lat"}) : coordinate({"y"});
    if (!across || !up)
        return std::nullopt;
    return Position{*across, *up};
}

// Along the great circle, at the speed of light in fibre.
double fibre_delay_us(Position from, Position to)
{
    constexpr double earth_radius_km = 6371;
    constexpr double microseconds_per_km = 5;
    constexpr double degree = std::numbers::pi / 180;
    const double cosine = std::sin(from.y * degree) * std::sin(to.y * degree) +
                          std::cos(from.y * degree) * std::cos(to.y * degree) *
                              std::cos(from.x * degree - to.x * degree);
    return std::acos(std::clamp(cosine, -1.0, 1.0)) * earth_radius_km * microseconds_per_km;
}

// Nothing where each edge says it. Others are one-way if each has its reverse, and two-way if none
// has.
std::optional<LinkRows> detect_link_rows(const AttributedGraph &graph, const TextFile &file)
{
    using enum AttributedGraph::Directions;
    std::set<std::pair<std::string_view, std::string_view>> ends;
    for (const Edge &edge : graph.edges)
        ends.emplace(edge.source, edge.target);
    const Edge *paired = nullptr;
    const Edge *single = nullptr;
    for (const Edge &edge : graph.edges)
        if (edge.source != edge.target)
            (ends.contains({edge.target, edge.source}) ? paired : single) = &edge;
    if (graph.directions == stated && paired && !single &&
        std::ranges::none_of(graph.edges, &Edge::is_directed))
        file.refuse(paired->line,
                    "the graph is not directed, but lists every link in both directions; say what "
                    "an edge is with --links one-way or --links two-way");
    if (graph.directions != listed)
        return std::nullopt;
    if (paired && single)
        file.refuse(single->line,
                    fmt::format("this link is listed in one direction, and the one on line {} in "
                                "both; say what each is with --links one-way or --links two-way",
                                paired->line));
    assume(file.path, paired ? "links are one-way, as each is listed in both directions (--links)"
                             : "links run both ways, each way at the whole speed (--links)");
    return paired ? LinkRows::one_way : LinkRows::two_way;
}

class GraphReader {
public:
    GraphReader(const AttributedGraph &graph, const TextFile &file, const InputSettings &settings)
        : graph_(graph), file_(file), settings_(settings), builder_(file, settings),
          attributes_(graph, file, settings),
          link_rows_(settings.link_rows ? settings.link_rows : detect_link_rows(graph, file))
    {
    }

    Network read()
    {
        survey();
        for (const AttributedGraph::Vertex &vertex : graph_.vertices)
            builder_.add_router(vertex.id,
                                Node{.name = std::string(vertex.find({"label", "name"}))},
                                position_of(vertex, is_geographic_), vertex.line);
        const std::vector<const Edge *> edges = working_edges();
        for (const Edge *edge : edges)
            add_links(*edge);
        builder_.advise_on_speeds(attributes_.speed_advice());
        Network network = builder_.finish();
        attributes_.report();
        warn_of_missing(edges, &EdgeAttributes::metric, "metric, though others do; it gets 1");
        if (!is_geographic_)
            warn_of_missing(edges, &EdgeAttributes::delay_us, "delay, though others do; it gets 0");
        warn_of_directions(edges);
        return network;
    }

private:
    bool is_directed(const Edge &edge) const
    {
        return link_rows_ ? link_rows_ == LinkRows::one_way : edge.is_directed;
    }

    void survey()
    {
        is_geographic_ = std::any_of(graph_.vertices.begin(), graph_.vertices.end(),
                                     [](const auto &vertex) { return position_of(vertex, true); });
        std::set<std::string> names;
        for (const Edge &edge : graph_.edges) {
            names.insert(attributes_.name(edge));
            // Metrics are whole numbers. Weights with fractions keep their proportions.
            if (std::fmod(attributes_.metric(edge).value_or(1), 1) != 0)
                metric_scale_ = 1000;
        }
        if (metric_scale_ != 1)
            assume(file_.path, "metrics have fractions, so all count a thousand times");
        if (std::ranges::none_of(graph_.edges, [&](const Edge &edge) {
                return attributes_.metric(edge).has_value();
            }))
            assume(file_.path, "every link has the metric 1, so the IGP takes the fewest hops");
        has_link_names_ = !names.contains("") && names.size() == graph_.edges.size();
    }

    // An IGP uses no link that is down in either direction. Parallel ones pair up in their order.
    std::vector<const Edge *> working_edges() const
    {
        using Place = std::tuple<std::string_view, std::string_view, std::size_t>;
        std::map<Place, std::size_t> counts;
        std::vector<Place> places;
        std::set<Place> down;
        std::set<std::string_view> dead_routers;
        for (const AttributedGraph::Vertex &vertex : graph_.vertices)
            if (const auto state = vertex.find({"status", "state"});
                parse_state(state) == false && !is_digit(state[0]))
                dead_routers.insert(vertex.id);
        for (const Edge &edge : graph_.edges) {
            const std::size_t count = counts[{edge.source, edge.target, 0}]++;
            places.emplace_back(edge.source, edge.target, count);
            if (!attributes_.is_down(edge) && !dead_routers.contains(edge.source) &&
                !dead_routers.contains(edge.target))
                continue;
            down.insert(places.back());
            if (is_directed(edge))
                down.emplace(edge.target, edge.source, count);
        }
        std::vector<const Edge *> edges;
        SkippedLines skipped(file_, "link that is down", "links that are down");
        for (std::size_t at = 0; at < places.size(); ++at)
            if (down.contains(places[at]))
                skipped.add(graph_.edges[at].line);
            else
                edges.push_back(&graph_.edges[at]);
        skipped.report();
        return edges;
    }

    // Among real values, the default would draw traffic to that link.
    void warn_of_missing(const std::vector<const Edge *> &edges,
                         std::optional<double> (EdgeAttributes::*value)(const Edge &) const,
                         const std::string &what) const
    {
        const auto has = [&](const Edge *edge) { return (attributes_.*value)(*edge).has_value(); };
        const auto missing = std::ranges::find_if_not(edges, has);
        if (missing != edges.end() && std::ranges::any_of(edges, has))
            warn(file_.where((*missing)->line) + ": this link has no " + what);
    }

    void warn_of_directions(const std::vector<const Edge *> &edges) const
    {
        std::set<std::pair<std::string_view, std::string_view>> ends;
        for (const Edge *edge : edges)
            ends.emplace(edge->source, edge->target);
        const auto has_reverse = [&](const Edge *edge) {
            return edge->source != edge->target && ends.contains({edge->target, edge->source});
        };
        const auto paired = std::ranges::find_if(edges, has_reverse);
        if (settings_.link_rows == LinkRows::two_way && paired != edges.end())
            warn(file_.where((*paired)->line) + ": this link is also listed the other way round, "
                                                "and with --links two-way counts twice");
        if (!link_rows_ && paired == edges.end() && std::ranges::all_of(edges, &Edge::is_directed))
            warn(file_.path + ": every link runs one way only; if they carry both ways, give "
                              "--links two-way");
    }

    double delay_us(const Edge &edge, const Link &link) const
    {
        if (const auto stated = attributes_.delay_us(edge))
            return *stated;
        const auto &from = builder_.position(link.from);
        const auto &to = builder_.position(link.to);
        if (!is_geographic_ || !from || !to)
            return 0;
        assume(file_.path, "delays are those of fibre along the great circle");
        return fibre_delay_us(*from, *to);
    }

    void add_links(const Edge &edge)
    {
        Link link;
        link.from = builder_.router(edge.source, edge.line);
        link.to = builder_.router(edge.target, edge.line);
        if (has_link_names_)
            link.name = attributes_.name(edge);
        const auto capacity = attributes_.capacity(edge);
        if (capacity && capacity->is_zero() && !settings_.default_capacity && link.from != link.to)
            file_.refuse(edge.line, "this link has a speed of 0; state its speed, or leave it out");
        link.set_capacity(capacity ? *capacity : builder_.default_capacity());
        link.reservable = attributes_.reservable(edge, link.capacity).value_or(link.capacity);
        const auto whole = [&](double weight) {
            return builder_.metric(std::round(weight * metric_scale_), edge.line);
        };
        const double metric = attributes_.metric(edge).value_or(1);
        link.igp_metric = whole(metric);
        link.te_metric = whole(attributes_.te_metric(edge).value_or(metric));
        link.delay_us = builder_.delay(delay_us(edge, link), edge.line);
        const std::vector<std::string> risks = attributes_.risks(edge);
        builder_.add_link(link, edge.line, risks);
        if (!is_directed(edge)) {
            std::swap(link.from, link.to);
            builder_.add_link(link, edge.line, risks);
        }
    }

    const AttributedGraph &graph_;
    const TextFile &file_;
    const InputSettings &settings_;
    NetworkBuilder builder_;
    EdgeAttributes attributes_;
    std::optional<LinkRows> link_rows_;
    bool is_geographic_ = false;
    bool has_link_names_ = false;
    double metric_scale_ = 1;
};

} // namespace

void AttributedGraph::Element::add(std::string_view name, std::string_view value)
{
    value = trimmed(value);
    if (!value.empty() && !name.empty())
        attributes.push_back({std::string(name), std::string(value)});
}

std::string_view AttributedGraph::Element::find(Words names) const
{
    for (const std::string_view name : names)
        for (const Attribute &attribute : attributes)
            if (lower_case(attribute.name) == name)
                return attribute.value;
    return {};
}

Network build_network(const AttributedGraph &graph, const TextFile &file,
                      const InputSettings &settings)
{
    return GraphReader(graph, file, settings).read();
}

} // namespace frrte::planner
