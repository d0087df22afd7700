// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/edge_attributes.h"

#include "planner/cli/console.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace frrte::planner {
namespace {

Row headings_of(const AttributedGraph &graph, const TextFile &file)
{
    constexpr std::size_t most_attributes = 1000;
    Row row{graph.headings_line, graph.headings};
    std::set<std::string_view> seen(graph.headings.begin(), graph.headings.end());
    for (const AttributedGraph::Edge &edge : graph.edges)
        for (const AttributedGraph::Attribute &attribute : edge.attributes)
            if (seen.insert(attribute.name).second)
                row.cells.push_back(attribute.name);
    if (row.cells.size() > most_attributes)
        file.refuse(row.line, fmt::format("links have more than the limit of {} attributes",
                                          most_attributes));
    return row;
}

std::optional<bool> parse_truth(std::string_view text)
{
    const std::string word = lower_case(text);
    if (is_one_of(word, {"yes", "y", "true", "1", "1.0", "x"}))
        return true;
    return is_one_of(word, {"no", "n", "false", "0", "0.0"}) ? std::optional(false) : std::nullopt;
}

// In microseconds.
std::optional<double> parse_time_unit(std::string_view unit)
{
    if (is_one_of(unit, {"", "us", "\u00B5s", "\u03BCs", "usec", "microseconds"}))
        return 1;
    if (is_one_of(unit, {"ms", "msec", "millis", "milliseconds"}))
        return 1e3;
    if (is_one_of(unit, {"ns", "nsec", "nanoseconds"}))
        return 1e-3;
    if (is_one_of(unit, {"s", "sec", "seconds"}))
        return 1e6;
    return std::nullopt;
}

std::string time_unit_of(const Heading &heading)
{
    for (const std::string &word : heading.words)
        if (parse_time_unit(word))
            return word;
    return heading.key.ends_with("ms") ? "ms" : heading.remark;
}

} // namespace

std::optional<bool> parse_state(std::string_view text)
{
    std::string word = lower_case(text);
    std::erase_if(word, [](char letter) { return !is_alphanumeric(letter); });
    if (word.find("down") != npos || is_one_of(word, {"2",
                                                      "off",
                                                      "disabled",
                                                      "errdisabled",
                                                      "inactive",
                                                      "offline",
                                                      "failed",
                                                      "fault",
                                                      "faulty",
                                                      "broken",
                                                      "shut",
                                                      "notconnect",
                                                      "notconnected",
                                                      "disconnected",
                                                      "notpresent",
                                                      "outofservice",
                                                      "oos",
                                                      "planned",
                                                      "ordered",
                                                      "future",
                                                      "underconstruction",
                                                      "decommissioned",
                                                      "retired",
                                                      "ceased",
                                                      "cancelled",
                                                      "removed",
                                                      "maintenance"}))
        return false;
    if (is_one_of(word, {"up", "upup", "up1", "on", "ok", "enabled", "active", "online", "live",
                         "connected", "inservice", "operational", "production", "current", "full"}))
        return true;
    return parse_truth(text);
}

EdgeAttributes::EdgeAttributes(const AttributedGraph &graph, const TextFile &file,
                               const InputSettings &settings)
    : graph_(graph), file_(file), settings_(settings),
      columns_(file, headings_of(graph, file), Subject::links, settings),
      numbers_(file, settings, graph.points_may_group)
{
    assign_roles();
    for (const Edge &edge : graph.edges)
        for (const Role role :
             {Role::capacity, Role::reservable, Role::metric, Role::te_metric, Role::delay})
            if (const auto value = find(role, edge))
                numbers_.observe(value->text);
}

