// SPDX-License-Identifier: GPL-2.0-or-later
#include "config/read_config.h"

#include <algorithm>

namespace frrte::config {
namespace {

template <typename Enum, std::size_t count>
Enum keyword(const Names<Enum, count> &names, YangNode leaf)
{
    return value_of(names, leaf.text()).value_or(names.front().value);
}

double fraction(YangNode percentage)
{
    return percentage.number() / 100;
}

Duration seconds(YangNode leaf)
{
    return std::chrono::seconds(leaf.whole());
}

Address address(YangNode leaf)
{
    return Address::parse(leaf.text()).value_or(Address{});
}

Bandwidth rate(YangNode leaf, Bandwidth otherwise = {})
{
    return Bandwidth::parse(leaf.text()).value_or(otherwise);
}

std::uint32_t mask(YangNode leaf)
{
    return leaf ? static_cast<std::uint32_t>(std::stoul(leaf.text(), nullptr, 16)) : 0;
}

// RFC 2474, section 4.2.2; RFC 2597, section 6; RFC 3246, section 2.7.
unsigned code_point(YangNode leaf)
{
    constexpr unsigned expedited = 46;
    const std::string name = leaf.text();
    const auto digit = [&](std::size_t at) { return static_cast<unsigned>(name[at] - '0'); };
    if (name == "ef")
        return expedited;
    if (name.starts_with("af"))
        return digit(2) * 8 + digit(3) * 2;
    return name.starts_with("cs") ? digit(2) * 8 : leaf.whole();
}

path::StrategyWeight read_weight(YangNode node)
{
    if (node["threshold"])
        return path::StrategyWeight::high_threshold(fraction(node["threshold"]));
    if (node["below"])
        return path::StrategyWeight::extra_hops(node["extra-hops"].whole(),
                                                fraction(node["below"]));
    return path::StrategyWeight::direct(node["weight"] ? node["weight"].number() : 1);
}

std::optional<path::Method> read_method(YangNode node)
{
    if (!node)
        return std::nullopt;
    return path::Method{.algorithm = keyword(path::algorithm_names, node["name"]),
                        .metric = keyword(path::metric_names, node["metric"]),
                        .strategy = read_weight(node),
                        .mix = {node["extra-hops"].whole(), node["width-ratio"].number()}};
}

std::optional<chart::Parameters> read_flooding(YangNode node)
{
    if (!node)
        return std::nullopt;
    return chart::Parameters{.method = keyword(chart::method_names, node["name"]),
                             .subgroup_size = node["subgroup-size"].whole(),
                             .learning_subgroups = node["learning-subgroups"].whole(),
                             .sigmas = node["sigmas"].number(),
                             .lambda = node["lambda"].number(),
                             .run_rules = node["run-rules"].text() == "on",
                             .floor = fraction(node["floor"]),
                             .congestion = fraction(node["congestion"]),
                             .longest_interval = node["longest-interval"].whole(),
                             .threshold = fraction(node["percent"])};
}

tunnel::RebalanceSettings read_rebalance(YangNode node)
{
    auto parameters =
        tunnel::PolicyParameters::defaults(keyword(tunnel::policy_names, node["name"]));
    if (node["threshold"])
        parameters.threshold = fraction(node["threshold"]);
    parameters.min_gain = fraction(node["min-gain"]);
    parameters.srr_share = fraction(node["share"]);
    parameters.ars_paths = node["paths"].whole();
    parameters.ars_extra_hops = node["extra-hops"].whole();
    return {.parameters = parameters,
            .hold_down = seconds(node["hold-down"]),
            .return_delay = seconds(node["return-delay"]),
            .observe_only = node["observe-only"].is_true()};
}

rsvp::Settings read_rsvp(YangNode root)
{
    const YangNode node = root["rsvp"];
    return {.refresh_interval = seconds(node["refresh-interval"]),
            .hello_interval = std::chrono::milliseconds(node["hello-interval"].whole()),
            .explicit_null = node["explicit-null"].is_true(),
            .refresh_reduction = node["refresh-reduction"].is_true(),
            .max_lsps = node["max-lsps"].whole(),
            .restart_time = seconds(root["restart-time"]),
            .soft_preemption_time = seconds(node["soft-preemption-time"])};
}

link::Queues read_queues(YangNode node)
{
    return !node["queues"].is_true() ? link::Queues::none
           : node["shape"].is_true() ? link::Queues::shaped
                                     : link::Queues::plain;
}

router::LinkConfig read_link(YangNode node)
{
    router::LinkConfig link{.flooding = read_flooding(node["flooding"]),
                            .rsvp = {.key_chain = node["key-chain"].text(),
                                     .drained = node["drain"].is_true(),
                                     .bypass = node["bypass"].is_true(),
                                     .bfd = node["bfd"].is_true()}};
    if (node["queues"])
        link.queues = read_queues(node);
    if (node["measure-delay"])
        link.measures_delay = node["measure-delay"].is_true();
    if (node["strategy"])
        link.strategy = read_weight(node["strategy"]);
    for (const YangNode srlg : node.all("srlg"))
        link.srlgs.push_back(static_cast<std::uint32_t>(srlg.whole()));
    return link;
}

path::Constraints read_constraints(YangNode node)
{
    const YangNode affinity = node["affinity"];
    path::Constraints constraints{.affinity = {.exclude_any = mask(affinity["exclude-any"]),
                                               .include_any = mask(affinity["include-any"]),
                                               .include_all = mask(affinity["include-all"])},
                                  .max_hops = node["hop-limit"].whole(),
                                  .max_delay_us = node["delay-bound"].whole()};
    for (const YangNode excluded : node.all("exclude"))
        constraints.excluded.push_back(address(excluded));
    return constraints;
}

tunnel::PathConfig read_path(YangNode node)
{
    tunnel::PathConfig config{.index = node["index"].whole(), .weight = node["weight"].whole()};
    config.fallback = node["fallback"].text() == "computed";
    std::vector<YangNode> hops = node.all("hops");
    std::ranges::sort(hops, {}, [](YangNode hop) { return hop["position"].whole(); });
    for (const YangNode hop : hops)
        config.hops.push_back({address(hop["address"]), hop["loose"].is_true()});
    return config;
}

void read_entrances(YangNode node, tunnel::Config &config)
{
    for (const YangNode route : node.all("route")) {
        if (const auto prefix = Prefix::parse(route.text()))
            config.routes.push_back(*prefix);
        else if (const auto ipv6 = Prefix6::parse(route.text()))
            config.ipv6_routes.push_back(*ipv6);
    }
    config.autoroute_destination = node["autoroute-destination"].is_true();
    config.color = node["color"].whole();
    if (node["binding-label"])
        config.binding_label = node["binding-label"].whole();
    config.mtu = node["mtu"].whole();
}

} // namespace

router::Config read_router(YangNode root)
{
    router::Config config{
        .head_end = {.method = read_method(root["algorithm"]).value_or(path::Method{}),
                     .rebalance = read_rebalance(root["rebalance"]),
                     .max_label_depth = root["max-label-depth"].whole(),
                     .sample_interval = std::chrono::milliseconds(root["sample-interval"].whole())},
        .flooding = read_flooding(root["flooding"]).value_or(chart::Parameters{}),
        .rsvp = read_rsvp(root)};
    config.checks_paths = root["path-check"].is_true();
    config.lsp_ping.answers = root["lsp-ping"].is_true();
    for (const YangNode source : root.all("lsp-ping-source"))
        config.lsp_ping.other_sources.push_back(Prefix::parse(source.text()).value_or(Prefix{}));
    config.answers_expired = root["time-exceeded"].is_true();
    config.classes = {.marks = root["marks"].is_true(), .ef_share = fraction(root["ef-share"])};
    for (const YangNode entry : root.all("dscp-map"))
        config.classes.tc_by_dscp[code_point(entry["dscp"])] = entry["tc"].whole();
    config.queues = read_queues(root);
    for (const YangNode server : root.all("pce")) {
        config.pce = {address(server["server"])};
        for (const YangNode prefix : server.all("allow"))
            config.pce->allowed.push_back(Prefix::parse(prefix.text()).value_or(Prefix{}));
        for (const YangNode client : server.all("client"))
            config.pce->keys[address(client["address"])] = client["password"].text();
    }
    config.measures_delay = root["measure-delay"].is_true();
    config.mark_offset = root["mark-offset"].whole();
    for (const YangNode router : root.all("edge-router"))
        config.edge_routers.push_back(address(router));
    for (const YangNode link : root["strategy"].all("link"))
        config.link_weights[address(link["address"])] = read_weight(link);
    for (const YangNode link : root.all("link"))
        config.links[link["interface"].text()] = read_link(link);
    return config;
}

tunnel::Config read_tunnel(YangNode node)
{
    const YangNode bandwidth = node["bandwidth"];
    tunnel::Config config{.name = node["name"].text(),
                          .destination = address(node["destination"]),
                          .shutdown = node["shutdown"].is_true(),
                          .signalling = keyword(tunnel::signalling_names, node["signalling"]),
                          .bandwidth = rate(bandwidth["rate"]),
                          .soft_preemption = node["soft-preemption"].is_true(),
                          .method = read_method(node["algorithm"]),
                          .constraints = read_constraints(node),
                          .max_paths = node["max-paths"].whole(),
                          .pinned = node["pinned"].is_true(),
                          .traffic_class = keyword(tunnel::class_names, node["class"]),
                          .fast_reroute = node["fast-reroute"].is_true(),
                          .node_protection = node["node-protection"].is_true(),
                          .bandwidth_protection = node["bandwidth-protection"].is_true(),
                          .autoroute = node["autoroute"].is_true()};
    if (bandwidth["auto"])
        config.auto_bandwidth = {rate(bandwidth["minimum"]),
                                 rate(bandwidth["maximum"], Bandwidth::limit()),
                                 seconds(bandwidth["shrink-delay"])};
    if (const YangNode priority = node["priority"]) {
        config.setup_priority = static_cast<Priority>(priority["setup"].whole());
        config.holding_priority =
            static_cast<Priority>(priority[priority["hold"] ? "hold" : "setup"].whole());
    }
    if (const YangNode standby = node["standby"])
        config.standby = {keyword(path::disjoint_names, standby["disjoint"]),
                          seconds(standby["revert-delay"])};
    for (const YangNode path : node.all("path"))
        config.paths.push_back(read_path(path));
    std::ranges::sort(config.paths, {}, &tunnel::PathConfig::index);
    config.description = node["description"].text();
    read_entrances(node, config);
    for (const YangNode dscp : node.all("dscp"))
        config.dscps.set(code_point(dscp));
    return config;
}

router::Mesh read_mesh(YangNode node)
{
    router::Mesh mesh{.tunnel = read_tunnel(node)};
    for (const YangNode prefix : node.all("destinations"))
        mesh.destinations.push_back(Prefix::parse(prefix.text()).value_or(Prefix{}));
    for (const YangNode prefix : node.all("except"))
        mesh.exceptions.push_back(Prefix::parse(prefix.text()).value_or(Prefix{}));
    return mesh;
}

} // namespace frrte::config
