// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/quantity.h"

#include "planner/cli/console.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <functional>
#include <utility>

namespace frrte::planner {
namespace {

using namespace std::string_view_literals;
constexpr std::size_t longest_quantity = 400;

struct Quantity {
    std::string digits; // with its sign, marks and exponent; other grouping is turned into '_'
    std::string unit;
};

Quantity split_quantity(std::string_view cell)
{
    std::string text(trimmed(cell).substr(0, longest_quantity));
    if (std::any_of(text.begin(), text.end(), [](char byte) { return (byte & 0x80) != 0; }))
        for (const std::string_view space : {"\u00A0"sv, "\u202F"sv, "\u2009"sv, "\u2019"sv})
            text = replaced(text, space, " ");
    // Spreadsheets mark a number that is kept as text by an apostrophe.
    if (text.starts_with('\'') || text.starts_with('+'))
        text.erase(0, 1);

    const auto digit_at = [&](std::size_t at) { return at < text.size() && is_digit(text[at]); };
    std::size_t end = text.starts_with('-') ? 1 : 0;
    for (; end < text.size(); ++end) {
        if (" '_"sv.find(text[end]) != npos && end > 0 && digit_at(end - 1) && digit_at(end + 1))
            text[end] = '_';
        else if (!is_digit(text[end]) && text[end] != '.' && text[end] != ',')
            break;
    }
    if (end + 1 < text.size() && (text[end] == 'e' || text[end] == 'E')) {
        const std::size_t first = end + (text[end + 1] == '+' || text[end + 1] == '-' ? 2 : 1);
        if (digit_at(first))
            end = std::min(text.find_first_not_of("0123456789", first), text.size());
    }
    return {text.substr(0, end), std::string(trimmed(std::string_view(text).substr(end)))};
}

// Groups are of three digits; of two in India, except the last.
bool is_well_grouped(std::string_view whole)
{
    const auto groups = split(whole, ".,_");
    const auto marks = std::count_if(whole.begin(), whole.end(), std::not_fn(is_digit));
    if (marks == 0)
        return true;
    return static_cast<std::size_t>(marks) + 1 == groups.size() && groups.front().size() <= 3 &&
           groups.front()[0] != '0' && groups.back().size() == 3 &&
           std::all_of(groups.begin() + 1, groups.end(),
                       [](std::string_view group) { return group.size() / 2 == 1; });
}

std::optional<double> parse_digits(std::string_view digits, DecimalMark mark)
{
    const std::size_t sign = digits.starts_with('-') ? 1 : 0;
    const std::size_t end =
        std::min(digits.find_first_of(mark == DecimalMark::point ? ".eE" : ",eE"), digits.size());
    if (!is_well_grouped(digits.substr(sign, end - sign)))
        return std::nullopt;
    std::string plain(digits.substr(0, sign));
    std::copy_if(digits.begin(), digits.begin() + end, std::back_inserter(plain), is_digit);
    const std::size_t fraction = plain.size();
    plain.append(digits.substr(end));
    if (fraction < plain.size() && plain[fraction] == ',')
        plain[fraction] = '.';
    return parse_plain_number(plain);
}

// SONET, SDH and PDH circuits, at their line rates.
std::optional<double> circuit_speed(std::string_view word)
{
    constexpr double oc1 = 51.84e6;
    std::string name = replaced(lower_case(word), "-", "");
    if (name.ends_with('c'))
        name.pop_back();
    for (const auto &[prefix, speed] : {std::pair{"oc"sv, oc1}, {"stm"sv, 3 * oc1}})
        if (name.starts_with(prefix))
            if (const auto level = parse_plain_number(name.substr(prefix.size())))
                return *level * speed;
    for (const auto &[known, speed] :
         {std::pair{"t1"sv, 1.544e6}, {"ds1"sv, 1.544e6}, {"t3"sv, 44.736e6}, {"ds3"sv, 44.736e6}})
        if (name == known)
            return speed;
    return std::nullopt;
}

// One kind of circuit, perhaps several times over.
std::optional<double> bundle_speed(std::string_view text)
{
    std::string spaced(text);
    for (const std::string_view times : {"x"sv, "X"sv, "*"sv, "\u00D7"sv})
        spaced = replaced(spaced, times, " x ");
    const auto words = split(spaced, " ()");
    std::vector<double> stated;
    std::vector<double> circuits;
    std::optional<double> members;
    for (std::size_t at = 0; at < words.size(); ++at) {
        const std::string_view next = at + 1 < words.size() ? words[at + 1] : "";
        const Quantity quantity = split_quantity(words[at]);
        const auto number = parse_plain_number(quantity.digits);
        const auto unit = parse_unit(quantity.unit.empty() ? next : quantity.unit);
        const bool is_factor = next == "x" || (at > 0 && words[at - 1] == "x");
        if (number > 0 && unit)
            stated.push_back(*number * *unit);
        else if (number > 0 && quantity.unit.empty() && is_factor && !members)
            members = number;
        else if (const auto speed = circuit_speed(words[at]))
            circuits.push_back(*speed);
        else if (!quantity.digits.empty() ||
                 is_one_of(lower_case(words[at]), {"dual", "double", "twin", "two", "triple",
                                                   "three", "quad", "four", "multiple"}))
            return std::nullopt; // a range, or a number that means something else
    }
    const std::vector<double> &speeds = stated.empty() ? circuits : stated;
    // "20G (2xOC-192)" has multiplied already, and "45M + OC-3" written without the plus has not.
    const bool is_one_speed =
        stated.empty() || circuits.empty() ||
        (!members && circuits.size() == 1 && std::abs(stated[0] / circuits[0] - 1) < 0.1);
    if (speeds.size() != 1 || !is_one_speed)
        return std::nullopt;
    return members.value_or(1) * speeds.front();
}

} // namespace

std::optional<double> parse_unit(std::string_view text)
{
    std::string unit = lower_case(text);
    double factor = 1;
    std::size_t start = 0;
    if (const std::size_t power = unit.empty() ? npos : "kmgt"sv.find(unit[0]); power != npos) {
        factor = std::pow(1000.0, static_cast<double>(power + 1));
        start = 1;
    }
    const std::string_view rest = text.substr(start);
    if (is_one_of(rest, {"B/s", "Bps", "B/sec"}))
        return 8 * factor;
    // In capitals, these could be bits or bytes.
    if (text.empty() || rest == "B" || rest == "B/S")
        return std::nullopt;
    unit.erase(0, start);
    for (const std::string_view prefix : {"ilo"sv, "ega"sv, "iga"sv, "era"sv})
        if (start > 0 && unit.starts_with(prefix))
            unit.erase(0, prefix.size());
    if (unit.size() > 2)
        for (const auto &[from, to] : {std::pair{" per "sv, "/"sv},
                                       {"/second", "/s"},
                                       {"/sec", "/s"},
                                       {"ps", "/s"},
                                       {"octet", "byte"}})
            unit = replaced(unit, from, to);
    for (const std::string_view bits : {"", "b", "b/s", "bit", "bits", "bit/s", "bits/s"})
        if (unit == bits)
            return factor;
    if (unit == "byte/s" || unit == "bytes/s")
        return 8 * factor;
    if (factor == 1e9 && (unit == "e" || unit == "be" || unit == "ige"))
        return factor;
    return std::nullopt;
}

std::optional<double> parse_plain_number(std::string_view text)
{
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error != std::errc() || end != text.end() || !std::isfinite(value))
        return std::nullopt;
    return value;
}

