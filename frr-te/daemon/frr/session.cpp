// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/frr/session.h"

#include <array>
#include <poll.h>

#include "daemon/frr/frr.h"

#include <lib/buffer.h>

namespace frrte::daemon {

namespace {

// libfrr has no callback for a lost connection.
constexpr Duration connection_check_interval = 250ms;
constexpr Duration drain_limit = 5s;

constexpr std::string_view remedy = " lacks the patches that mplsted needs. Install the FRR that "
                                    "comes with frr-te, and restart all of its daemons.";

// zclient's callbacks carry no argument of ours.
Session *the_session = nullptr;

std::uint16_t big_endian_at(const std::vector<std::uint8_t> &bytes, std::size_t offset)
{
    return static_cast<std::uint16_t>(bytes[offset] << 8 | bytes[offset + 1]);
}

// Takes the whole messages off the front of `input`, and counts those with this command.
int consume_messages(std::vector<std::uint8_t> &input, int command)
{
    int count = 0;
    std::size_t start = 0;
    while (input.size() - start >= ZEBRA_HEADER_SIZE) {
        const std::size_t length = big_endian_at(input, start);
        if (length < ZEBRA_HEADER_SIZE || length > input.size() - start)
            break;
        if (big_endian_at(input, start + ZAPI_HEADER_CMD_LOCATION) == command)
            ++count;
        start += length;
    }
    input.erase(input.begin(), input.begin() + static_cast<std::ptrdiff_t>(start));
    return count;
}

} // namespace

std::optional<std::string> library_problem()
{
    if (&zclient_send_with_cookie != nullptr)
        return std::nullopt;
    return "This libfrr" + std::string(remedy);
}

struct Session::Callbacks {
    static int message(int command, zclient *client, std::uint16_t /*length*/, vrf_id_t vrf)
    {
        const auto found = the_session->commands_.find(command);
        if (vrf == VRF_DEFAULT && found != the_session->commands_.end())
            guarded("reading from zebra", [&] { found->second.emit(client->ibuf); });
        return 0;
    }

    static void connected(zclient * /*client*/)
    {
        guarded("greeting zebra", [] { the_session->greet(); });
    }

    static void capabilities(zclient_capabilities *offered)
    {
        the_session->kernel_has_mpls_ = offered->mpls_enabled;
    }

    static int error(zebra_error_types type)
    {
        if (type == ZEBRA_INVALID_MSG_TYPE && !the_session->connected_)
            guarded("refusing zebra",
                    [] { the_session->refused_("The running zebra" + std::string(remedy)); });
        return 0;
    }

