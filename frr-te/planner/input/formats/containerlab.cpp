// SPDX-License-Identifier: GPL-2.0-or-later
// A containerlab topology. Speeds and metrics come from a link's `vars` or `labels`, and else
// from the FRR configuration that each router is given.
#include "planner/cli/console.h"
#include "planner/input/attributed_graph.h"
#include "planner/input/edge_attributes.h"
#include "planner/input/formats/adjacencies.h"
#include "planner/input/formats/formats.h"
#include "planner/input/formats/frr_config.h"
#include "planner/input/network_builder.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <filesystem>
#include <set>

namespace frrte::planner {
namespace {

// With YAML's merge key, which yaml-cpp leaves to its users.
YAML::Node yaml_member(const YAML::Node &owner, const std::string &key, int depth = 0)
{
    constexpr int deepest = 4; // an anchor may refer to itself
    if (!owner.IsMap() || depth > deepest)
        return {};
    if (owner[key] || !owner["<<"])
        return owner[key] ? owner[key] : YAML::Node();
    const YAML::Node merged = owner["<<"];
    for (std::size_t at = 0; merged.IsSequence() && at < merged.size(); ++at)
        if (YAML::Node found = yaml_member(merged[at], key, depth + 1); !found.IsNull())
            return found;
    return yaml_member(merged, key, depth + 1);
}

std::string yaml_text(const YAML::Node &node)
{
    return node.IsScalar() ? node.Scalar() : "";
}

std::size_t yaml_line(const YAML::Node &node)
{
    return node.Mark().line + 1;
}

class LabReader {
public:
    LabReader(const TextFile &file, const InputSettings &settings)
        : file_(file), settings_(settings),
          topology_(yaml_member(YAML::Load(file.text), "topology"))
    {
    }

    Network read()
    {
        wires_.directions = AttributedGraph::Directions::cables;
        if (!yaml_member(topology_, "nodes").IsMap())
            file_.refuse(0, "a lab needs 'nodes' under 'topology'");
        for (const auto &entry : yaml_member(topology_, "nodes"))
            add_node(yaml_text(entry.first), entry.second, yaml_line(entry.first));
        if (const YAML::Node links = yaml_member(topology_, "links"); links.IsSequence())
            for (const YAML::Node &link : links)
                add_wire(link);
        return config_texts_.empty() ? from_wires() : from_configs();
    }

private:
    struct End {
        std::string node;
        std::string port;
    };

    // Where a node's settings stand, the one that counts first: itself, its group, its kind, and
    // the defaults.
    std::array<YAML::Node, 4> levels_of(const YAML::Node &node) const
    {
        const YAML::Node defaults = yaml_member(topology_, "defaults");
        const auto named = [&](const char *list, const std::string &name) {
            return yaml_member(yaml_member(topology_, list), name);
        };
        const YAML::Node own_kind = named("kinds", setting(std::array{node, defaults}, "kind"));
        const YAML::Node group =
            named("groups", setting(std::array{node, own_kind, defaults}, "group"));
        return {node, group, named("kinds", setting(std::array{node, group, defaults}, "kind")),
                defaults};
    }

    static std::string setting(std::span<const YAML::Node> levels, const std::string &key)
    {
        for (const YAML::Node &level : levels)
            if (std::string text = yaml_text(yaml_member(level, key)); !text.empty())
                return text;
        return "";
    }

    // By their place in the node. The binds of all levels add up.
    std::map<std::string, std::filesystem::path> binds_of(const std::string &name,
                                                          const YAML::Node &node) const
    {
        std::map<std::string, std::filesystem::path> sources;
        for (const YAML::Node &level : levels_of(node)) {
            const YAML::Node binds = yaml_member(level, "binds");
            for (std::size_t at = 0; binds.IsSequence() && at < binds.size(); ++at) {
                const std::string bind = replaced(yaml_text(binds[at]), "__clabNodeName__", name);
                if (const auto parts = split(bind, ":"); parts.size() >= 2)
                    sources.emplace(parts[1].substr(0, parts[1].find_last_not_of('/') + 1),
                                    std::filesystem::path(file_.path).parent_path() / parts[0]);
            }
        }
        return sources;
    }

