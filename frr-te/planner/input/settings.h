// SPDX-License-Identifier: GPL-2.0-or-later
// What the user says about files that do not say it themselves, and how large a file may be.
#pragma once

#include "core/bandwidth.h"
#include "core/names.h"

#include <cstddef>
#include <vector>

namespace frrte::planner {

constexpr std::size_t max_file_bytes = std::size_t{128} << 20;
constexpr std::size_t max_cells = 20'000'000;
constexpr std::size_t max_routers = 10'000;
constexpr std::size_t max_links = 200'000;
constexpr std::size_t max_demands = 1'000'000;

enum class DecimalMark { point, comma };
constexpr Names<DecimalMark, 2> decimal_mark_names{{
    {DecimalMark::point, "point"},
    {DecimalMark::comma, "comma"},
}};

enum class LinkRows { one_way, two_way };
constexpr Names<LinkRows, 2> link_rows_names{{
    {LinkRows::one_way, "one-way"},
    {LinkRows::two_way, "two-way"},
}};

// What a column may hold.
enum class Role {
    source,
    destination,
    name,
    capacity,
    members,
    reservable,
    metric,
    te_metric,
    delay,
    status,
    srlg,
    bandwidth,
    unit,
    time,
    traffic_class,
    ignore,
};
constexpr Names<Role, 16> role_names{{
    {Role::source, "source"},
    {Role::destination, "destination"},
    {Role::name, "name"},
    {Role::capacity, "capacity"},
    {Role::members, "members"},
    {Role::reservable, "reservable"},
    {Role::metric, "metric"},
    {Role::te_metric, "te-metric"},
    {Role::delay, "delay"},
    {Role::status, "status"},
    {Role::srlg, "srlg"},
    {Role::bandwidth, "bandwidth"},
    {Role::unit, "unit"},
    {Role::time, "time"},
    {Role::traffic_class, "class"},
    {Role::ignore, "ignore"},
}};

struct ColumnMapping {
    Role role = Role::ignore;
    std::string heading;
};

struct InputSettings {
    std::string encoding; // of files that are neither UTF-8 nor marked
    std::optional<DecimalMark> decimal_mark;
    std::optional<double> unit;          // bit/s of a bare number, in demands and series
    std::optional<double> capacity_unit; // the same in topologies
    std::optional<Bandwidth> default_capacity;
    std::optional<LinkRows> link_rows;
    std::vector<ColumnMapping> mappings;
    std::string format;      // of the topology, if its content is not to tell
    std::string time;        // which of several matrices to read
    std::string column;      // of a load series: a heading, or a number from 1
    bool is_counter = false; // a load series counts up
};

} // namespace frrte::planner
