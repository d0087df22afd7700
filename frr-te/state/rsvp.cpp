// SPDX-License-Identifier: GPL-2.0-or-later
// `show mpls-te lsp`, `neighbor` and `counters`
#include <fmt/core.h>

#include "state/show.h"
#include "state/text.h"

namespace frrte::state {
namespace {

// By their numbers in RFC 2205, RFC 2961 and RFC 3209.
constexpr std::array<std::pair<std::size_t, const char *>, 11> message_types{{{1, "path"},
                                                                              {2, "resv"},
                                                                              {3, "pathErr"},
                                                                              {4, "resvErr"},
                                                                              {5, "pathTear"},
                                                                              {6, "resvTear"},
                                                                              {7, "resvConf"},
                                                                              {12, "bundle"},
                                                                              {13, "ack"},
                                                                              {15, "srefresh"},
                                                                              {20, "hello"}}};

std::vector<rsvp::LspStatus> lsps_named(const Service &service, const std::string &name)
{
    std::vector<rsvp::LspStatus> lsps = service.router()->speaker().lsps();
    std::erase_if(lsps, [&](const rsvp::LspStatus &lsp) { return !is_of_tunnel(lsp.name, name); });
    return lsps;
}

std::string side_text(const Service &service, InterfaceIndex interface, std::optional<Label> label)
{
    const std::string name = printable(interface_name(service, interface));
    if (!label)
        return name.empty() ? "-" : name;
    return fmt::format("{} {}", name, *label == implicit_null ? "pop" : std::to_string(*label));
}

// "ready, node, bandwidth"
std::string protection_text(const rsvp::LspStatus &lsp)
{
    return fmt::format("{}{}{}", name_of(rsvp::protection_names, lsp.protection),
                       lsp.protects_node ? ", node" : "",
                       lsp.protects_bandwidth ? ", bandwidth" : "");
}

Json recorded_json(const rsvp::RecordedRoute &route)
{
    Json hops = Json::array();
    for (const rsvp::RecordedHop &hop : route)
        hops.push(hop.node());
    return hops;
}

std::vector<std::pair<const char *, std::uint64_t>> events_of(const rsvp::Counters &counters)
{
    return {{"retransmissions", counters.retransmissions},
            {"timeouts", counters.timeouts},
            {"refusals", counters.refusals},
            {"preemptions", counters.preemptions},
            {"localRepairs", counters.local_repairs}};
}

} // namespace

std::string lsps_text(const Service &service, const std::string &name)
{
    Rows rows{{"Name", "From", "To", "Id", "Role", "State", "Bandwidth", "Pri", "In", "Out",
               "Protection", "Age"}};
    for (const rsvp::LspStatus &lsp : lsps_named(service, name))
        rows.push_back({lsp.name, to_string(lsp.key.sender.address),
                        to_string(lsp.key.session.destination),
                        fmt::format("{}:{}", lsp.key.session.tunnel_id, lsp.key.sender.lsp_id),
                        std::string(name_of(rsvp::role_names, lsp.role)),
                        lsp.soft_preempted ? "preempted" : (lsp.up ? "up" : "signalling"),
                        to_short_string(lsp.bandwidth),
                        fmt::format("{}/{}", lsp.setup_priority, lsp.holding_priority),
                        side_text(service, lsp.in_interface, lsp.in_label),
                        side_text(service, lsp.out_interface, lsp.out_label), protection_text(lsp),
                        age(service, lsp.since)});
    if (rows.size() > 1)
        return format_table(rows);
    return name.empty() ? "No RSVP-TE LSP touches this router.\n" : "";
}

Json lsps_json(const Service &service, const std::string &name)
{
    Json lsps = Json::array();
    for (const rsvp::LspStatus &lsp : lsps_named(service, name))
        lsps.push(Json::object(
            {{"name", lsp.name},
             {"source", lsp.key.sender.address},
             {"destination", lsp.key.session.destination},
             {"tunnelId", lsp.key.session.tunnel_id},
             {"lspId", lsp.key.sender.lsp_id},
             {"role", name_of(rsvp::role_names, lsp.role)},
             {"state", lsp.up ? "up" : "signalling"},
             {"stateSeconds", seconds_since(service, lsp.since)},
             {"bypass", lsp.is_bypass},
             {"softPreempted", lsp.soft_preempted},
             {"bandwidth", lsp.bandwidth},
             {"setupPriority", lsp.setup_priority},
             {"holdingPriority", lsp.holding_priority},
             {"protection", name_of(rsvp::protection_names, lsp.protection)},
             {"protectsNode", lsp.protects_node},
             {"protectsBandwidth", lsp.protects_bandwidth},
             {"mergePoint", lsp.merge_point},
             {"spareLabel", service.platform().fib.repair().spare_of(lsp.in_label.value_or(0))},
             {"mergedFrom", lsp.merged_from},
             {"inInterface", Json::unless_empty(interface_name(service, lsp.in_interface))},
             {"previousHop", lsp.previous_hop},
             {"inLabel", lsp.in_label},
             {"outInterface", Json::unless_empty(interface_name(service, lsp.out_interface))},
             {"nextHop", lsp.next_hop},
             {"outLabel", lsp.out_label},
             {"upstream", recorded_json(lsp.upstream)},
             {"downstream", recorded_json(lsp.downstream)}}));
    return Json::object({{"lsps", lsps}});
}

std::string neighbors_text(const Service &service, const std::string &)
{
    Rows rows{{"Neighbor", "Link", "Router id", "Hello", "Refresh reduction", "Authenticated",
               "Restarts", "LSPs in", "LSPs out"}};
    for (const rsvp::NeighborStatus &neighbor : service.router()->speaker().neighbors())
        rows.push_back({to_string(neighbor.address),
                        side_text(service, neighbor.interface, std::nullopt),
                        address_text(neighbor.router_id),
                        std::string(name_of(rsvp::hello_state_names, neighbor.hello)),
                        neighbor.refresh_reduction ? "yes" : "no",
                        neighbor.authenticated ? "yes" : "no", std::to_string(neighbor.restarts),
                        std::to_string(neighbor.lsps_in), std::to_string(neighbor.lsps_out)});
    return rows.size() > 1 ? format_table(rows) : "No RSVP neighbours.\n";
}

Json neighbors_json(const Service &service, const std::string &)
{
    Json neighbors = Json::array();
    for (const rsvp::NeighborStatus &neighbor : service.router()->speaker().neighbors())
        neighbors.push(Json::object(
            {{"address", neighbor.address},
             {"interface", Json::unless_empty(interface_name(service, neighbor.interface))},
             {"routerId", neighbor.router_id},
             {"hello", name_of(rsvp::hello_state_names, neighbor.hello)},
             {"refreshReduction", neighbor.refresh_reduction},
             {"longRefresh", neighbor.long_refresh},
             {"flowControl", neighbor.flow_control},
             {"authenticated", neighbor.authenticated},
             {"restartTime", to_seconds(neighbor.restart_time)},
             {"restarts", neighbor.restarts},
             {"lspsIn", neighbor.lsps_in},
             {"lspsOut", neighbor.lsps_out}}));
    return Json::object({{"neighbors", neighbors}});
}

std::string counters_text(const Service &service, const std::string &)
{
    const rsvp::Counters &counters = service.router()->speaker().counters();
    Rows messages{{"Message", "Received", "Sent"}};
    for (const auto &[type, name] : message_types)
        messages.push_back(
            {name, std::to_string(counters.received[type]), std::to_string(counters.sent[type])});
    Rows events{{"Event", "Count"}};
    for (const auto &[name, count] : events_of(counters))
        events.push_back({name, std::to_string(count)});
    for (const auto &[drop, name] : rsvp::drop_names)
        events.push_back({fmt::format("dropped, {}", name),
                          std::to_string(counters.dropped[static_cast<std::size_t>(drop)])});
    std::string text = format_table(messages) + '\n' + format_table(events);
    if (const auto &last = counters.last_drop)
        text +=
            fmt::format("\nLast dropped: from {} on {}, {}\n", to_string(last->source),
                        side_text(service, last->interface, std::nullopt), printable(last->reason));
    return text;
}

Json counters_json(const Service &service, const std::string &)
{
    const rsvp::Counters &counters = service.router()->speaker().counters();
    Json received = Json::object();
    Json sent = Json::object();
    Json dropped = Json::object();
    for (const auto &[type, name] : message_types) {
        received.set(name, counters.received[type]);
        sent.set(name, counters.sent[type]);
    }
    for (const auto &[drop, name] : rsvp::drop_names)
        dropped.set(std::string(name), counters.dropped[static_cast<std::size_t>(drop)]);
    Json all = Json::object({{"received", received}, {"sent", sent}, {"dropped", dropped}});
    for (const auto &[name, count] : events_of(counters))
        all.set(name, count);
    if (const auto &last = counters.last_drop)
        all.set("lastDrop", Json::object({{"interface", interface_name(service, last->interface)},
                                          {"source", last->source},
                                          {"reason", last->reason}}));
    return all;
}

} // namespace frrte::state
