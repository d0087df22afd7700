// SPDX-License-Identifier: GPL-2.0-or-later
#include "config/commands.h"

#include <algorithm>
#include <fmt/core.h>
#include <libyang/libyang.h>

#include "core/bandwidth.h"
#include "core/table.h"

namespace frrte::config {
namespace {

using Words = std::span<const Word>;

// libyang keeps its errors for us to word, and does not log them.
class QuietErrors {
public:
    QuietErrors() { ly_temp_log_options(&options_); }
    ~QuietErrors() { ly_temp_log_options(nullptr); }
    QuietErrors(const QuietErrors &) = delete;
    QuietErrors &operator=(const QuietErrors &) = delete;

private:
    std::uint32_t options_ = LY_LOSTORE_LAST;
};

void require(LY_ERR status, const lyd_node *near, std::string_view subject)
{
    if (status == LY_SUCCESS)
        return;
    const ly_err_item *error = ly_err_last(LYD_CTX(near));
    const std::string cause = error && error->msg ? error->msg : "it is not valid";
    ly_err_clean(const_cast<ly_ctx *>(LYD_CTX(near)), nullptr);
    throw Refusal(printable(fmt::format("Bad {:.100}: {:.200}", subject, cause)));
}

const lysc_node *schema_of(const lyd_node *parent, const std::string &name)
{
    return lys_find_child(parent->schema, parent->schema->module, name.c_str(), 0, 0, 0);
}

const lysc_node *named_by(const lyd_node *parent, const Word &word)
{
    return word.is_keyword ? schema_of(parent, word.text) : nullptr;
}

bool has_type(const lysc_node *schema, LY_DATA_TYPE type)
{
    return schema->nodetype == LYS_LEAF &&
           reinterpret_cast<const lysc_node_leaf *>(schema)->type->basetype == type;
}

const std::string &take(Words &words)
{
    if (words.empty())
        throw Refusal("The command is incomplete");
    const std::string &text = words.front().text;
    words = words.subspan(1);
    return text;
}

lyd_node *add_leaf(lyd_node *parent, const lysc_node *schema, const std::string &text)
{
    std::string value = text;
    if (has_type(schema, LY_TYPE_UINT64)) {
        const auto bandwidth = Bandwidth::parse(text);
        if (!bandwidth)
            throw Refusal(bad_bandwidth(text));
        value = std::to_string(bandwidth->bps());
    }
    lyd_node *leaf = nullptr;
    require(lyd_new_term(parent, nullptr, schema->name, value.c_str(), 0, &leaf), parent,
            fmt::format("{} '{:.64}'", schema->name, text));
    return leaf;
}

lyd_node *add_container(lyd_node *parent, const lysc_node *schema)
{
    lyd_node *container = nullptr;
    require(lyd_new_inner(parent, nullptr, schema->name, 0, &container), parent, schema->name);
    return container;
}

lyd_node *add_entry(lyd_node *parent, const lysc_node *schema, const std::string &key)
{
    lyd_node *entry = nullptr;
    require(lyd_new_list(parent, nullptr, schema->name, 0, &entry, key.c_str()), parent,
            fmt::format("{} '{:.64}'", schema->name, key));
    return entry;
}

void add_hops(lyd_node *path, const lysc_node *schema, Words &words)
{
    lyd_node *hop = nullptr;
    for (unsigned position = 1; !words.empty();) {
        if (words.front().text == "fallback") {
            const lysc_node *fallback = schema_of(path, take(words));
            add_leaf(path, fallback, take(words));
            if (!hop || !words.empty())
                throw Refusal("'fallback computed' must follow the last hop");
        } else if (words.front().text != "loose") {
            hop = add_entry(path, schema, std::to_string(position++));
            add_leaf(hop, schema_of(hop, "address"), take(words));
        } else if (hop && !YangNode(hop)["loose"]) {
            add_leaf(hop, schema_of(hop, take(words)), "true");
        } else {
            throw Refusal("'loose' must follow the address of a hop");
        }
    }
}

const lysc_node *next_unnamed_leaf(const lyd_node *parent)
{
    for (const char *name : unnamed_leaves)
        if (const lysc_node *schema = schema_of(parent, name); schema && !YangNode(parent)[name])
            return schema;
    throw Refusal("The command has a word too many");
}

void add_options(lyd_node *line, Words words)
{
    while (!words.empty()) {
        const lysc_node *schema = named_by(line, words.front());
        if (schema)
            take(words);
        else
            schema = next_unnamed_leaf(line);
        if (schema->nodetype == LYS_LIST)
            add_hops(line, schema, words);
        else
            add_leaf(line, schema, has_type(schema, LY_TYPE_EMPTY) ? "" : take(words));
    }
}

// A copy of one node and its ancestors, on which a command is tried first.
class Draft {
public:
    explicit Draft(const lyd_node *context)
    {
        require(lyd_dup_single(context, nullptr, LYD_DUP_WITH_PARENTS, &node_), context, "context");
    }
    ~Draft() { lyd_free_all(node_); }
    Draft(const Draft &) = delete;
    Draft &operator=(const Draft &) = delete;

    lyd_node *node() const { return node_; }

