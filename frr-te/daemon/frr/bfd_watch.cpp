// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/frr/bfd_watch.h"

#include "daemon/frr/frr.h"

namespace frrte::daemon {

struct BfdWatch::Callbacks {
    // libfrr is walking its sessions, so the listener, which may free one, has to wait.
    static void status(bfd_session_params * /*session*/, const bfd_session_status *status,
                       void *argument)
    {
        auto &watch = *static_cast<BfdWatch *>(argument);
        const bool up = status->state == BSS_UP;
        if (std::exchange(watch.up_, up) == up || (!up && status->state != BSS_DOWN))
            return;
        guarded("handling BFD news", [&] {
            watch.news_.push_back(up);
            watch.news_timer_.start_within(Duration::zero());
        });
    }
};

BfdWatch::BfdWatch(const std::string &interface, Address local, Address remote, Listener listener)
    : listener_(std::move(listener)), session_(bfd_sess_new(Callbacks::status, this)),
      news_timer_(frr_clock(), [this] { report(); })
{
    const in_addr near = to_frr(local);
    const in_addr far = to_frr(remote);
    bfd_sess_set_ipv4_addrs(session_, local.is_set() ? &near : nullptr, &far);
    bfd_sess_set_interface(session_, interface.c_str());
    bfd_sess_install(session_);
}

BfdWatch::~BfdWatch()
{
    bfd_sess_free(&session_);
}

void BfdWatch::report()
{
    const bool up = news_.front();
    news_.erase(news_.begin());
    if (!news_.empty())
        news_timer_.start(Duration::zero());
    const Listener listener = listener_;
    listener(up);
}

} // namespace frrte::daemon