    void add_node(const std::string &name, const YAML::Node &node, std::size_t line)
    {
        if (setting(levels_of(node), "kind").ends_with("bridge")) {
            bridges_.insert(name);
            return;
        }
        wires_.vertices.push_back({{line, {}}, name});
        const auto binds = binds_of(name, node);
        std::filesystem::path missing;
        // Without frr.conf, each daemon reads a file of its own.
        for (const std::string config : {"frr.conf", "zebra.conf", "ospfd.conf", "isisd.conf"}) {
            const auto own = binds.find("/etc/frr/" + config);
            const auto folder = binds.find("/etc/frr");
            if (own == binds.end() && folder == binds.end())
                continue;
            const auto path = own == binds.end() ? folder->second / config : own->second;
            if (std::error_code ignored; is_regular_file(path, ignored) &&
                                         (own != binds.end() || file_size(path, ignored) > 0)) {
                config_texts_[name] += read_text_file(path, settings_).text + '\n';
                if (config == "frr.conf")
                    return;
            } else if (missing.empty()) {
                missing = path;
            }
        }
        if (!missing.empty() && !config_texts_.contains(name))
            warn(fmt::format("{}: {} is missing, with the speeds and metrics of {}",
                             file_.where(line), missing.string(), cited(name)));
    }

    static End end_of(const YAML::Node &end)
    {
        if (end.IsMap())
            return {yaml_text(yaml_member(end, "node")), yaml_text(yaml_member(end, "interface"))};
        const std::string text = yaml_text(end);
        return {text.substr(0, text.find(':')), text.substr(text.find(':') + 1)};
    }

    void add_wire(const YAML::Node &link)
    {
        // A link with a single `endpoint` leads out of the lab.
        if (!yaml_member(link, "endpoint").IsNull())
            return;
        const YAML::Node ends = yaml_member(link, "endpoints");
        if (!ends.IsSequence() || ends.size() != 2)
            file_.refuse(yaml_line(link), "a link needs two 'endpoints'");
        std::array pair{end_of(ends[0]), end_of(ends[1])};
        for (const End &end : pair)
            if (is_one_of(end.node, {"host", "macvlan", "mgmt-net"}))
                return;
        if (bridges_.contains(pair[0].node))
            std::swap(pair[0], pair[1]);
        AttributedGraph::Edge edge{{yaml_line(link), {}}, pair[0].node, pair[1].node};
        for (const char *key : {"vars", "labels"})
            if (const YAML::Node values = yaml_member(link, key); values.IsMap())
                for (const auto &value : values)
                    edge.add(yaml_text(value.first), yaml_text(value.second));
        wires_.edges.push_back(std::move(edge));
        ends_.push_back(pair);
    }

    // A bridge is one more router here, which keeps each port's speed and load apart.
    Network from_wires()
    {
        for (const std::string &name : bridges_)
            wires_.vertices.push_back({{}, name});
        return build_network(wires_, file_, settings_);
    }

    FrrInterface port_at(const End &end) { return configs_[end.node].interfaces[end.port]; }

    Adjacencies::Adjacency side_of(const End &near, const End &far,
                                   const AttributedGraph::Edge &wire, const EdgeAttributes &stated)
    {
        const FrrInterface port = port_at(near);
        Adjacencies::Adjacency side{near.node,
                                    far.node,
                                    bridges_.contains(far.node),
                                    port.link,
                                    port.reservable,
                                    stated.risks(wire),
                                    wire.line,
                                    port.is_ipv6 || port_at(far).is_ipv6};
        Link &link = side.link;
        link.remote_address = port_at(far).link.local_address;
        link.capacity = stated.capacity(wire).value_or(link.capacity);
        const NetworkBuilder checks(file_, settings_);
        if (const auto metric = stated.metric(wire))
            link.igp_metric = checks.metric(*metric, wire.line);
        if (const auto metric = stated.te_metric(wire))
            link.te_metric = checks.metric(*metric, wire.line);
        link.delay_us = checks.delay(stated.delay_us(wire).value_or(link.delay_us), wire.line);
        if (const auto reservable = stated.reservable(wire, link.capacity))
            side.reservable = reservable;
        return side;
    }

