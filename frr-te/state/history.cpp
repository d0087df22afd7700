// SPDX-License-Identifier: GPL-2.0-or-later
// `show mpls-te history`
#include <fmt/core.h>

#include "state/show.h"
#include "state/text.h"

namespace frrte::state {
namespace {

std::string loaded_path_text(std::string_view word, const tunnel::LoadedPath &path)
{
    return path.routers.empty() ? ""
                                : fmt::format("{:11}{:5}{} (fullest link {})\n", "", word,
                                              route_text(path.routers), percent(path.utilization));
}

Json loaded_path_json(const tunnel::LoadedPath &path)
{
    return path.routers.empty() ? Json()
                                : Json::object({{"path", Json::list(path.routers)},
                                                {"utilization", path.utilization}});
}

} // namespace

std::string history_text(const Service &service, const std::string &name)
{
    std::string text;
    for (const tunnel::Decision &decision : service.router()->context().history.decisions())
        if (is_of_tunnel(decision.tunnel, name))
            text += fmt::format("{:>6} ago {} {}: {}\n", age(service, decision.time),
                                printable(decision.tunnel),
                                name_of(tunnel::event_names, decision.event),
                                printable(decision.trigger)) +
                    loaded_path_text("from", decision.before) +
                    loaded_path_text("to", decision.after);
    return text.empty() ? "No decisions yet.\n" : text;
}

Json history_json(const Service &service, const std::string &name)
{
    Json decisions = Json::array();
    for (const tunnel::Decision &decision : service.router()->context().history.decisions())
        if (is_of_tunnel(decision.tunnel, name))
            decisions.push(Json::object(
                {{"secondsAgo", to_seconds(service.platform().clock.now() - decision.time)},
                 {"event", name_of(tunnel::event_names, decision.event)},
                 {"tunnel", decision.tunnel},
                 {"trigger", decision.trigger},
                 {"before", loaded_path_json(decision.before)},
                 {"after", loaded_path_json(decision.after)}}));
    return Json::object({{"decisions", decisions}});
}

} // namespace frrte::state
