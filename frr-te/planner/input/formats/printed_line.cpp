// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/formats/printed_line.h"

#include "planner/input/quantity.h"

#include <fmt/core.h>

#include <charconv>

namespace frrte::planner {

std::vector<PrintedLine> PrintedLine::all_of(const TextFile &file)
{
    std::vector<PrintedLine> lines;
    for (std::string_view text : lines_of(file.text)) {
        text = trimmed(text);
        if (text.starts_with("--More--"))
            text.remove_prefix(std::string_view("--More--").size());
        else if (text.starts_with("---(more") && text.find(")---") != npos)
            text.remove_prefix(text.find(")---") + 4);
        text.remove_prefix(std::min(text.find_first_not_of(" \b"), text.size()));
        lines.push_back({file, lines.size() + 1, text});
    }
    return lines;
}

std::optional<std::string_view> PrintedLine::value(std::string_view label) const
{
    for (std::string_view field : split(text_, ",")) {
        field = trimmed(field);
        if (field.size() > label.size() && field[label.size()] == ':' &&
            lower_case(field.substr(0, label.size())) == lower_case(label))
            return trimmed(field.substr(label.size() + 1));
    }
    return std::nullopt;
}

void PrintedLine::read(std::string_view label, Address &target) const
{
    const auto text = value(label);
    if (!text)
        return;
    const auto address = Address::parse(*text);
    if (!address && text->find(':') == npos)
        refuse(label, "an address");
    target = address.value_or(target);
}

void PrintedLine::read(std::string_view label, std::uint32_t &target) const
{
    auto text = value(label);
    if (!text)
        return;
    const bool is_hexadecimal = text->starts_with("0x");
    text->remove_prefix(is_hexadecimal ? 2 : 0);
    const auto [end, error] =
        std::from_chars(text->begin(), text->end(), target, is_hexadecimal ? 16 : 10);
    if (error != std::errc() || (end != text->end() && *end != ' '))
        refuse(label, "a whole number");
}

void PrintedLine::read(std::string_view label, std::optional<Bandwidth> &target) const
{
    if (const auto text = value(label))
        target = NumberReader(*file_, {}, false)
                     .bandwidth(replaced(replaced(*text, "(", ""), ")", ""), 1, number_);
}

void PrintedLine::read(std::string_view label, Bandwidth &target) const
{
    std::optional<Bandwidth> found;
    read(label, found);
    target = found.value_or(target);
}

void PrintedLine::refuse(std::string_view label, std::string_view expected) const
{
    file_->refuse(number_, fmt::format("{} must be followed by {}", cited(label), expected));
}

} // namespace frrte::planner
