// SPDX-License-Identifier: GPL-2.0-or-later
// `frr-te plan`: places a demand matrix, and compares it with the IGP alone.
#include "core/table.h"
#include "planner/addresses.h"
#include "planner/cli/command.h"
#include "planner/cli/files.h"
#include "planner/configs/configs.h"

#include <fmt/core.h>

namespace frrte::planner {
namespace {

void warn_of_demands_without_tunnel(const Plan &plan)
{
    const std::size_t cut_off = plan.deployment.traffic.cut_off.size();
    const std::size_t unplaced = std::ranges::count_if(plan.placement, &std::vector<Flow>::empty);
    if (cut_off > 0)
        warn(counted(cut_off, "demand") + " cannot be placed: no links join the two routers");
    if (unplaced > cut_off && !plan.settings.target)
        warn("the IGP is left " + counted(unplaced - cut_off, "demand") +
             ": every path has a link that is costed out or takes no tunnels, or is too slow");
}

// Segment routing gives a label to a router's own address, and none to its subnets.
Transit likely_transit(const Network &network)
{
    const bool has_subnets =
        !std::ranges::all_of(stub_subnets(network.topology), &std::vector<Prefix>::empty);
    return network.lacks_segment_routing || has_subnets ? Transit::ip : Transit::labelled;
}

void warn_if_transit_matters(const Topology &topology, const Plan &plan)
{
    constexpr double noticeable = 0.005;
    const bool is_labelled = plan.settings.transit == Transit::labelled;
    Problem problem(topology, plan.demands, is_labelled ? Transit::ip : Transit::labelled);
    problem.set_failed(plan.failed_links());
    const auto utilization = problem.utilizations(carry(problem, plan.deployment.placement).loads);
    std::optional<LinkId> worst;
    for (LinkId link = 0; link < utilization.size(); ++link)
        if (utilization[link] > plan.utilization[link] + noticeable &&
            (!worst || utilization[link] > utilization[*worst]))
            worst = link;
    if (worst)
        warn(fmt::format("this plan counts on other routers' traffic to {}. If it does not, {} is "
                         "at {} and not {}; "
                         "say which with --transit",
                         is_labelled ? "pass head-ends by, under segment routing"
                                     : "enter head-ends' tunnels, as plain IP does",
                         cited(topology.link(*worst).name), percent(utilization[*worst]),
                         percent(plan.utilization[*worst])));
}

class PlanCommand : public Command {
public:
    std::string name() const override { return "plan"; }
    std::string summary() const override
    {
        return "Plan the tunnels for a demand matrix, and write their configuration";
    }
    std::string example() const override
    {
        return "plan network.json demands.csv --target 80% --all-failures --configs tunnels";
    }
    Options options() override;
    std::string run(const Output &output) override;

private:
    Options placing_options();
    Options config_options();
    void choose_algorithm(const std::string &text);
    void check_options() const;
    std::vector<Demand> read_traffic(const Network &network) const;
    void write_configs(const Network &network, const Plan &plan,
                       const std::optional<TunnelsByRouter> &running) const;

