// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/lost_carriers.h"

#include "daemon/linux/netlink.h"

#include <linux/rtnetlink.h>
#include <net/if.h>

namespace frrte::daemon {

LostCarriers::LostCarriers(std::function<void()> changed)
    : changed_(std::move(changed)), news_(std::make_unique<Netlink>(NETLINK_ROUTE, RTMGRP_LINK)),
      watcher_(news_->descriptor(), [this] { read(); })
{
}

LostCarriers::~LostCarriers() = default;

void LostCarriers::read()
{
    const auto before = lost_;
    const auto take = [this](const nlmsghdr &message) {
        const auto &link = *static_cast<const ifinfomsg *>(mnl_nlmsg_get_payload(&message));
        if (message.nlmsg_type == RTM_NEWLINK && (link.ifi_flags & IFF_RUNNING) == 0)
            lost_.insert(link.ifi_index);
        else
            lost_.erase(link.ifi_index);
    };
    // What a full socket has dropped may have been a link's return. zebra's word is enough.
    if (news_->read_all(take) != 0) {
        news_->read_all({});
        lost_.clear();
    }
    if (lost_ != before)
        changed_();
}

} // namespace frrte::daemon
