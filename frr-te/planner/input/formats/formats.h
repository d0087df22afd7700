// SPDX-License-Identifier: GPL-2.0-or-later
// The readers of all file formats. network.cpp and demands.cpp tell which one a file needs.
#pragma once

#include "planner/input/text.h"
#include "planner/input/traffic.h"

namespace frrte::planner {

using NetworkReader = Network(const TextFile &file, const InputSettings &settings);
using DemandReader = std::vector<Demand>(const TextFile &file, const Network &network,
                                         const InputSettings &settings);
using FormatTest = bool(const TextFile &file);

NetworkReader read_link_table;
DemandReader read_demand_table;
MatrixSeries read_matrix_table(const TextFile &file, const Network &network,
                               const InputSettings &settings);

FormatTest is_gml;
NetworkReader read_gml;

FormatTest is_xml;
NetworkReader read_graphml;

// True if one of the first lines opens this section, as "NODES 11" does.
bool has_repetita_section(const TextFile &file, std::string_view section);
NetworkReader read_repetita_network;
DemandReader read_repetita_demands;

// Native or XML.
FormatTest is_sndlib;
NetworkReader read_sndlib_network;
DemandReader read_sndlib_demands;

FormatTest is_pyntm;
NetworkReader read_pyntm_network;
DemandReader read_pyntm_demands;

FormatTest is_containerlab;
NetworkReader read_containerlab;

FormatTest is_junos_ted;
NetworkReader read_junos_ted;

FormatTest is_ios_topology;
NetworkReader read_ios_topology;

// For a file that no reader takes: says what to save instead if we know its kind, or else this.
[[noreturn]] void refuse_other_format(const TextFile &file, std::string_view otherwise);

class JsonValue;
FormatTest is_json;
// `show mpls-te database json`
Network read_mplsted_database(const JsonValue &root, const InputSettings &settings);
// `show ip ospf mpls-te database json` and `show isis mpls-te database json`
Network read_frr_ted(const JsonValue &ted, const InputSettings &settings);
Network read_node_link(const JsonValue &root, const InputSettings &settings);
std::vector<Demand> read_node_link_demands(const JsonValue &root, const Network &network,
                                           const InputSettings &settings);
// `show mpls-te tunnel json`, of any number of routers
std::vector<Demand> read_tunnel_rates(const std::vector<JsonValue> &outputs,
                                      const Network &network);

} // namespace frrte::planner
