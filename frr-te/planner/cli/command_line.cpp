// SPDX-License-Identifier: GPL-2.0-or-later
// The options of every subcommand. They share a file because CLI11 is slow to compile.
#include "planner/cli/arguments.h"
#include "planner/cli/commands.h"

#include <CLI/CLI.hpp>
#include <fmt/core.h>

namespace frrte::planner {
namespace {

constexpr double day = 86'400;
constexpr double year = 365 * day;
constexpr const char *input_group = "What the files leave open";
constexpr const char *request_group = "Requests that come and go";
constexpr const char *series_group = "Matrices over time";

// Rewrites a value as the plain number that CLI11 then stores.
template <typename Parse>
CLI::Validator read_by(const std::string &placeholder, Parse parse)
{
    const auto rewrite = [parse](std::string &text) -> std::string {
        try {
            text = fmt::format("{}", parse(text));
            return "";
        } catch (const InputError &error) {
            return error.what();
        }
    };
    return {rewrite, " " + placeholder};
}

CLI::Validator number(const std::string &placeholder, double low, double high)
{
    return read_by(placeholder, [=](auto &text) { return number_argument(text, low, high); });
}

CLI::Validator count(std::uint64_t low, std::uint64_t high)
{
    return read_by("N", [=](auto &text) { return count_argument(text, low, high); });
}

template <typename Enum, std::size_t size>
CLI::Validator choice(const std::string &placeholder, const Names<Enum, size> &names)
{
    return read_by(placeholder,
                   [&](auto &text) { return static_cast<int>(choice_argument(text, names)); });
}

CLI::Validator one_of(const std::string &placeholder, const std::string &words)
{
    return read_by(placeholder, [words](const std::string &text) {
        if (std::ranges::count(split(words, ", "), text) == 0)
            throw InputError(cited(text) + " is not one of " + words);
        return text;
    });
}

CLI::Validator share()
{
    return read_by("SHARE", share_argument);
}

CLI::Validator positive_share()
{
    return read_by("SHARE", [](const std::string &text) {
        if (share_argument(text) == 0)
            throw InputError("expected a share above 0, such as 90%");
        return share_argument(text);
    });
}

template <typename Target>
CLI::Option *add_bandwidth(CLI::App &app, const char *name, Target &target, const char *help)
{
    const auto set = [&target](double rate) { target = Bandwidth::rounded(rate); };
    return app.add_option_function<double>(name, set, help)
        ->transform(read_by("B", bandwidth_argument));
}

void start_group(CLI::App &app, const std::string &heading)
{
    app.option_defaults()->group(heading)->always_capture_default();
}

void add_file_options(CLI::App &app, InputSettings &input)
{
    start_group(app, input_group);
    app.add_option("--map")
        ->description("What a column holds; may be repeated. The roles: " + list_of(role_names))
        ->take_all()
        ->check(read_by("ROLE=HEADING", [&](const std::string &mapping) {
            input.mappings.push_back(mapping_argument(mapping));
            return mapping;
        }));
    app.add_option("--unit", input.unit,
                   "What a bare rate counts, such as Mbps or 8/300 (default bit/s)")
        ->transform(read_by("UNIT", unit_argument));
    app.add_option("--decimal", input.decimal_mark, "point or comma, where a file leaves it open")
        ->transform(choice("MARK", decimal_mark_names));
    app.add_option("--encoding", input.encoding,
                   "Of files that are not Unicode, such as windows-1252")
        ->type_name("NAME");
}

void add_topology_options(CLI::App &app, InputSettings &input)
{
    start_group(app, input_group);
    app.add_option("--format", input.format, "Of the topology: " + network_format_names())
        ->type_name("NAME");
    add_bandwidth(app, "--default-capacity", input.default_capacity,
                  "The speed of links that state none");
    app.add_option("--capacity-unit", input.capacity_unit,
                   "What a bare link speed counts (default bit/s)")
        ->transform(read_by("UNIT", unit_argument));
    app.add_option("--links", input.link_rows, "one-way or two-way: what a row or an edge is")
        ->transform(choice("KIND", link_rows_names));
    add_file_options(app, input);
}

void add_filter_options(CLI::App &app, chart::Parameters &filter)
{
    start_group(app, "Tuning the filter");
    app.add_option("--subgroup-size", filter.subgroup_size, "Samples averaged into one point")
        ->transform(count(1, chart::max_subgroup_size));
    app.add_option("--learning-subgroups", filter.learning_subgroups,
                   "Points from which a chart learns its limits")
        ->transform(count(1, 1000));
    app.add_option("--sigmas", filter.sigmas, "Distance of the limits from the centre")
        ->transform(number("X", 0.5, 10));
    app.add_option("--lambda", filter.lambda, "EWMA's weight of the newest point")
        ->transform(number("X", 0.001, 1));
    app.add_flag_callback(
        "--no-run-rules", [&] { filter.run_rules = false; },
        "X-bar signals only on a point beyond its limits");
    app.add_option("--floor", filter.floor, "Least distance of the limits, of capacity")
        ->transform(share());
    app.add_option("--congestion", filter.congestion,
                   "Crossing this load is always flooded; 0 for never")
        ->transform(share());
    app.add_option("--longest-interval", filter.longest_interval,
                   "Samples after which drift is flooded; 0 for never")
        ->transform(count(0, 1'000'000));
    app.add_option("--threshold", filter.threshold,
                   "The change that `threshold` floods, of capacity")
        ->transform(share());
}

void add_tunnel_options(CLI::App &app, PlanSettings &settings, double &scale)
{
    app.add_option("--target", settings.target,
                   "Only the fewest tunnels that keep every link within this, such as 80%")
        ->transform(read_by("SHARE", target_argument));
    app.add_option("--max-paths", settings.objective.max_paths, "Paths of one tunnel")
        ->transform(count(1, most_paths))
        ->each([&](const std::string &) { settings.has_path_limit = true; });
    app.add_option("--scale", scale, "Multiplies all demands")
        ->transform(number("FACTOR", 1e-9, 1e9));
}

void add_output_options(CLI::App &app, CommonArguments &given, bool has_report = true)
{
    start_group(app, "Output");
    app.add_flag("--json", given.json, "Print JSON instead of text");
    if (has_report)
        app.add_option("--report", given.report, "Also write a page with pictures")
            ->type_name("FILE.html");
}

void add_plan_options(CLI::App &app, PlanArguments &given)
{
    PlanSettings &settings = given.settings;
    app.footer("Example:\n  frr-te plan network.json demands.csv --target 80% --all-failures "
               "--configs tunnels");
    app.add_option("TOPOLOGY", given.file, "The network")->required();
    app.add_option("DEMANDS", given.demand_files,
                   "The traffic between its routers, in one file or several")
        ->required();

    start_group(app, "Placing the demands");
    add_tunnel_options(app, settings, given.scale);
    app.add_option("--max-stretch", settings.max_stretch,
                   "No path has more than this times the delay of the IGP's")
        ->transform(number("FACTOR", 1, 1000));
    const auto choose_algorithm = [&](const std::string &name) {
        settings.objective.by_profile = name == "profile";
        settings.algorithm = value_of(path::algorithm_names, name);
    };
    app.add_option_function<std::string>(
           "--algorithm", choose_algorithm,
           "optimize (the default), profile, or one tunnel after the other by " +
               list_of(path::algorithm_names))
        ->check(one_of("NAME", "optimize, profile, " + list_of(path::algorithm_names)));
    app.add_flag("--bound", settings.bound, "Also solve for the optimum");
    app.add_option("--time", given.input.time,
                   "Of several in the demands, or busiest (default: each pair's peak)")
        ->type_name("TIME");

    start_group(app, "Failures");
    app.add_flag("--all-failures", settings.all_failures,
                 "Judge the plan as configured under each link, router and SRLG failure");
    app.add_option("--fail", given.failure,
                   "Plan afresh for when this router, link, SRLG or ROUTER:ROUTER fails")
        ->type_name("NAME");
    app.add_flag("--worst-failure", settings.worst_failure,
                 "Plan afresh for the worst single failure");

    start_group(app, "Configuration");
    app.add_option("--configs", given.config_folder,
                   "Write each head-end's tunnels there, for vtysh -f")
        ->type_name("FOLDER");
    app.add_option("--addresses", given.address_file, "A table of router and address")
        ->type_name("FILE");
    app.add_option("--running", given.running_files,
                   "Write only the changes from this running configuration, or folder of them; may "
                   "be repeated")
        ->type_name("PATH")
        ->default_str("");
    app.add_flag_callback(
        "--no-fallback", [&] { settings.has_fallbacks = false; },
        "While a planned path is down, compute none in its place");
    app.add_option("--transit", given.transit,
                   "labelled, if other routers' traffic passes a head-end under segment routing; "
                   "or ip, if it enters its tunnels")
        ->transform(choice("KIND", transit_names));
    add_topology_options(app, given.input);
    add_output_options(app, given);
}

void add_path_options(CLI::App &app, path::Method &method)
{
    using path::StrategyWeight;
    start_group(app, "Tuning the algorithms");
    app.add_option("--metric", method.metric, "Of cspf and adaptive: igp, te or delay")
        ->transform(choice("METRIC", path::metric_names))
        ->default_str(std::string(name_of(path::metric_names, method.metric)));
    app.add_option_function<double>(
           "--strategy-weight",
           [&](double weight) { method.strategy = StrategyWeight::direct(weight); },
           "The weight of utilization in strategy's link cost (default 1)")
        ->transform(number("W", 0, 1000));
    app.add_option("--strategy-extra-hops", "Or: M extra hops only up to this utilization")
        ->check(read_by("M:SHARE", [&](const std::string &both) {
            const std::vector<std::string> parts = parts_of(both, ':');
            if (parts.size() != 2)
                throw InputError("expected extra hops and a utilization, such as 1:80%");
            method.strategy = StrategyWeight::extra_hops(count_argument(parts[0], 1, 255),
                                                         share_argument(parts[1]));
            return both;
        }));
    app.add_option_function<double>(
           "--strategy-threshold",
           [&](double from) { method.strategy = StrategyWeight::high_threshold(from); },
           "Or: links from this utilization on are the last resort")
        ->transform(positive_share());
    app.add_option("--mix-extra-hops", method.mix.extra_hops,
                   "mix's k: a path up to this much longer may win")
        ->transform(count(0, 255));
    app.add_option("--mix-width-ratio", method.mix.width_ratio,
                   "mix's l: if it is this many times as wide")
        ->transform(number("L", 1, 1000));
}

void add_scheme_options(CLI::App &app, simulator::SchemeOptions &schemes)
{
    simulator::Scheme &common = schemes.common;
    start_group(app, "What is compared");
    for (const auto &[name, target, words] :
         {std::tuple{"--algorithm", &schemes.algorithms, list_of(path::algorithm_names)},
          {"--rebalance", &schemes.policies, list_of(tunnel::policy_names)},
          {"--flooding", &schemes.floodings, "exact, " + list_of(chart::method_names)}})
        app.add_option(name, *target, "all, or any of " + words)
            ->delimiter(',')
            ->default_str(target->front())
            ->check(one_of("LIST", "all, " + words));
    app.add_option("--signalling", common.signalling, "rsvp-te or segment-routing")
        ->transform(choice("KIND", tunnel::signalling_names))
        ->default_str(std::string(name_of(tunnel::signalling_names, common.signalling)));
    add_path_options(app, common.method);

    tunnel::PolicyParameters &policy = common.rebalancing;
    start_group(app, "Tuning the policies");
    app.add_option("--rebalance-threshold", schemes.threshold,
                   "A link is congested from here on (default 90%; srr 95%)")
        ->transform(positive_share());
    app.add_option("--min-gain", policy.min_gain, "How much emptier a move's new links must remain")
        ->transform(share());
    app.add_option("--max-paths", common.max_paths, "How far adaptive may spread a tunnel")
        ->transform(count(1, 64));
    app.add_option("--srr-share", policy.srr_share, "Of a congested link's LSPs that srr moves")
        ->transform(share());
    app.add_option("--ars-paths", policy.ars_paths, "ARS's K: disjoint paths kept ready")
        ->transform(count(1, 16));
    app.add_option("--ars-extra-hops", policy.ars_extra_hops,
                   "ARS's D: how much longer a route may be")
        ->transform(count(0, 255));
    app.add_option("--hold-down", common.tunnel_hold_down, "How long a tunnel stays after a move")
        ->transform(number("SECONDS", 0, day));
    app.add_option("--sample-period", common.sample_period, "Between two samples of a link")
        ->transform(number("SECONDS", 0.01, day));
    app.add_option("--flood-spacing", common.flood_spacing,
                   "Between two floods of a link: 5 as in OSPF, 30 as in IS-IS")
        ->transform(number("SECONDS", 0, day));
    add_filter_options(app, schemes.chart);
}

void add_simulate_options(CLI::App &app, SimulateArguments &given)
{
    simulator::RequestLoad &requests = given.requests;
    app.footer("Example:\n  frr-te simulate network.gml --bandwidth 10M,50M --load 20 --algorithm "
               "cspf,adaptive");
    app.add_option("TOPOLOGY", given.file, "The network")->required();
    app.add_option("--edge", given.edges,
                   "The edge routers, where MIRA and PPL expect traffic (default: all)")
        ->type_name("LIST");
    app.add_option("--fail", given.failures,
                   "A link or router fails, and may return: A:B@60, A@60-120; may be repeated")
        ->type_name("WHAT@SECONDS");
    app.add_option("--seed", requests.seed, "Of all random choices")
        ->transform(count(0, UINT64_MAX))
        ->capture_default_str();

    start_group(app, request_group);
    app.add_option("--pair", given.pairs,
                   "Where requests run; may be repeated (default: between edge routers)")
        ->type_name("HEAD:TAIL")
        ->default_str("");
    app.add_option("--bandwidth", "The sizes of requests, equally likely, such as 1M,2M,3M")
        ->take_all()
        ->check(read_by("LIST", [&](const std::string &sizes) {
            for (const std::string &size : parts_of(sizes, ','))
                requests.bandwidths.push_back(Bandwidth::rounded(bandwidth_argument(size)));
            return sizes;
        }));
    app.add_option("--load", requests.erlangs,
                   "LSPs per pair that would be up if none were rejected")
        ->transform(number("ERLANGS", 1e-6, 1e6))
        ->default_str("");
    app.add_option("--requests", requests.count, "How many arrive")
        ->transform(count(1, 1'000'000'000));
    app.add_option("--holding-time", requests.holding_time, "An LSP's mean life")
        ->transform(number("SECONDS", 0.001, year));
    app.add_flag("--permanent", requests.permanent, "LSPs never leave");
    app.add_flag("--best-effort", requests.best_effort,
                 "LSPs reserve nothing, and may overload links");

    start_group(app, series_group);
    app.add_option("--matrices", given.matrices_file,
                   "Traffic matrices over time, in place of requests")
        ->type_name("FILE");
    app.add_option("--interval", given.series.interval, "How long each matrix lasts")
        ->transform(number("SECONDS", 0.001, year));
    app.add_option("--scale", given.series.scale, "Multiplies all traffic")
        ->transform(number("FACTOR", 1e-9, 1e9));
    app.add_option("--noise", given.series.noise, "Of each tunnel's rate, drawn anew every second")
        ->transform(share());
    app.add_flag("!--no-queues", given.series.has_queues,
                 "Links have one queue, though the matrices have classes");
    app.add_option("--ef-share", given.series.ef_share, "Up to how much of a link EF goes first")
        ->transform(positive_share());
    app.add_flag("--elastic", given.series.elastic,
                 "Senders fill what they get, up to the matrix, as TCP does");
    app.add_option("--tunnels-per-pair", given.series.tunnels_per_pair,
                   "They share a pair's traffic equally")
        ->transform(count(1, 64));
    add_scheme_options(app, given.schemes);
    add_topology_options(app, given.input);
    add_output_options(app, given);
}

void refuse_options_of_the_other_load(const CLI::App &app, bool is_series)
{
    for (const CLI::Option *option : app.parse_order())
        if (option->get_group() == (is_series ? request_group : series_group))
            throw InputError(option->get_name() +
                             (is_series ? " is for requests, and does not go with --matrices"
                                        : " needs --matrices FILE"));
}

void add_chart_options(CLI::App &app, ChartArguments &given)
{
    app.footer(
        "Example:\n  frr-te chart load.csv --capacity 10G --flooding ewma --report chart.html");
    app.add_option("FILE", given.file, "One rate a line, or a table")->required();
    add_bandwidth(app, "--capacity", given.capacity, "The link's speed")->required();
    app.add_option("--flooding", given.parameters.method,
                   list_of(chart::method_names) + " (default xbar)")
        ->transform(choice("NAME", chart::method_names));
    app.add_option("--column", given.input.column, "A table's column, by heading or from 1")
        ->type_name("NAME");
    app.add_flag("--counter", given.input.is_counter,
                 "The values are readings of a counter of octets");
    add_filter_options(app, given.parameters);
    add_file_options(app, given.input);
    add_output_options(app, given);
}

void add_lab_options(CLI::App &app, LabArguments &given)
{
    app.footer("Example:\n  frr-te lab network.graphml demands.csv --target 80% --top-speed 10M");
    app.add_option("TOPOLOGY", given.file, "The network")->required();
    app.add_option("DEMANDS", given.demands_file, "Traffic, for which tunnels are planned");
    start_group(app, "The lab");
    app.add_option("--name", given.name, "Of the lab (default: of the topology's file)")
        ->type_name("NAME");
    app.add_option("--output", given.folder, "Where the lab goes (default NAME-lab)")
        ->type_name("FOLDER");
    app.add_flag("--force", given.force, "Replace files that are there");
    app.add_option("--image", given.image, "Of the routers")->type_name("IMAGE");
    add_bandwidth(app, "--top-speed", given.top_speed,
                  "Scale links and demands so that the fastest has this, and shape links");
    start_group(app, "Its tunnels");
    add_tunnel_options(app, given.settings, given.scale);
    add_topology_options(app, given.input);
    add_output_options(app, given, false);
}

// CLI11 indents each line of an option's help, but breaks none.
std::string wrapped(std::string help)
{
    constexpr std::size_t width = 66;
    for (std::size_t start = 0; help.size() - start > width;) {
        start = help.rfind(' ', start + width) + 1;
        help[start - 1] = '\n';
    }
    return help;
}

// An option shows its validator's placeholder in place of its C++ type, and takes one value each
// time it is given.
void finish_options(CLI::App &app)
{
    for (CLI::Option *option : app.get_options()) {
        option->description(wrapped(option->get_description()));
        const std::string type = option->get_type_name();
        if (const std::size_t gap = type.find(": "); gap != npos)
            option->type_name(type.substr(gap + 2))->get_validator(0)->description("");
        if (option->nonpositional())
            option->allow_extra_args(false);
        else
            option->type_name("");
    }
}

} // namespace

std::string run_command_line(int argc, char **argv)
{
    CLI::App app("Plan and compare MPLS traffic engineering, with the code that mplsted runs.",
                 "frr-te");
    app.set_version_flag("--version", PACKAGE_STRING);
    app.require_subcommand(0, 1);
    app.footer("Example:\n  frr-te plan network.csv demands.csv --target 80% --report plan.html");
    app.get_formatter()->column_width(32);

    PlanArguments plan;
    SimulateArguments simulate;
    ChartArguments chart;
    LabArguments lab;
    add_plan_options(
        *app.add_subcommand("plan",
                            "Plan the tunnels for a demand matrix, and write their configuration"),
        plan);
    add_simulate_options(
        *app.add_subcommand("simulate",
                            "Compare algorithms, rebalancing and flooding under changing load"),
        simulate);
    add_chart_options(*app.add_subcommand("chart", "Replay a link's load, to tune the filter"),
                      chart);
    add_lab_options(*app.add_subcommand("lab", "Write a containerlab lab of a network"), lab);
    for (CLI::App *subcommand : app.get_subcommands({}))
        finish_options(*subcommand);
    try {
        app.parse(argc, argv);
    } catch (const CLI::CallForHelp &) {
        return app.help();
    } catch (const CLI::CallForVersion &version) {
        return version.what() + std::string("\n");
    } catch (const CLI::ParseError &error) {
        throw InputError(error.what() + std::string("; see --help"));
    }

    const Progress progress("Working");
    if (app.got_subcommand("plan"))
        return run_plan(std::move(plan));
    if (app.got_subcommand("simulate")) {
        refuse_options_of_the_other_load(*app.get_subcommand("simulate"), simulate.is_series());
        return run_simulate(std::move(simulate));
    }
    if (app.got_subcommand("chart"))
        return run_chart(chart);
    if (app.got_subcommand("lab"))
        return run_lab(std::move(lab));
    std::fputs(app.help().c_str(), stderr);
    throw InputError("name a subcommand");
}

} // namespace frrte::planner
