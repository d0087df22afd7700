// SPDX-License-Identifier: GPL-2.0-or-later
#include "state/json.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <json-c/json.h>

namespace frrte::state {

Json::Json(bool value) : value_(json_object_new_boolean(value ? 1 : 0)) {}

Json::Json(double value)
{
    if (!std::isfinite(value))
        return;
    std::string text = fmt::format("{:.6g}", value);
    if (text.find_first_of(".e") == std::string::npos)
        text += ".0";
    value_ = json_object_new_double_s(value, text.c_str());
}

// Names come from packets too, and need not be valid UTF-8.
Json::Json(std::string_view text)
{
    std::string ascii(text);
    std::ranges::replace_if(
        ascii, [](unsigned char byte) { return byte < ' ' || byte > '~'; }, '?');
    value_ = json_object_new_string(ascii.c_str());
}

Json::Json(const Json &other) : value_(json_object_get(other.value_)) {}

Json &Json::operator=(Json other) noexcept
{
    std::swap(value_, other.value_);
    return *this;
}

Json::~Json()
{
    json_object_put(value_);
}

Json Json::own(json_object *value)
{
    Json owner;
    owner.value_ = value;
    return owner;
}

Json Json::integer(std::int64_t value)
{
    return own(json_object_new_int64(value));
}

Json Json::object(Members members)
{
    Json object = own(json_object_new_object());
    object.set(members);
    return object;
}

Json Json::array()
{
    return own(json_object_new_array());
}

void Json::set(const std::string &key, const Json &value)
{
    if (value.value_)
        json_object_object_add(value_, key.c_str(), json_object_get(value.value_));
}

void Json::set(Members members)
{
    for (const auto &[key, value] : members)
        set(key, value);
}

void Json::push(const Json &value)
{
    if (value.value_)
        json_object_array_add(value_, json_object_get(value.value_));
}

std::string Json::to_text() const
{
    constexpr int style = JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_NOSLASHESCAPE;
    return std::string(json_object_to_json_string_ext(value_, style)) + '\n';
}

} // namespace frrte::state
