// SPDX-License-Identifier: GPL-2.0-or-later
// `show mpls-te pce`
#include "state/show.h"
#include "state/text.h"
#include "tunnel/leg.h"

namespace frrte::state {
namespace {

std::string_view session_state(const pce::Client &client)
{
    if (!client.session().ending().empty())
        return "down";
    return !client.session().is_up()                                          ? "opening"
           : client.is_synchronized() || !client.session().peer().is_stateful ? "up"
                                                                              : "synchronizing";
}

// A request that waits for a path shows as an LSP without one.
template <typename Visit>
void for_client_lsps(const Service &service, Visit visit)
{
    const Topology &topology = service.router()->context().topology();
    for (const auto &[address, entry] : service.router()->pce().clients()) {
        const auto head_of = [&, address = address](const pce::Wish &wish) {
            const auto head = topology.find_owner(wish.source.is_set() ? wish.source : address);
            return head ? topology.node(*head).router_id : address;
        };
        for (const auto &[id, lsp] : entry.client.lsps())
            visit(head_of(lsp.report.wish), lsp);
        for (const auto &[id, waiting] : entry.client.requests())
            visit(
                head_of(waiting.request.wish),
                pce::Client::Lsp{.report = {.flags = pce::delegated, .wish = waiting.request.wish},
                                 .problem = waiting.problem});
    }
}

} // namespace

std::string pce_text(const Service &service, const std::string &)
{
    const pce::Server &server = service.router()->pce();
    if (!server.settings())
        return "The PCE is off. Configure 'pce server A.B.C.D'.\n";
    Rows sessions{{"Client", "State", "Since", "LSPs", "Ended because"}};
    for (const auto &[address, entry] : server.clients())
        sessions.push_back({to_string(address), std::string(session_state(entry.client)),
                            age(service, entry.client.session().started_at()),
                            std::to_string(entry.client.lsps().size()),
                            entry.client.session().ending()});
    Rows lsps{{"Head-end", "Name", "Destination", "Bandwidth", "Delegated", "Path, or reason"}};
    for_client_lsps(service, [&](RouterId head, const pce::Client::Lsp &lsp) {
        const std::string path = route_text(tunnel::routers_on(lsp.placement.links));
        lsps.push_back({to_string(head), printable(lsp.report.name),
                        to_string(lsp.report.wish.destination),
                        to_short_string(lsp.report.wish.bandwidth),
                        (lsp.report.flags & pce::delegated) != 0 ? "yes" : "no",
                        lsp.problem.empty()           ? path
                        : lsp.placement.links.empty() ? lsp.problem
                                                      : path + " (" + lsp.problem + ')'});
    });
    return "The PCE listens on " + to_string(server.settings()->address) + '\n' +
           (sessions.size() > 1 ? '\n' + format_table(sessions) : "No client has connected.\n") +
           (lsps.size() > 1 ? '\n' + format_table(lsps) : "");
}

Json pce_json(const Service &service, const std::string &)
{
    const pce::Server &server = service.router()->pce();
    Json sessions = Json::array();
    for (const auto &[address, entry] : server.clients()) {
        const pce::Session &session = entry.client.session();
        sessions.push(Json::object(
            {{"address", address},
             {"state", session_state(entry.client)},
             {"reason", Json::unless_empty(session.ending())},
             {"seconds", seconds_since(service, session.started_at())},
             {"maxSidDepth", session.is_up() ? Json(unsigned{session.peer().max_depth}) : Json()},
             {"lsps", entry.client.lsps().size()}}));
    }
    Json lsps = Json::array();
    for_client_lsps(service, [&](RouterId head, const pce::Client::Lsp &lsp) {
        lsps.push(Json::object({{"headEnd", head},
                                {"name", Json::unless_empty(printable(lsp.report.name))},
                                {"destination", lsp.report.wish.destination},
                                {"bandwidth", lsp.report.wish.bandwidth},
                                {"delegated", (lsp.report.flags & pce::delegated) != 0},
                                {"path", Json::list(tunnel::routers_on(lsp.placement.links))},
                                {"labels", Json::list(lsp.placement.labels)},
                                {"reason", Json::unless_empty(lsp.problem)}}));
    });
    return Json::object(
        {{"enabled", server.settings().has_value()}, {"sessions", sessions}, {"lsps", lsps}});
}

} // namespace frrte::state
