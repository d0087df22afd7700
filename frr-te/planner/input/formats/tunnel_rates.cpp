// SPDX-License-Identifier: GPL-2.0-or-later
// The rates that head-ends have measured, from `show mpls-te tunnel json`.
#include "planner/cli/console.h"
#include "planner/input/formats/formats.h"
#include "planner/input/formats/json_value.h"

#include <fmt/core.h>

namespace frrte::planner {
namespace {

class RateCollector {
public:
    explicit RateCollector(const Network &network) : network_(network) {}

    // An output is an object of tunnels. Scripts also gather outputs in one, by router.
    void add_output(const JsonValue &output, bool is_inner = false)
    {
        for (const JsonValue &member : output.members())
            if (member.is_object() && member["rate"] && !member["rate"].is_object())
                add_tunnel(member);
            else if (member.is_object() && !is_inner)
                add_output(member, true);
            else
                output.file().refuse(0, "JSON, but neither `show mpls-te tunnel json` nor a "
                                        "node-link graph with demands");
    }

    std::vector<Demand> finish(const TextFile &file)
    {
        if (!down_.empty())
            warn(fmt::format("{}: traffic is not measured for tunnels that are down: {}", file.path,
                             listed(down_)));
        if (has_repeats_)
            warn(file.path + ": some tunnels are listed several times; each gets its peak");
        std::vector<Demand> demands;
        for (auto &[key, demand] : tunnels_)
            demands.push_back(std::move(demand));
        return merged_by_pair(demands);
    }

private:
    NodeId router(const JsonValue &address) const
    {
        const auto owner = network_.topology.find_owner(address.required_address());
        if (!owner || !network_.has_addresses)
            address.file().refuse(
                0, fmt::format(
                       "{} has no router with the address {}{}", network_.file, address.scalar(),
                       network_.has_addresses ? "" : "; give a table of them with --addresses"));
        return *owner;
    }

    void add_tunnel(const JsonValue &tunnel)
    {
        const std::vector<JsonValue> path = tunnel["path"].items();
        if (path.empty()) {
            down_.push_back(cited(tunnel.key()));
            return;
        }
        // The path of a tunnel into another area ends at the border.
        const bool knows_tail =
            network_.topology.find_owner(tunnel["destination"].address()).has_value();
        const Demand demand{tunnel.key(), router(path.front()),
                            router(knows_tail ? tunnel["destination"] : path.back()),
                            tunnel["rate"].rate()};
        const auto [known, is_new] = tunnels_.try_emplace({demand.from, demand.name}, demand);
        known->second.bandwidth = std::max(known->second.bandwidth, demand.bandwidth);
        has_repeats_ |= !is_new;
    }

    const Network &network_;
    std::map<std::pair<NodeId, std::string>, Demand> tunnels_;
    std::vector<std::string> down_;
    bool has_repeats_ = false;
};

} // namespace

std::vector<Demand> read_tunnel_rates(const std::vector<JsonValue> &outputs, const Network &network)
{
    RateCollector collector(network);
    for (const JsonValue &output : outputs)
        collector.add_output(output);
    std::vector<Demand> demands = collector.finish(outputs.front().file());
    // Every head-end of a mesh uses the same names.
    for (Demand &demand : demands)
        demand.name.clear();
    return demands;
}

} // namespace frrte::planner
