// SPDX-License-Identifier: GPL-2.0-or-later
// A single-hop BFD session with one neighbour (RFC 5881), run by bfdd and shared with the IGP's if
// it has one. It is registered again after a restart of zebra or bfdd.
#pragma once

#include "daemon/frr/session.h"

struct bfd_session_params;

namespace frrte::daemon {

class BfdWatch {
public:
    // Called with true when the session comes up, and with false when one that was up fails. A
    // session that is shut down on purpose has not failed (RFC 5882, section 3.2). The listener
    // may destroy the watch.
    using Listener = std::function<void(bool up)>;

    // `local` may be unset.
    BfdWatch(const std::string &interface, Address local, Address remote, Listener listener);
    ~BfdWatch();
    BfdWatch(const BfdWatch &) = delete;
    BfdWatch &operator=(const BfdWatch &) = delete;

private:
    struct Callbacks;

    void report();

    Listener listener_;
    bfd_session_params *session_ = nullptr;
    bool up_ = false;
    std::vector<bool> news_;
    Timer news_timer_;
};

} // namespace frrte::daemon
