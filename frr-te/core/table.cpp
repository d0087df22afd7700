// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/table.h"

#include <algorithm>
#include <fmt/core.h>

namespace frrte {
namespace {

// In UTF-8 characters, without the accents from U+0300 to U+033F, which sit on another.
std::size_t width_of(std::string_view text)
{
    return static_cast<std::size_t>(std::ranges::count_if(
        text, [](unsigned char byte) { return (byte & 0xC0) != 0x80 && byte != 0xCC; }));
}

// Addresses, paths, sentences and names such as 4_DE may start with a digit too.
bool is_number(std::string_view cell)
{
    return cell.empty() ||
           (cell.find_first_of("0123456789+-") == 0 && cell.find('_') == std::string_view::npos &&
            std::count(cell.begin(), cell.end(), '.') <= 1 &&
            std::count(cell.begin(), cell.end(), ' ') <= 1);
}

} // namespace

bool is_numeric_column(const Rows &rows, std::size_t column)
{
    return column > 0 && std::all_of(rows.begin() + 1, rows.end(), [&](const auto &row) {
               return column >= row.size() || is_number(row[column]);
           });
}

std::string format_table(const Rows &rows)
{
    std::vector<std::size_t> widths;
    for (const auto &row : rows) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column)
            widths[column] = std::max(widths[column], width_of(row[column]));
    }
    std::vector<bool> is_flush_right(widths.size());
    for (std::size_t column = 0; column < widths.size(); ++column)
        is_flush_right[column] = is_numeric_column(rows, column);

    std::string text;
    for (const auto &row : rows) {
        std::string line;
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string padding(widths[column] - width_of(row[column]), ' ');
            const std::string cell = printable(row[column]);
            line += is_flush_right[column] ? padding + cell : cell + padding;
            line += "  ";
        }
        line.erase(line.find_last_not_of(' ') + 1);
        text += line + '\n';
    }
    return text;
}

std::string percent(double share)
{
    return fmt::format("{:.1f}%", 100 * share);
}

std::string printable(std::string_view text)
{
    std::string shown;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const auto byte = static_cast<unsigned char>(text[at]);
        const bool is_c1 = byte == 0xC2 && at + 1 < text.size() && (text[at + 1] & 0xE0) == 0x80;
        at += is_c1 ? 1 : 0;
        shown += byte < ' ' || byte == 0x7F || is_c1 ? ' ' : text[at];
    }
    return shown;
}

} // namespace frrte
