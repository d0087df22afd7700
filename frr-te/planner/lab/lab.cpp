// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/lab/lab.h"

#include <algorithm>

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include "planner/addresses.h"
#include "planner/cables.h"
#include "planner/safe_names.h"

namespace frrte::planner {
namespace {

constexpr std::uint32_t max_ospf_cost = 65'535;
constexpr std::uint32_t max_delay_us = 16'777'215;
constexpr Bandwidth slowest_shaping = Bandwidth::kbps(8);

constexpr std::string_view daemons = R"(ospfd=yes
mplsted=yes
vtysh_enable=yes
)";

// containerlab keeps eth0 for management.
std::string port_of(const Topology &topology, LinkId link)
{
    const auto siblings = topology.links_from(topology.link(link).from);
    return fmt::format("eth{}", std::ranges::find(siblings, link) - siblings.begin() + 1);
}

std::string interface_config(const Topology &topology, LinkId id, const std::string &peer)
{
    const Link &link = topology.link(id);
    const std::uint32_t cost = std::clamp(link.igp_metric, 1U, max_ospf_cost);
    std::string text = fmt::format("interface {}\n description to {}\n ip address {}/{}\n"
                                   " ip ospf area 0\n ip ospf network point-to-point\n"
                                   " ip ospf cost {}\n ip ospf hello-interval 1\n"
                                   " ip ospf dead-interval 10\n mpls enable\n",
                                   port_of(topology, id), peer, to_string(link.local_address),
                                   lab_prefix_length, cost);
    if (!link.traffic_engineered)
        return text + "exit\n";
    text += fmt::format(" link-params\n  max-bw {}\n",
                        std::max<std::int64_t>(link.capacity.bps() / 8, 1));
    if (link.reservable < link.capacity)
        text += fmt::format("  max-rsv-bw {}\n", link.reservable.bps() / 8);
    if (link.te_metric != cost)
        text += fmt::format("  metric {}\n", link.te_metric);
    if (link.delay_us > 0)
        text += fmt::format("  delay {}\n", std::min(link.delay_us, max_delay_us));
    if (link.admin_groups != 0)
        text += fmt::format("  admin-grp {:#x}\n", link.admin_groups);
    return text + " exit-link-params\nexit\n";
}

std::string router_config(const Lab &lab, NodeId router, const std::vector<std::string> &names)
{
    const std::string id = to_string(lab.topology.node(router).router_id);
    std::string text = fmt::format(
        "hostname {}\ninterface lo\n ip address {}/32\n ip ospf area 0\nexit\n", names[router], id);
    for (const LinkId link : lab.topology.links_from(router))
        text += interface_config(lab.topology, link, names[lab.topology.link(link).to]);
    return text + fmt::format("router ospf\n ospf router-id {0}\n capability opaque\n"
                              " mpls-te on\n mpls-te router-address {0}\n mpls-te export\n"
                              " router-info area\n segment-routing on\n"
                              " segment-routing prefix {0}/32 index {1}\nexit\n"
                              "router mpls-te\n{2}exit\n",
                              id, router + 1, lab.tunnels[router]);
}

void emit_node(YAML::Emitter &yaml, const Lab &lab, NodeId router, const std::string &name)
{
    yaml << YAML::SingleQuoted << name << YAML::BeginMap << "binds" << YAML::BeginSeq
         << "daemons:/etc/frr/daemons" << name + ".conf:/etc/frr/frr.conf" << YAML::EndSeq;
    if (lab.shaped && !lab.topology.links_from(router).empty()) {
        yaml << "exec" << YAML::BeginSeq;
        for (const LinkId link : lab.topology.links_from(router))
            yaml << fmt::format(
                "tc qdisc replace dev {} root tbf rate {}bit burst 32k latency 50ms",
                port_of(lab.topology, link),
                std::max(lab.topology.link(link).capacity, slowest_shaping).bps());
        yaml << YAML::EndSeq;
    }
    yaml << YAML::EndMap;
}

std::string topology_file(const Lab &lab, const std::vector<std::string> &names)
{
    YAML::Emitter yaml;
    yaml << YAML::BeginMap << "name" << YAML::SingleQuoted << lab.name << "topology"
         << YAML::BeginMap << "defaults" << YAML::BeginMap << "kind"
         << "linux"
         << "image" << lab.image << YAML::EndMap << "nodes" << YAML::BeginMap;
    for (NodeId router = 0; router < names.size(); ++router)
        emit_node(yaml, lab, router, names[router]);
    yaml << YAML::EndMap << "links" << YAML::BeginSeq;
    for (const Cable &cable : find_cables(lab.topology)) {
        yaml << YAML::BeginMap << "endpoints" << YAML::Flow << YAML::BeginSeq;
        for (const LinkId link : cable.links())
            yaml << YAML::DoubleQuoted
                 << names[lab.topology.link(link).from] + ':' + port_of(lab.topology, link);
        yaml << YAML::EndSeq << YAML::EndMap;
    }
    yaml << YAML::EndSeq << YAML::EndMap << YAML::EndMap;
    return std::string(yaml.c_str()) + '\n';
}

} // namespace

std::map<std::string, std::string> lab_files(const Lab &lab)
{
    const std::vector<std::string> names = safe_router_names(lab.topology);
    std::map<std::string, std::string> files{{lab.name + ".clab.yml", topology_file(lab, names)},
                                             {"daemons", std::string(daemons)}};
    for (NodeId router = 0; router < names.size(); ++router)
        files[names[router] + ".conf"] = router_config(lab, router, names);
    return files;
}

} // namespace frrte::planner
