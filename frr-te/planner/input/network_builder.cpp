// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/network_builder.h"

#include "planner/cli/console.h"

#include <fmt/core.h>

#include <cmath>

namespace frrte::planner {
namespace {

// Both are 24-bit fields (RFC 5305, RFC 7471).
constexpr std::uint32_t max_metric = (1U << 24) - 1;
constexpr std::uint32_t max_delay = (1U << 24) - 1;

} // namespace

NetworkBuilder::NetworkBuilder(const TextFile &file, const InputSettings &settings)
    : file_(file), settings_(settings)
{
    network_.file = file.path;
}

void NetworkBuilder::add_router(const std::string &id, Node node, std::optional<Position> position,
                                std::size_t line)
{
    if (nodes_.size() == max_routers)
        file_.refuse(line, fmt::format("more than the limit of {} routers", max_routers));
    if (id.empty())
        file_.refuse(line, "a router has no id");
    if (!by_id_.emplace(id, static_cast<NodeId>(nodes_.size())).second)
        file_.refuse(line, fmt::format("a second router has the id {}", cited(id)));
    if (node.name.empty())
        node.name = id;
    nodes_.push_back(std::move(node));
    network_.positions.push_back(position);
    network_.file_ids.push_back(id);
}

NodeId NetworkBuilder::router(const std::string &id, std::size_t line) const
{
    const auto found = by_id_.find(id);
    if (found == by_id_.end())
        file_.refuse(line,
                     fmt::format("a link ends at {}, which is no router of this file", cited(id)));
    return found->second;
}

void NetworkBuilder::add_link(Link link, std::size_t line, const std::vector<std::string> &risks)
{
    if (link.from == link.to)
        return assume(file_.path, "a link from a router to itself carries nothing");
    if (links_.size() == max_links)
        file_.refuse(line, fmt::format("more than the limit of {} one-way links", max_links));
    if (link.capacity.is_zero() && link.traffic_engineered) {
        link.set_capacity(default_capacity());
        if (link.capacity.is_zero() && links_without_speed_++ == 0) {
            first_without_speed_ = links_.size();
            line_without_speed_ = line;
        }
    }
    link.load = LinkLoad::idle(link.capacity, link.reservable);
    for (const std::string &risk : risks)
        network_.risks[risk].push_back(static_cast<LinkId>(links_.size()));
    links_.push_back(std::move(link));
}

Bandwidth NetworkBuilder::default_capacity() const
{
    if (settings_.default_capacity)
        assume(file_.path,
               "a link that states no speed has " + to_short_string(*settings_.default_capacity));
    return settings_.default_capacity.value_or(Bandwidth());
}

std::uint32_t NetworkBuilder::metric(double value, std::size_t line) const
{
    if (value < 1 || value > max_metric || value != std::floor(value))
        file_.refuse(line, fmt::format("the metric {} is not a whole number from 1 to {}", value,
                                       max_metric));
    return static_cast<std::uint32_t>(value);
}

std::uint32_t NetworkBuilder::delay(double microseconds, std::size_t line) const
{
    if (microseconds < 0)
        file_.refuse(line, "the delay is negative");
    return static_cast<std::uint32_t>(std::lround(std::min<double>(microseconds, max_delay)));
}

void NetworkBuilder::name_routers()
{
    std::unordered_map<std::string, int> bearers;
    for (const Node &node : nodes_)
        ++bearers[node.name];
    for (NodeId id = 0; id < nodes_.size(); ++id) {
        std::string &name = nodes_[id].name;
        if (bearers[name] == 1)
            continue;
        do
            name += "#" + network_.file_ids[id];
        while (!bearers.emplace(name, 1).second);
    }
}

Network NetworkBuilder::finish()
{
    if (links_.empty())
        file_.refuse(0, "the topology has no links");
    name_routers();
    if (links_without_speed_ > 0) {
        const Link &link = links_[first_without_speed_];
        file_.refuse(line_without_speed_,
                     fmt::format("the link from {} to {} has no speed ({} of {} one-way links have "
                                 "none); {}",
                                 cited(nodes_[link.from].name), cited(nodes_[link.to].name),
                                 links_without_speed_, links_.size(),
                                 speed_advice_.empty()
                                     ? "give them one, as in --default-capacity 10G"
                                     : speed_advice_));
    }
    if (settings_.default_capacity && !speed_advice_.empty())
        warn(fmt::format("{}: links get the default speed; {}", file_.path, speed_advice_));

    for (const Node &node : nodes_)
        network_.topology.add_node(node);
    std::unordered_map<std::string, int> parallels;
    for (Link &link : links_) {
        if (link.name.empty()) {
            link.name = nodes_[link.from].name + "->" + nodes_[link.to].name;
            if (const int count = ++parallels[link.name]; count > 1)
                link.name += fmt::format("#{}", count);
        }
        network_.topology.add_link(std::move(link));
    }
    return std::move(network_);
}

} // namespace frrte::planner
