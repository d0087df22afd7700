// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/repair/carrier_watch.h"

#include <array>
#include <csignal>
#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <system_error>
#include <unistd.h>

namespace frrte::repair {
namespace {

// For a link that flaps: zebra may still be moving the labels that the failure took away.
constexpr std::chrono::seconds reset_delay{2};
constexpr int poll_milliseconds = 500;

} // namespace

CarrierWatch::CarrierWatch()
    : news_(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, NETLINK_ROUTE)),
      stop_(eventfd(0, EFD_CLOEXEC))
{
    const sockaddr_nl links{.nl_family = AF_NETLINK, .nl_groups = RTMGRP_LINK};
    if (news_ < 0 || stop_ < 0 ||
        bind(news_, reinterpret_cast<const sockaddr *>(&links), sizeof links) != 0) {
        const int error = errno;
        close(news_);
        close(stop_);
        throw std::system_error(error, std::generic_category(), "watching the links");
    }
    thread_ = std::thread([this] { watch(); });
    const sched_param lowest{.sched_priority = 1};
    has_priority_ = pthread_setschedparam(thread_.native_handle(), SCHED_FIFO, &lowest) == 0;
    pthread_setname_np(thread_.native_handle(), "mplsted_repair");
}

CarrierWatch::~CarrierWatch()
{
    eventfd_write(stop_, 1);
    thread_.join();
    close(news_);
    close(stop_);
}

void CarrierWatch::set_switches(std::multimap<InterfaceIndex, Switch> switches)
{
    const std::lock_guard lock(mutex_);
    switches_.swap(switches);
}

void CarrierWatch::watch()
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr); // they are for the event loop

    std::array<pollfd, 2> awaited{{{news_, POLLIN, 0}, {stop_, POLLIN, 0}}};
    while (awaited[1].revents == 0) {
        poll(awaited.data(), awaited.size(), reset_at_.empty() ? -1 : poll_milliseconds);
        read_news();
        reset_what_is_due();
    }
}

// News that is lost to a full socket costs only time: zebra has it too.
void CarrierWatch::read_news()
{
    alignas(nlmsghdr) std::array<char, 32768> buffer;
    for (int size = 0; (size = static_cast<int>(recv(news_, buffer.data(), buffer.size(), 0))) > 0;)
        for (const auto *message = reinterpret_cast<const nlmsghdr *>(buffer.data());
             mnl_nlmsg_ok(message, size); message = mnl_nlmsg_next(message, &size))
            if (message->nlmsg_type == RTM_NEWLINK &&
                mnl_nlmsg_get_payload_len(message) >= sizeof(ifinfomsg))
                link_changed(*message);
}

void CarrierWatch::link_changed(const nlmsghdr &message)
{
    const auto &link = *static_cast<const ifinfomsg *>(mnl_nlmsg_get_payload(&message));
    const auto index = static_cast<InterfaceIndex>(link.ifi_index);
    constexpr unsigned working = IFF_UP | IFF_RUNNING;
    if ((link.ifi_flags & working) != working) {
        commit_for(index, throw_switch);
        const std::lock_guard lock(mutex_);
        if (switches_.contains(index))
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
            commit_for(link->first, reset_switch);
        link = is_due ? reset_at_.erase(link) : std::next(link);
    }
}

void CarrierWatch::commit_for(InterfaceIndex link, Transaction (*make)(Switch))
{
    const std::lock_guard lock(mutex_);
    for (auto [entry, end] = switches_.equal_range(link); entry != end; ++entry)
        nftables_.commit(make(entry->second));
}

} // namespace frrte::repair
