// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/network.h"

#include "planner/cli/console.h"
#include "planner/input/formats/formats.h"
#include "planner/input/formats/json_value.h"

#include <fmt/core.h>

namespace frrte::planner {
namespace {

Network read_json_network(const TextFile &file, const InputSettings &settings)
{
    const std::vector<JsonValue> objects = JsonValue::parse_all(file);
    if (objects.size() > 1)
        refuse_other_format(
            file, fmt::format("{} JSON objects, where a topology is one", objects.size()));
    const JsonValue &root = objects.front();
    if (root["routers"] && root["links"])
        return read_mplsted_database(root, settings);
    if (root["ted"])
        return read_frr_ted(root["ted"], settings);
    if (root["nodes"] && (root["links"] || root["edges"]))
        return read_node_link(root, settings);
    refuse_other_format(
        file, "JSON, but with neither the \"routers\" and \"links\" of `show mpls-te database "
              "json`, FRR's \"ted\", nor the \"nodes\" and \"links\" of a graph");
}

struct NetworkFormat {
    std::string_view name;
    FormatTest *matches;
    NetworkReader *read;
};

// Those with the surest marks come first.
constexpr std::array<NetworkFormat, 11> network_formats{{
    {"sndlib", is_sndlib, read_sndlib_network},
    {"junos", is_junos_ted, read_junos_ted},
    {"graphml", is_xml, read_graphml},
    {"json", is_json, read_json_network},
    {"gml", is_gml, read_gml},
    {"pyntm", is_pyntm, read_pyntm_network},
    {"ios", is_ios_topology, read_ios_topology},
    {"ios-xr", is_ios_topology, read_ios_topology},
    {"containerlab", is_containerlab, read_containerlab},
    {"repetita", [](const TextFile &file) { return has_repetita_section(file, "nodes"); },
     read_repetita_network},
    {"table", [](const TextFile &) { return true; }, read_link_table},
}};

Network described(Network network)
{
    double capacity = 0;
    for (const Link &link : network.topology.links())
        capacity += link.capacity.as_double();
    say_read(network.file, fmt::format("{} and {}, of {} in all",
                                       counted(network.topology.nodes().size(), "router"),
                                       counted(network.topology.links().size(), "one-way link"),
                                       to_short_string(Bandwidth::bps(std::min(capacity, 1e18)))));
    return network;
}

} // namespace

std::string network_format_names()
{
    std::string names;
    for (const NetworkFormat &format : network_formats)
        names.append(names.empty() ? "" : ", ").append(format.name);
    return names;
}

Network read_network(const std::string &path, const InputSettings &settings)
{
    const Progress progress("Reading " + base_name(path));
    const TextFile file = read_text_file(path, settings);
    for (const NetworkFormat &format : network_formats)
        if (settings.format.empty() ? format.matches(file) : format.name == settings.format)
            return described(format.read(file, settings));
    throw InputError(fmt::format("--format: {} is not one of {}", cited(settings.format),
                                 network_format_names()));
}

} // namespace frrte::planner
