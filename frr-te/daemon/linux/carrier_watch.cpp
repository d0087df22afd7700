// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/carrier_watch.h"

#include "daemon/linux/netlink.h"

#include <array>
#include <csignal>
#include <fmt/core.h>
#include <linux/if_ether.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <utility>

#include <unistd.h>

namespace frrte::daemon {
namespace {

// For a link that flaps: zebra may still be moving the labels that the failure took away.
constexpr std::chrono::seconds reset_delay{2};
constexpr int idle_milliseconds = 500;
// Linux announces a veth's lost carrier at once, but a physical port's only once a second.
constexpr int asking_milliseconds = 5;

} // namespace

CarrierWatch::CarrierWatch()
    : news_(std::make_unique<Netlink>(NETLINK_ROUTE, RTMGRP_LINK)), stop_(eventfd(0, EFD_CLOEXEC))
{
    require(stop_ < 0 ? errno : 0, "watching the links");
    thread_ = std::thread([this] { watch(); });
    const sched_param lowest{.sched_priority = 1};
    has_priority_ = pthread_setschedparam(thread_.native_handle(), SCHED_FIFO, &lowest) == 0;
    pthread_setname_np(thread_.native_handle(), "mplsted_repair");
}

CarrierWatch::~CarrierWatch()
{
    eventfd_write(stop_, 1);
    thread_.join();

    close(stop_);
}

void CarrierWatch::set_switches(std::map<fib::Neighbor, Switch> switches)
{
    const std::lock_guard lock(mutex_);
    switches_.swap(switches);
    has_new_switches_ = true;
}

// The answers come among the news, and have the carrier as the driver knows it.
void CarrierWatch::ask_after_links()
{
    if (const std::lock_guard lock(mutex_); std::exchange(has_new_switches_, false))
        for (const auto &[neighbor, number] : switches_)
            if (std::array<char, IF_NAMESIZE> name{}; if_indextoname(neighbor.first, name.data()))
                asked_.insert(neighbor.first);
    for (const InterfaceIndex link : asked_) {
        mnl_attr_put_u32(
            news_->request(RTM_GETLINK, 0, ifinfomsg{.ifi_index = static_cast<int>(link)}),
            IFLA_EXT_MASK, RTEXT_FILTER_SKIP_STATS);
        news_->send();
    }
}

void CarrierWatch::watch()
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr); // they are for the event loop

    std::array<pollfd, 2> awaited{{{news_->descriptor(), POLLIN, 0}, {stop_, POLLIN, 0}}};
    while (awaited[1].revents == 0) {
        const int patience = asked_.empty() ? idle_milliseconds : asking_milliseconds;
        if (poll(awaited.data(), awaited.size(), patience) == 0 || asked_.empty())
            ask_after_links();
        // News that is lost to a full socket costs only time: zebra has it too.
        news_->read_all([this](const nlmsghdr &message) {
            if (message.nlmsg_type == RTM_NEWLINK)
                link_changed(message);
            else if (message.nlmsg_type == RTM_DELLINK)
                asked_.erase(
                    static_cast<const ifinfomsg *>(mnl_nlmsg_get_payload(&message))->ifi_index);
        });
        reset_what_is_due();
    }
}

void CarrierWatch::link_changed(const nlmsghdr &message)
{
    const auto &link = *static_cast<const ifinfomsg *>(mnl_nlmsg_get_payload(&message));
    const auto index = static_cast<InterfaceIndex>(link.ifi_index);
    constexpr unsigned has_carrier = 1U << 16; // IFF_LOWER_UP, whose header clashes with net/if.h
    constexpr unsigned working = IFF_UP | IFF_RUNNING | has_carrier;
    if (find_attribute<ifinfomsg>(message, IFLA_LINK))
        asked_.erase(index);
    if ((link.ifi_flags & working) != working) {
        if (const auto failed = reset_at_.find(index);
            (failed == reset_at_.end() || failed->second != Clock::time_point::max()) &&
            set_all(index, true))
            reset_at_[index] = Clock::time_point::max();
    } else if (const auto failed = reset_at_.find(index); failed != reset_at_.end()) {
        failed->second = std::min(failed->second, Clock::now() + reset_delay);
    }
}

void CarrierWatch::reset_what_is_due()
{
    for (auto link = reset_at_.begin(); link != reset_at_.end();) {
        const bool is_due = link->second <= Clock::now();
        if (is_due)
            set_all(link->first, false);
        link = is_due ? reset_at_.erase(link) : std::next(link);
    }
}

bool CarrierWatch::set_all(InterfaceIndex link, bool is_thrown)
{
    const std::lock_guard lock(mutex_);
    const auto first = switches_.lower_bound({link, {}});
    const auto end = switches_.lower_bound({link + 1, {}});
    for (auto entry = first; entry != end; ++entry)
        set(entry->second, is_thrown);
    return first != end;
}

void CarrierWatch::set(Switch number, bool is_thrown)
{
    static const std::array mpls{NftablesSets::Entry{{ETH_P_MPLS_UC >> 8, ETH_P_MPLS_UC & 0xff}}};
    const NftablesSets::Name name{true, repair_table, fmt::format("thrown{}", number)};
    const std::lock_guard lock(mutex_);
    try {
        is_thrown ? nftables_.add(name, mpls) : nftables_.remove(name, {});
    } catch (const std::runtime_error &) { // the speaker's own move is the repair, then
    }
}

} // namespace frrte::daemon
