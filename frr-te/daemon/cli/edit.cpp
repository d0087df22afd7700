// SPDX-License-Identifier: GPL-2.0-or-later
// Configuration commands change FRR's candidate configuration, which the northbound then commits.
#include <cstdlib>

#include "config/commands.h"
#include "daemon/frr/event_loop.h"
#include "daemon/mplsted.h"

#include "daemon/frr/frr.h"

#include "command.h"
#include "northbound_cli.h"

namespace {

using namespace frrte;
using daemon::guarded;

// Runs `edit` on the node that the session is in, and commits.
template <typename Edit>
int change(vty *terminal, Edit edit)
{
    lyd_node *context = nullptr;
    if (terminal->xpath_index == 0 || !terminal->candidate_config->dnode ||
        lyd_find_path(terminal->candidate_config->dnode, terminal->xpath[terminal->xpath_index - 1],
                      0, &context) != LY_SUCCESS) {
        vty_out(terminal, "%% What you are configuring was refused, or has been removed since\n");
        return CMD_WARNING_CONFIG_FAILED;
    }
    bool accepted = false;
    guarded("a configuration command", [&] {
        try {
            edit(context);
            accepted = true;
        } catch (const config::Refusal &refusal) {
            vty_out(terminal, "%% %s\n", refusal.what());
        }
    });
    return accepted ? nb_cli_apply_changes(terminal, nullptr) : CMD_WARNING_CONFIG_FAILED;
}

} // namespace

int mplsted_edit(struct vty *vty, int argc, cmd_token **argv)
{
    return change(vty, [&](lyd_node *context) {
        std::vector<config::Word> words;
        for (const cmd_token *token : std::span(argv, static_cast<std::size_t>(argc))) {
            const bool is_keyword = token->type == WORD_TKN;
            words.push_back({is_keyword ? token->text : token->arg, is_keyword});
        }
        config::apply_command(context, words);
    });
}

int mplsted_enter(struct vty *vty, cmd_token **argv, int node)
{
    char path[XPATH_MAXLEN] = "";
    const int status = change(vty, [&](lyd_node *context) {
        lyd_path(config::enter_list(context, argv[0]->text, argv[1]->arg), LYD_PATH_STD, path,
                 sizeof(path));
    });
    if (status == CMD_SUCCESS)
        VTY_PUSH_XPATH(node, path);
    return status;
}
