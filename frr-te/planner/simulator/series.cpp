// SPDX-License-Identifier: GPL-2.0-or-later
// A series of traffic matrices, over tunnels that reserve nothing.
#include "planner/simulator/run.h"

namespace frrte::simulator {
namespace {

constexpr Duration setup_time = 10s;
// Between two draws of the noise, and two reports of progress.
constexpr double tick = 1;
// TCP finds the limit of a link by overstepping it.
constexpr double elastic_fill = 1.02;

} // namespace

Outcome simulate(const Scenario &scenario, const Scheme &scheme, const SeriesLoad &load)
{
    const auto &[pairs, rates, classes] = load.matrices;
    Run run(scenario, scheme, pairs, false, load.seed);
    network::Network &network = run.network();
    if (load.has_queues && !classes.empty())
        network.fluid().queues = {.ef_share = load.ef_share};
    const auto rate_of = [&rates = rates, &load, count = pairs.size()](std::size_t step,
                                                                       std::size_t tunnel) {
        return rates[step][tunnel % count] * (load.scale / load.tunnels_per_pair);
    };

    std::vector<network::FlowEnds> tunnels;
    for (std::uint64_t id = 0; id < pairs.size() * load.tunnels_per_pair; ++id)
        tunnels.push_back(run.add_tunnel(id, pairs[id % pairs.size()], {},
                                         classes.empty() ? tunnel::TrafficClass::best_effort
                                                         : classes[id % pairs.size()]));
    network.run_for(setup_time);
    // The traffic of a tunnel that is down takes the IGP's routes, if there are any.
    std::vector<std::pair<std::size_t, network::FlowId>> flows;
    for (std::size_t id = 0; id < tunnels.size(); ++id) {
        flows.emplace_back(id, network.fluid().add_flow(tunnels[id], {}));
        if (const auto *tunnel = run.find_tunnel(id, tunnels[id].head); tunnel && !tunnel->is_up())
            ++run.outcome().rejected;
        else
            run.outcome().admitted += rate_of(0, id);
    }
    run.outcome().requests = tunnels.size();

    run.begin();
    Random random(load.seed);
    const bool varies = load.noise > 0 || load.elastic;
    std::vector<Bandwidth> sent(flows.size());
    const double length = load.interval * static_cast<double>(rates.size());
    for (std::size_t step = 0; step < rates.size(); ++step) {
        const double start = static_cast<double>(step) * load.interval;
        for (double elapsed = 0; elapsed < load.interval;) {
            if (elapsed == 0 || varies) {
                for (const auto &[id, flow] : flows) {
                    const Bandwidth wanted =
                        (rate_of(step, id) *
                         (load.noise > 0 ? 1 + load.noise * random.normal() : 1))
                            .at_least_zero();
                    const double fullest =
                        load.elastic && !sent[id].is_zero() ? network.fluid().bottleneck(flow) : 0;
                    sent[id] = fullest > 0 ? std::min(wanted, sent[id] * (elastic_fill / fullest))
                                           : wanted;
                    network.fluid().set_rate(flow, sent[id]);
                }
            }
            elapsed = std::min(elapsed + (varies ? tick : std::max(tick, scheme.sample_period)),
                               load.interval);
            network.run_until(run.time_at(start + elapsed));
            if (scenario.progress)
                scenario.progress((start + elapsed) / length);
        }
        run.end_period();
    }
    for (const auto &[id, flow] : flows)
        run.outcome().ways.push_back({pairs[id % pairs.size()], network.fluid().ways(flow)});
    return run.finish();
}

} // namespace frrte::simulator
