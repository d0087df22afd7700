// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/cli/console.h"

#include "core/table.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <ctime>
#include <set>
#include <thread>
#include <utility>

namespace frrte::planner {
namespace {

using namespace std::chrono_literals;

// A terminal gets one line that changes; a log gets a line now and then.
class Console {
public:
    void print(std::string_view kind, std::string_view text)
    {
        const std::lock_guard lock(mutex_);
        const std::string line = fmt::format("{}: {}", kind, printable(text));
        if (!said_.insert(line).second)
            return;
        lines_.push_back(line);
        clear_line();
        std::fputs(("frr-te: " + line + '\n').c_str(), stderr);
    }

    const std::vector<std::string> &lines() const { return lines_; }

    void begin(const Progress *task)
    {
        const std::lock_guard lock(mutex_);
        tasks_.push_back(task);
        try {
            if (!ticker_.joinable())
                ticker_ = std::jthread([this](const std::stop_token &stop) { tick(stop); });
        } catch (const std::system_error &) {
            return; // where threads are denied, the work goes on in silence
        }
    }

    void end(const Progress *task)
    {
        const std::lock_guard lock(mutex_);
        std::erase(tasks_, task);
        clear_line();
    }

private:
    void tick(const std::stop_token &stop)
    {
        const bool is_terminal = isatty(STDERR_FILENO) != 0;
        std::condition_variable_any wake;
        std::unique_lock lock(mutex_);
        for (auto pause = 1200ms;
             !wake.wait_for(lock, stop, pause, [&] { return stop.stop_requested(); });) {
            // A run that only waits, for its input or for a busy processor, is not a long one.
            pause = 200ms;
            if (tasks_.empty() || std::clock() < CLOCKS_PER_SEC / 10)
                continue;
            const std::string line = printable(tasks_.back()->text());
            std::fputs((is_terminal ? '\r' + line + "\033[K" : line + '\n').c_str(), stderr);
            has_open_line_ = is_terminal;
            pause = is_terminal ? 200ms : 5000ms;
        }
    }

    void clear_line()
    {
        if (std::exchange(has_open_line_, false))
            std::fputs("\r\033[K", stderr);
    }

    std::mutex mutex_;
    std::vector<const Progress *> tasks_;
    std::vector<std::string> lines_;
    std::set<std::string> said_;
    bool has_open_line_ = false;
    std::jthread ticker_; // last, so that it ends first
};

Console &console()
{
    static Console only;
    return only;
}

} // namespace

void warn(std::string_view text)
{
    console().print("warning", text);
}

void note(std::string_view text)
{
    console().print("note", text);
}

void say_read(std::string_view file, std::string_view contents)
{
    console().print("read", fmt::format("{}: {}", file, contents));
}

void assume(std::string_view file, std::string_view text)
{
    console().print("assumed", fmt::format("{}: {}", file, text));
}

std::vector<std::string> remarks()
{
    return console().lines();
}

void warn_if_units_look_wrong(double peak_utilization, std::string_view options_to_check)
{
    if (peak_utilization > 100 || (peak_utilization > 0 && peak_utilization < 1e-4))
        warn(fmt::format("the peak load is {:.3g} times the capacity, and a bare number counts as "
                         "bit/s; check {}",
                         peak_utilization, options_to_check));
}

Progress::Progress(std::string task) : task_(std::move(task))
{
    console().begin(this);
}

Progress::~Progress()
{
    console().end(this);
}

std::string Progress::text() const
{
    const double done = done_.load(std::memory_order_relaxed);
    return done < 0 ? task_ + "..." : fmt::format("{}: {:.0f}%", task_, 100 * std::min(done, 1.0));
}

} // namespace frrte::planner
