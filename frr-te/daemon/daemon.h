// SPDX-License-Identifier: GPL-2.0-or-later
// The process: the platform, the instance while `router mpls-te` is configured, and the order of
// things at a start. After a restart, zebra's stale entries carry the traffic until the instance
// has taken its own back; only then is the rest swept away.
#pragma once

#include "daemon/instance.h"

namespace frrte {

class Daemon {
public:
    explicit Daemon(zebra_privs_t &privileges);
    // Forwarding goes on for the restart time.
    ~Daemon();
    Daemon(const Daemon &) = delete;
    Daemon &operator=(const Daemon &) = delete;

    void enable();
    void disable();
    void config_begins();
    void config_ends();

    const Platform &platform() const { return platform_; }
    // Null while TE is off.
    Instance *instance() const { return instance_.get(); }
    // What stops TE, each with its fix.
    std::vector<std::string> problems() const;

private:
    void make_progress();
    bool is_waiting_to_start() const { return instance_ && !instance_->router().has_started(); }
    bool may_start(Time now) const;
    bool may_sweep(Time now) const;

    Platform platform_;
    std::unique_ptr<Instance> instance_;
    Time launched_at_ = current_time();
    Time reading_until_; // in the past unless a configuration file is being read
    bool swept_ = false;
    Timer progress_timer_{[this] { make_progress(); }};
};

// Between mplsted_start() and mplsted_stop().
Daemon &the_daemon();

} // namespace frrte
