// SPDX-License-Identifier: GPL-2.0-or-later
// Writes a Router's checkpoints after each change, and reads them at a restart. That of the LSPs
// goes in slices.
#pragma once

#include "daemon/checkpoint_file.h"
#include "daemon/event_loop.h"
#include "router/router.h"
#include "rsvp/checkpoint.h"

namespace frrte {

class Checkpoints {
public:
    explicit Checkpoints(const router::Router &router);
    // Writes what is still to be written, for the next start.
    ~Checkpoints();
    Checkpoints(const Checkpoints &) = delete;
    Checkpoints &operator=(const Checkpoints &) = delete;

    router::Checkpoint read() const { return {lsps_file_.read(), paths_file_.read()}; }
    // Call it after every event.
    void follow();
    void discard();
    const std::string &problem() const { return lsps_file_.problem(); }

private:
    void pause();
    bool waits_for_calm();
    bool write_slice_of_lsps();
    void write_paths();

    const router::Router &router_;
    CheckpointFile lsps_file_;
    CheckpointFile paths_file_;
    std::optional<rsvp::CheckpointWriter> writer_;
    std::optional<std::uint64_t> lsps_revision_;
    std::optional<std::uint64_t> paths_revision_;
    std::uint64_t paused_revision_ = 0;
    unsigned pauses_ = 0;
    Timer lsps_timer_;
    Timer paths_timer_{[this] { write_paths(); }};
};

} // namespace frrte
