// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/rest.h"

#include "tunnel/goal.h"
#include "tunnel/path_choice.h"

namespace frrte::tunnel {
namespace {

path::Spread find_rest(Context &context, const Config &config, path::Request request)
{
    const Topology &topology = context.topology();
    path::Spread rest;
    if (rests_spread(context, config)) {
        rest = context.engine.find_spread(topology, request);
    } else {
        request.method.algorithm =
            goes_by_metric(request.method) ? path::Algorithm::cspf : path::Algorithm::min_hop;
        rest.push_back({context.engine.find_path(topology, request)});
    }
    std::erase_if(rest, [&](const auto &share) { return !can_take(context, config, share.path); });
    if (rest.size() > config.max_paths) {
        // Tunnels that must leave paths out should not all leave out the same.
        const std::size_t turn = std::hash<std::string>()(
            config.name + to_string(topology.node(request.head).router_id));
        std::rotate(rest.begin(), rest.begin() + static_cast<long>(turn % rest.size()), rest.end());
        std::ranges::stable_sort(rest, std::greater(), &path::Share::part);
        rest.resize(config.max_paths);
    }
    double total = 0;
    for (const path::Share &share : rest)
        total += share.part;
    for (path::Share &share : rest)
        share.part /= total;
    return rest;
}

} // namespace

bool rests_spread(const Context &context, const Config &config)
{
    return context.is_adaptive() && config.may_split() &&
           context.method_of(config).algorithm == path::Algorithm::adaptive;
}

std::optional<path::Request> bare_request(const Context &context, const Tunnel &tunnel,
                                          const Leg &leg)
{
    Goal goal = goal_of(context, tunnel, leg);
    if (!goal.problem.empty())
        return std::nullopt;
    path::Request &request = goal.request;
    request.bandwidth = request.traffic = {};
    request.fit = path::Fit::any;
    for (const auto &links :
         {links_of_siblings(context.view, tunnel, leg), unwelcome_links(context, leg)})
        request.avoided_links.insert(request.avoided_links.end(), links.begin(), links.end());
    return std::move(request);
}

bool can_take(Context &context, const Config &config, const Path &path)
{
    return !path.empty() &&
           (config.signalling == Signalling::rsvp_te ||
            context.engine.label_stack(context.topology(), path, max_label_depth(context)));
}

const path::Spread &rest_of(Context &context, Tunnel &tunnel, const path::Request &request)
{
    Course &course = tunnel.course;
    if (course.shape == context.topology().shape() && course.request == request)
        return course.rest;
    course.shape = context.topology().shape();
    course.request = request;
    course.rest = find_rest(context, tunnel.config, request);
    const auto before = std::exchange(course.rest_keys, {});
    for (const path::Share &share : course.rest)
        course.rest_keys.push_back(context.view.keys(share.path));
    if (!before.empty() && before != course.rest_keys)
        course.displacement.reset();
    return course.rest;
}

double admitted_part(const Tunnel &tunnel, const Link &link)
{
    if (tunnel.wanted_bandwidth().is_zero())
        return 1;
    const bool is_rsvp = tunnel.config.signalling == Signalling::rsvp_te;
    return (is_rsvp ? link.load.unreserved[weakest_priority] : link.spare()) /
           tunnel.wanted_bandwidth();
}

double part_below(const Tunnel &tunnel, const Link &link, double utilization)
{
    if (tunnel.wanted_bandwidth().is_zero())
        return 1;
    return std::min(admitted_part(tunnel, link),
                    (link.capacity * utilization - link.used()) / tunnel.wanted_bandwidth());
}

} // namespace frrte::tunnel
