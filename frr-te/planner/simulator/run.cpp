// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/simulator/run.h"

namespace frrte::simulator {
namespace {

constexpr Prefix tunnel_routes{{0xf0000000}, 5};

router::Config config_of(const Scenario &scenario, const Scheme &scheme,
                         const std::vector<Pair> &pairs)
{
    router::Config config{
        .head_end = {.method = scheme.method,
                     .rebalance = {scheme.rebalancing, from_seconds(scheme.tunnel_hold_down)},
                     .sample_interval = from_seconds(scheme.sample_period)},
        .flooding = scheme.flooding.value_or(chart::Parameters{chart::Method::every_change}),
        .edge_routers = scenario.edge_routers};
    // Every simulated failure takes the carrier with it, so Hellos would only cost time.
    config.rsvp.hello_interval = {};
    config.rsvp.refresh_interval = 20min; // likewise: no message is lost but by a failure
    config.rsvp.debug_lines = false;
    config.rsvp.max_lsps = 1'000'000;
    const bool expects_pairs = !tunnel::goes_by_metric(scheme.method);
    if (config.edge_routers.empty() && expects_pairs)
        for (const Pair pair : pairs)
            config.traffic_pairs.push_back({scenario.topology.node(pair.from).router_id,
                                            scenario.topology.node(pair.to).router_id});
    return config;
}

network::Timing timing_of(const Scheme &scheme, bool reserves)
{
    network::Timing timing{.flood_spacing = from_seconds(scheme.flood_spacing)};
    if (!scheme.flooding)
        timing = {.flood_spacing = {}, .floods_travel = false};
    timing.is_whole = false;
    timing.counts_traffic = !reserves || scheme.signalling != tunnel::Signalling::rsvp_te ||
                            scheme.method.algorithm == path::Algorithm::d_ppl;
    return timing;
}

std::string name_of_tunnel(std::uint64_t id)
{
    return 't' + std::to_string(id);
}

} // namespace

Run::Run(const Scenario &scenario, const Scheme &scheme, const std::vector<Pair> &pairs,
         bool reserves, std::uint64_t seed)
    : scenario_(scenario), scheme_(scheme),
      network_(scenario.topology, config_of(scenario, scheme, pairs), ~seed,
               timing_of(scheme, reserves))
{
    outcome_.link_peaks.resize(scenario.topology.links().size());
}

network::FlowEnds Run::add_tunnel(std::uint64_t id, Pair pair, Bandwidth bandwidth,
                                  tunnel::TrafficClass traffic_class)
{
    const Address address{tunnel_routes.address.value |
                          (static_cast<std::uint32_t>(id) & ~tunnel_routes.mask())};
    tunnel::Config config{.name = name_of_tunnel(id),
                          .destination = network_.topology().node(pair.to).router_id,
                          .signalling = scheme_.signalling,
                          .bandwidth = bandwidth,
                          .max_paths = scheme_.max_paths,
                          .traffic_class = traffic_class};
    config.routes.push_back({address});
    if (scheme_.has_tunnels)
        network_.host(pair.from).set_tunnel(config);
    return {pair.from, pair.to, address, std::nullopt, traffic_class};
}

void Run::remove_tunnel(std::uint64_t id, NodeId head)
{
    network_.host(head).remove_tunnel(name_of_tunnel(id));
}

const tunnel::Tunnel *Run::find_tunnel(std::uint64_t id, NodeId head)
{
    const network::Host &host = network_.host(head);
    return host.is_running() && scheme_.has_tunnels
               ? &host.router().head_end().tunnels().at(name_of_tunnel(id))
               : nullptr;
}

void Run::begin()
{
    began_ = network_.now();
    floods_before_ = network_.igp().floods();
    for (const Failure &failure : scenario_.failures) {
        network_.agenda().at(time_at(failure.at), [this, &failure] { set_failed(failure, true); });
        if (failure.until)
            network_.agenda().at(time_at(*failure.until),
                                 [this, &failure] { set_failed(failure, false); });
    }
}

void Run::set_failed(const Failure &failure, bool has_failed)
{
    const auto changes = [&](int &count) { return has_failed ? count++ == 0 : --count == 0; };
    for (const LinkId link : failure.links)
        if (changes(link_failures_[link]))
            has_failed ? network_.fail_link(link) : network_.mend_link(link);
    if (failure.router && changes(router_failures_[*failure.router]))
        has_failed ? network_.fail_router(*failure.router) : network_.mend_router(*failure.router);
}

std::uint64_t Run::sum_over_hosts(std::uint64_t (network::Host::*count)() const)
{
    std::uint64_t sum = 0;
    for (NodeId router = 0; router < network_.topology().nodes().size(); ++router)
        sum += (network_.host(router).*count)();
    return sum;
}

void Run::add_to_turned_away(double bps)
{
    turned_away_.bits += turned_away_.bps * to_seconds(network_.now() - turned_away_.until);
    turned_away_.until = network_.now();
    turned_away_.bps += bps;
}

void Run::turn_away(Bandwidth rate, Time until)
{
    add_to_turned_away(rate.as_double());
    if (until != never)
        network_.agenda().at(until, [this, rate] { add_to_turned_away(-rate.as_double()); });
}

void Run::end_period()
{
    Period period{.end = to_seconds(network_.now() - began_),
                  .requests = outcome_.requests,
                  .rejected = outcome_.rejected,
                  .reroutes = sum_over_hosts(&network::Host::reroutes),
                  .shifts = sum_over_hosts(&network::Host::shifts),
                  .overloaded_time = to_seconds(network_.fluid().totals().overloaded),
                  .link_peaks = network_.fluid().take_peaks()};
    for (LinkId link = 0; link < period.link_peaks.size(); ++link) {
        period.max_utilization = std::max(period.max_utilization, period.link_peaks[link]);
        outcome_.link_peaks[link] = std::max(outcome_.link_peaks[link], period.link_peaks[link]);
    }
    outcome_.max_utilization = std::max(outcome_.max_utilization, period.max_utilization);
    outcome_.periods.push_back(std::move(period));
}

Outcome Run::finish()
{
    const network::Totals &totals = network_.fluid().totals();
    outcome_.duration = to_seconds(network_.now() - began_);
    outcome_.overloaded_time = to_seconds(totals.overloaded);
    outcome_.reroutes = sum_over_hosts(&network::Host::reroutes);
    outcome_.shifts = sum_over_hosts(&network::Host::shifts);
    outcome_.cleared_at = std::max(to_seconds(totals.overloaded_until - began_), 0.0);
    outcome_.crankbacks = sum_over_hosts(&network::Host::refusals);
    outcome_.floods = scheme_.flooding ? network_.igp().floods() - floods_before_ : 0;
    add_to_turned_away(0);
    if (const double wanted = totals.offered + turned_away_.bits; wanted > 0)
        outcome_.loss = (totals.lost + turned_away_.bits) / wanted;
    if (totals.offered > 0) {
        outcome_.mean_hops = totals.hops / totals.offered;
        outcome_.throughput =
            Bandwidth::rounded((totals.offered - totals.lost) / outcome_.duration);
    }
    for (const auto &[kind, name] : tunnel::class_names) {
        const auto [offered, lost, delay, queueing] =
            totals.classes[static_cast<std::size_t>(kind)];
        if (offered <= 0)
            continue;
        const double waits = queueing / std::max(offered - lost, 1.0);
        outcome_.classes[kind] = {lost / offered, delay / offered + waits, waits};
        outcome_.delay += outcome_.classes[kind].delay * offered / totals.offered;
    }
    if (totals.least_delay > 0)
        outcome_.stretch = totals.delay / totals.least_delay;
    return std::move(outcome_);
}

} // namespace frrte::simulator
