// SPDX-License-Identifier: GPL-2.0-or-later
// Show commands find their report here, and vtysh gets the answer.
#include <fmt/core.h>

#include "daemon/daemon.h"
#include "daemon/mplsted.h"
#include "state/show.h"

#include "daemon/frr/frr.h"

#include "command.h"

namespace {

using namespace frrte;
using namespace frrte::daemon;

// As in FRR's own commands, "% " starts a complaint.
template <typename Compose>
int answer(vty *terminal, Compose compose)
{
    std::string text = "% The command failed; see the log\n";
    guarded("a show command", [&] { text = compose(); });
    vty_out(terminal, "%s", text.c_str());
    return text.starts_with("% ") ? CMD_WARNING : CMD_SUCCESS;
}

} // namespace

int mplsted_show(struct vty *vty, const char *topic, const char *name, bool json)
{
    return answer(vty, [&] {
        return state::show(the_service(), topic ? topic : "", name ? name : "", json);
    });
}

int mplsted_show_path(struct vty *vty, const char *destination, const char *bandwidth,
                      const char *algorithm, bool json)
{
    return answer(vty, [&]() -> std::string {
        if (!the_service().router())
            return json ? "{}\n" : state::is_off;
        const auto size = Bandwidth::parse(bandwidth ? bandwidth : "0");
        if (!size)
            return fmt::format("% {}\n", bad_bandwidth(bandwidth));
        const state::PathQuery query{Address::parse(destination).value_or(Address{}), *size,
                                     value_of(path::algorithm_names, algorithm ? algorithm : "")};
        return json ? state::path_json(the_service(), query).to_text()
                    : state::path_text(the_service(), query);
    });
}

int mplsted_clear(struct vty *vty, bool counters)
{
    return answer(vty, [&] {
        the_service().tell(counters ? &router::Router::clear_counters
                                    : &router::Router::prune_meshes);
        return the_service().router() ? "" : state::is_off;
    });
}

int mplsted_reoptimize(struct vty *vty, const char *tunnel)
{
    return answer(vty, [&]() -> std::string {
        const std::string_view name = tunnel ? tunnel : "";
        const router::Router *router = the_service().router();
        if (!router)
            return state::is_off;
        if (!name.empty() && !router->head_end().tunnels().contains(name))
            return state::no_such("tunnel", name);
        the_service().tell(&router::Router::reoptimize, name);
        return {};
    });
}
