// SPDX-License-Identifier: GPL-2.0-or-later
// What was read, warnings and progress, on standard error.
#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace frrte::planner {

void warn(std::string_view text);
// What was made of a file, where nothing need be wrong.
void note(std::string_view text);
// What a file holds, and what is taken for granted where it says nothing. Each is said once.
void say_read(std::string_view file, std::string_view contents);
void assume(std::string_view file, std::string_view text);
// All of the above so far, for a report.
std::vector<std::string> remarks();
// A peak far from any link's capacity is nearly always a bare number in the wrong unit.
void warn_if_units_look_wrong(double peak_utilization, std::string_view options_to_check);

// Told the share that is done, from time to time.
using ProgressSink = std::function<void(double)>;

// Names the work in hand on standard error once the program has run for a second or two, also
// while nobody calls update(). Of nested ones, the innermost shows.
class Progress {
public:
    explicit Progress(std::string task);
    ~Progress();
    Progress(const Progress &) = delete;
    Progress &operator=(const Progress &) = delete;

    // `done` runs from 0 to 1. Cheap enough for an inner loop.
    void update(double done) { done_.store(done, std::memory_order_relaxed); }
    ProgressSink sink()
    {
        return [this](double done) { update(done); };
    }

    std::string text() const;

private:
    std::string task_;
    std::atomic<double> done_ = -1; // negative until it is known
};

} // namespace frrte::planner