    void validate(std::string_view subject) const
    {
        lyd_node *root = node_;
        while (lyd_parent(root))
            root = lyd_parent(root);
        require(lyd_validate_module(&root, root->schema->module, LYD_VALIDATE_NO_STATE, nullptr),
                node_, subject);
    }

private:
    lyd_node *node_ = nullptr;
};

// `like` tells the entries of a list or leaf-list apart.
lyd_node *find_in(lyd_node *parent, const lysc_node *schema, const lyd_node *like)
{
    lyd_node *match = nullptr;
    if (schema->nodetype & (LYS_LIST | LYS_LEAFLIST))
        lyd_find_sibling_first(lyd_child(parent), like, &match);
    else
        lyd_find_sibling_val(lyd_child(parent), schema, nullptr, 0, &match);
    return match;
}

void require_room(const lyd_node *parent, const lysc_node *schema)
{
    if (!(schema->nodetype & (LYS_LIST | LYS_LEAFLIST)))
        return;
    const std::uint32_t most = schema->nodetype == LYS_LIST
                                   ? reinterpret_cast<const lysc_node_list *>(schema)->max
                                   : reinterpret_cast<const lysc_node_leaflist *>(schema)->max;
    std::uint32_t count = 0;
    for (const lyd_node *child = lyd_child(parent); child; child = child->next)
        count += child->schema == schema ? 1 : 0;
    if (count >= most)
        throw Refusal(fmt::format("There can be at most {} '{}' entries", most, schema->name));
}

lyd_node *copy_into(lyd_node *parent, const lyd_node *node)
{
    lyd_node *copy = nullptr;
    require(lyd_dup_single(node, nullptr, LYD_DUP_RECURSIVE, &copy), parent, node->schema->name);
    require(lyd_insert_child(parent, copy), parent, node->schema->name);
    return copy;
}

// The node that the rest of a command describes; null if `no` needs none to say what it removes.
lyd_node *build(lyd_node *parent, const lysc_node *schema, Words words, bool negated)
{
    if (has_type(schema, LY_TYPE_BOOL))
        return add_leaf(parent, schema, negated ? "false" : "true");
    if (std::string_view(schema->name) == "description" && !negated) {
        std::string text = take(words);
        while (!words.empty())
            text += ' ' + take(words);
        return add_leaf(parent, schema, text);
    }
    if (schema->nodetype == LYS_LEAFLIST || (schema->nodetype == LYS_LEAF && !negated))
        return add_leaf(parent, schema, take(words));
    if (negated)
        return schema->nodetype == LYS_LIST ? add_entry(parent, schema, take(words)) : nullptr;
    lyd_node *line = schema->nodetype == LYS_LIST ? add_entry(parent, schema, take(words))
                                                  : add_container(parent, schema);
    add_options(line, words);
    return line;
}

void set_switch_options(lyd_node *parent, const lysc_node *owner, Words words, bool negated)
{
    for (const SwitchOption &option : switch_options) {
        if (option.owner != owner->name)
            continue;
        const lysc_node *schema = schema_of(parent, option.name);
        lyd_free_tree(find_in(parent, schema, nullptr));
        if (!negated && std::ranges::count(words, option.name, &Word::text) > 0)
            add_leaf(parent, schema, "true");
    }
}

// Its two forms are two leaves, and each replaces the other.
void set_autoroute(lyd_node *tunnel, bool narrow, bool negated)
{
    const std::string meant = narrow ? narrow_autoroute : "autoroute";
    for (const char *name : {"autoroute", narrow_autoroute}) {
        if (negated && narrow && name != meant)
            continue;
        const lysc_node *schema = schema_of(tunnel, name);
        lyd_free_tree(find_in(tunnel, schema, nullptr));
        add_leaf(tunnel, schema, name == meant && !negated ? "true" : "false");
    }
}

} // namespace

void apply_command(lyd_node *context, Words words)
{
    const QuietErrors quiet;
    const bool negated = !words.empty() && words.front().text == "no";
    if (negated)
        take(words);
    const Draft draft(context);
    lyd_node *draft_parent = draft.node();
    lyd_node *parent = context;
    const std::string &keyword = take(words);
    const lysc_node *schema = schema_of(context, keyword);
    if (!schema)
        throw Refusal(
            fmt::format("'{}' does not belong under '{}'", keyword, context->schema->name));
    if (std::string_view(schema->name) == "autoroute")
        return set_autoroute(context, !words.empty(), negated);
    if (lysc_is_np_cont(schema)) {
        draft_parent = add_container(draft_parent, schema);
        lyd_node *existing = find_in(context, schema, nullptr);
        parent = existing ? existing : add_container(context, schema);
        const bool is_named = !words.empty() && named_by(parent, words.front());
        schema = is_named ? schema_of(parent, take(words)) : next_unnamed_leaf(draft_parent);
    }

    const lyd_node *built = build(draft_parent, schema, words, negated);
    lyd_node *old = find_in(parent, schema, built);
    if (negated && !has_type(schema, LY_TYPE_BOOL)) {
        lyd_free_tree(old);
        return;
    }
    draft.validate(schema->name);
    if (!old)
        require_room(parent, schema);
    lyd_free_tree(old);
    copy_into(parent, built);
    set_switch_options(parent, schema, words, negated);
}

lyd_node *enter_list(lyd_node *context, const std::string &list, const std::string &key)
{
    const QuietErrors quiet;
    const Draft draft(context);
    const lysc_node *schema = schema_of(context, list);
    const lyd_node *entry = add_entry(draft.node(), schema, key);
    if (lyd_node *existing = find_in(context, schema, entry))
        return existing;
    require_room(context, schema);
    return copy_into(context, entry);
}

} // namespace frrte::config
