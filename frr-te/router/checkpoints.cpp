// SPDX-License-Identifier: GPL-2.0-or-later
#include "router/checkpoints.h"

#include "router/saved_paths.h"

namespace frrte::router {
namespace {

// The pause grows with the file, so that writing takes a fixed share of the time.
constexpr Duration shortest_pause = 100ms;
constexpr Duration pause_per_lsp = 500us;
constexpr std::uint64_t changes_in_a_crowd = 50;
constexpr unsigned most_pauses = 8;
constexpr Duration paths_pause = 200ms;

} // namespace

Checkpoints::Checkpoints(const Ports &ports, const Router &router)
    : ports_(ports), router_(router), lsps_timer_(ports.clock, [this] {
          if (!writer_ && waits_for_calm())
              return;
          if (write_slice_of_lsps())
              follow();
          else
              lsps_timer_.start(Duration::zero());
      })
{
}

// Without a restart time, no process would ever read them.
bool Checkpoints::are_kept() const
{
    return router_.has_started() && router_.config().rsvp.restart_time > Duration::zero();
}

void Checkpoints::commit(Store &store)
{
    if (std::exchange(problem_, store.commit()).empty() && !problem_.empty())
        ports_.log.write(Topic::warning, problem_);
}

void Checkpoints::finish()
{
    if (!are_kept())
        return;
    writer_.reset();
    while (!write_slice_of_lsps()) {
    }
    write_paths();
}

void Checkpoints::follow()
{
    if (!are_kept())
        return;
    const rsvp::Speaker &speaker = router_.speaker();
    if (lsps_revision_ != speaker.revision() && !lsps_timer_.is_running())
        pause();
    if (paths_revision_ != router_.paths_revision())
        paths_timer_.start_within(paths_pause);
}

void Checkpoints::pause()
{
    paused_revision_ = router_.speaker().revision();
    lsps_timer_.start(shortest_pause + pause_per_lsp * router_.speaker().lsp_count());
}

// While a crowd of LSPs comes or goes, a large file would be out of date as soon as it is written.
// Neighbours hand back the labels of those that it lacks.
bool Checkpoints::waits_for_calm()
{
    const bool waits = router_.speaker().revision() - paused_revision_ > changes_in_a_crowd &&
                       pauses_ < most_pauses;
    pauses_ = waits ? pauses_ + 1 : 0;
    if (waits)
        pause();
    return waits;
}

void Checkpoints::discard()
{
    lsps_timer_.stop();
    paths_timer_.stop();
    writer_.reset();
    ports_.saved_lsps.remove();
    ports_.saved_paths.remove();
}

// True after the last.
bool Checkpoints::write_slice_of_lsps()
{
    if (!writer_) {
        writer_.emplace();
        lsps_revision_ = router_.speaker().revision();
        ports_.saved_lsps.begin();
    }
    Bytes part;
    const bool is_last = router_.speaker().write_checkpoint(*writer_, part);
    ports_.saved_lsps.append(part);
    if (is_last) {
        writer_.reset();
        commit(ports_.saved_lsps);
    }
    return is_last;
}

void Checkpoints::write_paths()
{
    paths_revision_ = router_.paths_revision();
    ports_.saved_paths.begin();
    ports_.saved_paths.append(save_paths(router_.head_end(), router_.entry_labels()));
    commit(ports_.saved_paths);
}

} // namespace frrte::router
