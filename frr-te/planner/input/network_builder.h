// SPDX-License-Identifier: GPL-2.0-or-later
// What the readers of all topology formats share: limits, checks and unique names.
#pragma once

#include "planner/input/network.h"
#include "planner/input/text.h"

namespace frrte::planner {

class NetworkBuilder {
public:
    NetworkBuilder(const TextFile &file, const InputSettings &settings);

    // A router without a name is named by its id.
    void add_router(const std::string &id, Node node, std::optional<Position> position,
                    std::size_t line);
    bool has_router(const std::string &id) const { return by_id_.contains(id); }
    NodeId router(const std::string &id, std::size_t line) const;
    const std::optional<Position> &position(NodeId id) const { return network_.positions[id]; }

    // Drops a link from a router to itself. A TE link without a capacity gets the default one.
    void add_link(Link link, std::size_t line, const std::vector<std::string> &risks = {});
    // For a link that states no speed; zero if the user has given none.
    Bandwidth default_capacity() const;
    // What to suggest for links without a speed, where a default would hide what the file says.
    void advise_on_speeds(std::string advice) { speed_advice_ = std::move(advice); }
    std::uint32_t metric(double value, std::size_t line) const;
    std::uint32_t delay(double microseconds, std::size_t line) const;

    Network finish();

private:
    void name_routers();

    const TextFile &file_;
    const InputSettings &settings_;
    Network network_;
    std::vector<Node> nodes_;
    std::vector<Link> links_;
    std::unordered_map<std::string, NodeId> by_id_;
    std::string speed_advice_;
    std::size_t links_without_speed_ = 0;
    std::size_t first_without_speed_ = 0;
    std::size_t line_without_speed_ = 0;
};

} // namespace frrte::planner