    static void writable()
    {
        guarded("writing to zebra", [] { the_session->writable_signal_.emit(); });
    }
};

Session::Session(zebra_privs_t &privileges, std::function<void(const std::string &)> refused)
    : refused_(std::move(refused)), connection_check_(frr_clock(), [this] { check_connection(); })
{
    static std::array<zclient_handler *, 256> handlers;
    handlers.fill(Callbacks::message);

    the_session = this;
    client_ =
        zclient_new(main_event_loop(), &zclient_options_default, handlers.data(), handlers.size());
    zclient_init(client_, ZEBRA_ROUTE_MPLS_TE, 0, &privileges);
    client_->zebra_connected = Callbacks::connected;
    client_->zebra_capabilities = Callbacks::capabilities;
    client_->handle_error = Callbacks::error;
    client_->zebra_buffer_write_ready = Callbacks::writable;
    bfd_protocol_integration_init(client_, main_event_loop());

    own_subscriptions_ = {
        subscribe(ZEBRA_CLIENT_RETAIN, [this](stream *body) { read_retain_reply(body); }),
        subscribe(ZEBRA_ROUTER_ID_UPDATE, [this](stream *body) { read_router_id(body); }),
    };
}

Session::~Session()
{
    if (connected_)
        guarded("leaving zebra", [this] { drain(); });
    zclient_stop(client_);
    zclient_free(client_);
    the_session = nullptr;
}

Subscription Session::on_connected(std::function<void()> listener)
{
    return connected_signal_.subscribe(std::move(listener));
}

Subscription Session::on_disconnected(std::function<void()> listener)
{
    return disconnected_signal_.subscribe(std::move(listener));
}

Subscription Session::on_router_id(std::function<void()> listener)
{
    return router_id_signal_.subscribe(std::move(listener));
}

Subscription Session::on_writable(std::function<void()> listener)
{
    return writable_signal_.subscribe(std::move(listener));
}

Subscription Session::before_sweep(std::function<void()> listener)
{
    return sweep_signal_.subscribe(std::move(listener));
}

Subscription Session::subscribe(int command, std::function<void(stream *)> listener)
{
    return commands_[command].subscribe([this, listener = std::move(listener)](stream *message) {
        // A failed send by an earlier listener closes the socket and empties the stream.
        if (client_->sock < 0)
            return;
        stream_set_getp(message, ZEBRA_HEADER_SIZE);
        listener(message);
    });
}

bool Session::is_congested() const
{
    return client_->t_write != nullptr;
}

void Session::set_stale_time(std::chrono::seconds stale_time)
{
    if (std::exchange(stale_time_, stale_time) != stale_time && client_->sock >= 0)
        send_stale_time();
}

void Session::sweep()
{
    swept_ = true;
    sweep_signal_.emit();
    zclient_send_sweep(client_);
}

void Session::send_stale_time()
{
    ++unanswered_retains_;
    zclient_send_retain(client_, static_cast<std::uint32_t>(stale_time_.count()));
}

// libfrr has asked for the interfaces already. zebra answers in order, so its answer to the stale
// time comes after all the rest; a zebra without our patches sends an error instead.
void Session::greet()
{
    lose_connection();
    unanswered_retains_ = 0;
    zclient_send_router_id_update(client_, ZEBRA_ROUTER_ID_ADD, AFI_IP, VRF_DEFAULT);
    zebra_route_notify_send(ZEBRA_ROUTE_NOTIFY_REQUEST, client_, true);
    send_stale_time();
}

void Session::read_retain_reply(stream *message)
{
    if (--unanswered_retains_ == 0 && connected_)
        return done_signal_.emit();
    if (connected_ || STREAM_READABLE(message) == 0)
        return;

    kept_labels_.reset();
    if (stream_getc(message) != 0)
        kept_labels_.emplace();
    while (kept_labels_ && STREAM_READABLE(message) >= 2 * sizeof(Label)) {
        const Label first = stream_getl(message);
        kept_labels_->push_back({first, stream_getl(message)});
    }

    connected_ = true;
    connection_check_.start(connection_check_interval);
    zclient_bfd_session_replay(ZEBRA_BFD_DEST_REPLAY, client_, 0, VRF_DEFAULT);
    connected_signal_.emit();
}

void Session::read_router_id(stream *message)
{
    prefix announced{};
    if (zebra_router_id_update_read(message, &announced) < 0 || announced.family != AF_INET)
        return;
    const RouterId router_id = from_frr(announced.u.prefix4);
    if (std::exchange(router_id_, router_id) != router_id)
        router_id_signal_.emit();
}

void Session::check_connection()
{
    if (client_->sock < 0)
        lose_connection();
    else
        connection_check_.start(connection_check_interval);
}

void Session::lose_connection()
{
    if (!std::exchange(connected_, false))
        return;
    connection_check_.stop();
    frr_log().write(Topic::warning, "Lost the connection to zebra; reconnecting");
    disconnected_signal_.emit();
}

// zebra discards what it has not yet handled when a socket closes, so wait for the answer to one
// more request. The event loop no longer runs, which leaves the framing to us.
void Session::drain()
{
    send_stale_time();
    const std::uint8_t *partial = STREAM_DATA(client_->ibuf);
    std::vector<std::uint8_t> input(partial, partial + stream_get_endp(client_->ibuf));

    const Time deadline = frr_clock().now() + drain_limit;
    while (client_->sock >= 0 && unanswered_retains_ > 0 && frr_clock().now() < deadline) {
        const buffer_status_t output = buffer_flush_available(client_->wb, client_->sock);
        if (output == BUFFER_ERROR)
            return;
        pollfd watched{client_->sock, POLLIN, 0};
        if (output == BUFFER_PENDING)
            watched.events |= POLLOUT;
        if (poll(&watched, 1, 100) <= 0 || watched.revents == POLLOUT)
            continue;

        std::array<std::uint8_t, 4096> block{};
        const ssize_t size = read(client_->sock, block.data(), block.size());
        if (size <= 0)
            return;
        input.insert(input.end(), block.begin(), block.begin() + size);
        unanswered_retains_ -= consume_messages(input, ZEBRA_CLIENT_RETAIN);
    }
}

} // namespace frrte::daemon
