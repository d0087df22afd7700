// SPDX-License-Identifier: GPL-2.0-or-later
#include "router/saved_paths.h"

#include "router/segment_routing.pb-c.h"

#include <fmt/core.h>

namespace frrte::router {
namespace {

constexpr std::uint32_t paths_version = 1;

// Protocol buffers that follow one another read as one, and the last `count` holds.
void append_paths(Bytes &bytes, Frrte__SavedPath *path, Frrte__SavedShare *share,
                  std::uint32_t count)
{
    Frrte__SavedPaths part = FRRTE__SAVED_PATHS__INIT;
    part.version = paths_version;
    part.n_paths = path ? 1 : 0;
    part.paths = &path;
    part.n_shares = share ? 1 : 0;
    part.shares = &share;
    part.count = count;
    const std::size_t start = bytes.size();
    bytes.resize(start + frrte__saved_paths__get_packed_size(&part));
    frrte__saved_paths__pack(&part, bytes.data() + start);
}

void append_path(Bytes &bytes, std::string name, const tunnel::LegLsp &lsp)
{
    std::vector<Frrte__SavedLink> links(lsp.path.size(), FRRTE__SAVED_LINK__INIT);
    std::vector<Frrte__SavedLink *> pointers;
    for (const LinkKey &key : lsp.path) {
        Frrte__SavedLink &link = links[pointers.size()];
        link.from_router = key.from.value;
        link.to_router = key.to.value;
        link.local_address = key.local_address.value;
        link.local_id = key.local_id;
        pointers.push_back(&link);
    }
    Frrte__SavedPath path = FRRTE__SAVED_PATH__INIT;
    path.name = name.data();
    path.bandwidth = static_cast<std::uint64_t>(lsp.request.bandwidth.bps());
    path.n_links = pointers.size();
    path.links = pointers.data();
    append_paths(bytes, &path, nullptr, 0);
}

void append_share(Bytes &bytes, std::string name, unsigned index, unsigned weight)
{
    Frrte__SavedShare share = FRRTE__SAVED_SHARE__INIT;
    share.tunnel = name.data();
    share.index = index;
    share.weight = weight;
    append_paths(bytes, nullptr, &share, 0);
}

} // namespace

Bytes save_paths(const head::HeadEnd &head_end)
{
    Bytes bytes;
    std::uint32_t count = 0;
    for (const auto &[name, tunnel] : head_end.tunnels()) {
        for (const tunnel::Leg &leg : tunnel.legs) {
            if ((tunnel.is_split() || (tunnel.config.may_split() && leg.config.index != 1)) &&
                leg.forwarder())
                append_share(bytes, name, leg.config.index, tunnel.weight(leg));
            if (const tunnel::LegLsp *lsp = leg.forwarder(); lsp && !lsp->is_rsvp()) {
                append_path(bytes, tunnel.lsp_name(leg), *lsp);
                ++count;
            }
        }
    }
    append_paths(bytes, nullptr, nullptr, count);
    return bytes;
}

std::string restore_paths(head::HeadEnd &head_end, const Bytes &checkpoint, Time now)
{
    const auto release = [](Frrte__SavedPaths *unpacked) {
        frrte__saved_paths__free_unpacked(unpacked, nullptr);
    };
    const std::unique_ptr<Frrte__SavedPaths, decltype(release)> saved(
        frrte__saved_paths__unpack(nullptr, checkpoint.size(), checkpoint.data()), release);
    if (!saved || saved->count != saved->n_paths)
        return "it is cut short or corrupt";
    if (saved->version != paths_version)
        return fmt::format("its version is {}, and this daemon reads {}", saved->version,
                           paths_version);
    std::map<std::string, std::map<unsigned, unsigned>> splits;
    for (const Frrte__SavedShare *share : std::span(saved->shares, saved->n_shares))
        splits[share->tunnel][share->index] = share->weight;
    for (const auto &[name, weights] : splits)
        head_end.adopt_split(name, weights, now);
    // The head-end checks each path against the TE database before it uses it.
    for (const Frrte__SavedPath *path : std::span(saved->paths, saved->n_paths)) {
        std::vector<LinkKey> keys;
        for (const Frrte__SavedLink *link : std::span(path->links, path->n_links))
            keys.push_back(
                {{link->from_router}, {link->to_router}, {link->local_address}, link->local_id});
        head_end.adopt_segment_routing(
            path->name, keys, Bandwidth::rounded(static_cast<double>(path->bandwidth)), now);
    }
    return {};
}

} // namespace frrte::router
