// SPDX-License-Identifier: GPL-2.0-or-later
// The network as a weather map: each half of a cable shows the load that leaves that end.
#include "planner/cables.h"
#include "planner/input/text.h"
#include "planner/report/layout.h"
#include "planner/report/markup.h"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <numeric>

namespace frrte::planner {
namespace {

struct Band {
    double up_to;
    const char *colour;
    const char *label;
};

// Darker as well as redder, so that the order survives colour blindness and printing.
constexpr std::array<Band, 5> bands{{
    {0.25, "#c9d3de", "up to 25%"},
    {0.50, "#7fb8dd", "to 50%"},
    {0.75, "#f2c14e", "to 75%"},
    {overloaded_above, "#ec7f2b", "to 100%"},
    {HUGE_VAL, "#b3122e", "overloaded"},
}};

// Beside a router: to the left or right of it, and how far down.
constexpr std::array<Position, 8> name_places{
    {{0, -12}, {0, 12}, {1, 0}, {-1, 0}, {1, -9}, {-1, -9}, {1, 9}, {-1, 9}}};

// Maps of up to this many routers stand side by side. Larger ones get the page's whole width.
constexpr std::size_t most_routers_of_small_map = 50;
constexpr double margin = 24;

struct Box {
    double left, top, right, bottom;

    bool overlaps(const Box &other) const
    {
        return left < other.right && other.left < right && top < other.bottom && other.top < bottom;
    }
};

class Drawing {
public:
    explicit Drawing(const Network &network)
        : topology_(network.topology), at_(lay_out(network)), bends_(topology_.links().size()),
          width_(is_large() ? 1200 : 580)
    {
        fit_to_page();
        bend_parallel_cables();
        for (const Link &link : topology_.links())
            fastest_ = std::max(fastest_, link.capacity);
        fineness_ = std::clamp(9 / std::sqrt(static_cast<double>(at_.size())), 0.3, 1.0);
        routers_ = draw_routers() + draw_labels();
    }

    bool is_large() const { return at_.size() > most_routers_of_small_map; }

    std::string draw(const NetworkView &view) const
    {
        // The fullest links are drawn last, on top.
        std::vector<LinkId> order(view.utilization.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(), [&](LinkId a, LinkId b) {
            return view.utilization[a] < view.utilization[b];
        });
        std::string links;
        for (const LinkId link : order)
            links += draw_link(link, view);
        return fmt::format(
            R"(<figure><figcaption><span>{0}</span></figcaption><svg class="network" )"
            R"(viewBox="0 0 {1} {2:.0f}" role="img" aria-label="{0}" )"
            R"(style="--radius:{5:.1f}">)"
            R"(<g><g fill="none">{3}</g>{4}</g></svg></figure>)",
            escaped(view.title), width_, height_, links, routers_, 4 * fineness_);
    }

private:
    void fit_to_page()
    {
        Position extent{1e-9, 1e-9};
        for (const Position at : at_)
            extent = {std::max(extent.x, at.x), std::max(extent.y, at.y)};
        const double tallest = is_large() ? 800 : 500;
        const double scale =
            std::min((width_ - 2 * margin) / extent.x, (tallest - 2 * margin) / extent.y);
        height_ = extent.y * scale + 2 * margin;
        for (Position &at : at_)
            at = {(width_ - extent.x * scale) / 2 + at.x * scale, height_ - margin - at.y * scale};
    }

    void bend_parallel_cables()
    {
        std::map<std::pair<NodeId, NodeId>, int> seen;
        for (const Cable &cable : find_cables(topology_)) {
            const Link &forward = topology_.link(cable.forward);
            const int place = seen[std::minmax(forward.from, forward.to)]++;
            const int bend = (place % 2 == 0 ? -place : place + 1) * 6;
            for (const LinkId id : cable.links())
                bends_[id] = topology_.link(id).from < topology_.link(id).to ? bend : -bend;
        }
    }

    std::string draw_link(LinkId id, const NetworkView &view) const
    {
        const Link &link = topology_.link(id);
        const Position from = at_[link.from];
        const Position span{at_[link.to].x - from.x, at_[link.to].y - from.y};
        const double bend = bends_[id] / std::max(std::hypot(span.x, span.y), 1.0) / 2;
        const Position aside{-span.y * bend, span.x * bend};

        const double load = view.utilization[id];
        const bool is_down = std::count(view.failed.begin(), view.failed.end(), id) > 0;
        const bool is_interrupted = std::ranges::count(view.interrupted, id) > 0;
        const std::string state =
            is_down ? "failed"
                    : fmt::format("{} of {}{}", percent(load), to_short_string(link.capacity),
                                  is_interrupted ? ", failed for a time" : "");
        const auto *band = std::find_if(bands.begin(), bands.end() - 1,
                                        [&](const Band &band) { return load <= band.up_to; });
        const double thickness = fineness_ * (2 + 3 * std::sqrt(link.capacity / fastest_));
        return fmt::format(
            R"(<path data-key="{}" d="M{:.1f} {:.1f}q{:.1f} {:.1f} {:.1f} {:.1f}" stroke="{}" )"
            R"(style="--width:{:.1f}"{}><title>{} to {}: {}</title></path>)",
            selection_key("link", id), from.x, from.y, span.x / 4 + aside.x, span.y / 4 + aside.y,
            span.x / 2 + aside.x, span.y / 2 + aside.y, band->colour, thickness,
            is_down          ? R"( class="failed")"
            : is_interrupted ? R"( class="interrupted")"
                             : "",
            escaped(topology_.node(link.from).name), escaped(topology_.node(link.to).name), state);
    }

