// SPDX-License-Identifier: GPL-2.0-or-later
// `frr-te lab`: writes a network, and the tunnels planned for it, as a containerlab lab.
#include <filesystem>

#include <fmt/core.h>

#include "core/table.h"
#include "planner/addresses.h"
#include "planner/cables.h"
#include "planner/cli/commands.h"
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

void write_lab(const LabArguments &given, const std::map<std::string, std::string> &files)
{
    std::error_code unreadable;
    for (const auto &[file, content] : files)
        if (check_is_no_input(given.folder + '/' + file);
            !given.force && std::filesystem::exists(given.folder + '/' + file, unreadable))
            throw InputError(
                fmt::format("{}/{} exists; give another --output, or --force", given.folder, file));
    make_folder(given.folder);
    for (const auto &[file, content] : files)
        write_file(given.folder + '/' + file, content);
}

} // namespace

std::string run_lab(LabArguments given)
{
    Network network = read_network(given.file, given.input);
    const std::size_t routers = network.topology.nodes().size();
    if (routers > max_lab_routers)
        throw InputError(fmt::format("a lab has at most {} routers, and {} has {}", max_lab_routers,
                                     network.file, routers));
    const Bandwidth fastest =
        std::ranges::max(network.topology.links(), {}, &Link::capacity).capacity;
    const double link_scale = given.top_speed ? *given.top_speed / fastest : 1;
    std::vector<Demand> demands;
    if (!given.demands_file.empty())
        demands = merged_by_pair(scaled(read_demands({given.demands_file}, network, given.input),
                                        given.scale * link_scale));
    Lab lab{given.name, given.image};
    lab.topology = network.topology = with_lab_addresses(cabled(network.topology, link_scale));
    lab.shaped = given.top_speed.has_value();
    network.has_addresses = true;
    for (const auto &tunnels :
         planned_tunnels(network, make_plan(network, std::move(demands), given.settings)))
        lab.tunnels.push_back(tunnel_commands(tunnels));
    lab.name = SafeNames().add(lab.name.empty()
                                   ? lower_case(std::filesystem::path(given.file).stem().string())
                                   : lab.name);
    if (given.folder.empty())
        given.folder = lab.name + "-lab";
    write_lab(given, lab_files(lab));

    const std::string file = fmt::format("{}/{}.clab.yml", given.folder, lab.name);
    const std::size_t cables = lab.topology.links().size() / 2;
    if (given.json)
        return json_text({{"file", file}, {"routers", routers}, {"links", cables}});
    return fmt::format("Wrote {0}: {1} routers and {2}.\n"
                       "Start it with 'containerlab deploy -t {0}' or './dev lab {0}'.\n",
                       printable(file), routers, counted(cables, "link"));
}

} // namespace frrte::planner
