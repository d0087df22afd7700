// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/columns.h"

#include "planner/cli/console.h"
#include "planner/input/quantity.h"

#include <fmt/core.h>

#include <algorithm>

namespace frrte::planner {
namespace {

// The rank of a heading that only resembles the names of a role.
constexpr std::size_t resembling = 100;

std::optional<std::size_t> rank_among(const Heading &heading, Words names, bool resembles = false)
{
    // The empty name stands for a heading that is only a unit.
    const auto *found = std::ranges::find(names, heading.key);
    if (found != names.end() && (!heading.key.empty() || heading.unit))
        return 1 + (found - names.begin());
    return resembles ? std::optional(resembling) : std::nullopt;
}

// "Source site", or for links also "A end" and "node1".
bool names_end(const Heading &heading, Words plain, Words sides, Subject subject)
{
    std::string rest = heading.key;
    for (const std::string_view noun : {"hostname", "name", "endpoint", "device", "router", "node",
                                        "site", "side", "host", "city", "pop", "end"})
        rest = replaced(rest, noun, "");
    return is_one_of(rest, plain) ||
           (subject == Subject::links && rest != heading.key && is_one_of(rest, sides));
}

bool is_reservable(const Heading &heading)
{
    return heading.has({"reservable", "rsv", "resv", "subscription"}) ||
           (heading.has({"rsvp"}) && heading.has({"bandwidth", "bw"}));
}

bool resembles_capacity(const Heading &heading)
{
    return heading.has({"capacity", "capacities", "cap", "bandwidth", "bw", "speed", "linerate"}) &&
           !is_reservable(heading) &&
           !heading.has({"used",        "usage",     "utilized", "utilised",   "utilization",
                         "utilisation", "available", "avail",    "free",       "spare",
                         "remaining",   "residual",  "reserved", "unreserved", "traffic",
                         "load",        "peak",      "cost",     "unit",       "units",
                         "planned",     "reverse",   "%",        "pct",        "percent"});
}

// A cost may as well be money.
bool resembles_metric(const Heading &heading)
{
    return heading.has({"metric", "metrics", "cost", "costs", "weight", "weights", "igp", "isis",
                        "ospf"}) &&
           heading.has_only({"metric",    "metrics", "cost",    "costs", "weight", "weights",
                             "igp",       "isis",    "is",      "ospf",  "ospfv2", "link",
                             "interface", "if",      "routing", "admin", "wide",   "level",
                             "l1",        "l2",      "1",       "2",     "value",  "ip"});
}

bool is_money(const Heading &heading)
{
    return heading.has({"cost", "costs"}) && !heading.remark.empty() &&
           !is_one_of(heading.remark, {"igp", "ospf", "isis", "is-is", "metric"});
}

std::optional<std::size_t> rank_of(Role role, const Heading &heading, Subject subject)
{
    switch (role) {
    case Role::source:
        return rank_among(heading,
                          {"source", "src", "from", "origin", "ingress", "head", "headend"},
                          names_end(heading, {"source", "src", "from", "origin", "ingress"},
                                    {"a", "1", "local"}, subject));
    case Role::destination:
        return rank_among(
            heading, {"destination", "dest", "dst", "to", "target", "egress", "tail", "tailend"},
            names_end(heading, {"destination", "dest", "dst", "to", "target", "egress"},
                      {"b", "z", "2", "remote"}, subject));
    case Role::capacity:
        return rank_among(
            heading,
            {"linkspeedraw", "capacity", "bandwidth", "bw", "speed", "linkspeed", "rate", ""},
            resembles_capacity(heading) || is_one_of(heading.key, {"linerate", "bitrate"}));
    case Role::reservable:
        return rank_among(heading, {"reservable"}, is_reservable(heading));
    case Role::metric:
        if (is_money(heading))
            return std::nullopt;
        return rank_among(heading, {"igpmetric", "metric", "cost", "ospfcost", "ospf", "weight"},
                          resembles_metric(heading));
    case Role::te_metric:
        return rank_among(heading, {"temetric", "tecost", "teweight", "mplstemetric"});
    case Role::delay:
        return rank_among(
            heading, {"delay", "delayus", "delayms", "latency", "latencyus", "latencyms"},
            heading.has({"delay", "latency", "rtt"}) && !heading.has({"variation", "jitter"}));
    case Role::name:
        return subject == Subject::links
                   ? rank_among(heading, {"name", "link", "linkname", "linkid", "id", "label",
                                          "circuitid", "circuit"})
                   : rank_among(heading, {"name", "label", "tunnel", "id"});
    case Role::status:
        return rank_among(heading, {"status"},
                          heading.has({"status", "state", "enabled", "active", "up", "down",
                                       "disabled", "shutdown", "failed", "operational"}) ||
                              is_one_of(heading.key, {"inservice", "oper", "admin"}));
    case Role::srlg:
        return rank_among(heading, {"srlg", "srlgs"}, heading.has({"srlg", "srlgs", "risk"}));
    case Role::bandwidth:
        return rank_among(heading,
                          {"bandwidth", "bw", "rate", "load", "traffic", "utilized", "demand",
                           "volume", "value", "size", ""},
                          (heading.unit && !resembles_capacity(heading)) || heading.amount ||
                              (heading.has({"bandwidth", "bw", "rate", "load", "traffic"}) &&
                               !heading.has({"class", "type", "id", "name", "unit", "units"})));
    case Role::unit:
        return rank_among(heading, {"unit", "units", "linkspeedunits"},
                          heading.has({"unit", "units"}) &&
                              heading.has({"capacity", "bandwidth", "bw", "speed", "rate"}));
    case Role::time:
        return rank_among(heading,
                          {"time", "timestamp", "datetime", "date", "step", "sample", "second",
                           "seconds", "interval", "index", "epoch", "t"},
                          heading.has({"time", "timestamp", "date"}) ||
                              is_one_of(heading.key, {"ts", "hour", "day", "week", "month",
                                                      "minute", "period", "slot", "snapshot"}));
    case Role::traffic_class:
        return rank_among(heading, {"class", "trafficclass", "serviceclass", "classofservice",
                                    "cos", "qos", "phb", "dscp"});
    case Role::members: // the capacity beside it may be a member's or the bundle's
    case Role::ignore:
        break;
    }
    return std::nullopt;
}

bool is_heading_of(const ColumnMapping &mapping, const Heading &heading)
{
    const std::string wanted = lower_case(trimmed(mapping.heading));
    return lower_case(heading.text) == wanted || heading.key == wanted;
}

// The roles that only this kind of table has.
bool is_role_of(Subject subject, Role role)
{
    if (role == Role::bandwidth || role == Role::time || role == Role::traffic_class)
        return subject == Subject::traffic;
    return subject == Subject::links && role != Role::source && role != Role::destination &&
           role != Role::name && role != Role::unit && role != Role::ignore;
}

bool names_both_ends(const TextFile &file, const Row &row, Subject subject,
                     const InputSettings &settings)
{
    const Columns columns(file, row, subject, settings);
    return !columns.candidates(Role::source).empty() &&
           !columns.candidates(Role::destination).empty();
}

bool is_row_of_totals(const Row &row, const NameTest &is_router)
{
    for (std::size_t column = 0; column < std::min<std::size_t>(row.cells.size(), 3); ++column) {
        const std::string &cell = row.cells[column];
        if (is_quantity(cell) && column > 0)
            return false;
        const bool is_sum = column == 0 && lower_case(cell) == "sum" &&
                            (row.cell(1).empty() || is_quantity(row.cell(1)));
        // The third column may be a remark.
        if ((is_sum || (is_total(cell) && (column < 2 || cell.find(' ') == npos))) &&
            !(is_router && is_router(cell)))
            return true;
    }
    return false;
}

} // namespace

Columns::Columns(const TextFile &file, const Row &headings, Subject subject,
                 const InputSettings &settings)
    : file_(file), line_(headings.line), subject_(subject), settings_(settings),
      mapped_(headings.cells.size()), roles_(headings.cells.size())
{
    for (const std::string &cell : headings.cells)
        headings_.push_back(parse_heading(cell));
    const Subject other = subject == Subject::links ? Subject::traffic : Subject::links;
    for (const ColumnMapping &mapping : settings.mappings)
        for (std::size_t column = 0; column < size(); ++column)
            if (is_heading_of(mapping, headings_[column]) && !is_role_of(other, mapping.role))
                mapped_[column] = mapping.role;
}

std::optional<std::size_t> Columns::rank(Role role, std::size_t column) const
{
    if (mapped_[column])
        return mapped_[column] == role ? std::optional<std::size_t>(0) : std::nullopt;
    return rank_of(role, headings_[column], subject_);
}

std::vector<std::size_t> Columns::candidates(Role role) const
{
    std::vector<std::size_t> found;
    for (std::size_t column = 0; column < size(); ++column)
        if (!roles_[column] && rank(role, column))
            found.push_back(column);
    std::ranges::stable_sort(found, {}, [&](std::size_t column) { return rank(role, column); });
    return found;
}

std::optional<std::size_t> Columns::take(Role role)
{
    const std::vector<std::size_t> found = candidates(role);
    for (const ColumnMapping &mapping : settings_.mappings)
        if (mapping.role == role && is_role_of(subject_, role) &&
            (found.empty() || !mapped_[found[0]]))
            file_.refuse(line_,
                         fmt::format("--map: there is no column {}", cited(mapping.heading)));
    if (found.empty())
        return std::nullopt;
    if (found.size() > 1 && rank(role, found[0]) == rank(role, found[1]) && role != Role::time) {
        if (role == Role::name || role == Role::delay)
            return std::nullopt;
        const std::string &first = headings_[found[0]].text;
        const std::string &second = headings_[found[1]].text;
        if (lower_case(first) == lower_case(second))
            file_.refuse(line_, fmt::format("two columns are headed {}; rename one", cited(first)));
        file_.refuse(line_,
                     fmt::format("both {} and {} could be the {}; choose, as in {}", cited(first),
                                 cited(second), name_of(role_names, role), advice(role, found[0])));
    }
    assign(found[0], role);
    return found[0];
}

std::vector<std::size_t> Columns::unused() const
{
    std::vector<std::size_t> found;
    for (std::size_t column = 0; column < size(); ++column)
        if (!roles_[column] && mapped_[column] != Role::ignore && !headings_[column].text.empty())
            found.push_back(column);
    return found;
}

std::string Columns::advice(Role role, std::size_t column) const
{
    return fmt::format("--map {}={}", name_of(role_names, role), cited(headings_[column].text));
}

void Columns::report() const
{
    std::vector<std::string> used;
    bool has_guess = false;
    for (std::size_t column = 0; column < size(); ++column)
        if (const auto role = roles_[column]) {
            used.push_back(
                fmt::format("{} as {}", cited(headings_[column].text), name_of(role_names, *role)));
            has_guess |= rank(*role, column).value_or(resembling) == resembling;
        }
    std::vector<std::string> ignored;
    for (const std::size_t column : unused())
        ignored.push_back(cited(headings_[column].text));
    if (has_guess || !ignored.empty())
        note(fmt::format("{}: read {}{}; --map changes this", file_.path,
                         used.empty() ? "no attribute" : listed(used),
                         ignored.empty() ? "" : "; ignored " + listed(ignored)));
}

const Row *find_pair_headings(const TextFile &file, const Table &table, Subject subject,
                              const InputSettings &settings)
{
    constexpr std::size_t most_title_rows = 50;
    for (std::size_t at = 0; at < std::min(table.rows.size(), most_title_rows); ++at) {
        const Row &row = table.rows[at];
        // A comment may hold them, if it stands right above data of its own width.
        const Row *next = at + 1 < table.rows.size() ? &row + 1 : nullptr;
        if (row.is_comment &&
            (!next || next->is_comment || next->cells.size() != row.cells.size() ||
             names_both_ends(file, *next, subject, settings)))
            continue;
        if (names_both_ends(file, row, subject, settings))
            return &row;
    }
    return nullptr;
}

bool is_total(std::string_view cell)
{
    const std::string lower = lower_case(cell);
    const auto words = split(lower, " :*");
    const auto is_total_word = [](std::string_view word) {
        return is_one_of(word, {"total", "totals", "subtotal", "sub-total", "grandtotal"});
    };
    return !words.empty() && (is_total_word(words.front()) || is_total_word(words.back()));
}

std::vector<const Row *> data_rows(const TextFile &file, const Table &table, const Row *headings,
                                   const Row *first, const NameTest &is_router)
{
    std::vector<const Row *> rows;
    SkippedLines totals(file, "row of totals", "rows of totals");
    SkippedLines comments(file, "row that starts with #", "rows that start with #");
    for (const Row *row = first; row != table.rows.data() + table.rows.size(); ++row) {
        if (headings && row->cells == headings->cells)
            continue;
        if (row->is_comment) {
            if (headings && row->cells.size() == headings->cells.size() &&
                std::ranges::any_of(row->cells, is_quantity))
                comments.add(row->line);
        } else if (is_row_of_totals(*row, is_router)) {
            totals.add(row->line);
        } else if (headings && row->cells.size() > headings->cells.size()) {
            file.refuse(row->line, fmt::format("{} cells under {} headings; put a value that holds "
                                               "the separator in quotation marks",
                                               row->cells.size(), headings->cells.size()));
        } else {
            rows.push_back(row);
        }
    }
    totals.report();
    comments.report();
    return rows;
}

} // namespace frrte::planner
