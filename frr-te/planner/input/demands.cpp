// SPDX-License-Identifier: GPL-2.0-or-later
// Demands from a file of any format, and what is done with them before they are placed.
#include "planner/cli/console.h"
#include "planner/input/formats/formats.h"
#include "planner/input/formats/json_value.h"

#include <fmt/core.h>

namespace frrte::planner {
namespace {

std::vector<Demand> read_json_demands(const TextFile &file, const Network &network,
                                      const InputSettings &settings)
{
    const std::vector<JsonValue> objects = JsonValue::parse_all(file);
    return objects.front()["nodes"].is_list()
               ? read_node_link_demands(objects.front(), network, settings)
               : read_tunnel_rates(objects, network);
}

DemandReader *demand_reader_for(const TextFile &file)
{
    if (is_sndlib(file))
        return read_sndlib_demands;
    if (is_json(file))
        return read_json_demands;
    if (is_pyntm(file))
        return read_pyntm_demands;
    return has_repetita_section(file, "demands") ? read_repetita_demands : read_demand_table;
}

} // namespace

std::vector<Demand> read_demands(const std::vector<std::string> &paths, const Network &network,
                                 const InputSettings &settings)
{
    std::vector<Demand> demands;
    // Files with the same pairs are the same traffic at different times.
    std::map<std::pair<NodeId, NodeId>, const std::string *> origins;
    for (const std::string &path : paths) {
        const Progress progress("Reading " + base_name(path));
        const TextFile file = read_text_file(path, settings);
        for (Demand &demand : demand_reader_for(file)(file, network, settings)) {
            if (paths.size() > 1 &&
                origins.try_emplace({demand.from, demand.to}, &path).first->second != &path)
                file.refuse(
                    0, fmt::format("{} has traffic from {} to {} too; give each pair in one file",
                                   *origins[{demand.from, demand.to}],
                                   cited(network.topology.node(demand.from).name),
                                   cited(network.topology.node(demand.to).name)));
            demands.push_back(std::move(demand));
        }
    }
    const TextFile file{listed(paths), ""};
    if (std::ranges::any_of(demands, [](const Demand &demand) {
            return demand.from == demand.to && !demand.bandwidth.is_zero();
        }))
        assume(file.path, "traffic from a router to itself loads no link");
    std::erase_if(demands, [](const Demand &demand) {
        return demand.from == demand.to || demand.bandwidth.is_zero();
    });
    if (demands.empty())
        file.refuse(0, "no demand of at least 1 bit/s between two different routers");
    if (demands.size() > max_demands)
        file.refuse(0, fmt::format("more than the limit of {} demands", max_demands));
    Bandwidth total;
    for (const Demand &demand : demands)
        if ((total += demand.bandwidth) > Bandwidth::limit())
            file.refuse(0, "the demands add up to more than the limit of 1 Pbit/s");
    say_read(file.path, fmt::format("{}, of {} in all", counted(demands.size(), "demand"),
                                    to_short_string(total)));
    return demands;
}

std::vector<Demand> merged_by_pair(const std::vector<Demand> &demands)
{
    std::vector<Demand> merged;
    std::map<std::pair<NodeId, NodeId>, std::size_t> places;
    for (const Demand &demand : demands) {
        const auto [place, is_new] = places.try_emplace({demand.from, demand.to}, merged.size());
        if (is_new)
            merged.push_back(demand);
        else
            merged[place->second].bandwidth =
                std::min(merged[place->second].bandwidth + demand.bandwidth, Bandwidth::limit());
    }
    return merged;
}

std::vector<Demand> scaled(std::vector<Demand> demands, double factor)
{
    double total = 0;
    for (Demand &demand : demands) {
        total += demand.bandwidth.as_double() * factor;
        demand.bandwidth = demand.bandwidth * factor;
    }
    if (total > Bandwidth::limit().as_double())
        throw InputError("the demands add up to more than the limit of 1 Pbit/s; lower --scale");
    std::erase_if(demands, [](const Demand &demand) { return demand.bandwidth.is_zero(); });
    if (demands.empty())
        throw InputError("no demand comes to 1 bit/s; raise --scale");
    return demands;
}

MatrixSeries read_matrix_series(const std::string &path, const Network &network,
                                const InputSettings &settings)
{
    const Progress progress("Reading " + base_name(path));
    const TextFile file = read_text_file(path, settings);
    MatrixSeries series = read_matrix_table(file, network, settings);
    if (series.pairs.empty())
        file.refuse(0, "no matrix: expected a table headed time, source, destination and "
                       "bandwidth, or one whole matrix on each line");
    Bandwidth largest;
    for (const std::vector<Bandwidth> &matrix : series.rates) {
        Bandwidth total;
        for (const Bandwidth rate : matrix)
            total = std::min(total + rate, Bandwidth::limit());
        largest = std::max(largest, total);
    }
    say_read(path,
             fmt::format("{} at {}, of up to {} in all", counted(series.pairs.size(), "demand"),
                         counted(series.rates.size(), "time"), to_short_string(largest)));
    return series;
}

} // namespace frrte::planner
