// SPDX-License-Identifier: GPL-2.0-or-later
#include "pce/server.h"

#include <system_error>

#include <fmt/core.h>

namespace frrte::pce {
namespace {

// A client goes on forwarding without its session, so its bookings stay for a while.
constexpr Duration state_time = 5min;
// Until every router has run its SPF, labels may not yet lead over a new link.
constexpr Duration shortcut_delay = 2s;
// Between two searches for the LSPs that have no path, while only loads change.
constexpr Duration retry_spacing = 500ms;

} // namespace

void Server::configure(const std::optional<Settings> &settings, Time now)
{
    const auto before = std::exchange(settings_, settings);
    if (before == settings && problem_.empty())
        return;
    const Settings wanted = settings.value_or(Settings());
    const auto key_of = [](const Settings &any, Address client) {
        return any.keys.contains(client) ? any.keys.at(client) : "";
    };
    for (auto &[address, entry] : clients_) {
        if (wanted.address != before->address || !allows(address) ||
            key_of(wanted, address) != key_of(*before, address))
            entry.client.session().end("the configuration has changed",
                                       close_message(CloseReason::none));
        settle(address, now);
    }
    if (!settings) {
        clients_.clear();
        agenda_.clear();
        turns_.clear();
        lsps_ = 0;
    }
    try {
        streams_.listen(wanted.address, wanted.keys);
        problem_.clear();
    } catch (const std::system_error &error) {
        problem_ = fmt::format("The PCE cannot listen on {}, port {} ({}). Free the port, and "
                               "configure 'pce server' again.",
                               to_string(wanted.address), port, error.what());
    }
    network_changed(now);
}

bool Server::allows(Address client) const
{
    if (!settings_ || settings_->allowed.empty())
        return settings_ && context_.topology().find_owner(client);
    return std::ranges::any_of(settings_->allowed,
                               [&](Prefix prefix) { return prefix.contains(client); });
}

void Server::connected(Address client, Time now)
{
    if (!allows(client) || (clients_.size() >= most_sessions && !clients_.contains(client))) {
        log_.note(Topic::tunnel, "PCE: refusing {}, {}", to_string(client),
                  allows(client) ? "as there are too many clients" : "which is not allowed");
        streams_.close(client);
        return left(client, now);
    }
    Entry &entry = clients_.try_emplace(client, client, context_, ledger_).first->second;
    entry.client.connect(streams_, ++last_session_, now);
    entry.forget_at = never;
    log_.note(Topic::notable, "PCE: {} has connected", to_string(client));
    settle(client, now);
}

void Server::received(Address client, ByteView bytes, Time now)
{
    const auto found = clients_.find(client);
    if (found == clients_.end())
        return;
    take_news(now);
    Entry &entry = found->second;
    const std::size_t before = entry.size;
    entry.client.receive(bytes, now);
    const std::size_t size = entry.client.size();
    const bool is_over =
        size > before && (size > Client::most_lsps || lsps_ + size - before > most_lsps);
    if (is_over)
        entry.client.session().end("there are too many LSPs", limit_message());
    settle(client, now);
    // What it holds would grow with each new session.
    if (is_over) {
        entry.forget_at = now;
        settle(client, now);
    }
    retry_at_ = std::min(retry_at_, now + retry_spacing);
}

void Server::left(Address client, Time now)
{
    if (const auto found = clients_.find(client); found != clients_.end()) {
        found->second.client.session().end("the connection is lost");
        settle(client, now);
    }
}

// After anything that may have changed a client.
void Server::settle(Address address, Time now)
{
    Entry &entry = clients_.at(address);
    if (const std::string &ending = entry.client.session().ending();
        !ending.empty() && entry.forget_at == never) {
        entry.forget_at = now + state_time;
        log_.note(Topic::notable, "PCE: the session with {} has ended: {}", to_string(address),
                  ending);
    }
    const std::size_t size = entry.client.size();
    if (size < entry.size)
        retry_at_ = std::min(retry_at_, now + retry_spacing);
    lsps_ += size - std::exchange(entry.size, size);
    // One that is off the agenda has its turn coming.
    if (entry.due == never || agenda_.erase({entry.due, address}) > 0) {
        entry.due = std::min(entry.client.next_deadline(),
                             size == 0 && entry.forget_at != never ? now : entry.forget_at);
        if (entry.due != never)
            agenda_.emplace(entry.due, address);
    }
}

void Server::network_changed(Time /*now*/)
{
    has_news_ = settings_.has_value();
}

void Server::take_news(Time now)
{
    if (!std::exchange(has_news_, false))
        return;
    retry_at_ = std::min(retry_at_, now + retry_spacing);
    // The first database that a new process sees is no gain.
    const bool had_links = !ledger_.topology().links().empty();
    const Ledger::News news = ledger_.refresh();
    if (news == Ledger::News::loads || clients_.empty())
        return;
    if (news == Ledger::News::gains && had_links)
        shortcuts_at_ = std::min(shortcuts_at_, now + shortcut_delay);
    for (auto &[address, entry] : clients_) {
        entry.client.review_all();
        settle(address, now);
    }
}

void Server::advance(Time now)
{
    take_news(now);
    if (std::min(shortcuts_at_, retry_at_) <= now) {
        for (auto &[address, entry] : clients_) {
            shortcuts_at_ <= now ? entry.client.review_all(shortcuts_at_ - shortcut_delay)
                                 : entry.client.retry();
            settle(address, now);
        }
        (shortcuts_at_ <= now ? shortcuts_at_ : retry_at_) = never;
    }
    while (!agenda_.empty() && agenda_.begin()->first <= now)
        turns_.push_back(agenda_.extract(agenda_.begin()).value().second);
    for (int step = 0; step < tunnel::tunnels_per_slice && !turns_.empty(); ++step) {
        const Address address = turns_.front();
        turns_.pop_front();
        Entry &entry = clients_.at(address);
        entry.due = never;
        if (entry.forget_at <= now || (entry.forget_at != never && entry.size == 0)) {
            lsps_ -= entry.size;
            clients_.erase(address);
            retry_at_ = std::min(retry_at_, now + retry_spacing);
        } else {
            entry.client.advance(now);
            settle(address, now);
        }
    }
}

Time Server::next_deadline() const
{
    if (has_news_ || !turns_.empty())
        return Time{};
    return std::min({shortcuts_at_, retry_at_, agenda_.empty() ? never : agenda_.begin()->first});
}

} // namespace frrte::pce
