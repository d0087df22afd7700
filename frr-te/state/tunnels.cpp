// SPDX-License-Identifier: GPL-2.0-or-later
// `show mpls-te tunnel`
#include <fmt/core.h>

#include "path/distances.h"
#include "state/conditions.h"
#include "state/show.h"
#include "state/text.h"

namespace frrte::state {
namespace {

using tunnel::Leg;
using tunnel::Tunnel;

std::string_view algorithm_of(const Service &service, const Tunnel &tunnel)
{
    return name_of(
        path::algorithm_names,
        tunnel.config.method.value_or(service.router()->config().head_end.method).algorithm);
}

const echo::Verdict *verdict_on(const Service &service, const Leg &leg)
{
    return leg.current ? service.router()->prover().verdict(leg.current->serial) : nullptr;
}

// The worst of the paths that carry its traffic.
std::optional<echo::Checker::Record> probes_of(const Service &service, const Tunnel &tunnel)
{
    std::optional<echo::Checker::Record> worst;
    for (const Leg &leg : tunnel.legs)
        if (const auto own = tunnel.carries(leg)
                                 ? service.router()->prover().record(leg.lsp()->serial)
                                 : std::nullopt)
            worst = {std::max(own->round_trip, worst.value_or(*own).round_trip),
                     std::max(own->loss, worst.value_or(*own).loss)};
    return worst;
}

std::string problem_of(const Service &service, const Tunnel &tunnel)
{
    if (!service.router()->has_started())
        return "mplsted is starting";
    std::string problem = tunnel.problem();
    for (const Leg &leg : tunnel.legs)
        if (const echo::Verdict *verdict = verdict_on(service, leg); verdict && problem.empty())
            problem = verdict->reason;
    return problem;
}

const tunnel::LegLsp *main_lsp(const Tunnel &tunnel)
{
    const Leg *leg = tunnel.main_leg();
    return tunnel.is_up() && leg ? leg->lsp() : nullptr;
}

// The delay of a tunnel's paths, by their shares, over the least that there is. Without
// advertised delays, it counts hops.
class Stretch {
public:
    explicit Stretch(const tunnel::View &view) : view_(view)
    {
        if (view.self())
            least_ = path::distances_from(view.topology(), *view.self(), path::Metric::delay);
    }

