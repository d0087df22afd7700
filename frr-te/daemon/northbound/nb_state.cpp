// SPDX-License-Identifier: GPL-2.0-or-later
// Operational state for YANG. It is the JSON of the show commands, so the two cannot disagree:
// a node `center-line` is the key `centerLine`.
#include <cctype>

#include <fmt/core.h>

#include "daemon/daemon.h"
#include "daemon/mplsted.h"
#include "state/show.h"

#include "daemon/frr/frr.h"

#include "northbound.h"

#include <json-c/json.h>

namespace frrte::daemon {
namespace {

// FRR asks leaf by leaf, and one picture serves them all until the event loop turns.
json_object *snapshot()
{
    static std::optional<state::Json> picture;
    static auto *const expiry = new Timer(frr_clock(), [] { picture.reset(); });
    if (!picture) {
        picture = state::Json::object();
        guarded("reading the state", [] {
            picture = state::summary_json(the_service());
            if (the_service().router()) {
                picture->set("link", state::links_json(the_service(), {}));
                picture->set("tunnel", state::tunnels_json(the_service(), {}));
            }
        });
        expiry->start(Duration::zero());
    }
    return picture->raw();
}

std::string json_key(std::string_view node_name)
{
    std::string key;
    for (std::size_t at = 0; at < node_name.size(); ++at)
        key +=
            node_name[at] == '-' ? static_cast<char>(std::toupper(node_name[++at])) : node_name[at];
    return key;
}

const lh_entry *as_entry(const void *list_entry)
{
    return static_cast<const lh_entry *>(list_entry);
}

json_object *value_at(const lysc_node *schema, const void *list_entry)
{
    if (schema->flags & LYS_CONFIG_W || schema->parent->flags & LYS_CONFIG_W)
        return snapshot();
    json_object *parent = schema->parent->nodetype == LYS_LIST
                              ? static_cast<json_object *>(lh_entry_v(as_entry(list_entry)))
                              : value_at(schema->parent, list_entry);
    return json_object_object_get(parent, json_key(schema->name).c_str());
}

lh_table *entries_of(const nb_node *list)
{
    return json_object_get_object(value_at(list->snode, nullptr));
}

void add_value(lyd_node *parent, const lysc_node *schema, json_object *value)
{
    const std::string text = json_object_is_type(value, json_type_double)
                                 ? fmt::format("{:.4f}", json_object_get_double(value))
                                 : json_object_get_string(value);
    lyd_new_term(parent, schema->module, schema->name, text.c_str(), 0, nullptr);
}

nb_error get_leaf(const nb_node *node, const void *list_entry, lyd_node *parent)
{
    json_object *value = value_at(node->snode, list_entry);
    if (json_object_is_type(value, json_type_array))
        for (std::size_t at = 0; at < json_object_array_length(value); ++at)
            add_value(parent, node->snode, json_object_array_get_idx(value, at));
    else if (value)
        add_value(parent, node->snode, value);
    return NB_OK;
}

// FRR does not tell a list's callbacks which list they serve.
template <const char *path>
void serve_list()
{
    nb_callbacks &callbacks = nb_node_find(path)->cbs;
    callbacks.get_next = [](nb_cb_get_next_args *args) -> const void * {
        if (args->list_entry)
            return as_entry(args->list_entry)->next;
        const lh_table *entries = entries_of(nb_node_find(path));
        return entries ? entries->head : nullptr;
    };
    callbacks.get_keys = [](nb_cb_get_keys_args *args) -> int {
        args->keys->num = 1;
        strlcpy(args->keys->key[0], static_cast<char *>(lh_entry_k(as_entry(args->list_entry))),
                sizeof(args->keys->key[0]));
        return NB_OK;
    };
    callbacks.lookup_entry = [](nb_cb_lookup_entry_args *args) -> const void * {
        lh_table *entries = entries_of(nb_node_find(path));
        return entries ? lh_table_lookup_entry(entries, args->keys->key[0]) : nullptr;
    };
}

int serve_node(const lysc_node *schema, void *)
{
    auto *node = static_cast<nb_node *>(schema->priv);
    node->flags &= ~F_NB_NODE_IGNORE_CFG_CBS;
    if (schema->nodetype & LYD_NODE_TERM)
        node->cbs.get = get_leaf;
    return YANG_ITER_CONTINUE;
}

constexpr char link_list[] = MPLSTED_ROOT "/state/link";
constexpr char tunnel_list[] = MPLSTED_ROOT "/state/tunnel";

} // namespace
} // namespace frrte::daemon

void mplsted_nb_state_init()
{
    using namespace frrte::daemon;
    yang_snodes_iterate_subtree(nb_node_find(MPLSTED_ROOT "/state")->snode, nullptr, serve_node, 0,
                                nullptr);
    serve_list<link_list>();
    serve_list<tunnel_list>();
}
