// SPDX-License-Identifier: GPL-2.0-or-later
// A containerlab topology. Speeds and metrics come from a link's `vars` or `labels`, or else from
// the FRR configuration that each router is given.
#include "planner/cli/console.h"
#include "planner/input/attributed_graph.h"
#include "planner/input/formats/adjacencies.h"
#include "planner/input/formats/formats.h"
#include "planner/input/formats/frr_config.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <filesystem>
#include <set>

namespace frrte::planner {
namespace {

YAML::Node yaml_member(const YAML::Node &owner, const std::string &key)
{
    return owner.IsMap() && owner[key] ? owner[key] : YAML::Node();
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
        if (!yaml_member(topology_, "nodes").IsMap())
            file_.refuse(0, "a lab needs 'nodes' under 'topology'");
        for (const auto &entry : yaml_member(topology_, "nodes"))
            add_node(yaml_text(entry.first), entry.second, yaml_line(entry.first));
        if (const YAML::Node links = yaml_member(topology_, "links"); links.IsSequence())
            for (const YAML::Node &link : links)
                add_wire(link);
        const auto has_speed = [](const AttributedGraph::Edge &edge) {
            return !edge.find({"capacity", "bandwidth", "bw", "speed", "rate"}).empty();
        };
        return configs_.empty() || std::ranges::any_of(wires_.edges, has_speed) ? from_wires()
                                                                                : from_configs();
    }

private:
    struct End {
        std::string node;
        std::string port;
    };

    // A node's own, or else that of its kind or of all nodes.
    YAML::Node setting(const YAML::Node &node, const std::string &key) const
    {
        if (YAML::Node own = yaml_member(node, key); !own.IsNull())
            return own;
        if (key != "kind") {
            const std::string kind = yaml_text(setting(node, "kind"));
            YAML::Node shared =
                yaml_member(yaml_member(yaml_member(topology_, "kinds"), kind), key);
            if (!shared.IsNull())
                return shared;
        }
        return yaml_member(yaml_member(topology_, "defaults"), key);
    }

    void add_node(const std::string &name, const YAML::Node &node, std::size_t line)
    {
        if (yaml_text(setting(node, "kind")).ends_with("bridge")) {
            bridges_.insert(name);
            return;
        }
        wires_.vertices.push_back({{line, {}}, name});
        const YAML::Node binds = setting(node, "binds");
        for (std::size_t at = 0; binds.IsSequence() && at < binds.size(); ++at) {
            const std::string bind = replaced(yaml_text(binds[at]), "__clabNodeName__", name);
            const auto parts = split(bind, ":");
            if (parts.size() < 2 ||
                !is_one_of(parts[1], {"/etc/frr/frr.conf", "/etc/frr", "/etc/frr/"}))
                continue;
            auto path = std::filesystem::path(file_.path).parent_path() / parts[0];
            if (!parts[1].ends_with(".conf"))
                path /= "frr.conf";
            if (std::error_code ignored; is_regular_file(path, ignored))
                configs_[name] = parse_frr_config(read_text_file(path, settings_));
            else
                warn(fmt::format("{}: {} is missing, with the speeds and metrics of {}",
                                 file_.where(line), path.string(), cited(name)));
        }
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

    Adjacencies::Adjacency side_of(const End &near, const End &far, std::size_t line)
    {
        const FrrInterface &port = configs_[near.node].interfaces[near.port];
        Adjacencies::Adjacency side{near.node, far.node, bridges_.contains(far.node), port.link,
                                    port.reservable};
        side.link.remote_address = configs_[far.node].interfaces[far.port].link.local_address;
        side.line = line;
        return side;
    }

    Network from_configs()
    {
        Adjacencies reported;
        bool has_segment_routing = false;
        for (const AttributedGraph::Vertex &vertex : wires_.vertices) {
            const FrrConfig &config = configs_[vertex.id];
            reported.routers.push_back({vertex.id, {config.router_id, vertex.id}, vertex.line});
            has_segment_routing |= config.has_segment_routing;
        }
        for (std::size_t at = 0; at < ends_.size(); ++at) {
            const auto &[one, other] = ends_[at];
            reported.links.push_back(side_of(one, other, wires_.edges[at].line));
            if (!bridges_.contains(other.node))
                reported.links.push_back(side_of(other, one, wires_.edges[at].line));
        }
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
