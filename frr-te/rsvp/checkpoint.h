// SPDX-License-Identifier: GPL-2.0-or-later
// The state that outlives the daemon (RFC 3473, section 9.5.2), in the form of checkpoint.proto.
//
// It is written in parts, so that thousands of LSPs do not hold up the event loop. Protocol
// buffers that follow one another read as one, so the parts are simply appended to a file. Each
// LSP's entry stands alone, and may be a moment older than the next.
#pragma once

#include "core/bytes.h"
#include "rsvp/types.h"

#include <memory>
#include <variant>

struct evp_md_ctx_st;

namespace frrte::rsvp {

struct SpeakerState;

// The progress of one checkpoint.
class CheckpointWriter {
public:
    CheckpointWriter();

    // Replaces `part` with the next one. True if that was the last.
    bool write(const SpeakerState &speaker, Bytes &part);

private:
    std::optional<LspKey> last_;
    std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st *)> digest_;
};

// The number of LSPs taken back, or why nothing was.
std::variant<std::size_t, std::string> restore_checkpoint(SpeakerState &speaker,
                                                          ByteView checkpoint);

} // namespace frrte::rsvp
