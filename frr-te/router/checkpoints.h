// SPDX-License-Identifier: GPL-2.0-or-later
// Writes a Router's checkpoints after each change. That of the LSPs
// goes in slices.
#pragma once

#include "router/router.h"
#include "rsvp/checkpoint.h"

namespace frrte::router {

class Checkpoints {
public:
    Checkpoints(const Ports &ports, const Router &router);

    // Writes what is still to be written, for the next start.
    void finish();
    // Call it after every event.
    void follow();
    void discard();
    const std::string &problem() const { return problem_; }

private:
    bool are_kept() const;
    void commit(Store &store);
    void pause();
    bool waits_for_calm();
    bool write_slice_of_lsps();
    void write_paths();

    const Ports &ports_;
    const Router &router_;
    std::string problem_;
    std::optional<rsvp::CheckpointWriter> writer_;
    std::optional<std::uint64_t> lsps_revision_;
    std::optional<std::uint64_t> paths_revision_;
    std::uint64_t paused_revision_ = 0;
    unsigned pauses_ = 0;
    Timer lsps_timer_;
    Timer paths_timer_{ports_.clock, [this] { write_paths(); }};
};

} // namespace frrte::router
