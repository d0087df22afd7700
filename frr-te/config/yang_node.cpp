// SPDX-License-Identifier: GPL-2.0-or-later
#include "config/yang_node.h"

#include <cstdlib>

#include <libyang/libyang.h>

namespace frrte::config {

std::string_view YangNode::name() const
{
    return node_->schema->name;
}

YangNode YangNode::operator[](std::string_view name) const
{
    for (const lyd_node *child = lyd_child(node_); child; child = child->next)
        if (name == child->schema->name)
            return YangNode(child);
    return YangNode();
}

std::vector<YangNode> YangNode::all(std::string_view name) const
{
    std::vector<YangNode> found = children();
    std::erase_if(found, [&](YangNode child) { return child.name() != name; });
    return found;
}

std::vector<YangNode> YangNode::children() const
{
    std::vector<YangNode> found;
    for (const lyd_node *child = lyd_child(node_); child; child = child->next)
        found.emplace_back(child);
    return found;
}

std::string YangNode::text() const
{
    const char *value = lyd_get_value(node_);
    return value ? value : "";
}

double YangNode::number() const
{
    return std::strtod(text().c_str(), nullptr);
}

} // namespace frrte::config