    std::string draw_routers() const
    {
        std::string svg;
        for (NodeId node = 0; node < at_.size(); ++node)
            svg += fmt::format(R"(<circle data-key="{}" cx="{:.1f}" cy="{:.1f}" r="{:.1f}">)"
                               "<title>{}</title></circle>",
                               selection_key("router", node), at_[node].x, at_[node].y,
                               4 * fineness_, escaped(topology_.node(node).name));
        return svg;
    }

    // The best connected routers choose first. A name that fits nowhere waits for a zoom.
    std::string draw_labels() const
    {
        constexpr std::size_t most_labels = 300;
        std::vector<NodeId> order(at_.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(), [&](NodeId a, NodeId b) {
            return topology_.links_from(a).size() > topology_.links_from(b).size();
        });
        std::vector<Box> taken;
        for (const Position at : at_)
            taken.push_back({at.x - 4, at.y - 4, at.x + 4, at.y + 4});

        std::string svg;
        for (std::size_t rank = 0; rank < order.size(); ++rank) {
            const NodeId node = order[rank];
            const auto place = rank < most_labels ? place_name(node, taken) : std::nullopt;
            svg += fmt::format(
                R"(<text data-router="{}" x="{:.1f}" y="{:.1f}" text-anchor="middle"{}>{}</text>)",
                node, place.value_or(at_[node]).x, place.value_or(at_[node]).y + 4,
                place ? "" : R"( class="crowded")", escaped(topology_.node(node).name));
        }
        return svg;
    }

    std::optional<Position> place_name(NodeId node, std::vector<Box> &taken) const
    {
        const double half =
            3.35 * static_cast<double>(without_accents(topology_.node(node).name).size());
        for (const auto [side, down] : name_places) {
            const double x =
                std::max(half, std::min(at_[node].x + side * (half + 7), width_ - half));
            const double y = at_[node].y + down;
            const Box box{x - half, y - 6, x + half, y + 6};
            if (std::ranges::none_of(taken,
                                     [&](const Box &other) { return box.overlaps(other); })) {
                taken.push_back(box);
                return Position{x, y};
            }
        }
        return std::nullopt;
    }

    const Topology &topology_;
    std::vector<Position> at_;
    std::vector<double> bends_;
    double width_;
    Bandwidth fastest_;
    double height_ = 0;
    double fineness_ = 1;
    std::string routers_;
};

} // namespace

nlohmann::json map_data(const Topology &topology, const std::vector<NetworkView> &views)
{
    using nlohmann::json;
    json data;
    for (const Band &band : bands)
        data["bands"].push_back({std::min(band.up_to, 2.0), band.colour});
    for (const auto [side, down] : name_places)
        data["namePlaces"].push_back({side, down});
    for (const Node &node : topology.nodes())
        data["routers"].push_back(node.name);
    for (LinkId id = 0; id < topology.links().size(); ++id) {
        const Link &link = topology.link(id);
        const auto reverse = topology.reverse_of(id);
        data["links"].push_back(
            {link.name, link.from, link.to, link.capacity.bps(),
             link.igp_metric == unrouted_metric ? json() : json(std::max(link.igp_metric, 1U)),
             link.delay_us, reverse ? json(*reverse) : json()});
    }
    for (const NetworkView &view : views)
        data["views"].push_back({{"title", view.title}, {"loads", view.utilization}});
    return data;
}

std::string draw_networks(const Network &network, const std::vector<NetworkView> &views)
{
    const Drawing drawing(network);
    std::string html =
        drawing.is_large() ? R"(<div class="row maps large">)" : R"(<div class="row maps">)";
    for (const NetworkView &view : views)
        html += drawing.draw(view);
    html += R"(</div><div class="legend">)";
    for (const Band &band : bands)
        html +=
            fmt::format(R"(<span><i style="background:{}"></i>{}</span>)", band.colour, band.label);
    return html + "<span>Each half of a link shows the load that leaves that end. Dashed links "
                  "have failed.</span></div>\n";
}

} // namespace frrte::planner
