// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/table.h"

#include "planner/input/quantity.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <span>

namespace frrte::planner {
namespace {

// A spreadsheet's error in the first cell must not hide its row.
bool is_comment(std::string_view line)
{
    constexpr std::array errors{"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
    return line.starts_with('#') &&
           std::ranges::none_of(errors, [&](const char *error) { return line.starts_with(error); });
}

// Excel's own hint, a first line such as "sep=;".
std::optional<char> declared_delimiter(std::string_view text)
{
    if (text.size() > 5 && lower_case(text.substr(0, 4)) == "sep=" && text[5] == '\n')
        return text[4];
    return std::nullopt;
}

class Scanner {
public:
    Scanner(const TextFile &file, char delimiter, const NameTest &is_name)
        : file_(file), is_name_(is_name), rest_(file.text)
    {
        delimiters_ = delimiter == blank_delimited ? " \t" : std::string(1, delimiter);
        cell_ends_ = delimiters_ + '\n';
    }

    bool is_done() const { return rest_.empty(); }

    Row next_row()
    {
        Row row{line_, {}, false};
        skip_padding();
        row.is_comment =
            is_comment(rest_) &&
            !(is_name_ && is_name_(trimmed(rest_.substr(0, rest_.find_first_of(cell_ends_)))));
        if (row.is_comment)
            rest_.remove_prefix(1);
        do
            add_cell(row, next_cell(!row.is_comment));
        while (take_one() != '\n');
        ++line_;
        while (!row.cells.empty() && row.cells.back().empty())
            row.cells.pop_back();
        return row;
    }

private:
    char take_one()
    {
        const char taken = rest_.empty() ? '\n' : rest_.front();
        rest_.remove_prefix(rest_.empty() ? 0 : 1);
        return taken;
    }

    std::string_view take_until(std::string_view ends)
    {
        const std::string_view taken = rest_.substr(0, rest_.find_first_of(ends));
        rest_.remove_prefix(taken.size());
        return taken;
    }

    void skip_padding()
    {
        while (rest_.starts_with(' ') || (rest_.starts_with('\t') && delimiters_ != "\t"))
            rest_.remove_prefix(1);
    }

    std::string next_cell(bool may_be_quoted)
    {
        skip_padding();
        if (rest_.starts_with("=\"")) // how Excel is told to keep a cell as text
            rest_.remove_prefix(1);
        std::string cell;
        while (may_be_quoted && rest_.starts_with('"')) {
            rest_.remove_prefix(1);
            cell += take_until("\"");
            if (take_one() != '"')
                file_.refuse(line_, "a quotation mark is never closed");
            if (rest_.starts_with('"'))
                cell += '"';
        }
        line_ += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
        cell += take_until(cell_ends_);
        return std::string(trimmed(cell));
    }

    void add_cell(Row &row, std::string cell)
    {
        if (++cells_ > max_cells)
            file_.refuse(line_, fmt::format("more than the limit of {} cells", max_cells));
        // Between blanks, "10 Gbps" and "load (Mbit/s)" are still one cell each.
        const bool continues =
            delimiters_.size() > 1 && !row.cells.empty() && !cell.empty() &&
            (cell[0] == '(' || cell[0] == '[' ||
             (cell.size() > 2 && parse_unit(cell) && is_quantity(row.cells.back())));
        if (continues)
            row.cells.back().append(" ").append(cell);
        else
            row.cells.push_back(std::move(cell));
    }

    const TextFile &file_;
    const NameTest &is_name_;
    std::string_view rest_;
    std::string delimiters_;
    std::string cell_ends_;
    std::size_t line_ = 1;
    std::size_t cells_ = 0;
};

bool occurs_unquoted(std::string_view line, char wanted)
{
    bool is_quoted = false;
    return std::any_of(line.begin(), line.end(), [&](char character) {
        is_quoted ^= character == '"';
        return character == wanted && !is_quoted;
    });
}

// Like lines, but a line break in a quoted cell ends none.
std::vector<std::string_view> records_of(std::string_view text)
{
    std::vector<std::string_view> records;
    bool is_open = false;
    for (const std::string_view line : split(text, "\n")) {
        if (!is_open && (trimmed(line).empty() || is_comment(line)))
            continue;
        if (is_open)
            records.back() = {records.back().begin(), line.end()};
        else
            records.push_back(line);
        // An inch mark inside a cell opens nothing.
        for (auto at = line.find('"'); at != npos; at = line.find('"', at + 1))
            is_open = !is_open && (at == 0 || !is_alphanumeric(line[at - 1]));
    }
    return records;
}

std::string_view without_brackets(std::string_view cell)
{
    const bool has_brackets = cell.size() >= 2 &&
                              (cell.starts_with('(') || cell.starts_with('[')) &&
                              (cell.ends_with(')') || cell.ends_with(']'));
    return has_brackets ? trimmed(cell.substr(1, cell.size() - 2)) : cell;
}

// Shorter units of rate, such as "M" and "GE", could be routers.
bool is_unit(std::string_view cell)
{
    const std::string_view text = without_brackets(cell);
    return (text.size() > 2 && parse_unit(text)) ||
           is_one_of(lower_case(text), {"ms", "msec", "us", "usec", "\u00B5s", "\u03BCs", "s", "km",
                                        "%", "bytes", "octets"});
}

// Headings may have their units in a row of their own, which this joins to them.
bool add_units(Row &headings, const Row &row)
{
    const auto says_nothing = [](const std::string &cell) {
        return is_gap(cell) ||
               is_one_of(lower_case(cell), {"$", "\u20AC", "#", "unit", "units", "name", "text"});
    };
    const auto fits = [&](const std::string &cell) {
        return says_nothing(cell) || is_unit(cell) ||
               (row.cells[0].empty() && std::ranges::any_of(row.cells, is_unit) &&
                std::ranges::none_of(cell, is_digit));
    };
    if (headings.is_comment || row.is_comment || row.cells.size() > headings.cells.size() ||
        !std::ranges::all_of(row.cells, fits) || std::ranges::any_of(headings.cells, is_quantity))
        return false;
    for (std::size_t column = 0; column < row.cells.size(); ++column)
        if (!says_nothing(row.cells[column]))
            headings.cells[column] += fmt::format(" ({})", without_brackets(row.cells[column]));
    return true;
}

Table scan(const TextFile &file, char delimiter, const NameTest &is_name)
{
    Table table{delimiter, {}};
    Scanner scanner(file, delimiter, is_name);
    if (declared_delimiter(file.text))
        scanner.next_row();
    while (!scanner.is_done())
        if (Row row = scanner.next_row();
            !row.cells.empty() && (table.rows.empty() || !add_units(table.rows.back(), row)))
            table.rows.push_back(std::move(row));
    return table;
}

} // namespace

char detect_delimiter(std::string_view text)
{
    if (const auto declared = declared_delimiter(text))
        return *declared;
    const auto lines = records_of(text.substr(0, 100'000));
    // Titles stand at the top, so the later half of the lines shows the delimiter best.
    const auto later = std::span(lines).subspan(lines.size() / 2);
    for (const char delimiter : {';', '\t', '|', ','}) {
        const auto holding = std::count_if(later.begin(), later.end(), [&](std::string_view line) {
            return occurs_unquoted(trimmed(line), delimiter);
        });
        if (holding > 0 && 2 * static_cast<std::size_t>(holding) >= later.size())
            return delimiter;
    }
    return blank_delimited;
}

Table read_table(const TextFile &file, char delimiter, const NameTest &is_name)
{
    Table table = scan(file, delimiter, is_name);
    std::set<std::string, std::less<>> names;
    for (const Row &row : table.rows)
        for (const std::string &cell : row.cells)
            if (cell.size() > 1 && cell[0] == '#' && cell[1] != '#')
                names.insert(cell);
    if (names.empty() || is_name)
        return table;
    return scan(file, delimiter, [&](std::string_view name) { return names.contains(name); });
}

} // namespace frrte::planner
