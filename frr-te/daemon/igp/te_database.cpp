// SPDX-License-Identifier: GPL-2.0-or-later
// The shell around Tracker: messages of the LSDB relay (lib/lsdb_relay.h) in, timers, and the log.
#include "daemon/igp/te_database.h"

#include "daemon/event_loop.h"
#include "daemon/igp/problems.h"
#include "daemon/zebra/session.h"

#include <fmt/core.h>

#include "daemon/frr.h"

#include <lib/lsdb_relay.h>

#pragma weak ls_relay_parse

namespace frrte::igp {
namespace {

// Long enough to gather the LSAs of one update, and short beside any IGP's reaction to a failure.
constexpr Duration gathering_time = 5ms;
// After a rebuild, the rest of the daemon has the processor for this many times as long.
constexpr int rest_factor = 4;
constexpr Duration request_interval = 1s;

std::optional<SourceId> source_of(unsigned route_type, std::uint16_t instance)
{
    if (route_type == ZEBRA_ROUTE_OSPF)
        return SourceId{Protocol::ospf, instance};
    if (route_type == ZEBRA_ROUTE_ISIS)
        return SourceId{Protocol::isis, instance};
    return std::nullopt;
}

SourceStatus status_of(std::uint32_t flags)
{
    return {
        .running = (flags & LS_RELAY_RUNNING) != 0,
        .te = (flags & LS_RELAY_TE) != 0,
        .exports = (flags & LS_RELAY_EXPORT) != 0,
        .router_address = (flags & LS_RELAY_ROUTER_ADDR) != 0,
        .capable = (flags & LS_RELAY_CAPABLE) != 0,
        .rfc1583 = (flags & LS_RELAY_RFC1583) != 0,
    };
}

} // namespace

class TeDatabase::Feed {
public:
    Feed(zebra::Session &session, Listener listener)
        : session_(session), listener_(std::move(listener)), publisher_([this] { publish(); }),
          requester_([this] { request(); })
    {
        subscriptions_.push_back(session.on_connected([this] { connect(); }));
        subscriptions_.push_back(session.on_disconnected([this] {
            tracker_.lose_all();
            publish_soon();
        }));
        subscriptions_.push_back(
            session.subscribe(ZEBRA_OPAQUE_MESSAGE, [this](stream *body) { read_opaque(body); }));
        subscriptions_.push_back(session.subscribe(ZEBRA_CLIENT_CLOSE_NOTIFY,
                                                   [this](stream *body) { read_closure(body); }));
        if (session.is_connected())
            connect();
    }

    const Tracker &tracker() const { return tracker_; }

private:
    void connect()
    {
        if (ls_relay_parse == nullptr)
            return;
        zclient_register_opaque(session_.client(), LSDB_RELAY_UPDATE);
        ask();
    }

    void ask()
    {
        zclient_send_opaque(session_.client(), LSDB_RELAY_REQUEST, nullptr, 0);
        requester_.start(request_interval);
    }

    // An IGP announces itself, but that can cross zebra's news of its predecessor's end.
    void request()
    {
        if (session_.is_connected() && tracker_.needs_copy())
            ask();
    }

    void read_opaque(stream *body)
    {
        zapi_opaque_msg envelope{};
        ls_relay_msg message{};
        if (zclient_opaque_decode(body, &envelope) != 0 || envelope.type != LSDB_RELAY_UPDATE ||
            ls_relay_parse == nullptr || ls_relay_parse(body, &message) != 0)
            return;
        if (const auto source = source_of(envelope.src_proto, envelope.src_instance)) {
            apply(*source, message);
            publish_soon();
        }
    }

    void apply(SourceId source, const ls_relay_msg &message)
    {
        const ByteView data(message.data, message.length);
        switch (message.event) {
        case LS_RELAY_BEGIN:
            tracker_.begin_copy(source, status_of(message.value), Reader(data).number(data.size()));
            break;
        case LS_RELAY_UPDATE:
            tracker_.update(source, message.value, data);
            break;
        case LS_RELAY_DELETE:
            tracker_.remove(source, message.value, data);
            break;
        case LS_RELAY_END:
            tracker_.end_copy(source);
            break;
        case LS_RELAY_STOP:
            tracker_.lose(source);
            break;
        default:
            break;
        }
    }

    void read_closure(stream *body)
    {
        // An IGP's other session is with the label manager.
        zapi_client_close_info closed{};
        if (zapi_client_close_notify_decode(body, &closed) < 0 || closed.session_id != 0)
            return;
        if (const auto source = source_of(closed.proto, closed.instance)) {
            tracker_.lose(*source);
            publish_soon();
        }
    }

    void publish_soon()
    {
        publisher_.start_within(std::max(gathering_time, rested_ - current_time()));
    }

    void publish()
    {
        const Time start = current_time();
        const SyncState before = tracker_.state();
        const auto change = tracker_.advance(start);
        const Time end = current_time();
        rested_ = end + (end - start) * rest_factor;

        publisher_.start_at(tracker_.deadline());
        if (tracker_.needs_copy())
            requester_.start_within(request_interval);
        if (tracker_.state() != before)
            log_info(fmt::format("TE database is {}: {} routers, {} links",
                                 name_of(sync_state_names, tracker_.state()),
                                 tracker_.snapshot().topology.nodes().size(),
                                 tracker_.snapshot().topology.links().size()));
        if (change)
            listener_(*change);
    }

    zebra::Session &session_;
    Listener listener_;
    Tracker tracker_;
    Time rested_;
    Timer publisher_;
    Timer requester_;
    std::vector<zebra::Subscription> subscriptions_;
};

TeDatabase::TeDatabase(zebra::Session &session, Listener listener)
    : feed_(std::make_unique<Feed>(session, std::move(listener)))
{
}

TeDatabase::~TeDatabase() = default;

const Topology &TeDatabase::topology() const
{
    return feed_->tracker().snapshot().topology;
}

std::optional<NodeId> TeDatabase::self() const
{
    return feed_->tracker().snapshot().self;
}

std::span<const Exit> TeDatabase::exits_toward(Address destination) const
{
    return feed_->tracker().snapshot().exits_toward(destination);
}

SyncState TeDatabase::state() const
{
    return feed_->tracker().state();
}

std::string_view TeDatabase::protocol() const
{
    const auto source = feed_->tracker().in_use();
    return source ? name_of(protocol_names, source->protocol) : std::string_view();
}

std::vector<Problem> TeDatabase::problems() const
{
    if (ls_relay_parse == nullptr)
        return {{"libfrr cannot relay the IGP's database", "build FRR with all of our patches"}};
    return find_problems(feed_->tracker());
}

} // namespace frrte::igp
