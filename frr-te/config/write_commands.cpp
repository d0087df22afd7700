// SPDX-License-Identifier: GPL-2.0-or-later
#include "config/commands.h"

#include <algorithm>
#include <utility>

#include <libyang/libyang.h>

#include "core/bandwidth.h"

namespace frrte::config {
namespace {

const lysc_node *schema_at(YangNode node)
{
    return node.raw()->schema;
}

LY_DATA_TYPE type_of(YangNode leaf)
{
    return reinterpret_cast<const lysc_node_leaf *>(schema_at(leaf))->type->basetype;
}

bool is_term(YangNode node)
{
    return (schema_at(node)->nodetype & LYD_NODE_TERM) != 0;
}

bool is_default(YangNode node)
{
    return is_term(node) && lyd_is_default(node.raw());
}

// " hop-limit 5"
std::string leaf_words(YangNode leaf)
{
    const std::string name(leaf.name());
    std::string value = leaf.text();
    if (name == narrow_autoroute)
        return " autoroute destination";
    if (type_of(leaf) == LY_TYPE_EMPTY || type_of(leaf) == LY_TYPE_BOOL)
        return ' ' + name;
    if (type_of(leaf) == LY_TYPE_UINT64)
        value = to_string(Bandwidth::parse(value).value_or(Bandwidth{}));
    if (type_of(leaf) == LY_TYPE_DEC64 && value.ends_with(".0"))
        value.resize(value.size() - 2);
    const bool is_unnamed =
        lysc_is_key(schema_at(leaf)) || std::ranges::count(unnamed_leaves, name) > 0;
    return (is_unnamed ? "" : ' ' + name) + ' ' + value;
}

// " path 1 weight 2 hops 10.0.0.2 loose"
std::string line_words(YangNode line)
{
    std::string words = ' ' + std::string(line.name());
    bool in_hops = false;
    for (const YangNode option : line.children()) {
        if (is_term(option)) {
            words += is_default(option) ? "" : leaf_words(option);
            continue;
        }
        words += std::exchange(in_hops, true) ? " " : " hops ";
        words += option["address"].text() + (option["loose"].is_true() ? " loose" : "");
    }
    return words;
}

// " node-protection"
std::string option_words(YangNode parent, std::string_view owner)
{
    std::string words;
    for (const SwitchOption &option : switch_options)
        if (option.owner == owner && parent[option.name].is_true())
            words.append(" ").append(option.name);
    return words;
}

void write_children(std::string &text, YangNode parent, const std::string &indent,
                    const std::string &prefix)
{
    for (const YangNode node : parent.children()) {
        const std::string name(node.name());
        if (is_default(node) || lysc_is_key(schema_at(node)) ||
            std::ranges::count(switch_options, name, &SwitchOption::name) > 0)
            continue;
        if (lysc_is_np_cont(schema_at(node))) {
            write_children(text, node, indent, ' ' + name);
        } else if (prefix.empty() &&
                   (name == "link" || name == "tunnel" || name == "mesh" || name == "pce")) {
            text.append(" ")
                .append(name == "pce" ? "pce server" : name)
                .append(leaf_words(node.children().front()))
                .append("\n");
            write_children(text, node, " ", "");
            text += " exit\n";
        } else {
            const bool negated = is_term(node) && type_of(node) == LY_TYPE_BOOL && !node.is_true();
            text.append(indent).append(negated ? " no" : "").append(prefix);
            text.append(is_term(node) ? leaf_words(node) : line_words(node));
            text.append(option_words(parent, name)).append("\n");
        }
    }
}

} // namespace

std::string write_commands(YangNode root)
{
    std::string text = "router mpls-te\n";
    write_children(text, root, "", "");
    return text + "exit\n";
}

} // namespace frrte::config
