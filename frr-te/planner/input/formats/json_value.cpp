// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/formats/json_value.h"

#include "planner/input/formats/formats.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace frrte::planner {
namespace {

using nlohmann::json;

// Stands for a member that is not there, as against one that is written as null.
const json &missing_member()
{
    static const json null;
    return null;
}

// A prompt may hold braces too, as Junos's "{master}" does.
std::size_t find_object(std::string_view text, std::size_t from)
{
    for (auto at = text.find('{', from); at != npos; at = text.find('{', at + 1)) {
        const std::size_t next = text.find_first_not_of(" \t\n", at + 1);
        if (next == npos || std::string_view("\"'}/").find(text[next]) != npos ||
            text[at + 1] == '\n')
            return at;
    }
    return npos;
}

std::size_t end_of_object(std::string_view text, std::size_t at)
{
    for (std::size_t depth = 0; at < text.size(); ++at) {
        if (text[at] == '"') {
            for (++at; at < text.size() && text[at] != '"';)
                at += text[at] == '\\' ? 2 : 1;
        } else if (text.substr(at, 2) == "//" || text.substr(at, 2) == "/*") {
            at = std::min(text.find(text[at + 1] == '/' ? "\n" : "*/", at + 2), text.size());
        } else if (text[at] == '{') {
            ++depth;
        } else if (text[at] == '}' && --depth == 0) {
            return at + 1;
        }
    }
    return text.size();
}

json parse_object(const TextFile &file, std::size_t start, std::size_t end)
{
    try {
        return json::parse(std::string_view(file.text).substr(start, end - start), nullptr, true,
                           true);
    } catch (const json::parse_error &error) {
        const std::string_view message = error.what();
        file.refuse(file.line_at(start + error.byte - 1),
                    fmt::format("not valid JSON: {:.200}", message.substr(message.find(": ") + 2)));
    } catch (const json::out_of_range &) {
        file.refuse(0, "not valid JSON: a number is too large");
    }
}

} // namespace

bool is_json(const TextFile &file)
{
    const std::string_view start = std::string_view(file.text).substr(0, 65536);
    const std::size_t at = find_object(start, 0);
    if (at == npos)
        return false;
    // It starts a line, and is not in a quoted cell of a table.
    const std::string_view before = start.substr(0, at);
    const std::string_view indent = trimmed(before.substr(before.rfind('\n') + 1));
    return (indent.empty() || indent == "[") && std::ranges::count(before, '"') % 2 == 0;
}

JsonValue::JsonValue(const TextFile &file, std::shared_ptr<const json> value)
    : file_(&file), value_(std::move(value))
{
}

std::vector<JsonValue> JsonValue::parse_all(const TextFile &file)
{
    std::vector<JsonValue> objects;
    for (std::size_t start = find_object(file.text, 0); start != npos;) {
        const std::size_t end = end_of_object(file.text, start);
        objects.push_back({file, std::make_shared<const json>(parse_object(file, start, end))});
        start = find_object(file.text, end);
    }
    if (objects.empty())
        file.refuse(0, "not valid JSON: there is no object");
    return objects;
}

JsonValue JsonValue::inner(const json &value, std::string place, std::string_view key) const
{
    JsonValue found(*file_, {value_, &value});
    found.place_ = std::move(place);
    found.key_ = key;
    return found;
}

JsonValue JsonValue::operator[](std::string_view key) const
{
    if (*this && !is_object())
        refuse("an object");
    const auto found = value_->find(key);
    return inner(found == value_->end() ? missing_member() : *found,
                 fmt::format("{}{}{}", place_, place_.empty() ? "" : ".", key), key);
}

JsonValue::operator bool() const
{
    return !value_->is_null();
}

bool JsonValue::is_object() const
{
    return value_->is_object();
}

bool JsonValue::is_list() const
{
    return value_->is_array();
}

std::vector<JsonValue> JsonValue::items() const
{
    if (*this && !is_list())
        refuse("a list");
    std::vector<JsonValue> all;
    for (const json &item : *value_)
        all.push_back(inner(item, fmt::format("{}[{}]", place_, all.size()), key_));
    return all;
}

std::vector<JsonValue> JsonValue::members() const
{
    if (*this && !is_object())
        refuse("an object");
    std::vector<JsonValue> all;
    for (auto member = value_->begin(); member != value_->end(); ++member)
        all.push_back((*this)[member.key()]);
    return all;
}

std::string JsonValue::text() const
{
    if (*this && !value_->is_string())
        refuse("a string");
    return scalar();
}

std::string JsonValue::scalar() const
{
    if (value_->is_string())
        return value_->get<std::string>();
    if (value_->is_number_float())
        return fmt::format("{}", value_->get<double>());
    return *this && value_->is_primitive() ? value_->dump() : "";
}

bool JsonValue::flag(bool fallback) const
{
    if (*this && !value_->is_boolean())
        refuse("true or false");
    return *this ? value_->get<bool>() : fallback;
}

double JsonValue::number(double fallback, double highest) const
{
    if (value_.get() == &missing_member())
        return fallback;
    if (!value_->is_number() || value_->get<double>() < 0 || value_->get<double>() > highest)
        refuse(fmt::format("a number from 0 to {:.0f}", highest));
    return value_->get<double>();
}

std::uint32_t JsonValue::whole(std::uint32_t fallback) const
{
    return static_cast<std::uint32_t>(number(fallback, UINT32_MAX));
}

Bandwidth JsonValue::rate(Bandwidth fallback) const
{
    return Bandwidth::rounded(number(fallback.as_double(), Bandwidth::limit().as_double()));
}

Address JsonValue::address() const
{
    const auto parsed = Address::parse(scalar());
    if (*this && !parsed)
        refuse("an IPv4 address");
    return parsed.value_or(Address());
}

Address JsonValue::required_address() const
{
    if (!address().is_set())
        refuse("an IPv4 address");
    return address();
}

void JsonValue::refuse(std::string_view expected) const
{
    file_->refuse(0, fmt::format("{:.200} must be {}", place_, expected));
}

} // namespace frrte::planner