    std::optional<double> of(const Tunnel &tunnel) const
    {
        double stretch = 0;
        for (const Leg &leg : tunnel.legs) {
            const auto links = tunnel.carries(leg) ? view_.resolve(leg.lsp()->path) : std::nullopt;
            if (!links || least_.empty())
                continue;
            const auto least = static_cast<double>(least_[view_.topology().link(links->back()).to]);
            for (const LinkId id : *links)
                stretch += tunnel.traffic_share(leg) / least *
                           static_cast<double>(
                               path::length(view_.topology().link(id), path::Metric::delay));
        }
        return stretch > 0 ? std::optional(stretch) : std::nullopt;
    }

private:
    const tunnel::View &view_;
    std::vector<path::Distance> least_;
};

std::string tunnel_table(const Service &service)
{
    Rows rows{{"Tunnel", "Destination", "State", "Signalling", "Bandwidth", "Rate", "Reroutes",
               "Path, or reason"}};
    for (const auto &[name, tunnel] : service.router()->head_end().tunnels()) {
        const tunnel::LegLsp *lsp = main_lsp(tunnel);
        const std::string problem = problem_of(service, tunnel);
        std::string path = lsp ? route_text(lsp->routers()) : problem;
        if (const auto others = static_cast<long>(tunnel.next_hops.size()) - 1; others > 0)
            path += fmt::format(" and {} more", others);
        if (lsp && !problem.empty())
            path += " (" + problem + ')';
        rows.push_back(
            {name, address_text(tunnel.config.destination), tunnel.is_up() ? "up" : "down",
             std::string(name_of(tunnel::signalling_names, tunnel.config.signalling)),
             to_short_string(lsp ? tunnel.bandwidth() : tunnel.wanted_bandwidth()),
             to_short_string(tunnel.rate.value()), std::to_string(tunnel.reroutes), path});
    }
    return rows.size() > 1 ? format_table(rows) : "No tunnel starts at this router.\n";
}

std::string leg_text(const Service &service, const Tunnel &tunnel, const Leg &leg)
{
    std::string text = leg.is_standby() ? "  Standby" : fmt::format("  Path {}", leg.config.index);
    if (!leg.current)
        return printable(text + " is down: " + leg.problem) + '\n';
    const rsvp::Forwarding &forwarding = leg.current->forwarding;
    text += tunnel.carries(leg) ? " carries " + percent(tunnel.traffic_share(leg)) : " is ready";
    return text +
           fmt::format("\n    {}\n    out of {} to {}, labels {}{}\n",
                       route_text(leg.current->routers()),
                       printable(interface_name(service, forwarding.interface)),
                       to_string(forwarding.next_hop), labels_text(forwarding.labels),
                       leg.current->mtu != 0 ? fmt::format(", MTU {}", leg.current->mtu) : "");
}

std::string protection_text(const Service &service, const Tunnel &tunnel)
{
    const auto [protection, gap] = cover_of(service, tunnel);
    return std::string(name_of(tunnel::protection_names, protection)) +
           (gap.empty() ? "" : " (" + gap + ')');
}

std::string tunnel_details(const Service &service, const Tunnel &tunnel)
{
    const tunnel::Config &config = tunnel.config;
    const auto stretch = Stretch(service.router()->context().view).of(tunnel);
    std::string bandwidth = to_short_string(tunnel.bandwidth());
    if (tunnel.bandwidth() != tunnel.wanted_bandwidth())
        bandwidth += ", wants " + to_short_string(tunnel.wanted_bandwidth());
    const auto binding = service.router()->ingress().binding_label(config.name);
    const steer::Count count = service.router()->ingress().counted(config.name);
    const auto probes = probes_of(service, tunnel);
    std::string text = fmt::format("Tunnel {} is {}, for {}\n", config.name,
                                   tunnel.is_up() ? "up" : "down", age(service, tunnel.changed_at));
    text +=
        details({{tunnel.is_up() ? "Warning" : "Reason", problem_of(service, tunnel)},
                 {"Description", config.description},
                 {"Destination", address_text(config.destination)},
                 {"Signalling", std::string(name_of(tunnel::signalling_names, config.signalling))},
                 {"Algorithm", std::string(algorithm_of(service, tunnel))},
                 {"Bandwidth", bandwidth + (config.auto_bandwidth ? " (auto)" : "")},
                 {"Rate", to_short_string(tunnel.rate.value())},
                 {"Carried", fmt::format("{} bytes in {} packets", count.bytes, count.packets)},
                 {"Protection", protection_text(service, tunnel)},
                 {"Priority", fmt::format("setup {}, holding {}", config.setup_priority,
                                          config.holding_priority)},
                 {"Class", fmt::format("{}{}", name_of(tunnel::class_names, config.traffic_class),
                                       config.pinned ? ", pinned" : "")},
                 {"Binding label", binding ? std::to_string(*binding) : ""},
                 {"Colour", config.color != 0 ? std::to_string(config.color) : ""},
                 {"Probes",
                  probes ? fmt::format("round trip {:.2f} ms, {} lost",
                                       1000 * to_seconds(probes->round_trip), percent(probes->loss))
                         : ""},
                 {"Delay stretch", stretch ? fmt::format("{:.2f}", *stretch) : ""},
                 {"Reroutes", std::to_string(tunnel.reroutes)}});
    for (const Leg &leg : tunnel.legs)
        if (leg.current || tunnel.legs.size() > 1)
            text += leg_text(service, tunnel, leg);
    for (const auto &[entrance, state, bar] : service.router()->ingress().routes(config.name))
        text += fmt::format("  Route {}: {}\n", to_string(entrance), state);
    return text;
}

void describe_lsp(const Service &service, Json &object, const tunnel::LegLsp &lsp)
{
    Json links = Json::array();
    for (const LinkKey &link : lsp.path)
        links.push(link.local_address.is_set() ? Json(link.local_address) : Json(link.local_id));
    object.set({{"path", Json::list(lsp.routers())},
                {"links", links},
                {"labels", Json::list(lsp.forwarding.labels)},
                {"interface", interface_name(service, lsp.forwarding.interface)},
                {"nextHop", lsp.forwarding.next_hop},
                {"mtu", lsp.mtu != 0 ? Json(lsp.mtu) : Json()}});
}

Json route_json(const fib::Entrance &entrance, std::string_view state)
{
    return Json::object(
        {{"prefix", entrance.ipv6 ? to_string(*entrance.ipv6) : to_string(entrance.prefix)},
         {"dscp", entrance.dscp},
         {"color", entrance.color != 0 ? Json(entrance.color) : Json()},
         {"ldpLabel", entrance.ldp_label != 0 ? Json(entrance.ldp_label) : Json()},
         {"state", state}});
}

Json leg_json(const Service &service, const Tunnel &tunnel, const Leg &leg)
{
    Json object = Json::object({{"index", leg.config.index},
                                {"standby", leg.is_standby()},
                                {"weight", leg.config.weight},
                                {"share", tunnel.carries(leg) ? tunnel.traffic_share(leg) : 0.0},
                                {"state", leg.current ? "up" : "down"},
                                {"active", leg.current && tunnel.carries(leg)},
                                {"phase", name_of(tunnel::leg_state_names, leg.state())},
                                {"reason", Json::unless_empty(leg.problem)}});
    if (const echo::Verdict *verdict = verdict_on(service, leg))
        object.set("check", name_of(echo::health_names, verdict->health));
    if (leg.current) {
        describe_lsp(service, object, *leg.current);
        object.set("bandwidth", leg.current->request.bandwidth);
        if (leg.current->is_rsvp())
            object.set("lspId", leg.current->key.sender.lsp_id);
    }
    return object;
}

Json tunnel_json(const Service &service, const Tunnel &tunnel, const Stretch &stretch)
{
    const tunnel::Config &config = tunnel.config;
    const steer::Count count = service.router()->ingress().counted(config.name);
    Json object = Json::object(
        {{"state", tunnel.is_up() ? "up" : "down"},
         {tunnel.is_up() ? "warning" : "reason", Json::unless_empty(problem_of(service, tunnel))},
         {"stateSeconds", seconds_since(service, tunnel.changed_at)},
         {"destination", config.destination},
         {"signalling", name_of(tunnel::signalling_names, config.signalling)},
         {"algorithm", algorithm_of(service, tunnel)},
         {"class", name_of(tunnel::class_names, config.traffic_class)},
         {"bandwidth", tunnel.is_up() ? tunnel.bandwidth() : tunnel.wanted_bandwidth()},
         {"wantedBandwidth", tunnel.wanted_bandwidth()},
         {"rate", tunnel.rate.value()},
         {"bytes", count.bytes},
         {"packets", count.packets},
         {"protection", name_of(tunnel::protection_names, cover_of(service, tunnel).protection)},
         {"description", Json::unless_empty(config.description)},
         {"reroutes", tunnel.reroutes},
         {"stretch", stretch.of(tunnel)},
         {"bindingLabel", service.router()->ingress().binding_label(config.name)},
         {"color", config.color != 0 ? Json(config.color) : Json()},
         {"path", Json::array()}});
    if (const tunnel::LegLsp *lsp = main_lsp(tunnel))
        describe_lsp(service, object, *lsp);
    if (const auto probes = probes_of(service, tunnel))
        object.set({{"roundTrip", probes->round_trip.count()}, {"probeLoss", probes->loss}});
    Json routes = Json::array();
    for (const auto &[entrance, state, bar] : service.router()->ingress().routes(config.name))
        routes.push(route_json(entrance, state));
    Json paths = Json::array();
    for (const Leg &leg : tunnel.legs)
        paths.push(leg_json(service, tunnel, leg));
    object.set({{"routes", routes}, {"paths", paths}});
    return object;
}

} // namespace

std::string tunnels_text(const Service &service, const std::string &name)
{
    if (name.empty())
        return tunnel_table(service);
    const auto &tunnels = service.router()->head_end().tunnels();
    const auto found = tunnels.find(name);
    return found == tunnels.end() ? "" : tunnel_details(service, found->second);
}

Json tunnels_json(const Service &service, const std::string &name)
{
    const Stretch stretch(service.router()->context().view);
    Json all = Json::object();
    for (const auto &[own_name, tunnel] : service.router()->head_end().tunnels())
        if (name.empty() || name == own_name)
            all.set(own_name, tunnel_json(service, tunnel, stretch));
    return all;
}

} // namespace frrte::state
