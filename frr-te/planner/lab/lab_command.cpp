// SPDX-License-Identifier: GPL-2.0-or-later
// `frr-te lab`: writes a network, and the tunnels planned for it, as a containerlab lab.
#include <filesystem>

#include <fmt/core.h>

#include "core/table.h"
#include "planner/addresses.h"
#include "planner/cables.h"
#include "planner/cli/command.h"
#include "planner/cli/files.h"
#include "planner/cli/json.h"
#include "planner/configs/configs.h"
#include "planner/lab/lab.h"
#include "planner/safe_names.h"

namespace frrte::planner {
namespace {

constexpr std::size_t max_lab_routers = 1000;

// A cable carries both ways, so a link that has no reverse gets one like itself.
Topology cabled(const Topology &topology, double scale)
{
    Topology whole;
    for (const Node &node : topology.nodes())
        whole.add_node(node);
    const auto add = [&](Link link) {
        link.capacity = link.capacity * scale;
        link.reservable = link.reservable * scale;
        link.load = LinkLoad::idle(link.capacity, link.reservable);
        whole.add_link(std::move(link));
    };
    for (const Link &link : topology.links())
        add(link);
    for (const Cable &cable : find_cables(topology))
        if (Link reverse = topology.link(cable.forward); !cable.backward) {
            std::swap(reverse.from, reverse.to);
            std::swap(reverse.local_address, reverse.remote_address);
            add(std::move(reverse));
        }
    return whole;
}

class LabCommand : public Command {
public:
    std::string name() const override { return "lab"; }
    std::string summary() const override { return "Write a containerlab lab of a network"; }
    std::string example() const override
    {
        return "lab network.graphml demands.csv --target 80% --top-speed 10M";
    }
    bool has_report() const override { return false; }
    Options options() override;
    std::string run(const Output &output) override;

private:
    void write(const std::map<std::string, std::string> &files) const;

    std::string topology_file_;
    std::string demands_file_;
    InputSettings input_;
    Lab lab_{.image = "frr-te:" PACKAGE_VERSION};
    std::string folder_;
    std::optional<Bandwidth> top_speed_;
    double scale_ = 1;
    PlanSettings settings_;
    bool force_ = false;
};

Options LabCommand::options()
{
    const Options own{
        file_argument("TOPOLOGY", "The network", topology_file_),
        text_option("DEMANDS", "", "Traffic, for which tunnels are planned", demands_file_),
        text_option("--name", "NAME", "Of the lab (default: of the topology's file)", lab_.name),
        text_option("--output", "FOLDER", "Where the lab goes (default NAME-lab)", folder_),
        flag_option("--force", "Replace files that are there", force_),
        text_option("--image", "IMAGE", "Of the routers (default " + lab_.image + ")", lab_.image),
        {"--top-speed", "B",
         "Scale links and demands so that the fastest has this, and shape links",
         [this](const std::string &text) { top_speed_ = bandwidth_argument(text); }},
    };
    const Options tunnels{
        target_option(settings_.target),
        number_option("--scale", "FACTOR", "Multiplies all demands", scale_, 1e-9, 1e9),
        count_option("--max-paths", "Paths of one demand", settings_.objective.max_paths, 1, 8),
    };
    return grouped("The lab", own) + grouped("Its tunnels", tunnels) + topology_options(input_) +
           file_options(input_);
}

void LabCommand::write(const std::map<std::string, std::string> &files) const
{
    std::error_code unreadable;
    for (const auto &[file, content] : files)
        if (check_is_no_input(folder_ + '/' + file);
            !force_ && std::filesystem::exists(folder_ + '/' + file, unreadable))
            throw InputError(
                fmt::format("{}/{} exists; give another --output, or --force", folder_, file));
    make_folder(folder_);
    for (const auto &[file, content] : files)
        write_file(folder_ + '/' + file, content);
}

std::string LabCommand::run(const Output &output)
{
    Network network = read_network(topology_file_, input_);
    const std::size_t routers = network.topology.nodes().size();
    if (routers > max_lab_routers)
        throw InputError(fmt::format("a lab has at most {} routers, and {} has {}", max_lab_routers,
                                     network.file, routers));
    const Bandwidth fastest =
        std::ranges::max(network.topology.links(), {}, &Link::capacity).capacity;
    const double link_scale = top_speed_ ? *top_speed_ / fastest : 1;
    std::vector<Demand> demands;
    if (!demands_file_.empty())
        demands = merged_by_pair(
            scaled(read_demands(demands_file_, network, input_), scale_ * link_scale));
    lab_.topology = network.topology = with_lab_addresses(cabled(network.topology, link_scale));
    lab_.shaped = top_speed_.has_value();
    network.has_addresses = true;
    for (const auto &tunnels :
         planned_tunnels(network, make_plan(network, std::move(demands), settings_)))
        lab_.tunnels.push_back(tunnel_commands(tunnels));
    lab_.name = SafeNames().add(
        lab_.name.empty() ? lower_case(std::filesystem::path(topology_file_).stem().string())
                          : lab_.name);
    if (folder_.empty())
        folder_ = lab_.name + "-lab";
    write(lab_files(lab_));

    const std::string file = fmt::format("{}/{}.clab.yml", folder_, lab_.name);
    const std::size_t cables = lab_.topology.links().size() / 2;
    if (output.json)
        return json_text({{"file", file}, {"routers", routers}, {"links", cables}});
    return fmt::format("Wrote {0}: {1} routers and {2}.\n"
                       "Start it with 'containerlab deploy -t {0}' or './dev lab {0}'.\n",
                       printable(file), routers, counted(cables, "link"));
}

} // namespace

std::unique_ptr<Command> make_lab_command()
{
    return std::make_unique<LabCommand>();
}

} // namespace frrte::planner
