// SPDX-License-Identifier: GPL-2.0-or-later
// Show commands find their report here, and vtysh gets the answer.
#include <fmt/core.h>

#include "daemon/mplsted.h"
#include "daemon/show/show.h"

#include "daemon/frr.h"

#include "command.h"

namespace {

using namespace frrte;

struct Report {
    std::string_view topic;
    std::string_view subject;
    std::string (*text)(const Instance &, const std::string &name); // empty if there is no such
    show::Json (*json)(const Instance &, const std::string &name);
};

constexpr std::array<Report, 6> reports{{
    {"tunnel", "tunnel", show::tunnels_text, show::tunnels_json},
    {"link", "TE link", show::links_text, show::links_json},
    {"history", "tunnel", show::history_text, show::history_json},
    {"lsp", "LSP", show::lsps_text, show::lsps_json},
    {"neighbor", "", show::neighbors_text, show::neighbors_json},
    {"counters", "", show::counters_text, show::counters_json},
}};

// As in FRR's own commands, "% " starts a complaint.
template <typename Compose>
int answer(vty *terminal, Compose compose)
{
    std::string text = "% The command failed; see the log\n";
    guarded("a show command", [&] { text = compose(); });
    vty_out(terminal, "%s", text.c_str());
    return text.starts_with("% ") ? CMD_WARNING : CMD_SUCCESS;
}

std::string while_off(bool json)
{
    return json ? "{}\n" : "% Traffic engineering is off. Configure 'router mpls-te'.\n";
}

std::string no_such(std::string_view subject, std::string_view name)
{
    return fmt::format("% There is no {} '{:.64}'\n", subject, printable(name));
}

std::string compose_report(std::string_view topic, const std::string &name, bool json)
{
    const Daemon &daemon = the_daemon();
    const Topology &topology = daemon.platform().database.topology();
    if (topic.empty())
        return json ? show::summary_json(daemon).to_text() : show::summary_text(daemon);
    if (topic == "database")
        return json ? show::database_json(topology).to_text() : show::database_text(topology);
    if (!daemon.instance())
        return while_off(json);
    const Report &report = *std::ranges::find(reports, topic, &Report::topic);
    if (json)
        return report.json(*daemon.instance(), name).to_text();
    const std::string text = report.text(*daemon.instance(), name);
    return text.empty() ? no_such(report.subject, name) : text;
}

} // namespace

int mplsted_show(struct vty *vty, const char *topic, const char *name, bool json)
{
    return answer(vty, [&] { return compose_report(topic ? topic : "", name ? name : "", json); });
}

int mplsted_show_path(struct vty *vty, const char *destination, const char *bandwidth,
                      const char *algorithm, bool json)
{
    return answer(vty, [&] {
        Instance *instance = the_daemon().instance();
        if (!instance)
            return while_off(json);
        const auto size = Bandwidth::parse(bandwidth ? bandwidth : "0");
        if (!size)
            return fmt::format("% {}\n", bad_bandwidth(bandwidth));
        const show::PathQuery query{Address::parse(destination).value_or(Address{}), *size,
                                    value_of(path::algorithm_names, algorithm ? algorithm : "")};
        return json ? show::path_json(*instance, query).to_text()
                    : show::path_text(*instance, query);
    });
}

int mplsted_reoptimize(struct vty *vty, const char *tunnel)
{
    return answer(vty, [&] {
        const std::string_view name = tunnel ? tunnel : "";
        Instance *instance = the_daemon().instance();
        if (!instance)
            return while_off(false);
        return instance->tell(&router::Router::reoptimize, name) || name.empty()
                   ? ""
                   : no_such("tunnel", name);
    });
}
