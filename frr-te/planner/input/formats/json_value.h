// SPDX-License-Identifier: GPL-2.0-or-later
// JSON from a file. Each value knows its place, and names it when it is not what a reader expects.
#pragma once

#include "core/ids.h"
#include "planner/input/text.h"

#include <nlohmann/json_fwd.hpp>

namespace frrte::planner {

class JsonValue {
public:
    // Every object in the file. A capture of a terminal has prompts and commands round them.
    static std::vector<JsonValue> parse_all(const TextFile &file);

    const TextFile &file() const { return *file_; }
    // In the object that holds it.
    const std::string &key() const { return key_; }

    // A member that is missing is like one that is null, but null is refused as a number.
    JsonValue operator[](std::string_view key) const;
    explicit operator bool() const;
    bool is_object() const;
    bool is_list() const;

    // For null, these give what is empty or the fallback.
    std::vector<JsonValue> items() const;
    std::vector<JsonValue> members() const;
    std::string text() const;
    // A string, a number or a truth value as text; empty for anything else.
    std::string scalar() const;
    bool flag(bool fallback) const;
    double number(double fallback, double highest) const;
    std::uint32_t whole(std::uint32_t fallback = 0) const;
    Bandwidth rate(Bandwidth fallback = {}) const;
    Address address() const;
    Address required_address() const;

    [[noreturn]] void refuse(std::string_view expected) const;

private:
    JsonValue(const TextFile &file, std::shared_ptr<const nlohmann::json> value);
    JsonValue inner(const nlohmann::json &value, std::string place, std::string_view key) const;

    const TextFile *file_;
    std::shared_ptr<const nlohmann::json> value_; // keeps the whole document
    std::string place_;
    std::string key_;
};

} // namespace frrte::planner