    // A port to a host need not be in the IGP.
    bool is_in_igp(const End &one, const End &other)
    {
        const bool is_to_host =
            !config_texts_.contains(one.node) ||
            (!config_texts_.contains(other.node) && !bridges_.contains(other.node));
        return is_to_host || port_at(one).is_ipv6 ||
               (port_at(one).has_neighbours && port_at(other).has_neighbours);
    }

    Network from_configs()
    {
        std::map<std::string, std::vector<std::string>> ports;
        for (const auto &pair : ends_)
            for (const End &end : pair)
                ports[end.node].push_back(end.port);
        Adjacencies reported;
        bool has_segment_routing = false;
        for (const AttributedGraph::Vertex &vertex : wires_.vertices) {
            const auto text = config_texts_.find(vertex.id);
            const FrrConfig &config = configs_[vertex.id] =
                parse_frr_config(text == config_texts_.end() ? "" : text->second, ports[vertex.id]);
            reported.routers.push_back({vertex.id,
                                        {.router_id = config.router_id,
                                         .name = vertex.id,
                                         .avoids_transit = config.avoids_transit},
                                        vertex.line});
            has_segment_routing |= config.has_segment_routing;
        }
        assume(file_.path, "where no metric is set, it is FRR's default, on ports of 10G unless "
                           "they have a `bandwidth`");
        const EdgeAttributes stated(wires_, file_, settings_);
        SkippedLines unused(file_, "link that is down, passive or outside the IGP",
                            "links that are down, passive or outside the IGP");
        for (std::size_t at = 0; at < ends_.size(); ++at) {
            const auto &[one, other] = ends_[at];
            const AttributedGraph::Edge &wire = wires_.edges[at];
            if (stated.is_down(wire) || !is_in_igp(one, other)) {
                unused.add(wire.line);
                continue;
            }
            reported.links.push_back(side_of(one, other, wire, stated));
            if (!bridges_.contains(other.node))
                reported.links.push_back(side_of(other, one, wire, stated));
        }
        unused.report();
        // Hosts have no configuration, and take no tunnels.
        const auto has_speed = [](const auto &side) { return !side.link.capacity.is_zero(); };
        if (!settings_.default_capacity && std::ranges::any_of(reported.links, has_speed))
            for (Adjacencies::Adjacency &side : reported.links)
                side.link.traffic_engineered = has_speed(side);
        Network network = build_network(reported, file_, settings_);
        network.lacks_segment_routing = !has_segment_routing;
        return network;
    }

    const TextFile &file_;
    const InputSettings &settings_;
    const YAML::Node topology_;
    AttributedGraph wires_;
    std::vector<std::array<End, 2>> ends_; // by edge
    std::set<std::string> bridges_;
    std::map<std::string, std::string> config_texts_; // by node
    std::map<std::string, FrrConfig> configs_;
};

} // namespace

bool is_containerlab(const TextFile &file)
{
    return (file.text.starts_with("topology:") || file.text.find("\ntopology:") != npos) &&
           file.text.find("nodes:") != npos;
}

Network read_containerlab(const TextFile &file, const InputSettings &settings)
{
    try {
        return LabReader(file, settings).read();
    } catch (const YAML::Exception &error) {
        file.refuse(error.mark.line + 1, "not valid YAML: " + error.msg);
    }
}

} // namespace frrte::planner
