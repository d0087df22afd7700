// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/checkpoint.h"

#include "rsvp/checkpoint.pb-c.h"
#include "rsvp/engine/admission.h"
#include "rsvp/engine/bypass.h"
#include "rsvp/engine/delivery.h"
#include "rsvp/engine/path.h"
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

NeighborKey protected_neighbor(const SpeakerState &speaker, const LspState &lsp)
{
    if (lsp.is_bypass)
        for (const auto &[key, neighbor] : speaker.neighbors)
            if (neighbor.bypass.lsp == lsp.key)
                return key;
    return {};
}

void append(Bytes &part, const SpeakerState &speaker, const LspState &lsp)
{
    Bytes path = encode({.type = MessageType::path,
                         .session = lsp.key.session,
                         .hop = RsvpHop{lsp.up.neighbor.address, lsp.hop_handle},
                         .refresh_ms = lsp.up.period / 1ms,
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
    auto upstream = to_saved(lsp.up.neighbor);
    auto next = to_saved(lsp.next);
    auto protects = to_saved(protected_neighbor(speaker, lsp));

    Frrte__SavedLsp saved = FRRTE__SAVED_LSP__INIT;
    saved.path = {path.size(), path.data()};
    saved.has_resv = lsp.resv.has_value();
    saved.resv = {resv.size(), resv.data()};
    saved.upstream = upstream.address != 0 ? &upstream : nullptr;
    saved.next = next.address != 0 ? &next : nullptr;
    saved.protects = protects.address != 0 ? &protects : nullptr;
    saved.has_in_label = lsp.in_label.has_value();
    saved.in_label = lsp.in_label.value_or(0);
    saved.has_soft_preempted = saved.soft_preempted = lsp.preempt_at != never;
    saved.has_repaired = saved.repaired = lsp.repaired;
    saved.has_merged_sender = lsp.merged;
    saved.merged_sender = lsp.up.sender.address.value;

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

// False if the link cannot hold the LSP any more.
bool restore_downstream(SpeakerState &speaker, LspState &lsp, const Frrte__SavedLsp &saved,
                        Message &resv)
{
    set_next_hop(speaker, lsp, {from_saved(saved.next), std::move(resv.path.route)});
    lsp.style = resv.style.value_or(Style::fixed);
    if (saved.soft_preempted)
        lsp.preempt_at = speaker.now + speaker.settings.soft_preemption_time;
    if (!saved.repaired && !reserve(speaker, lsp))
        return false;
    lsp.resv = std::move(resv.flows.front());
    lsp.resv_extras = std::move(resv.opaque);
    hear(speaker, lsp, Direction::downstream, {}, resv);
    if (saved.has_in_label)
        reclaim_label(speaker, lsp, saved.in_label);
    if (saved.repaired && !repair(speaker, lsp))
        return false;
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
    lsp.hop_handle = path->hop->handle;
    if (upstream.is_set()) {
        attach(speaker, lsp, Direction::upstream, upstream);
        hear(speaker, lsp, Direction::upstream, {}, *path);
        lsp.merged = saved.has_merged_sender;
        if (lsp.merged)
            lsp.up.sender.address = {saved.merged_sender};
    }
    if (next.is_set() && resv && !restore_downstream(speaker, lsp, saved, *resv)) {
        tear_down(speaker, lsp);
        return false;
    }
    if (saved.protects && lsp.role == Role::head) {
        lsp.is_bypass = true;
        Bypass &bypass = speaker.neighbor(from_saved(saved.protects)).bypass;
        bypass.lsp = key;
        bypass.check_at = speaker.now;
    }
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
        lsp.adopt_by = speaker.now + recovery_time;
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
            if ((lsp->protects != nullptr) == bypasses && restore_lsp(speaker, *lsp))
                ++restored;
    hand_over(speaker);
    speaker.recovery_ends = speaker.now + recovery_time;
    return restored;
}

} // namespace frrte::rsvp