void EdgeAttributes::assign_roles()
{
    const bool is_table = !graph_.headings.empty();
    const auto assign = [&](std::size_t column, Role role) {
        columns_.assign(column, role);
        by_role_[role].push_back(column);
    };
    if (is_table) {
        columns_.take(Role::source);
        columns_.take(Role::destination);
    }
    for (const Role role : {Role::unit, Role::reservable, Role::capacity, Role::members,
                            Role::te_metric, Role::metric, Role::delay, Role::name}) {
        if (const auto column = columns_.take(role))
            assign(*column, role);
        // Another attribute counts for the edges that lack the likeliest.
        for (const std::size_t other : columns_.candidates(role))
            if (!is_table && by_role_.contains(role) &&
                std::ranges::any_of(graph_.edges, [&](const Edge &edge) {
                    return !find(role, edge) && !value_in(edge, other).empty();
                }))
                assign(other, role);
    }
    for (const std::size_t column : columns_.candidates(Role::srlg))
        assign(column, Role::srlg);
    // A column headed "state" may as well hold Texas.
    for (const std::size_t column : columns_.candidates(Role::status))
        if (any_value(column, [](std::string_view text) { return parse_state(text).has_value(); }))
            assign(column, Role::status);

    const bool lacks_speeds = std::ranges::any_of(
        graph_.edges, [&](const Edge &edge) { return !find(Role::capacity, edge); });
    for (const std::string_view key : {"linklabel", "linktype", "label"})
        for (std::size_t column = 0; column < columns_.size() && lacks_speeds; ++column)
            if (columns_.heading(column).key == key && any_value(column, [](std::string_view text) {
                    return find_speed(text).has_value();
                })) {
                columns_.assign(column, Role::capacity);
                descriptions_.push_back(column);
            }
}

std::string_view EdgeAttributes::value_in(const Edge &edge, std::size_t column) const
{
    const auto found = std::ranges::find(edge.attributes, columns_.heading(column).text,
                                         &AttributedGraph::Attribute::name);
    return found == edge.attributes.end() || is_gap(found->value) ? std::string_view()
                                                                  : found->value;
}

bool EdgeAttributes::any_value(std::size_t column, bool (*test)(std::string_view)) const
{
    return std::ranges::any_of(graph_.edges,
                               [&](const Edge &edge) { return test(value_in(edge, column)); });
}

std::optional<EdgeAttributes::Value> EdgeAttributes::find(Role role, const Edge &edge) const
{
    if (const auto columns = by_role_.find(role); columns != by_role_.end())
        for (const std::size_t column : columns->second)
            if (const std::string_view text = value_in(edge, column); !text.empty())
                return Value{&columns_.heading(column), text};
    return std::nullopt;
}

Bandwidth EdgeAttributes::speed(const Value &value, const Edge &edge) const
{
    if (const auto described = find_speed(value.text); described && !is_quantity(value.text))
        return *described;
    Heading heading = *value.heading;
    if (heading.key == "linkspeedraw") {
        heading.unit = 1;
    } else if (heading.key == "ifhighspeed") { // RFC 2863
        heading.unit = 1e6;
    } else if (const auto unit = find(Role::unit, edge)) {
        heading.unit = parse_unit(unit->text);
        heading.remark = heading.unit ? "" : unit->text;
    }
    return numbers_.bandwidth(
        value.text,
        unit_under(heading, settings_.capacity_unit, "--capacity-unit", file_, edge.line),
        edge.line);
}

std::optional<Bandwidth> EdgeAttributes::capacity(const Edge &edge) const
{
    const auto members = find(Role::members, edge);
    const double count = members ? numbers_.number(members->text, edge.line) : 1;
    if (count < 0)
        file_.refuse(edge.line, "the number of members is negative");
    if (const auto value = find(Role::capacity, edge))
        return speed(*value, edge) * count;
    for (const std::size_t column : descriptions_)
        if (const auto described = find_speed(value_in(edge, column)))
            return *described * count;
    return std::nullopt;
}

std::optional<Bandwidth> EdgeAttributes::reservable(const Edge &edge, Bandwidth capacity) const
{
    const auto value = find(Role::reservable, edge);
    if (!value)
        return std::nullopt;
    if (!value->text.ends_with('%') && !is_one_of(value->heading->remark, {"%", "pct", "percent"}))
        return speed(*value, edge);
    return (capacity * (numbers_.number(replaced(value->text, "%", ""), edge.line) / 100))
        .at_least_zero();
}

