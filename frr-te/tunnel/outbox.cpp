// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/outbox.h"

#include <utility>

namespace frrte::tunnel {
namespace {

constexpr Duration emptying_time = 500ms;

} // namespace

void Outbox::stop_when_empty(const rsvp::LspKey &key, Time now)
{
    emptying_.emplace_back(now + emptying_time, key);
}

std::vector<Action> Outbox::take(Time now)
{
    for (; !emptying_.empty() && emptying_.front().first <= now; emptying_.pop_front())
        post(StopLsp{emptying_.front().second});
    for (const Action &action : actions_)
        if (const auto *stop = std::get_if<StopLsp>(&action))
            lsp_ids_.erase(stop->key.sender.lsp_id);
    return std::exchange(actions_, {});
}

Time Outbox::next_deadline() const
{
    if (!actions_.empty())
        return Time{};
    return emptying_.empty() ? never : emptying_.front().first;
}

std::uint16_t Outbox::take_lsp_id()
{
    if (lsp_ids_.size() >= rsvp::last_lsp_id)
        return 0;
    do
        last_lsp_id_ = last_lsp_id_ % rsvp::last_lsp_id + 1;
    while (lsp_ids_.contains(last_lsp_id_));
    return *lsp_ids_.insert(last_lsp_id_).first;
}

// Goes round, so that a session that is still being torn down is not taken up again.
std::uint16_t Outbox::take_tunnel_id(const std::string &owner)
{
    if (owners_.size() >= rsvp::last_tunnel_id)
        return 0;
    do
        last_tunnel_id_ = last_tunnel_id_ % rsvp::last_tunnel_id + 1;
    while (!reclaim_tunnel_id(last_tunnel_id_, owner));
    return last_tunnel_id_;
}

bool Outbox::reclaim_tunnel_id(std::uint16_t id, const std::string &owner)
{
    return owners_.try_emplace(id, owner).second;
}

const std::string *Outbox::owner_of(std::uint16_t tunnel_id) const
{
    const auto found = owners_.find(tunnel_id);
    return found == owners_.end() ? nullptr : &found->second;
}

} // namespace frrte::tunnel
