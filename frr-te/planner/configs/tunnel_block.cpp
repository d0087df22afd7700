// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/configs/tunnel_block.h"

#include "planner/safe_names.h"

#include <fmt/core.h>

#include <algorithm>

namespace frrte::planner {
namespace {

// In the order in which they are written: traffic enters last.
constexpr std::array planned_commands{"destination", "bandwidth", "path", "autoroute", "route"};

std::string_view command_of(std::string_view key)
{
    return key.substr(0, key.find(' '));
}

void add_line(TunnelBlock &tunnel, std::vector<std::string_view> words)
{
    const bool is_negated = words[0] == "no" && words.size() > 1;
    if (is_negated)
        words.erase(words.begin());
    std::string line;
    for (const std::string_view word : words)
        line.append(line.empty() ? "" : " ").append(word);
    const bool is_one_of_many = is_one_of(words[0], {"path", "route"}) && words.size() > 1;
    tunnel
        .lines[is_one_of_many ? fmt::format("{} {}", words[0], words[1]) : std::string(words[0])] =
        is_negated ? "" : line;
}

std::string block_commands(const TunnelBlock &planned, const TunnelBlock &present, Extent extent)
{
    const bool is_whole = extent == Extent::everything;
    // Reservations that go make room for those that come.
    std::string text;
    for (const auto &[key, line] : present.lines)
        if (planned.line(key).empty() && (is_whole || !line.empty()))
            text += fmt::format("  no {}\n", key);
    for (const char *command : planned_commands)
        for (const auto &[key, line] : planned.lines)
            if (command_of(key) == command && (is_whole || line != present.line(key)))
                text += fmt::format("  {}\n", line);
    return text.empty() ? "" : fmt::format(" tunnel {}\n{} exit\n", planned.name, text);
}

} // namespace

std::string TunnelBlock::line(const std::string &key) const
{
    const auto found = lines.find(key);
    return found == lines.end() ? "" : found->second;
}

bool TunnelBlock::looks_planned() const
{
    // A block without a destination is one of changes.
    const bool may_have_routes =
        line("autoroute") == "autoroute destination" || line("destination").empty();
    return line("bandwidth").find("auto") == npos &&
           std::ranges::all_of(lines, [&](const auto &line) {
               const std::string_view command = command_of(line.first);
               return std::ranges::count(planned_commands, command) > 0 &&
                      (command != "route" || may_have_routes);
           });
}

TunnelSection parse_tunnels(std::string_view config)
{
    TunnelSection section;
    bool is_in_router = false;
    bool is_in_tunnel = false;
    for (const std::string_view line : split(config, "\n")) {
        const auto words = split(line, " \t");
        if (words.empty() || words[0].starts_with('!'))
            continue;
        if (words[0] == "router" || words[0] == "interface" || words[0] == "end") {
            is_in_router = words.size() == 2 && words[1] == "mpls-te";
            is_in_tunnel = false;
            section.has_other_lines |= !is_in_router;
        } else if (words[0] == "exit") {
            is_in_tunnel = false;
        } else if (is_in_router && words.size() == 2 && words[0] == "tunnel") {
            section.tunnels.push_back({std::string(words[1])});
            is_in_tunnel = true;
        } else if (is_in_router && words.size() == 3 && words[0] == "no" && words[1] == "tunnel") {
            section.tunnels.push_back({.name = std::string(words[2]), .is_removal = true});
            is_in_tunnel = false;
        } else if (is_in_tunnel) {
            add_line(section.tunnels.back(), words);
        } else {
            section.has_mesh |= is_in_router && words[0] == "mesh";
            section.has_other_lines = true;
        }
    }
    return section;
}

std::string tunnel_commands(std::vector<TunnelBlock> planned,
                            const std::vector<TunnelBlock> &present, Extent extent)
{
    SafeNames names;
    std::map<std::string, const TunnelBlock *> by_destination;
    for (const TunnelBlock &tunnel : present) {
        if (!tunnel.is_removal)
            names.add(tunnel.name);
        if (!tunnel.is_removal && tunnel.looks_planned())
            by_destination.emplace(tunnel.line("destination"), &tunnel);
    }
    const TunnelBlock absent;
    std::string text;
    std::set<std::string> kept;
    for (TunnelBlock &tunnel : planned) {
        const auto match = by_destination.find(tunnel.line("destination"));
        const bool is_new = match == by_destination.end();
        tunnel.name = is_new ? names.add(tunnel.name) : match->second->name;
        kept.insert(tunnel.name);
        text += block_commands(tunnel, is_new ? absent : *match->second, extent);
    }
    std::string removals;
    for (const TunnelBlock &tunnel : present)
        if (tunnel.looks_planned() && !kept.contains(tunnel.name) &&
            (extent == Extent::everything || !tunnel.is_removal))
            removals += fmt::format(" no tunnel {}\n", tunnel.name);
    return removals + text;
}

} // namespace frrte::planner
