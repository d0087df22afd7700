// SPDX-License-Identifier: GPL-2.0-or-later
#include "pce/session.h"

namespace frrte::pce {
namespace {

constexpr auto keepalive_time = 30s;
constexpr Duration opening_time = 60s;
// FRR's client may abort if it reads two messages at once. A report shows that it has read one.
constexpr Duration reading_time = 20ms;
// Only errors wait in any number, as paths are computed when they can be sent.
constexpr std::size_t most_waiting = 100;

} // namespace

Session::Session(Streams &streams, Address client, std::uint8_t id, Time now)
    : streams_(streams), client_(client), started_at_(now), heard_at_(now), sent_at_(now)
{
    post(open_message(keepalive_time.count(), id));
}

std::vector<Message> Session::receive(ByteView bytes, Time now)
{
    std::vector<Message> messages;
    Writer(unread_).bytes(bytes);
    ByteView rest = unread_;
    try {
        for (auto size = whole_message(rest); size && ending_.empty(); size = whole_message(rest)) {
            if (Message message = decode(rest.first(*size)); take(message, now))
                messages.push_back(std::move(message));
            rest = rest.subspan(*size);
        }
    } catch (const Malformed &fault) {
        end(std::string("a message is malformed: ") + fault.what(),
            is_up_ ? close_message(CloseReason::malformed) : error_message(errors::bad_open));
    }
    unread_ = Bytes(rest.begin(), rest.end());
    return messages;
}

// True if it is the server's business.
bool Session::take(const Message &message, Time now)
{
    heard_at_ = now;
    if (message.type == Type::close) {
        end("the client has closed it");
    } else if (!peer_ && message.open) {
        peer_ = message.open;
        post(keepalive_message());
    } else if (!is_up_) {
        is_up_ = peer_ && message.type == Type::keepalive;
        if (!is_up_)
            end("the client does not accept our Open, or has sent none",
                error_message(errors::bad_open));
    } else if (message.type == Type::report && !peer_->is_stateful) {
        end("the client reports without being stateful", error_message(errors::not_stateful));
    } else if (message.type == Type::report) {
        next_send_ = sent_at_ < now ? std::min(next_send_, now) : next_send_;
        return true;
    } else if (message.type == Type::request && message.requests.empty()) {
        post(error_message(errors::no_request));
    } else if (message.type == Type::request || message.type == Type::notification) {
        return true;
    } else if (message.type != Type::keepalive && message.type != Type::error) {
        post(error_message(errors::unknown_message));
    }
    return false;
}

void Session::post(Bytes message)
{
    if (outbox_.size() < most_waiting)
        outbox_.push_back(std::move(message));
    else
        end("the client sends bad messages faster than they are answered",
            close_message(CloseReason::malformed));
}

Time Session::gives_up_at() const
{
    if (!is_up_)
        return started_at_ + opening_time;
    return peer_->dead_seconds == 0 ? never : heard_at_ + 1s * peer_->dead_seconds;
}

void Session::advance(Time now)
{
    if (gives_up_at() <= now)
        end("the client is silent",
            is_up_ ? close_message(CloseReason::dead_timer)
                   : error_message(peer_ ? errors::no_keepalive : errors::no_open));
    if (is_up_ && outbox_.empty() && sent_at_ + keepalive_time <= now)
        post(keepalive_message());
    if (!ending_.empty() || outbox_.empty() || next_send_ > now)
        return;
    if (!streams_.send(client_, outbox_.front()))
        end("the client does not read what it is sent");
    outbox_.pop_front();
    sent_at_ = now;
    next_send_ = now + reading_time;
}

Time Session::next_deadline() const
{
    return std::min(gives_up_at(), !outbox_.empty() ? next_send_
                                   : is_up_         ? sent_at_ + keepalive_time
                                                    : never);
}

void Session::end(std::string reason, const Bytes &farewell)
{
    if (!ending_.empty())
        return;
    ending_ = std::move(reason);
    if (!farewell.empty())
        streams_.send(client_, farewell);
    streams_.close(client_);
}

} // namespace frrte::pce