std::optional<double> EdgeAttributes::metric(const Edge &edge) const
{
    const auto value = find(Role::metric, edge);
    return value ? numbers_.number(value->text, edge.line) : te_metric(edge);
}

std::optional<double> EdgeAttributes::te_metric(const Edge &edge) const
{
    const auto value = find(Role::te_metric, edge);
    return value ? std::optional(numbers_.number(value->text, edge.line)) : std::nullopt;
}

// The unit stands in the cell or in the heading. Without one, it is microseconds.
std::optional<double> EdgeAttributes::delay_us(const Edge &edge) const
{
    const auto delay = find(Role::delay, edge);
    if (!delay)
        return std::nullopt;
    const std::size_t end = delay->text.find_last_of("0123456789") + 1;
    std::string unit = lower_case(trimmed(delay->text.substr(end)));
    if (end == 0 || !parse_time_unit(unit))
        file_.refuse(edge.line, fmt::format("{} is not a delay, such as 5 ms", cited(delay->text)));
    if (unit.empty())
        unit = time_unit_of(*delay->heading);
    if (unit.empty())
        assume(file_.path, "a delay without a unit is in microseconds");
    const auto microseconds = parse_time_unit(unit);
    if (!microseconds)
        file_.refuse(edge.line,
                     fmt::format("{} is not a unit of delay; write us, ms or s", cited(unit)));
    const double ways = delay->heading->has({"rtt", "round", "roundtrip"}) ? 2 : 1;
    return numbers_.number(delay->text.substr(0, end), edge.line) * *microseconds / ways;
}

std::string EdgeAttributes::name(const Edge &edge) const
{
    const auto value = find(Role::name, edge);
    return value ? std::string(value->text) : "";
}

std::vector<std::string> EdgeAttributes::risks(const Edge &edge) const
{
    std::vector<std::string> groups;
    if (!by_role_.contains(Role::srlg))
        return groups;
    for (const std::size_t column : by_role_.at(Role::srlg))
        for (const std::string_view part : split(value_in(edge, column), ",;|\n")) {
            // "duct 7" is one group, and "100 200" two.
            const auto words = split(part, " ");
            if (std::ranges::all_of(words, [](auto word) { return is_digit(word.back()); }))
                groups.insert(groups.end(), words.begin(), words.end());
            else
                groups.emplace_back(trimmed(part));
        }
    return groups;
}

bool EdgeAttributes::is_down(const Edge &edge) const
{
    if (!by_role_.contains(Role::status))
        return false;
    return std::ranges::any_of(by_role_.at(Role::status), [&](std::size_t column) {
        const std::string_view text = value_in(edge, column);
        const Heading &heading = columns_.heading(column);
        const auto is_up = parse_state(text);
        if (!is_up && !text.empty())
            warn(fmt::format("{}: {} is neither up nor down; the link is taken to be up",
                             file_.where(edge.line), cited(text)));
        if (heading.has({"down", "disabled", "shutdown", "failed"}) && !heading.has({"up"}) &&
            parse_truth(text))
            return *parse_truth(text);
        return is_up == false;
    });
}

void EdgeAttributes::report() const
{
    columns_.report();
    for (const auto &[role, columns] : by_role_)
        for (const std::size_t column : columns)
            if (!any_value(column, [](std::string_view text) { return !text.empty(); }))
                warn(fmt::format("{}: no link has a value under {}",
                                 file_.where(graph_.headings_line),
                                 cited(columns_.heading(column).text)));
}

std::string EdgeAttributes::speed_advice() const
{
    const auto may_be_speed = [](std::string_view text) {
        return find_speed(text) || (is_quantity(text) && text.size() > 1);
    };
    if (by_role_.contains(Role::capacity) || !descriptions_.empty())
        return "";
    for (const std::size_t column : columns_.unused())
        if (any_value(column, may_be_speed) &&
            !columns_.heading(column).has({"id", "key", "dist", "distance", "length", "km"}))
            return fmt::format(
                "if {} holds it, give {}, and if not, {}", cited(columns_.heading(column).text),
                columns_.advice(Role::capacity, column), columns_.advice(Role::ignore, column));
    return "";
}

} // namespace frrte::planner
