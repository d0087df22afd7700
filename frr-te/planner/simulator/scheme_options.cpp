// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/simulator/scheme_options.h"

#include "planner/simulator/comparison.h"

namespace frrte::simulator {

using namespace planner;

namespace {

constexpr double day = 86'400;

template <typename Value>
void add_once(std::vector<Value> &values, Value value)
{
    if (std::ranges::find(values, value) == values.end())
        values.push_back(value);
}

template <typename Value, typename Enum, std::size_t count>
void add_choice(std::vector<Value> &values, const std::string &word,
                const Names<Enum, count> &names, const std::string &other_words = "all")
{
    if (word != "all" && !value_of(names, word))
        refuse_choice(word, other_words + ", " + list_of(names));
    for (const auto &entry : names)
        if (word == "all" || word == entry.name)
            add_once(values, Value(entry.value));
}

Option list_option(std::string name, std::string help,
                   const std::function<void(const std::string &)> &add)
{
    return Option{std::move(name), "LIST", std::move(help),
                  [add](const std::string &text) {
                      for (const std::string &word : parts_of(text, ','))
                          add(word);
                  }}
        .repeatable();
}

double positive_share(const std::string &text)
{
    const double share = share_argument(text);
    if (share == 0)
        throw InputError("expected a share above 0, such as 90%");
    return share;
}

path::StrategyWeight extra_hops_argument(const std::string &text)
{
    const std::vector<std::string> parts = parts_of(text, ':');
    if (parts.size() != 2)
        throw InputError("expected extra hops and a utilization, such as 1:80%");
    return path::StrategyWeight::extra_hops(static_cast<unsigned>(count_argument(parts[0], 1, 255)),
                                            share_argument(parts[1]));
}

template <typename Value>
std::vector<Value> or_default(const std::vector<Value> &values, Value value)
{
    return values.empty() ? std::vector{value} : values;
}

} // namespace

std::vector<std::string> parts_of(const std::string &text, char separator)
{
    std::vector<std::string> parts(1);
    for (const char character : text)
        if (character == separator)
            parts.emplace_back();
        else
            parts.back() += character;
    return parts;
}

Options SchemeOptions::options()
{
    return planner::grouped("What is compared", choice_options()) +
           planner::grouped("Tuning the algorithms", path_options()) +
           planner::grouped("Tuning the policies", policy_options()) + chart_options(chart_);
}

Options SchemeOptions::choice_options()
{
    return {
        list_option("--algorithm",
                    "all, or any of " + list_of(path::algorithm_names) + " (default adaptive)",
                    [this](const std::string &word) {
                        add_choice(algorithms_, word, path::algorithm_names);
                    }),
        list_option("--rebalance",
                    "all, or any of " + list_of(rebalance::policy_names) + " (default adaptive)",
                    [this](const std::string &word) {
                        add_choice(policies_, word, rebalance::policy_names);
                    }),
        list_option("--flooding",
                    "all, or any of exact (the default: no filter, no staleness), " +
                        list_of(chart::method_names),
                    [this](const std::string &word) {
                        if (word == exact_state || word == "all")
                            add_once(floodings_, std::optional<chart::Method>());
                        if (word != exact_state)
                            add_choice(floodings_, word, chart::method_names, "all, exact");
                    }),
        {"--signalling", "KIND", "rsvp-te (the default) or segment-routing",
         [this](const std::string &text) {
             common_.signalling = choice_argument(text, tunnel::signalling_names);
         }},
    };
}

Options SchemeOptions::path_options()
{
    path::Method &method = common_.method;
    return {
        {"--metric", "METRIC", "Of cspf and adaptive: igp, te (the default) or delay",
         [&method](const std::string &text) {
             method.metric = choice_argument(text, path::metric_names);
         }},
        {"--strategy-weight", "W", "The weight of utilization in strategy's link cost (default 1)",
         [&method](const std::string &text) {
             method.strategy = path::StrategyWeight::direct(number_argument(text, 0, 1000));
         }},
        {"--strategy-extra-hops", "M:SHARE", "Or: M extra hops only up to this utilization",
         [&method](const std::string &text) { method.strategy = extra_hops_argument(text); }},
        {"--strategy-threshold", "SHARE", "Or: links from this utilization on are the last resort",
         [&method](const std::string &text) {
             method.strategy = path::StrategyWeight::high_threshold(positive_share(text));
         }},
        count_option("--mix-extra-hops", "mix's k: a path up to this much longer may win",
                     method.mix.extra_hops, 0, 255),
        number_option("--mix-width-ratio", "L", "mix's l: if it is this many times as wide",
                      method.mix.width_ratio, 1, 1000),
    };
}

Options SchemeOptions::policy_options()
{
    rebalance::Parameters &policy = common_.rebalancing;
    return {
        {"--rebalance-threshold", "SHARE",
         "A link is congested from here on (default 90%; srr 95%)",
         [this](const std::string &text) { threshold_ = positive_share(text); }},
        share_option("--min-gain", "How much emptier a move's new links must remain",
                     policy.min_gain),
        count_option("--max-paths", "How far adaptive may split a tunnel", common_.max_paths, 1, 8),
        share_option("--srr-share", "Of a congested link's LSPs that srr moves", policy.srr_share),
        count_option("--ars-paths", "ARS's K: disjoint paths kept ready", policy.ars_paths, 1, 16),
        count_option("--ars-extra-hops", "ARS's D: how much longer a route may be",
                     policy.ars_extra_hops, 0, 255),
        number_option("--hold-down", "SECONDS", "How long a tunnel stays after a move",
                      common_.tunnel_hold_down, 0, day),
        number_option("--sample-period", "SECONDS", "Between two samples of a link",
                      common_.sample_period, 0.01, day),
    };
}

std::vector<Scheme> SchemeOptions::schemes() const
{
    std::vector<Scheme> schemes;
    for (const auto algorithm : or_default(algorithms_, common_.method.algorithm))
        for (const auto policy : or_default(policies_, common_.rebalancing.policy))
            for (const auto flooding : or_default(floodings_, {})) {
                Scheme &scheme = schemes.emplace_back(common_);
                scheme.method.algorithm = algorithm;
                scheme.rebalancing.policy = policy;
                scheme.rebalancing.threshold =
                    threshold_.value_or(rebalance::Parameters::defaults(policy).threshold);
                if (flooding)
                    scheme.flooding.emplace(chart_).method = *flooding;
            }
    return schemes;
}

} // namespace frrte::simulator
