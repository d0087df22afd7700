// SPDX-License-Identifier: GPL-2.0-or-later
// A line that a router printed, with values after labels: "TE Metric:10, IGP Metric:10".
#pragma once

#include "core/ids.h"
#include "planner/input/text.h"

namespace frrte::planner {

class PrintedLine {
public:
    // All lines of a file, without indentation and a pager's prompts.
    static std::vector<PrintedLine> all_of(const TextFile &file);

    std::size_t number() const { return number_; }
    std::string_view text() const { return text_; }

    // What follows the label and its colon, up to the next comma. A label starts the line or
    // follows a comma, and matches in any case.
    std::optional<std::string_view> value(std::string_view label) const;
    // These leave the target as it is if the line has no such label.
    void read(std::string_view label, Address &target) const;
    void read(std::string_view label, std::uint32_t &target) const;
    void read(std::string_view label, std::optional<Bandwidth> &target) const;
    void read(std::string_view label, Bandwidth &target) const;

private:
    PrintedLine(const TextFile &file, std::size_t number, std::string_view text)
        : file_(&file), number_(number), text_(with_plain_spaces(text))
    {
    }
    [[noreturn]] void refuse(std::string_view label, std::string_view expected) const;

    const TextFile *file_;
    std::size_t number_;
    std::string text_;
};

} // namespace frrte::planner
