// SPDX-License-Identifier: GPL-2.0-or-later
// Committed configuration goes to the running instance.
#include "config/commands.h"
#include "config/read_config.h"
#include "daemon/daemon.h"
#include "daemon/mplsted.h"

#include "daemon/frr/frr.h"

#include "northbound.h"
#include "vty.h"

namespace frrte::daemon {
namespace {

template <typename Work>
int on_apply(nb_event event, Work work)
{
    return event != NB_EV_APPLY || guarded("configuring", work) ? NB_OK : NB_ERR;
}

nb_callbacks &callbacks_of(const char *path)
{
    nb_node *node = nb_node_find(path);
    node->flags &= ~F_NB_NODE_IGNORE_CFG_CBS;
    return node->cbs;
}

} // namespace
} // namespace frrte::daemon

using namespace frrte;
using namespace frrte::config;
using namespace frrte::daemon;

void mplsted_nb_config_init()
{
    nb_callbacks &root = callbacks_of(MPLSTED_ROOT);
    root.create = [](nb_cb_create_args *args) {
        return on_apply(args->event, [] { the_service().enable(); });
    };
    root.destroy = [](nb_cb_destroy_args *args) {
        return on_apply(args->event, [] { the_service().disable(); });
    };
    root.apply_finish = [](nb_cb_apply_finish_args *args) {
        guarded("configuring",
                [&] { the_service().configure(read_router(YangNode(args->dnode))); });
    };
    root.cli_show = [](vty *terminal, const lyd_node *node, bool) {
        guarded("writing the configuration",
                [&] { vty_out(terminal, "%s", write_commands(YangNode(node)).c_str()); });
    };

    nb_callbacks &mesh = callbacks_of(MPLSTED_ROOT "/mesh");
    mesh.create = [](nb_cb_create_args *) -> int { return NB_OK; };
    mesh.destroy = [](nb_cb_destroy_args *args) {
        return on_apply(args->event,
                        [&] { the_service().remove_mesh(YangNode(args->dnode)["name"].text()); });
    };
    mesh.apply_finish = [](nb_cb_apply_finish_args *args) {
        guarded("configuring", [&] { the_service().set_mesh(read_mesh(YangNode(args->dnode))); });
    };

    nb_callbacks &tunnel = callbacks_of(MPLSTED_ROOT "/tunnel");
    tunnel.create = [](nb_cb_create_args *) -> int { return NB_OK; };
    tunnel.destroy = [](nb_cb_destroy_args *args) {
        return on_apply(args->event,
                        [&] { the_service().remove_tunnel(YangNode(args->dnode)["name"].text()); });
    };
    tunnel.apply_finish = [](nb_cb_apply_finish_args *args) {
        guarded("configuring",
                [&] { the_service().set_tunnel(read_tunnel(YangNode(args->dnode))); });
    };
}