    std::string topology_file_;
    std::vector<std::string> demand_files_;
    std::string address_file_;
    std::vector<std::string> running_files_;
    InputSettings input_;
    PlanSettings settings_;
    std::optional<Transit> transit_;
    double scale_ = 1;
    std::string failure_;
    std::string config_folder_;
};

Options PlanCommand::placing_options()
{
    return {
        target_option(settings_.target),
        {"--max-stretch", "FACTOR", "No path has more than this times the delay of the IGP's",
         [this](const std::string &text) {
             settings_.max_stretch = number_argument(text, 1, 1000);
         }},
        count_option("--max-paths", "Paths of one tunnel", settings_.objective.max_paths, 1, 8),
        {"--algorithm", "NAME",
         "optimize (the default), profile, or one tunnel after the other by " +
             list_of(path::algorithm_names),
         [this](const std::string &text) { choose_algorithm(text); }},
        flag_option("--bound", "Also solve for the optimum", settings_.bound),
        number_option("--scale", "FACTOR", "Multiplies all demands", scale_, 1e-9, 1e9),
        text_option("--time", "TIME",
                    "Of several in the demands, or busiest (default: each pair's peak)",
                    input_.time),
    };
}

Options PlanCommand::config_options()
{
    return {
        text_option("--configs", "FOLDER", "Write each head-end's tunnels there, for vtysh -f",
                    config_folder_),
        text_option("--addresses", "FILE", "A table of router and address", address_file_),
        Option{"--running", "PATH",
               "Write only the changes from this running configuration, or folder of them; may be "
               "repeated",
               [this](const std::string &text) { running_files_.push_back(text); }}
            .repeatable(),
        {"--no-fallback", "", "While a planned path is down, compute none in its place",
         [this](const std::string &) { settings_.has_fallbacks = false; }},
        {"--transit", "KIND",
         "labelled, if other routers' traffic passes a head-end under segment routing; or ip, if "
         "it enters its tunnels",
         [this](const std::string &text) { transit_ = choice_argument(text, transit_names); }},
    };
}

Options PlanCommand::options()
{
    const Options files{
        file_argument("TOPOLOGY", "The network", topology_file_),
        Option{"DEMANDS", "", "The traffic between its routers, in one file or several",
               [this](const std::string &text) { demand_files_.push_back(text); }}
            .required()
            .repeatable(),
    };
    const Options failures{
        flag_option("--all-failures",
                    "Judge the plan as configured under each link, router and SRLG failure",
                    settings_.all_failures),
        text_option("--fail", "NAME",
                    "Plan afresh for when this router, link, SRLG or ROUTER:ROUTER fails",
                    failure_),
        flag_option("--worst-failure", "Plan afresh for the worst single failure",
                    settings_.worst_failure),
    };
    return files + grouped("Placing the demands", placing_options()) +
           grouped("Failures", failures) + grouped("Configuration", config_options()) +
           topology_options(input_) + file_options(input_);
}

void PlanCommand::choose_algorithm(const std::string &text)
{
    settings_.objective.by_profile = text == "profile";
    settings_.algorithm = value_of(path::algorithm_names, text);
    if (!settings_.algorithm && text != "profile" && text != "optimize")
        refuse_choice(text, "optimize, profile, " + list_of(path::algorithm_names));
}

void PlanCommand::check_options() const
{
    if (!failure_.empty() && settings_.worst_failure)
        throw InputError("give either --fail or --worst-failure");
    if (settings_.target && (settings_.algorithm || settings_.objective.by_profile))
        throw InputError("give either --target or --algorithm");
    if (!running_files_.empty() && config_folder_.empty())
        throw InputError("--running needs --configs FOLDER, for the changes");
}

std::vector<Demand> PlanCommand::read_traffic(const Network &network) const
{
    std::vector<Demand> demands = scaled(read_demands(demand_files_, network, input_), scale_);
    if (config_folder_.empty() && !settings_.target && !settings_.all_failures)
        return demands;
    std::vector<Demand> merged = merged_by_pair(demands);
    if (merged.size() < demands.size())
        note(fmt::format(
            "routers cannot tell the demands of one pair apart, so {} are planned as {}",
            demands.size(), merged.size()));
    return merged;
}

void PlanCommand::write_configs(const Network &network, const Plan &plan,
                                const std::optional<TunnelsByRouter> &running) const
{
    if (plan.as_configured)
        warn("the tunnels written are those for after the failure of " +
             plan.as_configured->failure.name);
    if (!transit_ && !network.lacks_segment_routing)
        warn_if_transit_matters(network.topology, plan);
    Network addressed = network;
    if (!network.has_addresses) {
        warn(network.file + " has no addresses, so the tunnels use those of 'frr-te lab'; give the "
                            "real ones with --addresses");
        addressed.topology = with_lab_addresses(network.topology);
        addressed.has_addresses = true;
    }
    write_config_folder(config_folder_, network, planned_tunnels(addressed, plan), running);
}

std::string PlanCommand::run(const Output &output)
{
    check_options();
    Network network = read_network(topology_file_, input_);
    if (!address_file_.empty())
        read_addresses(address_file_, network, input_);
    if (settings_.max_stretch && !has_delays(network.topology))
        throw InputError(fmt::format(
            "--max-stretch: {} has no delays, and no places from which they would follow",
            network.file));
    if (!failure_.empty())
        settings_.failure = named_failure(network, failure_);
    settings_.transit = transit_.value_or(likely_transit(network));
    std::vector<Demand> demands = read_traffic(network);
    std::optional<TunnelsByRouter> running;
    if (!running_files_.empty())
        running = read_running_tunnels(running_files_, network, input_);
    check_is_no_input(output.report);

    const Plan plan = make_plan(network, std::move(demands), settings_);
    if (!plan.as_configured)
        warn_of_demands_without_tunnel(plan);
    if (!plan.meets_target())
        warn(fmt::format("no plan was found within {}; this one reaches {}",
                         percent(settings_.target.value_or(0)), percent(plan.max_utilization)));
    warn_if_units_look_wrong(plan.igp_max_utilization, "--unit and --capacity-unit");
    const Progress progress("Writing the plan");
    if (!config_folder_.empty())
        write_configs(network, plan, running);
    if (!output.report.empty())
        write_plan_report(network, plan, output.report);
    return output.json ? plan_json(network, plan) : plan_text(network, plan);
}

} // namespace

std::unique_ptr<Command> make_plan_command()
{
    return std::make_unique<PlanCommand>();
}

} // namespace frrte::planner
