// SPDX-License-Identifier: GPL-2.0-or-later
// The fewest segments that pin a path (RFC 8402, RFC 8660). A node SID covers a stretch only where
// the IGP has exactly one shortest way, and that way is the stretch. An adjacency SID covers one
// link. Each label is read by the router where the segment before it ends.
#include "path/search.h"

#include <fmt/core.h>

namespace frrte::path {

namespace {

constexpr unsigned uncovered = std::numeric_limits<unsigned>::max();

// The last segment of the best cover of the path up to some link.
struct Cover {
    unsigned labels = uncovered;
    unsigned adjacencies = 0;
    std::size_t start = 0;
    Label label = 0;
};

// The highest index, plus one, for which this router has a label.
std::uint32_t index_limit(const Node &router)
{
    const LabelBlock &block = router.srgb;
    return block.first > last_label ? 0 : std::min(block.size, last_label - block.first + 1);
}

class Encoder {
public:
    // The links before `first` need no label. If there are `only` labels, it uses no others.
    Encoder(const Topology &topology, IgpRoutes &routes, const Path &path, std::size_t first,
            std::span<const Label> only = {})
        : topology_(topology), routes_(routes), path_(path), first_(first), only_(only),
          covers_(path.size() + 1)
    {
        covers_[first].labels = 0;
        for (std::size_t start = first; start < path.size(); ++start)
            if (covers_[start].labels != uncovered)
                add_segments_from(start);
    }

    LabelStack stack() const
    {
        std::size_t end = path_.size();
        if (covers_[end].labels == uncovered) {
            while (covers_[end].labels == uncovered)
                --end;
            return {.reason = fmt::format("link {} has no adjacency SID, and no node SID keeps "
                                          "packets on it",
                                          link_name(topology_, path_[end]))};
        }
        LabelStack stack;
        for (; end > first_; end = covers_[end].start) {
            stack.labels.push_back(covers_[end].label);
            stack.last_links.push_back(path_[end - 1]);
        }
        std::ranges::reverse(stack.labels);
        std::ranges::reverse(stack.last_links);
        return stack;
    }

private:
    void add_segments_from(std::size_t start)
    {
        const Link &first = topology_.link(path_[start]);
        add_node_segments_from(start, first.area);
        for (const AreaMetric &further : first.further_areas)
            add_node_segments_from(start, further.area);
        if (first.adjacency_sid)
            offer(start, start + 1, *first.adjacency_sid, 1);
    }

    void add_node_segments_from(std::size_t start, AreaId area)
    {
        const auto rest = std::span(path_).subspan(start);
        const Node &reader = topology_.node(topology_.link(rest.front()).from);
        const std::size_t most = routes_.only_way(topology_, rest, area);
        std::uint32_t limit = std::numeric_limits<std::uint32_t>::max();
        for (std::size_t links = 1; links <= most; ++links) {
            const Link &link = topology_.link(rest[links - 1]);
            limit = std::min(limit, index_limit(topology_.node(link.from)));
            const Node &target = topology_.node(link.to);
            if (target.sid && target.sid->index < limit &&
                (target.sid->penultimate_hop_pops || target.sid->index < index_limit(target)) &&
                routes_.sid_follows(topology_, rest.first(links), area))
                offer(start, start + links, reader.srgb.first + target.sid->index, 0);
        }
    }

    // Node SIDs win ties: adjacency SIDs change whenever a link flaps.
    void offer(std::size_t start, std::size_t end, Label label, unsigned adjacencies)
    {
        if (const unsigned depth = covers_[start].labels;
            !only_.empty() && (depth >= only_.size() || only_[depth] != label))
            return;
        const Cover cover{covers_[start].labels + 1, covers_[start].adjacencies + adjacencies,
                          start, label};
        if (std::pair(cover.labels, cover.adjacencies) <
            std::pair(covers_[end].labels, covers_[end].adjacencies))
            covers_[end] = cover;
    }

    const Topology &topology_;
    IgpRoutes &routes_;
    const Path &path_;
    std::size_t first_;
    std::span<const Label> only_;
    std::vector<Cover> covers_; // by the number of links covered
};

} // namespace

LabelStack shortest_label_stack(const Topology &topology, IgpRoutes &routes, const Path &path,
                                unsigned max_depth, bool labels_first_link,
                                std::span<const Label> in_use)
{
    if (path.empty())
        return {.reason = "there is no path"};
    const std::size_t first = labels_first_link ? 0 : 1;
    LabelStack stack = Encoder(topology, routes, path, first).stack();
    if (!in_use.empty() && !std::ranges::equal(stack.labels, in_use) &&
        (max_depth == 0 || in_use.size() <= max_depth))
        if (LabelStack kept = Encoder(topology, routes, path, first, in_use).stack()) {
            kept.is_best = false;
            return kept;
        }
    if (max_depth != 0 && stack.labels.size() > max_depth)
        return {.reason = fmt::format("the path needs {} labels, over the depth limit of {}",
                                      stack.labels.size(), max_depth)};
    return stack;
}

} // namespace frrte::path
