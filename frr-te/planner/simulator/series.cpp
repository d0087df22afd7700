// SPDX-License-Identifier: GPL-2.0-or-later
// A series of traffic matrices, over tunnels that reserve nothing.
#include "planner/simulator/run.h"

namespace frrte::simulator {
namespace {

constexpr Duration setup_time = 10s;
// Between two draws of the noise, and two reports of progress.
constexpr double tick = 1;

} // namespace

Outcome simulate(const Scenario &scenario, const Scheme &scheme, const SeriesLoad &load)
{
    const auto &[pairs, rates] = load.matrices;
    Run run(scenario, scheme, pairs, false, load.seed);
    network::Network &network = run.network();
    const auto rate_of = [&rates = rates, &load, count = pairs.size()](std::size_t step,
                                                                       std::size_t tunnel) {
        return rates[step][tunnel % count] * (load.scale / load.tunnels_per_pair);
    };

    std::vector<network::FlowEnds> tunnels;
    for (std::uint64_t id = 0; id < pairs.size() * load.tunnels_per_pair; ++id)
        tunnels.push_back(run.add_tunnel(id, pairs[id % pairs.size()], {}));
    network.run_for(setup_time);
    std::vector<std::pair<std::size_t, network::FlowId>> flows;
    for (std::size_t id = 0; id < tunnels.size(); ++id) {
        if (run.find_tunnel(id, tunnels[id].head)->is_up()) {
            flows.emplace_back(id, network.fluid().add_flow(tunnels[id], {}));
            run.outcome().admitted += rate_of(0, id);
        }
    }
    run.outcome().requests = tunnels.size();
    run.outcome().rejected = tunnels.size() - flows.size();

    run.begin();
    Random random(load.seed);
    const double length = load.interval * static_cast<double>(rates.size());
    for (std::size_t step = 0; step < rates.size(); ++step) {
        const double start = static_cast<double>(step) * load.interval;
        for (double elapsed = 0; elapsed < load.interval;) {
            if (elapsed == 0 || load.noise > 0)
                for (const auto &[id, flow] : flows)
                    network.fluid().set_rate(
                        flow, (rate_of(step, id) *
                               (load.noise > 0 ? 1 + load.noise * random.normal() : 1))
                                  .at_least_zero());
            elapsed =
                std::min(elapsed + (load.noise > 0 ? tick : std::max(tick, scheme.sample_period)),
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
