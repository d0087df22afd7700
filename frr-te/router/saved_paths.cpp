// SPDX-License-Identifier: GPL-2.0-or-later
#include "router/saved_paths.h"

#include "router/segment_routing.pb-c.h"

#include <fmt/core.h>

namespace frrte::router {
namespace {

constexpr std::uint32_t paths_version = 1;

// Protocol buffers that follow one another read as one, and the last `count` holds.
void append(Bytes &bytes, const std::function<void(Frrte__SavedPaths &)> &fill)
{
    Frrte__SavedPaths part = FRRTE__SAVED_PATHS__INIT;
    part.version = paths_version;
    fill(part);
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
    std::vector<Label> labels = lsp.forwarding.labels;
    path.n_labels = labels.size();
    path.labels = labels.data();
    path.has_mtu = lsp.mtu != 0;
    path.mtu = lsp.mtu;
    Frrte__SavedPath *one = &path;
    append(bytes, [&](auto &part) {
        part.n_paths = 1;
        part.paths = &one;
    });
}

void append_share(Bytes &bytes, std::string name, unsigned index, unsigned weight)
{
    Frrte__SavedShare share = FRRTE__SAVED_SHARE__INIT;
    share.tunnel = name.data();
    share.index = index;
    share.weight = weight;
    Frrte__SavedShare *one = &share;
    append(bytes, [&](auto &part) {
        part.n_shares = 1;
        part.shares = &one;
    });
}

void append_entry(Bytes &bytes, std::string name, std::vector<Label> labels)
{
    Frrte__SavedEntry entry = FRRTE__SAVED_ENTRY__INIT;
    entry.tunnel = name.data();
    entry.n_labels = labels.size();
    entry.labels = labels.data();
    Frrte__SavedEntry *one = &entry;
    append(bytes, [&](auto &part) {
        part.n_entries = 1;
        part.entries = &one;
    });
}

} // namespace

Bytes save_paths(const head::HeadEnd &head_end, const steer::EntryLabels &entry_labels)
{
    Bytes bytes;
    std::uint32_t count = 0;
    for (const auto &[name, tunnel] : head_end.tunnels()) {
        if (auto labels = entry_labels.labels_of(name); !labels.empty())
            append_entry(bytes, name, std::move(labels));
        for (const tunnel::Leg &leg : tunnel.legs) {
            if (leg.config.weight == 0)
                continue;
            if ((tunnel.is_split() || (tunnel.config.may_split() && leg.config.index != 1)) &&
                leg.forwarder())
                append_share(bytes, name, leg.config.index, leg.config.weight);
            if (const tunnel::LegLsp *lsp = leg.forwarder(); lsp && !lsp->is_rsvp()) {
                append_path(bytes, tunnel.lsp_name(leg), *lsp);
                ++count;
            }
        }
    }
    append(bytes, [&](auto &part) { part.count = count; });
    return bytes;
}

std::string restore_paths(head::HeadEnd &head_end, steer::EntryLabels &entry_labels,
                          const Bytes &checkpoint, Time now)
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
    for (const Frrte__SavedEntry *entry : std::span(saved->entries, saved->n_entries))
        entry_labels.reclaim(entry->tunnel, {entry->labels, entry->n_labels});

    std::map<std::string, std::map<unsigned, unsigned>> splits;
    for (const Frrte__SavedShare *share : std::span(saved->shares, saved->n_shares))
        splits[share->tunnel][share->index] = share->weight;
    for (const auto &[name, weights] : splits)
        head_end.adopt_split(name, weights, now);
    // The head-end checks each path against the TE database before it uses it.
    for (const Frrte__SavedPath *path : std::span(saved->paths, saved->n_paths)) {
        tunnel::LegLsp lsp{.forwarding = {.labels = {path->labels, path->labels + path->n_labels}},
                           .mtu = path->mtu};
        lsp.request.bandwidth = Bandwidth::rounded(static_cast<double>(path->bandwidth));
        for (const Frrte__SavedLink *link : std::span(path->links, path->n_links))
            lsp.path.push_back(
                {{link->from_router}, {link->to_router}, {link->local_address}, link->local_id});
        head_end.adopt_segment_routing(path->name, std::move(lsp), now);
    }
    return {};
}

} // namespace frrte::router
