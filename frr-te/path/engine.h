// SPDX-License-Identifier: GPL-2.0-or-later
// The path engine. It reads loads from the Topology at each call, and keeps only what follows from
// the graph itself, under Topology::shape(). One engine can so serve every copy of a topology.
//
// Of paths that cost the same, the one with fewer hops wins, and then the one whose next router id
// and interface address are lower. The order in which the topology was learnt does not matter.
#pragma once

#include "path/request.h"
#include "path/spread.h"

#include <functional>
#include <map>
#include <memory>
#include <string>

namespace frrte::path {

struct RouterPair {
    RouterId head;
    RouterId tail;

    auto operator<=>(const RouterPair &) const = default;
};

struct Settings {
    // Where MIRA and the PPL family expect traffic: `pairs`, or else between all `edge_routers`,
    // or else between all routers. Too many pairs for the graph's size are sampled.
    std::vector<RouterId> edge_routers;
    std::vector<RouterPair> pairs;
    // Strategy weights of single links. They override the request's.
    std::map<LinkKey, StrategyWeight> link_weights;
    // For an event loop: a query never counts more than one slice of the PPL table. See prepare().
    bool sliced = false;

    bool operator==(const Settings &) const = default;
};

struct Result {
    Path path;                // empty if there is none
    double cost = 0;          // the sum of the algorithm's link weights
    std::string reason;       // one line, if there is no path
    bool provisional = false; // found with an unfinished PPL table

    explicit operator bool() const { return !path.empty(); }
};

// The first constraint that rules a link out.
enum class Cut { none, no_te, no_transit, excluded, avoided, affinity, bandwidth };

constexpr Names<Cut, 7> cut_names{{
    {Cut::none, "none"},
    {Cut::no_te, "no-te"},
    {Cut::no_transit, "no-transit"},
    {Cut::excluded, "excluded"},
    {Cut::avoided, "avoided"},
    {Cut::affinity, "affinity"},
    {Cut::bandwidth, "bandwidth"},
}};

struct LinkVerdict {
    Cut cut = Cut::none;
    double weight = 0;
    Bandwidth room; // what the request's bandwidth was held against
};

struct Explanation {
    Result result;
    std::vector<LinkVerdict> links; // by LinkId
};

// Segment routing (RFC 8660). The first link is chosen by next hop, so one hop needs no label.
struct LabelStack {
    std::vector<Label> labels;      // outermost first
    std::vector<LinkId> last_links; // that each of them covers
    std::string reason;             // one line, if the path cannot be pinned
    bool is_best = true;            // false if it has only been kept

    explicit operator bool() const { return reason.empty(); }
};

class Engine {
public:
    explicit Engine(Settings settings = {});
    Engine(Engine &&) noexcept;
    Engine &operator=(Engine &&) noexcept;
    ~Engine();

    void configure(Settings settings);

    // Counts one slice, a few milliseconds, of the table behind ppl, r-ppl and d-ppl. True once it
    // is complete. After a provisional result, call this until then and ask again.
    bool prepare(const Topology &topology);

    Result find(const Topology &topology, const Request &request);
    // The same path, or an empty one, without the work of finding out why.
    Path find_path(const Topology &topology, const Request &request);
    // The cheapest path that meets the request, by the caller's weights and not by its method.
    Path find_cheapest(const Topology &topology, const Request &request,
                       const std::function<double(LinkId)> &weight);
    // The shortest paths by the request's metric, divided as by routers that each split evenly
    // among their next hops. Those that break a bound are left out, and their parts with them.
    Spread find_spread(const Topology &topology, const Request &request);

    Explanation explain(const Topology &topology, const Request &request);

    // Up to `count` paths that share no link, cheapest first.
    std::vector<Path> find_disjoint(const Topology &topology, const Request &request,
                                    unsigned count);
    // A path that shares no risk with `other`; see path/risks.h.
    Result find_disjoint_from(const Topology &topology, const Request &request, const Path &other,
                              Disjoint disjoint = Disjoint::links);
    // Two paths that share no risk, the cheaper first: the best path and its best partner or, if
    // it has none, the pair that costs least together.
    std::optional<std::pair<Path, Path>> find_disjoint_pair(const Topology &topology,
                                                            const Request &request,
                                                            Disjoint disjoint = Disjoint::links);

    // Whether a path found earlier still meets the request: with it and its cost, or the reason.
    Result check(const Topology &topology, const Request &request, const Path &path);

    // The fewest labels that keep packets on `path`. A `max_depth` of 0 sets no limit. With
    // `labels_first_link`, the head-end itself reads the first label. The labels `in_use` are
    // preferred, if they still keep packets on it.
    LabelStack label_stack(const Topology &topology, const Path &path, unsigned max_depth = 0,
                           bool labels_first_link = false, std::span<const Label> in_use = {});

private:
    struct State;
    std::unique_ptr<State> state_;
};

// For messages: a router's name or id, "a -> b" for a link, and "a b c" for a path.
std::string router_name(const Topology &topology, NodeId node);
std::string link_name(const Topology &topology, LinkId link);
std::string path_name(const Topology &topology, const Path &path);

std::uint64_t path_metric(const Topology &topology, const Path &path, Metric metric);

} // namespace frrte::path
