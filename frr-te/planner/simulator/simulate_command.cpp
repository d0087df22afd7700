// SPDX-License-Identifier: GPL-2.0-or-later
// `frr-te simulate`: reads the network and its load, and runs every scheme under it.
#include "planner/cli/command.h"
#include "planner/cli/console.h"
#include "planner/input/router_index.h"
#include "planner/simulator/comparison.h"
#include "planner/simulator/failure_options.h"
#include "planner/simulator/scheme_options.h"

#include <fmt/core.h>

#include <limits>

namespace frrte::planner {

using namespace simulator;

namespace {

constexpr double max_lsps = 1e6;
constexpr double max_pairs = 1e6;
constexpr double max_database_links = 2e7; // every router has its own copies of all links
constexpr double max_link_samples = 1e10;
constexpr double max_total_rate = 1e16; // bit/s; sums over paths must not overflow
constexpr double year = 365 * 86'400.0;

Pair pair_argument(const std::string &text, const RouterIndex &routers)
{
    const std::size_t colon = text.find(':');
    if (colon == npos)
        throw InputError("--pair: expected HEAD:TAIL, not " + cited(text));
    const std::optional<Pair> known = routers.find_pair(text);
    // Failing that, at() says which of the two names is wrong.
    const Pair pair = known ? *known
                            : Pair{routers.at(text.substr(0, colon), "--pair"),
                                   routers.at(text.substr(colon + 1), "--pair")};
    if (pair.from == pair.to)
        throw InputError("--pair: " + cited(text) + " has the same router at both ends");
    return pair;
}

void warn_of_unconnected(const Topology &topology, const std::vector<Pair> &pairs)
{
    path::Engine engine;
    for (const Pair pair : pairs) {
        const path::Result result =
            engine.find(topology, {.head = pair.from,
                                   .tail = pair.to,
                                   .method = {.algorithm = path::Algorithm::min_hop}});
        if (!result)
            return warn(result.reason + "; such traffic is rejected");
    }
}

class SimulateCommand : public Command {
public:
    std::string name() const override { return "simulate"; }
    std::string summary() const override
    {
        return "Compare algorithms, rebalancing and flooding under changing load";
    }
    std::string example() const override
    {
        return "simulate network.gml --bandwidth 10M,50M --load 20 --algorithm cspf,adaptive";
    }
    Options options() override;
    std::string run(const Output &output) override;

private:
    Options request_options();
    Options series_options();
    std::vector<NodeId> edge_routers(const Network &network) const;
    void read_requests(const Network &network);
    void read_series(const Network &network);
    void check_length(const Network &network, const std::vector<Scheme> &schemes) const;
    std::string describe() const;
    bool is_series() const { return !matrices_file_.empty(); }