bool is_quantity(std::string_view text)
{
    const Quantity quantity = split_quantity(text);
    return (quantity.unit.empty() || parse_unit(quantity.unit)) &&
           (parse_digits(quantity.digits, DecimalMark::point) ||
            parse_digits(quantity.digits, DecimalMark::comma));
}

bool is_gap(std::string_view text)
{
    return text.empty() ||
           (!is_digit(text[0]) &&
            is_one_of(lower_case(text),
                      {"-", "--", "\u2013", "\u2014", "?", "nan", "-nan", "na", "n/a", "#n/a",
                       "null", "none", "u", "unknown", "undefined", "no data"}));
}

std::optional<Bandwidth> find_speed(std::string_view text)
{
    // "1+1" is a link with its spare, and "10G+" at least that.
    if (text.empty() || text.find_first_of("<>") != npos || trimmed(text).ends_with('+'))
        return std::nullopt;
    double sum = 0;
    for (const std::string_view part : split(text, "+&")) {
        const auto speed = bundle_speed(part);
        if (!speed)
            return std::nullopt;
        sum += *speed;
    }
    return sum > 0 ? std::optional(Bandwidth::rounded(sum)) : std::nullopt;
}

NumberReader::NumberReader(const TextFile &file, const InputSettings &settings,
                           bool points_may_group)
    : file_(file), given_(settings.decimal_mark), points_may_group_(points_may_group)
{
}

