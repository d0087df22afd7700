// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/zebra/ldp_client.h"

#include "daemon/frr.h"

#include <lib/ldp_tunnel.h>

namespace frrte::zebra {

namespace {

constexpr Duration ldp_poll_interval = 1s;
// Without an answer, there is probably no ldpd.
constexpr Duration idle_poll_interval = 3s;
constexpr unsigned polls_until_gone = 4;

} // namespace

LdpClient::LdpClient(Session &session, std::function<void()> changed)
    : session_(session), changed_(std::move(changed)),
      subscriptions_{
          session.on_connected(
              [this] { zclient_register_opaque(session_.client(), LDP_TUNNEL_LABELS); }),
          session.subscribe(ZEBRA_OPAQUE_MESSAGE, [this](stream *body) { read_labels(body); }),
      }
{
}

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
    if (!session_.is_connected())
        return;
    if (is_gone && !std::exchange(bindings_, {}).empty())
        changed_();
    ++unanswered_polls_;

    std::vector<ldp_tunnel_binding> questions;
    for (const auto &[destination, tail] : tails_)
        questions.push_back({to_frr(destination), to_frr(tail)});
    std::erase_if(tails_, [](const auto &entry) { return !entry.second.is_set(); });
    for (std::size_t first = 0; first < questions.size(); first += LDP_TUNNEL_MAX_BINDINGS) {
        const auto count = std::min<std::size_t>(questions.size() - first, LDP_TUNNEL_MAX_BINDINGS);
        zclient_send_opaque(session_.client(), LDP_TUNNEL_REQUEST,
                            reinterpret_cast<const std::uint8_t *>(&questions[first]),
                            count * sizeof(ldp_tunnel_binding));
    }
}

void LdpClient::read_labels(stream *message)
{
    zapi_opaque_msg envelope{};
    if (zclient_opaque_decode(message, &envelope) != 0 || envelope.type != LDP_TUNNEL_LABELS)
        return;
    unanswered_polls_ = 0;

    bool has_changed = false;
    for (ldp_tunnel_binding answer{}; STREAM_READABLE(message) >= sizeof answer;) {
        stream_get(&answer, message, sizeof answer);
        const Address destination = from_frr(answer.destination);
        router::LdpBinding binding{from_frr(answer.tail), answer.tail_label};
        if (const auto asked = tails_.find(destination);
            asked == tails_.end() || asked->second != binding.tail)
            continue;
        if (answer.local_label <= last_label)
            binding.local_label = answer.local_label;
        if (answer.tail_label > last_label)
            has_changed |= bindings_.erase(destination) > 0;
        else
            has_changed |= std::exchange(bindings_[destination], binding) != binding;
    }
    if (has_changed)
        changed_();
}

} // namespace frrte::zebra
