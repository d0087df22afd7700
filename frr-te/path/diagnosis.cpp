// SPDX-License-Identifier: GPL-2.0-or-later
// Says why a request has no path. The constraints are put back one at a time, and the first that
// leaves no path is the reason.
#include "path/algorithms/algorithms.h"

#include <fmt/core.h>

namespace frrte::path {

namespace {

std::string to_milliseconds(std::uint64_t microseconds)
{
    return fmt::format("{:g} ms", static_cast<double>(microseconds) / 1000);
}

std::string room_word(const Request &request)
{
    if (request.fit != Fit::unreserved)
        return "free";
    return request.setup_priority >= weakest_priority
               ? "unreserved"
               : fmt::format("unreserved at priority {}", request.setup_priority);
}

std::string why_no_transit(const Topology &topology, NodeId router)
{
    return fmt::format("router {} takes no transit traffic (overload bit or max-metric)",
                       router_name(topology, router));
}

std::string why_cut(const Search &search, LinkId id)
{
    const std::string link = "link " + link_name(search.topology(), id);
    switch (search.cut(id)) {
    case Cut::none:
        break;
    case Cut::no_te:
        return link + " has no TE data";
    case Cut::no_transit:
        return why_no_transit(search.topology(), search.topology().link(id).to);
    case Cut::excluded:
        return link + " is excluded";
    case Cut::avoided:
        return link + " is being avoided";
    case Cut::affinity:
        return link + " does not match the affinity";
    case Cut::bandwidth:
        return fmt::format("{} has {} {}, and {} is needed", link, to_short_string(search.room(id)),
                           room_word(search.request()), to_short_string(search.need()));
    }
    return {};
}

class Diagnosis {
public:
    explicit Diagnosis(const Search &search)
        : full_(search),
          wanted_(search.request().constraints), request_{.head = search.request().head,
                                                          .tail = search.request().tail,
                                                          .fit = Fit::any}
    {
    }

    std::string run()
    {
        for (const auto step : {&Diagnosis::ends, &Diagnosis::links, &Diagnosis::explicit_hops,
                                &Diagnosis::bounds, &Diagnosis::bandwidth})
            if (std::string reason = (this->*step)(); !reason.empty())
                return reason;
        return "every path with room is longer or busier than the strategy allows";
    }

private:
    std::string name(NodeId router) const { return router_name(full_.topology(), router); }

    Path shortest(Measure measure = Measure::hops) const
    {
        return full_.with(request_).cheapest(length_weights(full_.topology(), measure));
    }

    // Names a link that the path of the step before would have needed.
    std::string blame(const Path &path, Cut cut) const
    {
        for (const LinkId id : path)
            if (full_.cut(id) == cut)
                return ": " + why_cut(full_, id);
        return {};
    }

    std::string ends()
    {
        if (request_.head == request_.tail)
            return "the destination is the head-end itself";
        if (const auto hop = full_.route().unknown_hop())
            return fmt::format("explicit hop {} is not in the TE database", to_string(*hop));
        if (!shortest().empty())
            return {};
        const Topology &topology = full_.topology();
        const Path through_any =
            TwoWaySearch().cheapest(topology, request_.head, request_.tail, [&](LinkId id) {
                return topology.link(id).traffic_engineered ? 1 : unreachable;
            });
        if (!through_any.empty())
            return "every path crosses a router that is out of service" +
                   blame(through_any, Cut::no_transit);
        return fmt::format("no TE links lead from {} to {}", name(request_.head),
                           name(request_.tail));
    }

    std::string links()
    {
        Path before = shortest();
        request_.constraints.excluded = wanted_.excluded;
        if (shortest().empty())
            return "every path crosses an excluded router or link" + blame(before, Cut::excluded);

        before = shortest();
        request_.constraints.affinity = wanted_.affinity;
        if (shortest().empty())
            return "no path matches the affinity" + blame(before, Cut::affinity);
        return {};
    }

    std::string explicit_hops()
    {
        for (const ExplicitHop &hop : wanted_.hops) {
            request_.constraints.hops.push_back(hop);
            if (!shortest().empty())
                continue;
            const std::string address = to_string(hop.address);
            const NodeId router = *full_.topology().find_owner(hop.address);
            if (router != request_.head && router != request_.tail &&
                full_.topology().node(router).avoids_transit)
                return fmt::format("explicit hop {}: {}", address,
                                   why_no_transit(full_.topology(), router));
            if (hop.loose)
                return fmt::format("no loop-free path leads through loose hop {}", address);
            return fmt::format("strict hop {} is not next to the hop before it by a usable link, "
                               "or leaves no loop-free way on",
                               address);
        }
        return {};
    }

    std::string bounds()
    {
        const std::size_t hops = shortest().size();
        if (wanted_.max_hops != 0 && hops > wanted_.max_hops)
            return fmt::format("the shortest path has {} hops, over the hop limit of {}", hops,
                               wanted_.max_hops);
        request_.constraints.max_hops = wanted_.max_hops;

        const auto delay = path_metric(full_.topology(), shortest(Measure::delay), Metric::delay);
        if (wanted_.max_delay_us != 0 && delay > wanted_.max_delay_us)
            return fmt::format("the fastest path takes {}, over the delay bound of {}",
                               to_milliseconds(delay), to_milliseconds(wanted_.max_delay_us));
        request_.constraints.max_delay_us = wanted_.max_delay_us;
        return {};
    }

    std::string bandwidth()
    {
        const Topology &topology = full_.topology();
        const Search relaxed = full_.with(request_);
        const auto room = [&](LinkId id) { return full_.room(id); };
        const std::vector<WidePath> paths = ever_wider_paths(relaxed, room, unlimited_hops);
        if (paths.empty())
            return "the constraints together leave no path";

        const WidePath &widest = paths.back();
        if (widest.width < full_.need())
            return fmt::format(
                "no path has {} of bandwidth {}: the widest has {}, limited by link {}",
                to_short_string(full_.need()), room_word(full_.request()),
                to_short_string(widest.width),
                link_name(topology, *std::ranges::min_element(widest.path, {}, room)));
        if (full_.cheapest(length_weights(topology, Measure::hops)).empty())
            return "every path with room crosses a link that must be avoided" +
                   blame(widest.path, Cut::avoided);
        return {};
    }

    const Search &full_;
    const Constraints &wanted_;
    Request request_;
};

} // namespace

std::string why_no_path(const Search &search)
{
    return Diagnosis(search).run();
}

std::string why_not(const Search &search, const Path &path)
{
    const Topology &topology = search.topology();
    const Request &request = search.request();
    NodeId at = request.head;
    for (const LinkId id : path) {
        if (topology.link(id).from != at)
            return "the path is broken at " + router_name(topology, at);
        if (search.cut(id) != Cut::none)
            return why_cut(search, id);
        at = topology.link(id).to;
    }
    if (path.empty() || at != request.tail)
        return "the path does not end at " + router_name(topology, request.tail);
    if (!search.route().is_followed_by(topology, path))
        return "the path does not follow the explicit hops";
    if (!search.is_within_bounds(path))
        return fmt::format("the path has {} hops and takes {}, over the hop limit or delay bound",
                           path.size(),
                           to_milliseconds(path_metric(topology, path, Metric::delay)));
    return {};
}

} // namespace frrte::path
