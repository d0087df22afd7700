// SPDX-License-Identifier: GPL-2.0-or-later
// A JSON value of json-c, the library that FRR's own show commands use. Copies share the value.
#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <utility>

#include "core/bandwidth.h"
#include "core/ids.h"

struct json_object;

namespace frrte::state {

class Json {
public:
    using Members = std::initializer_list<std::pair<const char *, Json>>;

    // NOLINTBEGIN(google-explicit-constructor): values convert, so that objects read as JSON does
    Json() = default; // nothing: an object leaves it out
    Json(bool value);
    Json(double value);
    template <std::integral Number>
    Json(Number value) : Json(integer(static_cast<std::int64_t>(value)))
    {
    }
    Json(std::string_view text);
    Json(const std::string &text) : Json(std::string_view(text)) {}
    Json(const char *text) : Json(std::string_view(text)) {}
    Json(Bandwidth bandwidth) : Json(bandwidth.bps()) {}
    Json(Address address) : Json(address.is_set() ? Json(to_string(address)) : Json()) {}
    Json(Prefix prefix) : Json(to_string(prefix)) {}
    template <typename Value>
    Json(const std::optional<Value> &value) : Json(value ? Json(*value) : Json())
    {
    }
    // NOLINTEND(google-explicit-constructor)

    Json(const Json &other);
    Json &operator=(Json other) noexcept;
    ~Json();

    static Json object(Members members = {});
    static Json array();
    template <typename Values>
    static Json list(const Values &values)
    {
        Json all = array();
        for (const auto &value : values)
            all.push(value);
        return all;
    }
    static Json unless_empty(std::string_view text) { return text.empty() ? Json() : Json(text); }

    void set(const std::string &key, const Json &value);
    void set(Members members);
    void push(const Json &value);

    std::string to_text() const;
    json_object *raw() const { return value_; }

private:
    static Json own(json_object *value);
    static Json integer(std::int64_t value);

    json_object *value_ = nullptr;
};

} // namespace frrte::state
