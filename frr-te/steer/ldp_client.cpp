// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/ldp_client.h"

#include <utility>

namespace frrte::steer {

namespace {

constexpr Duration ldp_poll_interval = 1s;
// Without an answer, there is probably no ldpd.
constexpr Duration idle_poll_interval = 3s;
constexpr unsigned polls_until_gone = 4;

} // namespace

void LdpClient::ask(Address destination, Address tail)
{
    const auto known = tails_.find(destination);
    if (known == tails_.end() ? !tail.is_set() : known->second == tail)
        return;
    tails_[destination] = tail;
    bindings_.erase(destination);
    timer_.start_within(unanswered_polls_ < polls_until_gone ? 20ms : ldp_poll_interval);
}

void LdpClient::poll()
{
    if (tails_.empty())
        return;
    const bool is_gone = unanswered_polls_ >= polls_until_gone;
    timer_.start(is_gone ? idle_poll_interval : ldp_poll_interval);

    if (is_gone && !std::exchange(bindings_, {}).empty())
        changed_();
    ++unanswered_polls_;

    daemons_.ask_ldp(tails_);
    std::erase_if(tails_, [](const auto &entry) { return !entry.second.is_set(); });
}

void LdpClient::answered(Address destination, const LdpBinding &binding)
{
    unanswered_polls_ = 0;
    if (const auto asked = tails_.find(destination);
        asked == tails_.end() || asked->second != binding.tail)
        return;
    if (binding.tail_label > last_label ? bindings_.erase(destination) > 0
                                        : std::exchange(bindings_[destination], binding) != binding)
        changed_();
}

} // namespace frrte::steer
