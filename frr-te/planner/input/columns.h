// SPDX-License-Identifier: GPL-2.0-or-later
// Which column of a table, or which attribute of a graph's edges, holds what.
#pragma once

#include "planner/input/heading.h"
#include "planner/input/table.h"

namespace frrte::planner {

// The same heading may mean one thing over links and another over traffic.
enum class Subject { links, traffic };

class Columns {
public:
    Columns(const TextFile &file, const Row &headings, Subject subject,
            const InputSettings &settings);

    // The columns that may have this role and have no other yet, the likeliest first.
    std::vector<std::size_t> candidates(Role role) const;
    // Gives the role to the likeliest. Throws if two are as likely and a wrong guess would matter.
    std::optional<std::size_t> take(Role role);
    void assign(std::size_t column, Role role) { roles_[column] = role; }

    const Heading &heading(std::size_t column) const { return headings_[column]; }
    std::size_t size() const { return headings_.size(); }
    std::size_t line() const { return line_; }
    // Those without a role, unless the user said to ignore them.
    std::vector<std::size_t> unused() const;

    // "--map capacity='Link size'"
    std::string advice(Role role, std::size_t column) const;
    // Says what was read from where, unless every heading is plain and was used.
    void report() const;

private:
    std::optional<std::size_t> rank(Role role, std::size_t column) const;

    const TextFile &file_;
    std::size_t line_;
    Subject subject_;
    const InputSettings &settings_;
    std::vector<Heading> headings_;
    std::vector<std::optional<Role>> mapped_;
    std::vector<std::optional<Role>> roles_;
};

// The first row that names a source and a destination column; titles may stand above it.
const Row *find_pair_headings(const TextFile &file, const Table &table, Subject subject,
                              const InputSettings &settings);

// "Total", "Grand total" or "Paris subtotal".
bool is_total(std::string_view cell);

// The rows from `first` on, without comments, repeated headings and rows of totals.
std::vector<const Row *> data_rows(const TextFile &file, const Table &table, const Row *headings,
                                   const Row *first, const NameTest &is_router = {});

} // namespace frrte::planner