void NumberReader::observe(std::string_view text)
{
    if (text.find_first_of(".,") == npos)
        return;
    const std::string digits = split_quantity(text).digits;
    const bool fits_point = parse_digits(digits, DecimalMark::point).has_value();
    const bool fits_comma = parse_digits(digits, DecimalMark::comma).has_value();
    saw_decimal_point_ |= fits_point && !fits_comma;
    saw_decimal_comma_ |= fits_comma && !fits_point;
}

double NumberReader::value_of(std::string_view digits, std::size_t line) const
{
    const auto by_point = parse_digits(digits, DecimalMark::point);
    const auto by_comma = parse_digits(digits, DecimalMark::comma);
    if (!by_point || !by_comma || by_point == by_comma)
        return by_point.value_or(by_comma.value_or(0));
    if (given_)
        return given_ == DecimalMark::point ? *by_point : *by_comma;
    if (saw_decimal_point_ != saw_decimal_comma_)
        return saw_decimal_point_ ? *by_point : *by_comma;
    if (digits.find('.') != npos && !points_may_group_ && !saw_decimal_comma_)
        return *by_point;
    file_.refuse(line, fmt::format("{} is {} with --decimal point, and {} with --decimal comma; "
                                   "say which",
                                   cited(digits), *by_point, *by_comma));
}

double NumberReader::number(std::string_view text, std::size_t line) const
{
    const Quantity quantity = split_quantity(text);
    if (!is_quantity(text) || !quantity.unit.empty())
        file_.refuse(line, fmt::format("{} is not a number", cited(text)));
    return value_of(quantity.digits, line);
}

Bandwidth NumberReader::bandwidth(std::string_view text, std::optional<double> unit,
                                  std::size_t line) const
{
    if (trimmed(text).empty())
        file_.refuse(line, "the bandwidth is missing");
    if (!is_quantity(text))
        file_.refuse(line, fmt::format("{} is not a bandwidth, such as 2500000, 2.5M or 2.5 Mbit/s",
                                       cited(text)));
    const Quantity quantity = split_quantity(text);
    const double rate =
        value_of(quantity.digits, line) * parse_unit(quantity.unit).value_or(unit.value_or(1));
    if (rate > 0 && quantity.unit.empty() && !unit && !std::exchange(has_assumed_unit_, true))
        assume(file_.path, "a rate without a unit is in bit/s");
    if (rate < 0)
        file_.refuse(line, fmt::format("the bandwidth {} is negative", cited(text)));
    if (rate > Bandwidth::limit().as_double())
        file_.refuse(line, fmt::format("{} is more than the limit of 1 Pbit/s", cited(text)));
    return Bandwidth::rounded(rate);
}

} // namespace frrte::planner
