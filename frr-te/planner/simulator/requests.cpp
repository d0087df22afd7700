// SPDX-License-Identifier: GPL-2.0-or-later
// A stream of requests: each is a tunnel that is configured, and removed when it ends or if it does
// not come up.
#include "planner/simulator/run.h"

namespace frrte::simulator {
namespace {

constexpr std::uint64_t request_periods = 100;
constexpr Duration polling_time = 20ms;
constexpr Duration longest_setup = 5s;
// Under ARS, for another LSP to be displaced.
constexpr Duration displacing_time = 2s;

struct Request {
    std::uint64_t id = 0;
    network::FlowEnds ends;
    Bandwidth size;
    Time made_at;
    Time ends_at = never;
};

class Requests {
public:
    Requests(Run &run, const Scheme &scheme, bool reserves)
        : run_(run), scheme_(scheme), reserves_(reserves)
    {
    }

    void follow(const Request &request)
    {
        ++run_.outcome().requests;
        ++open_;
        // The head-end has searched by then, and most rejections are known.
        agenda().after(1us, [this, request] { judge(request); });
    }

    bool are_all_judged() const { return open_ == 0; }

private:
    network::Agenda &agenda() { return run_.network().agenda(); }

    void judge(const Request &request)
    {
        const tunnel::Tunnel *tunnel = run_.find_tunnel(request.id, request.ends.head);
        const Duration waited = agenda().now() - request.made_at;
        const bool may_displace =
            scheme_.rebalancing.policy == tunnel::Policy::ars && waited < displacing_time;
        if (tunnel ? tunnel->is_up() : !scheme_.has_tunnels) {
            Bandwidth &admitted = run_.outcome().admitted;
            admitted = Bandwidth::rounded(admitted.as_double() + request.size.as_double());
            send(request);
        } else if (!tunnel || waited >= longest_setup ||
                   (tunnel->legs.front().state() == tunnel::LegState::blocked && !may_displace)) {
            ++run_.outcome().rejected;
            run_.remove_tunnel(request.id, request.ends.head);
            // Traffic that asked for nothing comes all the same.
            if (reserves_)
                run_.turn_away(request.size, request.ends_at);
            else
                send(request);
        } else {
            agenda().after(polling_time, [this, request] { judge(request); });
            return;
        }
        --open_;
    }

    void send(const Request &request)
    {
        const network::FlowId flow = run_.network().fluid().add_flow(request.ends, request.size);
        if (request.ends_at != never)
            agenda().at(request.ends_at, [this, flow, id = request.id, head = request.ends.head] {
                run_.network().fluid().remove_flow(flow);
                run_.remove_tunnel(id, head);
            });
    }

    Run &run_;
    const Scheme &scheme_;
    bool reserves_;
    std::uint64_t open_ = 0;
};

} // namespace

Outcome simulate(const Scenario &scenario, const Scheme &scheme, const RequestLoad &load)
{
    Run run(scenario, scheme, load.pairs, !load.best_effort, load.seed);
    run.begin();
    Requests requests(run, scheme, !load.best_effort);
    const std::uint64_t period = (load.count + request_periods - 1) / request_periods;
    Random random(load.seed);
    double now = 0;
    for (std::uint64_t id = 0; id < load.count; ++id) {
        const Pair pair = load.pairs[random.below(load.pairs.size())];
        const Bandwidth size = load.bandwidths[random.below(load.bandwidths.size())];
        const double end = now + random.exponential(load.holding_time);
        requests.follow({id, run.add_tunnel(id, pair, load.best_effort ? Bandwidth{} : size), size,
                         run.time_at(now), load.permanent ? never : run.time_at(end)});
        now += random.exponential(load.arrival_gap());
        run.network().run_until(run.time_at(now));
        const bool is_last = id + 1 == load.count;
        while (is_last && !requests.are_all_judged())
            run.network().run_for(polling_time);
        if ((id + 1) % period == 0 || is_last)
            run.end_period();
        if (scenario.progress)
            scenario.progress(static_cast<double>(id + 1) / static_cast<double>(load.count));
    }
    return run.finish();
}

} // namespace frrte::simulator
