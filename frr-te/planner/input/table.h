// SPDX-License-Identifier: GPL-2.0-or-later
// Text in rows and cells: RFC 4180, and what spreadsheets make of it.
#pragma once

#include "planner/input/text.h"

#include <functional>

namespace frrte::planner {

constexpr char blank_delimited = ' ';
constexpr char undelimited = '\n';

struct Row {
    std::size_t line = 0;
    std::vector<std::string> cells; // trimmed, and without the empty ones at the end
    bool is_comment = false;        // it began with #

    std::string_view cell(std::size_t column) const
    {
        return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
    }
};

struct Table {
    char delimiter = ',';
    std::vector<Row> rows; // none is empty
};

char detect_delimiter(std::string_view text);

using NameTest = std::function<bool(std::string_view)>;

// A row that starts with # is a comment, unless its first cell is a name: one that also stands in
// another column, or that passes the test.
Table read_table(const TextFile &file, char delimiter, const NameTest &is_name = {});

} // namespace frrte::planner
