// SPDX-License-Identifier: GPL-2.0-or-later
#include "fib/label_watch.h"

#include <utility>

namespace frrte::fib {
namespace {

constexpr Duration shortest_scan_pause = 200ms;

} // namespace

void LabelWatch::await_disuse(InterfaceIndex link, Label label, std::function<void()> done)
{
    if (!kernel_.has_other_daemons())
        return done();
    waits_.push_back({{link, label}, std::move(done), clock_.now() + longest_wait});
    if (!timer_.is_running())
        timer_.start(20ms);
}

// A scan ends as soon as it has seen all the labels, so that only the last reads the whole table.
void LabelWatch::scan_some()
{
    if (unseen_.empty()) {
        if (waits_.empty())
            return;
        unseen_.swap(waits_);
        scan_started_at_ = clock_.now();
    }
    Kernel::PushedLabels seen;
    const Kernel::Scan scan = kernel_.scan_routes(seen);
    for (auto next = unseen_.begin(); next != unseen_.end();) {
        const auto wait = next++;
        if ((scan == Kernel::Scan::failed || seen.contains(wait->label)) &&
            wait->deadline > clock_.now()) {
            // The second scan gives the last packets time to arrive.
            wait->clean_scans = 2;
            waits_.splice(waits_.end(), unseen_, wait);
        }
    }
    if (scan == Kernel::Scan::goes_on && !unseen_.empty())
        return timer_.start(Duration::zero());

    kernel_.end_scan();
    timer_.start(std::max(shortest_scan_pause, 2 * (clock_.now() - scan_started_at_)));
    for (Wait &wait : std::exchange(unseen_, {})) {
        if (--wait.clean_scans == 0)
            wait.done();
        else
            waits_.push_back(std::move(wait));
    }
}

} // namespace frrte::fib
