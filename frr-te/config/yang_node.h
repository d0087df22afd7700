// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

struct lyd_node;

namespace frrte::config {

// Reads a node of a YANG data tree. A node that is absent has no children and no text.
class YangNode {
public:
    explicit YangNode(const lyd_node *node = nullptr) : node_(node) {}

    explicit operator bool() const { return node_ != nullptr; }
    const lyd_node *raw() const { return node_; }
    std::string_view name() const;

    YangNode operator[](std::string_view name) const;
    std::vector<YangNode> all(std::string_view name) const;
    std::vector<YangNode> children() const;

    std::string text() const;
    double number() const;
    std::uint32_t whole() const { return static_cast<std::uint32_t>(number()); }
    bool is_true() const { return text() == "true"; }

private:
    const lyd_node *node_;
};

} // namespace frrte::config
