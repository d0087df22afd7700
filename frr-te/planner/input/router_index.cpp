// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/router_index.h"

#include "planner/input/quantity.h"

#include <fmt/core.h>

namespace frrte::planner {

std::string folded(std::string_view name)
{
    const std::string spaced = with_plain_spaces(lower_case(without_accents(name)));
    std::string key;
    for (const std::string_view word : split(spaced, " _\n"))
        key.append(key.empty() ? "" : " ").append(word);
    // What a sentence or a list has left at its end.
    const std::size_t last = key.find_last_not_of(".,;: ");
    return last == npos ? key : key.substr(0, last + 1);
}

RouterIndex::RouterIndex(const Network &network) : network_(network)
{
    const auto nodes = network.topology.nodes();
    for (NodeId id = 0; id < nodes.size(); ++id)
        exact_.emplace(nodes[id].name, id);
    for (NodeId id = 0; id < nodes.size(); ++id) {
        const std::string &file_id = network.file_ids[id];
        exact_.emplace(file_id, id);
        if (network.has_address(id))
            exact_.emplace(to_string(nodes[id].router_id), id);
        // Also without the id that makes a name unique, or that REPETITA puts in front of it.
        std::string_view name = nodes[id].name;
        folded_[folded(name)].push_back(id);
        if (name.ends_with("#" + file_id))
            folded_[folded(name.substr(0, name.size() - file_id.size() - 1))].push_back(id);
        else if (name.starts_with(file_id + "_"))
            folded_[folded(name.substr(file_id.size() + 1))].push_back(id);
    }
}

std::optional<NodeId> RouterIndex::find(std::string_view name) const
{
    if (const auto found = exact_.find(std::string(name)); found != exact_.end())
        return found->second;
    if (const auto found = folded_.find(folded(name));
        found != folded_.end() && found->second.size() == 1)
        return found->second.front();
    // A spreadsheet may have made "3.0" of 3.
    if (const auto number = parse_plain_number(name))
        if (const auto found = exact_.find(fmt::format("{}", *number)); found != exact_.end())
            return found->second;
    return std::nullopt;
}

std::optional<Pair> RouterIndex::find_pair(std::string_view names) const
{
    for (auto colon = names.find(':'); colon != npos; colon = names.find(':', colon + 1)) {
        const auto from = find(names.substr(0, colon));
        const auto to = find(names.substr(colon + 1));
        if (from && to)
            return Pair{*from, *to};
    }
    return std::nullopt;
}

NodeId RouterIndex::at(std::string_view name, std::string_view where) const
{
    if (const auto id = find(name))
        return *id;
    const auto name_of = [&](NodeId id) { return cited(network_.topology.node(id).name); };
    if (const auto found = folded_.find(folded(name)); found != folded_.end())
        throw InputError(fmt::format("{}: several routers are called {}; write {} or {}", where,
                                     cited(name), name_of(found->second[0]),
                                     name_of(found->second[1])));
    for (NodeId id = 0; id < network_.topology.nodes().size() && !name.empty(); ++id)
        if (folded(network_.topology.node(id).name).find(folded(name)) != npos)
            throw InputError(fmt::format("{}: {} has no router {}; is it {}?", where, network_.file,
                                         cited(name), name_of(id)));
    throw InputError(fmt::format("{}: {} has no router {}; it has names such as {} and {}", where,
                                 network_.file, cited(name), name_of(0), name_of(1)));
}

} // namespace frrte::planner
