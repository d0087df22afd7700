// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/heading.h"

#include "planner/input/quantity.h"

#include <fmt/core.h>

#include <algorithm>

namespace frrte::planner {
namespace {

// "IFHCOUTOCTETS" or "linkcapacity" as its words, if it is made of known ones alone.
std::vector<std::string> parted(std::string_view word)
{
    const std::string lower = lower_case(word);
    std::vector<std::string> parts;
    for (std::size_t at = 0; at < word.size();) {
        std::size_t size = word.size() - at;
        while (size > 0 &&
               !is_one_of(std::string_view(lower).substr(at, size),
                          {"admin",      "bandwidth", "bits",  "bps",    "bw",     "bytes",
                           "capacity",   "cost",      "delay", "gbps",   "hc",     "high",
                           "if",         "igp",       "in",    "isis",   "kbps",   "latency",
                           "link",       "load",      "max",   "mbps",   "metric", "ms",
                           "octets",     "oper",      "ospf",  "out",    "per",    "rate",
                           "reservable", "rx",        "sec",   "second", "speed",  "state",
                           "status",     "traffic",   "tx",    "weight"}))
            --size;
        if (size == 0)
            return {std::string(word)};
        parts.emplace_back(word.substr(at, size));
        at += size;
    }
    return parts;
}

// Also parts camelCase, but leaves a unit such as "kBps" whole.
std::vector<std::string> words_of(std::string_view text)
{
    const std::string spaced = replaced(with_plain_spaces(text), "%", " % ");
    std::vector<std::string> words;
    for (const std::string_view word : split(spaced, " _-.,:*/\n")) {
        words.emplace_back();
        for (std::size_t at = 0; at < word.size(); ++at) {
            const bool starts_word = at > 0 && word[at] >= 'A' && word[at] <= 'Z' &&
                                     word[at - 1] >= 'a' && word[at - 1] <= 'z';
            if (starts_word && !parse_unit(words.back() + std::string(word.substr(at))))
                words.emplace_back();
            words.back() += word[at];
        }
    }
    std::vector<std::string> all;
    for (const std::string &word : words)
        std::ranges::move(parted(word), std::back_inserter(all));
    return all;
}

// The bits of "octets", "kbytes" or "MB".
std::optional<double> parse_amount(const std::string &word)
{
    const std::string lower = lower_case(word);
    const bool is_amount = lower.find("byte") != npos || lower.find("octet") != npos ||
                           (word.size() == 2 && word[1] == 'B');
    return is_amount ? parse_unit(word + "/s") : std::nullopt;
}

// Takes the first unit out of `words`, wherever it stands.
void take_unit(std::vector<std::string> &words, Heading &heading)
{
    const auto word_at = [&](std::size_t at) {
        return at < words.size() ? lower_case(words[at]) : "";
    };
    for (std::size_t at = 0; at < words.size() && !heading.unit; ++at) {
        const std::string word = word_at(at);
        const std::size_t second = at + (word_at(at + 1) == "per" ? 2 : 1);
        std::size_t end = at + 1;
        if (is_one_of(word_at(second), {"s", "sec", "secs", "second", "ps"})) {
            heading.unit = parse_unit(words[at] + "/s");
            end = second + 1;
        } else if (const auto amount = parse_amount(words[at])) {
            heading.amount = amount;
            heading.remark = word;
        } else if (word.size() > 2 || (at > 0 && end == words.size() && word != "b")) {
            heading.unit = parse_unit(words[at]);
        }
        if (is_one_of(word, {"%", "pct", "percent", "packets", "pkts", "pps", "kpps", "mpps"}))
            heading.remark = word;
        if (heading.unit)
            words.erase(words.begin() + at, words.begin() + end);
    }
}

} // namespace

bool Heading::has(Words wanted) const
{
    return std::ranges::any_of(words, [&](const auto &word) { return is_one_of(word, wanted); });
}

bool Heading::has_only(Words allowed) const
{
    return std::ranges::all_of(words, [&](const auto &word) { return is_one_of(word, allowed); });
}

Heading parse_heading(std::string_view text)
{
    constexpr std::size_t longest_heading = 200;
    Heading heading{std::string(text)};
    const std::string narrow =
        replaced(replaced(text.substr(0, longest_heading), "\uFF08", "("), "\uFF09", ")");
    text = narrow;
    if (const std::size_t open = text.find_first_of("(["); open != npos) {
        const std::string_view rest = text.substr(open + 1);
        const std::string_view inside = trimmed(rest.substr(0, rest.find_first_of(")]")));
        std::vector<std::string> words = words_of(inside);
        heading.unit = parse_unit(inside);
        take_unit(words, heading);
        heading.remark = lower_case(inside);
        text = text.substr(0, open);
    }
    std::vector<std::string> words = words_of(text);
    take_unit(words, heading);
    if (words.size() >= 2 && is_one_of(lower_case(words.back()), {"in", "router", "node"}))
        words.pop_back();
    for (const std::string &word : words)
        heading.key += heading.words.emplace_back(lower_case(word));
    if (!heading.unit && heading.has({"rate", "throughput"}))
        heading.unit = heading.amount;
    if (heading.unit) {
        heading.amount.reset();
        heading.remark.clear();
    }
    return heading;
}

std::optional<double> unit_under(const Heading &heading, std::optional<double> given,
                                 std::string_view option, const TextFile &file, std::size_t line)
{
    if (heading.amount && !given)
        file.refuse(line, fmt::format("{} is an amount, and not a rate; say how long it took, as "
                                      "in {} {}/300 for five minutes",
                                      cited(heading.text), option, *heading.amount));
    if (!heading.remark.empty() && !given)
        file.refuse(line, fmt::format("{} is not a unit of bandwidth; say what 1 stands for, as "
                                      "in {} Mbps",
                                      cited(heading.remark), option));
    return heading.unit ? heading.unit : given;
}

} // namespace frrte::planner