    std::string topology_file_;
    std::string matrices_file_;
    InputSettings input_;
    SchemeOptions schemes_;
    std::vector<std::string> pairs_;
    std::vector<std::string> edges_;
    std::vector<std::string> failures_;
    RequestLoad requests_{.erlangs = 0};
    SeriesLoad series_;
    // The last option given that suits only the one kind of load.
    std::string request_option_;
    std::string series_option_;
};

Options noting_use(Options options, std::string &used)
{
    for (Option &option : options)
        option.set = [set = option.set, name = option.name, &used](const std::string &text) {
            used = name;
            set(text);
        };
    return options;
}

Options SimulateCommand::options()
{
    const Options common{
        file_argument("TOPOLOGY", "The network", topology_file_),
        Option{"--edge", "LIST",
               "The edge routers, where MIRA and PPL expect traffic (default: all)",
               [this](const std::string &text) { edges_.push_back(text); }}
            .repeatable(),
        Option{"--fail", "WHAT@SECONDS",
               "A link or router fails, and may return: A:B@60, A@60-120; may be repeated",
               [this](const std::string &text) { failures_.push_back(text); }}
            .repeatable(),
        count_option("--seed", "Of all random choices", requests_.seed, 0,
                     std::numeric_limits<std::uint64_t>::max()),
    };
    return common +
           grouped("Requests that come and go", noting_use(request_options(), request_option_)) +
           grouped("Matrices over time", noting_use(series_options(), series_option_)) +
           schemes_.options() + topology_options(input_) + file_options(input_);
}

Options SimulateCommand::request_options()
{
    return {
        Option{"--pair", "HEAD:TAIL",
               "Where requests run; may be repeated (default: between edge routers)",
               [this](const std::string &text) { pairs_.push_back(text); }}
            .repeatable(),
        Option{"--bandwidth", "LIST", "The sizes of requests, equally likely, such as 1M,2M,3M",
               [this](const std::string &text) {
                   for (const std::string &size : parts_of(text, ','))
                       requests_.bandwidths.push_back(bandwidth_argument(size));
               }}
            .repeatable(),
        number_option("--load", "ERLANGS", "LSPs per pair that would be up if none were rejected",
                      requests_.erlangs, 1e-6, 1e6),
        count_option("--requests", "How many arrive", requests_.count, 1, 1'000'000'000),
        number_option("--holding-time", "SECONDS", "An LSP's mean life", requests_.holding_time,
                      0.001, year),
        flag_option("--permanent", "LSPs never leave", requests_.permanent),
        flag_option("--best-effort", "LSPs reserve nothing, and may overload links",
                    requests_.best_effort),
    };
}

Options SimulateCommand::series_options()
{
    return {
        text_option("--matrices", "FILE", "Traffic matrices over time, in place of requests",
                    matrices_file_),
        number_option("--interval", "SECONDS", "How long each matrix lasts", series_.interval,
                      0.001, year),
        number_option("--scale", "FACTOR", "Multiplies all traffic", series_.scale, 1e-9, 1e9),
        share_option("--noise", "Of each tunnel's rate, drawn anew every second", series_.noise),
        count_option("--tunnels-per-pair", "They share a pair's traffic equally",
                     series_.tunnels_per_pair, 1, 64),
    };
}

std::vector<NodeId> SimulateCommand::edge_routers(const Network &network) const
{
    const RouterIndex routers(network);
    std::vector<NodeId> edge;
    for (const std::string &text : edges_) {
        const auto names = routers.find(text) ? std::vector{text} : parts_of(text, ',');
        for (const std::string &router : names)
            edge.push_back(routers.at(router, "--edge"));
    }
    std::ranges::sort(edge);
    edge.erase(std::unique(edge.begin(), edge.end()), edge.end());
    if (edge.size() == 1)
        throw InputError("--edge: name two routers or more");
    return edge;
}

void SimulateCommand::read_requests(const Network &network)
{
    if (!series_option_.empty())
        throw InputError(series_option_ + " needs --matrices FILE");
    if (requests_.bandwidths.empty())
        throw InputError("give the sizes of requests with --bandwidth, or traffic with --matrices");
    if (requests_.erlangs == 0 && !requests_.permanent)
        throw InputError("give the load per pair with --load, or --permanent for LSPs that stay");

    const RouterIndex routers(network);
    for (const std::string &text : pairs_)
        requests_.pairs.push_back(pair_argument(text, routers));
    if (pairs_.empty()) {
        std::vector<NodeId> edge = edge_routers(network);
        for (NodeId node = 0; edges_.empty() && node < network.topology.nodes().size(); ++node)
            edge.push_back(node);
        if (edge.size() < 2 || static_cast<double>(edge.size() * edge.size()) > max_pairs)
            throw InputError(fmt::format("requests run among 2 to 1000 routers, not {}; choose "
                                         "them with --edge or --pair",
                                         edge.size()));
        for (const NodeId from : edge)
            for (const NodeId to : edge)
                if (from != to)
                    requests_.pairs.push_back({from, to});
    }

    const auto pairs = static_cast<double>(requests_.pairs.size());
    if (requests_.erlangs == 0)
        requests_.erlangs = requests_.holding_time / pairs; // one request a second
    const auto count = static_cast<double>(requests_.count);
    const double up = requests_.permanent ? count : std::min(count, requests_.erlangs * pairs);
    if (up > max_lsps || up * std::ranges::max(requests_.bandwidths).as_double() > max_total_rate)
        throw InputError("over a million LSPs or 10 Pbit/s would be up at once; lower --load, "
                         "--requests or --bandwidth");
}

void SimulateCommand::read_series(const Network &network)
{
    if (!request_option_.empty())
        throw InputError(request_option_ + " is for requests, and does not go with --matrices");
    series_.matrices = read_matrix_series(matrices_file_, network, input_);
    series_.seed = requests_.seed;
    if (static_cast<double>(series_.matrices.pairs.size()) * series_.tunnels_per_pair > max_lsps)
        throw InputError("over a million tunnels would be up; lower --tunnels-per-pair");
    for (const auto &matrix : series_.matrices.rates) {
        double total = 0;
        for (const Bandwidth rate : matrix)
            total += rate.as_double() * series_.scale;
        if (total > max_total_rate)
            throw InputError("a matrix adds up to over 10 Pbit/s; check --scale and --unit");
    }
}

void SimulateCommand::check_length(const Network &network, const std::vector<Scheme> &schemes) const
{
    const double seconds =
        is_series() ? series_.interval * static_cast<double>(series_.matrices.rates.size())
                    : requests_.arrival_gap() * static_cast<double>(requests_.count);
    const auto links = static_cast<double>(network.topology.links().size() + 1);
    if (links * static_cast<double>(network.topology.nodes().size()) > max_database_links)
        throw InputError("routers times links are over 20 million, too many to simulate");
    for (const Scheme &scheme : schemes)
        if ((scheme.flooding || scheme.rebalancing.policy != rebalance::Policy::off) &&
            seconds / scheme.sample_period * links > max_link_samples)
            throw InputError(fmt::format(
                "{:.0f} simulated days are over 10 billion link samples; raise "
                "--sample-period, or lower {}",
                seconds / 86'400, is_series() ? "--interval" : "--holding-time or --requests"));
}

std::string SimulateCommand::describe() const
{
    if (is_series())
        return fmt::format("Matrices: {} of {:g} s each, scaled by {:g}. Tunnels: {}.",
                           series_.matrices.rates.size(), series_.interval, series_.scale,
                           series_.matrices.pairs.size() * series_.tunnels_per_pair);
    return fmt::format(
        "Requests: {}. Pairs: {}. Load: {}. Seed: {}.", requests_.count, requests_.pairs.size(),
        requests_.permanent ? "LSPs never leave"
                            : fmt::format("{:g} Erlangs per pair", requests_.erlangs),
        requests_.seed);
}

std::string SimulateCommand::run(const Output &output)
{
    const Network network = read_network(topology_file_, input_);
    if (is_series())
        read_series(network);
    else
        read_requests(network);
    const std::vector<Scheme> schemes = schemes_.schemes();
    check_length(network, schemes);
    warn_of_unconnected(network.topology, is_series() ? series_.matrices.pairs : requests_.pairs);

    Scenario scenario{network.topology};
    for (const std::string &text : failures_)
        scenario.failures.push_back(failure_argument(text, network));
    for (const NodeId router : edge_routers(network))
        scenario.edge_routers.push_back(network.topology.node(router).router_id);

    Comparison comparison{describe(), !is_series() && !requests_.best_effort};
    Progress progress("Simulating");
    progress.update(0);
    scenario.progress = [&](double done) {
        progress.update((static_cast<double>(comparison.entries.size()) + done) /
                        static_cast<double>(schemes.size()));
    };
    for (const Scheme &scheme : schemes)
        comparison.entries.push_back({scheme, is_series() ? simulate(scenario, scheme, series_)
                                                          : simulate(scenario, scheme, requests_)});

    if (!output.report.empty())
        write_report(comparison, network, output.report);
    return output.json ? to_json(comparison, network.topology) : to_text(comparison);
}

} // namespace

std::unique_ptr<Command> make_simulate_command()
{
    return std::make_unique<SimulateCommand>();
}

} // namespace frrte::planner
