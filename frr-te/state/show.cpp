// SPDX-License-Identifier: GPL-2.0-or-later
#include "state/show.h"

namespace frrte::state {
namespace {

struct Report {
    std::string_view topic;
    std::string_view subject;
    std::string (*text)(const Service &, const std::string &name); // empty if there is no such
    Json (*json)(const Service &, const std::string &name);
};

constexpr std::array<Report, 7> reports{{
    {"tunnel", "tunnel", tunnels_text, tunnels_json},
    {"link", "TE link", links_text, links_json},
    {"history", "tunnel", history_text, history_json},
    {"lsp", "LSP", lsps_text, lsps_json},
    {"neighbor", "", neighbors_text, neighbors_json},
    {"counters", "", counters_text, counters_json},
    {"pce", "", pce_text, pce_json},
}};

} // namespace

std::string no_such(std::string_view subject, std::string_view name)
{
    return fmt::format("% There is no {} '{:.64}'\n", subject, printable(name));
}

std::string show(const Service &service, std::string_view topic, const std::string &name, bool json)
{
    const Topology &topology = service.platform().igp.snapshot().topology;
    if (topic.empty())
        return json ? summary_json(service).to_text() : summary_text(service);
    if (topic == "database")
        return json ? database_json(topology).to_text() : database_text(topology);
    if (!service.router())
        return json ? "{}\n" : is_off;

    const Report &report = *std::ranges::find(reports, topic, &Report::topic);
    if (json)
        return report.json(service, name).to_text();
    const std::string text = report.text(service, name);
    return text.empty() ? no_such(report.subject, name) : text;
}

} // namespace frrte::state
