// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/checkpoint.h"

#include "rsvp/checkpoint.pb-c.h"
#include "rsvp/engine/admission.h"
#include "rsvp/engine/bypass.h"
#include "rsvp/engine/delivery.h"
#include "rsvp/engine/path.h"
#include "rsvp/engine/repair.h"
#include "rsvp/engine/resv.h"
#include "rsvp/wire/intserv.h"

#include <fmt/core.h>
#include <openssl/evp.h>

namespace frrte::rsvp {
namespace {

constexpr std::uint32_t format_version = 1;
constexpr std::size_t lsps_per_part = 200;
constexpr std::size_t digest_size = 32;
constexpr std::size_t digest_field_size = 2 + digest_size;
constexpr Duration recovery_time = 60s;

using Sha256 = std::array<std::uint8_t, digest_size>;

void append(Bytes &part, const Frrte__Checkpoint &checkpoint)
{
    const std::size_t start = part.size();
    part.resize(start + frrte__checkpoint__get_packed_size(&checkpoint));
    frrte__checkpoint__pack(&checkpoint, part.data() + start);
}

Frrte__SavedNeighbor to_saved(const NeighborKey &key)
{
    Frrte__SavedNeighbor saved = FRRTE__SAVED_NEIGHBOR__INIT;
    saved.interface = key.interface;
    saved.address = key.address.value;
    return saved;
}

NeighborKey from_saved(const Frrte__SavedNeighbor *saved)
{
    return saved ? NeighborKey{saved->interface, {saved->address}} : NeighborKey();
}

bool is_plain(const BypassGoal &goal)
{
    return goal == BypassGoal{goal.merge_point};
}

Frrte__SavedBypass to_saved(const BypassGoal &goal, Frrte__SavedNeighbor &protects)
{
    Frrte__SavedBypass saved = FRRTE__SAVED_BYPASS__INIT;
    saved.protects = &protects;
    saved.merge_point = goal.merge_point.value;
    saved.skipped = goal.skipped.value;
    saved.not_via = goal.not_via.value;
    saved.reserves = goal.reserves;
    return saved;
}

BypassGoal from_saved(const Frrte__SavedBypass &saved)
{
    return {{saved.merge_point}, {saved.skipped}, {saved.not_via}, saved.reserves != 0};
}

// Nothing for a tunnel that is not yet, or no longer, the one that a bypass uses.
const Bypass *bypass_using(const SpeakerState &speaker, const LspState &tunnel)
{
    const auto found = speaker.bypass_of.find(tunnel.key);
    return found != speaker.bypass_of.end() && found->second->lsp == tunnel.key ? found->second
                                                                                : nullptr;
}

void append(Bytes &part, const SpeakerState &speaker, const LspState &lsp)
{
    const Bypass *own = bypass_using(speaker, lsp);
    if (lsp.is_bypass && !own)
        return;
    const bool is_only_merged = lsp.merged.neighbor.is_set() && !lsp.up.neighbor.is_set();
    const Side &in = is_only_merged ? lsp.merged : lsp.up;
    Bytes path = encode({.type = MessageType::path,
                         .session = lsp.key.session,
                         .hop = RsvpHop{in.neighbor.address, in.handle},
                         .refresh_ms = in.period / 1ms,
                         .opaque = lsp.path_extras,
                         .sender = lsp.key.sender,
                         .path = lsp.path});
    Bytes resv;
    if (lsp.resv)
        resv = encode({.type = MessageType::resv,
                       .session = lsp.key.session,
                       .hop = RsvpHop{lsp.next.address},
                       .refresh_ms = lsp.down.period / 1ms,
                       .opaque = lsp.resv_extras,
                       .path = {.route = lsp.onward_route},
                       .style = lsp.style,
                       .flows = {*lsp.resv}});
    auto upstream = to_saved(in.neighbor);
    auto next = to_saved(lsp.next);
    const Bypass *bypass = lsp.repaired ? lsp.guard : own;
    auto protects = to_saved(bypass ? bypass->protects : NeighborKey());
    auto goal = to_saved(bypass ? bypass->goal : BypassGoal(), protects);
    const bool plain = bypass && is_plain(bypass->goal);
    Frrte__SavedMerge merge = FRRTE__SAVED_MERGE__INIT;
    merge.hop = lsp.merged.neighbor.address.value;
    merge.sender = lsp.merged.sender.address.value;
    merge.handle = lsp.merged.handle;

    Frrte__SavedLsp saved = FRRTE__SAVED_LSP__INIT;
    saved.path = {path.size(), path.data()};
    saved.has_resv = lsp.resv.has_value();
    saved.resv = {resv.size(), resv.data()};
    saved.upstream = upstream.address != 0 ? &upstream : nullptr;
    saved.next = next.address != 0 ? &next : nullptr;
    saved.protects = own && plain ? &protects : nullptr;
    saved.is_bypass = own && !plain ? &goal : nullptr;
    saved.has_in_label = lsp.in_label.has_value();
    saved.in_label = lsp.in_label.value_or(0);
    saved.has_soft_preempted = saved.soft_preempted = lsp.preempt_at != never;
    saved.has_repaired = saved.repaired = lsp.repaired && plain;
    saved.rides = lsp.repaired && !plain ? &goal : nullptr;
    saved.has_merged_sender = saved.has_in_link = is_only_merged;
    saved.merged_sender = merge.sender;
    saved.in_link = lsp.in_link;
    saved.also_merged = merge.hop != 0 && !is_only_merged ? &merge : nullptr;
    saved.has_agreed = lsp.resv && lsp.agreed < lsp.bandwidth;
    saved.agreed = static_cast<std::uint64_t>(lsp.agreed.bps());

    Frrte__SavedLsp *entry = &saved;
    Frrte__Checkpoint checkpoint = FRRTE__CHECKPOINT__INIT;
    checkpoint.n_lsps = 1;
    checkpoint.lsps = &entry;
    append(part, checkpoint);
}

bool is_intact(ByteView checkpoint)
{
    if (checkpoint.size() <= digest_field_size)
        return false;
    Sha256 digest{};
    EVP_Digest(checkpoint.data(), checkpoint.size() - digest_field_size, digest.data(), nullptr,
               EVP_sha256(), nullptr);
    return std::equal(digest.begin(), digest.end(), checkpoint.last(digest_size).begin());
}

std::optional<Message> read_message(const ProtobufCBinaryData &bytes, MessageType type)
{
    auto decoded = decode({bytes.data, bytes.len});
    auto *message = std::get_if<Message>(&decoded);
    if (!message || message->type != type || message->rejection)
        return std::nullopt;
    return std::move(*message);
}

// A neighbour that is still there sends its state again when it sees our restart. One that is not
// must not leave it for the length of a long refresh period.
void hear_again(SpeakerState &speaker, LspState &lsp, Direction direction, const Message &message)
{
    hear(speaker, lsp, direction, {}, message);
    Side &side = lsp.side(direction);
    if (side.period > speaker.settings.refresh_interval * 10)
        side.expires = speaker.now + grace_time(side);
    speaker.schedule(lsp);
}

void restore_upstream(SpeakerState &speaker, LspState &lsp, const Frrte__SavedLsp &saved,
                      const Message &path)
{
    const auto restore_side = [&](Direction direction, const NeighborKey &from, Address sender,
                                  std::uint32_t handle) {
        attach(speaker, lsp, direction, from);
        lsp.side(direction).sender = {sender, lsp.key.sender.lsp_id};
        lsp.side(direction).handle = handle;
        hear_again(speaker, lsp, direction, path);
    };
    const NeighborKey upstream = from_saved(saved.upstream);
    lsp.in_link = saved.in_link;
    if (saved.has_merged_sender || upstream.is_routed())
        restore_side(Direction::merged, {0, upstream.address}, {saved.merged_sender},
                     path.hop->handle);
    else
        restore_side(Direction::upstream, upstream, lsp.key.sender.address, path.hop->handle);
    if (const Frrte__SavedMerge *merge = saved.also_merged; merge && merge->hop != 0)
        restore_side(Direction::merged, {0, {merge->hop}}, {merge->sender}, merge->handle);
}

Bypass *ridden_bypass(Neighbor &next, const Frrte__SavedLsp &saved)
{
    for (auto &[goal, bypass] : next.guard.bypasses)
        if (saved.rides ? goal == from_saved(*saved.rides) : is_plain(goal))
            return &bypass;
    return nullptr;
}

bool holds_bypass(const Frrte__SavedLsp &saved)
{
    return saved.protects || saved.is_bypass;
}

void restore_bypass(SpeakerState &speaker, LspState &tunnel, const Frrte__SavedLsp &saved)
{
    const Frrte__SavedBypass *goal = saved.is_bypass;
    Neighbor &neighbor = speaker.neighbor(from_saved(goal ? goal->protects : saved.protects));
    Bypass &bypass = bypass_for(
        speaker, neighbor, goal ? from_saved(*goal) : BypassGoal{tunnel.key.session.destination});
    tunnel.is_bypass = true;
    adopt_bypass(speaker, bypass, tunnel);
}

// False if the link cannot hold the LSP any more.
bool restore_downstream(SpeakerState &speaker, LspState &lsp, const Frrte__SavedLsp &saved,
                        Message &resv)
{
    set_next_hop(speaker, lsp, {from_saved(saved.next), std::move(resv.path.route)});
    if (saved.soft_preempted)
        lsp.preempt_at = speaker.now + speaker.settings.soft_preemption_time;
    const bool rides = saved.repaired || saved.rides;
    const Bandwidth asked = lsp.bandwidth;
    lsp.agreed = lsp.bandwidth =
        saved.has_agreed ? std::min(asked, Bandwidth::bps(static_cast<std::int64_t>(saved.agreed)))
                               .at_least_zero()
                         : asked;
    lsp.style = resv.style.value_or(Style::fixed);
    if (!rides && !reserve(speaker, lsp, resv.flows.front(), lsp.style))
        return false;
    lsp.bandwidth = asked;
    lsp.resv = std::move(resv.flows.front());
    lsp.resv_extras = std::move(resv.opaque);
    hear_again(speaker, lsp, Direction::downstream, resv);
    if (saved.has_in_label)
        reclaim_label(speaker, lsp, saved.in_label);
    if (rides) {
        Bypass *bypass = ridden_bypass(speaker.neighbor(lsp.next), saved);
        if (!bypass || !resume_repair(speaker, lsp, *bypass))
            return false;
    }
    announce(speaker, lsp, Direction::downstream);
    return true;
}

bool restore_lsp(SpeakerState &speaker, const Frrte__SavedLsp &saved)
{
    auto path = read_message(saved.path, MessageType::path);
    auto resv = read_message(saved.resv, MessageType::resv);
    const NeighborKey upstream = from_saved(saved.upstream);
    const NeighborKey next = from_saved(saved.next);
    if (!path || !path->session || !path->sender || !path->hop ||
        (next.is_set() ? !resv || resv->flows.empty() : !upstream.is_set()))
        return false;
    const LspKey key{*path->session, *path->sender};
    if (speaker.find(key))
        return false;

    LspState &lsp = speaker.add(key, !upstream.is_set() ? Role::head
                                     : next.is_set()    ? Role::transit
                                                        : Role::tail);
    lsp.path = path->path;
    lsp.path_extras = path->opaque;
    lsp.bandwidth = token_bucket(lsp.path.tspec).value_or(TokenBucket()).rate;
    if (upstream.is_set())
        restore_upstream(speaker, lsp, saved, *path);
    if (next.is_set() && resv && !restore_downstream(speaker, lsp, saved, *resv)) {
        tear_down(speaker, lsp);
        return false;
    }
    if (holds_bypass(saved) && lsp.role == Role::head)
        restore_bypass(speaker, lsp, saved);
    settle(speaker, lsp);
    speaker.to_review.insert(key);
    return true;
}

// The head-end hears of its LSPs as restored, not as new, and must claim them.
void hand_over(SpeakerState &speaker)
{
    std::erase_if(speaker.reports,
                  [](const Report &report) { return std::holds_alternative<LspUp>(report); });
    for (auto &[key, lsp] : speaker.lsps) {
        if (lsp.role != Role::head || lsp.is_bypass || !lsp.forwarding || !lsp.resv)
            continue;
        lsp.ends_at = speaker.now + recovery_time;
        speaker.schedule(lsp);
        speaker.reports.emplace_back(LspRestored{key, request_of(lsp), *lsp.forwarding,
                                                 read_record(lsp.resv->record),
                                                 mtu_of(*lsp.offered)});
    }
}

} // namespace

CheckpointWriter::CheckpointWriter() : digest_(EVP_MD_CTX_new(), EVP_MD_CTX_free)
{
    EVP_DigestInit_ex(digest_.get(), EVP_sha256(), nullptr);
}

bool CheckpointWriter::write(const SpeakerState &speaker, Bytes &part)
{
    part.clear();
    if (!last_) {
        Frrte__Checkpoint header = FRRTE__CHECKPOINT__INIT;
        header.has_version = header.has_router_id = true;
        header.version = format_version;
        header.router_id = speaker.id.value;
        append(part, header);
    }
    auto entry = last_ ? speaker.lsps.upper_bound(*last_) : speaker.lsps.begin();
    for (std::size_t count = 0; count < lsps_per_part && entry != speaker.lsps.end();
         ++count, ++entry) {
        // An LSP that is still being set up carries nothing, and its neighbours send it again.
        if (const LspState &lsp = entry->second; lsp.resv || lsp.role == Role::tail)
            append(part, speaker, lsp);
        last_ = entry->first;
    }
    EVP_DigestUpdate(digest_.get(), part.data(), part.size());
    if (entry != speaker.lsps.end())
        return false;

    Sha256 digest{};
    EVP_DigestFinal_ex(digest_.get(), digest.data(), nullptr);
    Frrte__Checkpoint trailer = FRRTE__CHECKPOINT__INIT;
    trailer.has_sha256 = true;
    trailer.sha256 = {digest.size(), digest.data()};
    append(part, trailer);
    return true;
}

std::variant<std::size_t, std::string> restore_checkpoint(SpeakerState &speaker,
                                                          ByteView checkpoint)
{
    const auto release = [](Frrte__Checkpoint *unpacked) {
        frrte__checkpoint__free_unpacked(unpacked, nullptr);
    };
    const std::unique_ptr<Frrte__Checkpoint, decltype(release)> saved(
        is_intact(checkpoint)
            ? frrte__checkpoint__unpack(nullptr, checkpoint.size(), checkpoint.data())
            : nullptr,
        release);
    if (!saved)
        return "it is cut short or corrupt";
    if (saved->version != format_version)
        return fmt::format("its version is {}, and this daemon reads {}", saved->version,
                           format_version);
    if (saved->router_id != speaker.id.value)
        return fmt::format("it belongs to router id {}", to_string(RouterId{saved->router_id}));

    // Bypasses go first, for the LSPs that ride on them.
    std::size_t restored = 0;
    for (const bool bypasses : {true, false})
        for (const Frrte__SavedLsp *lsp : std::span(saved->lsps, saved->n_lsps))
            if (holds_bypass(*lsp) == bypasses && restore_lsp(speaker, *lsp))
                ++restored;
    hand_over(speaker);
    speaker.recovery_ends = speaker.now + recovery_time;
    return restored;
}

} // namespace frrte::rsvp
