// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/daemon.h"

#include "daemon/mplsted.h"
#include "daemon/problems.h"

#include <csignal>
#include <cstdio>

namespace frrte {
namespace {

constexpr Duration progress_interval = 50ms;
constexpr Duration longest_reading = 60s; // vtysh may die in the middle of a file
constexpr Duration database_patience = 10s;
constexpr Duration configuration_patience = 60s;

std::unique_ptr<Daemon> running_daemon;

void give_up(const std::string &reason)
{
    log_error(reason);
    std::fprintf(stderr, "mplsted: %s\n", reason.c_str());
    std::_Exit(EXIT_FAILURE);
}

} // namespace

Daemon::Daemon(zebra_privs_t &privileges) : platform_(privileges, give_up)
{
    progress_timer_.start(progress_interval);
}

Daemon::~Daemon()
{
    if (instance_ && instance_->router().config().rsvp.restart_time == Duration::zero())
        guarded("stopping", [this] {
            disable();
            platform_.classifier.stop();
        });
}

void Daemon::enable()
{
    instance_ = std::make_unique<Instance>(platform_);
    progress_timer_.start(Duration::zero());
}

void Daemon::disable()
{
    if (instance_)
        instance_->leave_the_network();
    instance_.reset();
}

void Daemon::config_begins()
{
    reading_until_ = current_time() + longest_reading;
}

void Daemon::config_ends()
{
    reading_until_ = {};
    if (instance_)
        instance_->tell(&router::Router::hurry);
}

void Daemon::make_progress()
{
    const Time now = current_time();
    if (is_waiting_to_start() && may_start(now))
        instance_->start(platform_.session.has_resumed() && !swept_);
    if (!swept_ && may_sweep(now)) {
        swept_ = true;
        if (instance_)
            instance_->tell(&router::Router::end_recovery);
        platform_.session.sweep();
        platform_.classifier.start();
    }
    if (!swept_ || is_waiting_to_start())
        progress_timer_.start(progress_interval);
}

bool Daemon::may_start(Time now) const
{
    if (!platform_.is_ready())
        return false;
    if (swept_ || !platform_.session.has_resumed())
        return true;
    return now >= reading_until_ &&
           (platform_.database.is_ready() || now >= launched_at_ + database_patience);
}

bool Daemon::may_sweep(Time now) const
{
    if (!platform_.is_ready())
        return false;
    if (!platform_.session.has_resumed())
        return true;
    if (!instance_)
        return now >= launched_at_ + configuration_patience;
    return instance_->router().has_recovered(now);
}

std::vector<std::string> Daemon::problems() const
{
    return find_problems(platform_, instance_.get());
}

Daemon &the_daemon()
{
    return *running_daemon;
}

} // namespace frrte

using namespace frrte;

bool mplsted_check_library()
{
    const auto problem = zebra::library_problem();
    if (problem)
        std::fprintf(stderr, "mplsted: %s\n", problem->c_str());
    return !problem;
}

void mplsted_start(event_loop *loop, zebra_privs_t *privileges)
{
    use_event_loop(loop);
    if (!guarded("starting", [&] { running_daemon = std::make_unique<Daemon>(*privileges); }))
        give_up("cannot start; see the log");
}

void mplsted_stop()
{
    running_daemon.reset();
}

void mplsted_config_begins()
{
    the_daemon().config_begins();
}

void mplsted_config_ends()
{
    guarded("ending the configuration", [] { the_daemon().config_ends(); });
}
