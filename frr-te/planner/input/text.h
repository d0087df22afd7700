// SPDX-License-Identifier: GPL-2.0-or-later
// The one place that reads files. Whatever was saved comes out as UTF-8 with bare line feeds.
#pragma once

#include "planner/error.h"
#include "planner/input/settings.h"

#include <vector>

namespace frrte::planner {

constexpr std::size_t npos = std::string_view::npos;

struct TextFile {
    std::string path;
    std::string text;

    // From 1.
    std::size_t line_at(std::size_t offset) const;
    // "demands.csv:7", or the path alone for line 0.
    std::string where(std::size_t line) const;
    [[noreturn]] void refuse(std::size_t line, std::string_view cause) const;
};

// Rows that a reader leaves out, and tells the user of.
class SkippedLines {
public:
    SkippedLines(const TextFile &file, std::string_view one, std::string_view several)
        : file_(file), one_(one), several_(several)
    {
    }

    void add(std::size_t line) { first_ = count_++ == 0 ? line : first_; }
    void report() const;

private:
    const TextFile &file_;
    std::string_view one_;
    std::string_view several_;
    std::size_t first_ = 0;
    std::size_t count_ = 0;
};

// "-" is standard input.
TextFile read_text_file(const std::string &path, const InputSettings &settings);
// For formats that part their words by blanks. Text from a web page has non-breaking ones.
std::string with_plain_spaces(std::string_view text);

// Also takes off no-break and zero-width spaces.
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
std::string replaced(std::string_view text, std::string_view from, std::string_view to);
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

// With the empty ones, so that the index tells the line.
std::vector<std::string_view> lines_of(std::string_view text);
// "Łódź" as "Lodz". Letters of other scripts stay.
std::string without_accents(std::string_view text);

using Words = std::initializer_list<std::string_view>;
bool is_one_of(std::string_view word, Words words);

// "a, b and c", and cut short if there are very many.
std::string listed(const std::vector<std::string> &items);
// In quotes and cut short, for a message.
std::string cited(std::string_view text);
// "1 link" or "2 links".
std::string counted(std::size_t count, std::string_view noun);
// Without its folders.
std::string base_name(const std::string &path);

constexpr bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

constexpr bool is_alphanumeric(char character)
{
    return is_digit(character) || (character >= 'a' && character <= 'z') ||
           (character >= 'A' && character <= 'Z');
}

} // namespace frrte::planner
