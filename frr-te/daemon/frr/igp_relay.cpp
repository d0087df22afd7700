// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/frr/igp_relay.h"

#include "ted/problems.h"

#include "daemon/frr/frr.h"

#include <lib/lsdb_relay.h>

#pragma weak ls_relay_parse

namespace frrte::daemon {
namespace {

using ted::Protocol;
using ted::SourceId;

std::optional<SourceId> source_of(unsigned route_type, std::uint16_t instance)
{
    if (route_type == ZEBRA_ROUTE_OSPF)
        return SourceId{Protocol::ospf, instance};
    if (route_type == ZEBRA_ROUTE_ISIS)
        return SourceId{Protocol::isis, instance};
    return std::nullopt;
}

ted::SourceStatus status_of(std::uint32_t flags)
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

IgpRelay::IgpRelay(Session &session, ted::Database::Listener listener)
    : session_(session),
      database_(
          frr_clock(), frr_log(),
          [&session] {
              if (session.is_connected())
                  zclient_send_opaque(session.client(), LSDB_RELAY_REQUEST, nullptr, 0);
          },
          std::move(listener)),
      subscriptions_{
          session.on_connected([this] { connect(); }),
          session.on_disconnected([this] { database_.edit().lose_all(); }),
          session.before_sweep([this] { send_all(); }),
          session.subscribe(ZEBRA_OPAQUE_MESSAGE, [this](stream *body) { read_opaque(body); }),
          session.subscribe(ZEBRA_CLIENT_CLOSE_NOTIFY,
                            [this](stream *body) { read_closure(body); })}
{
}

std::vector<ted::Problem> IgpRelay::problems() const
{
    if (ls_relay_parse == nullptr)
        return {{"libfrr cannot relay the IGP's database", "build FRR with all of our patches"}};
    return find_problems(database_.tracker());
}

void IgpRelay::connect()
{
    send_all();
    if (ls_relay_parse == nullptr)
        return;
    zclient_register_opaque(session_.client(), LSDB_RELAY_UPDATE);
    database_.ask();
}

void IgpRelay::read_opaque(stream *body)
{
    zapi_opaque_msg envelope{};
    ls_relay_msg message{};
    if (zclient_opaque_decode(body, &envelope) != 0 || envelope.type != LSDB_RELAY_UPDATE ||
        ls_relay_parse == nullptr || ls_relay_parse(body, &message) != 0)
        return;
    if (const auto source = source_of(envelope.src_proto, envelope.src_instance))
        apply(*source, message);
}

void IgpRelay::apply(SourceId source, const ls_relay_msg &message)
{
    const ByteView data(message.data, message.length);
    switch (message.event) {
    case LS_RELAY_BEGIN:
        database_.edit().begin_copy(source, status_of(message.value),
                                    Reader(data).number(data.size()));
        break;
    case LS_RELAY_UPDATE:
        database_.edit().update(source, message.value, data);
        break;
    case LS_RELAY_DELETE:
        database_.edit().remove(source, message.value, data);
        break;
    case LS_RELAY_END:
        database_.edit().end_copy(source);
        break;
    case LS_RELAY_STOP:
        database_.edit().lose(source);
        break;
    default:
        break;
    }
}

void IgpRelay::read_closure(stream *body)
{
    // An IGP's other session is with the label manager.
    zapi_client_close_info closed{};
    if (zapi_client_close_notify_decode(body, &closed) < 0 || closed.session_id != 0)
        return;
    if (const auto source = source_of(closed.proto, closed.instance))
        database_.edit().lose(*source);
}

void IgpRelay::advertise(InterfaceIndex index, const LinkLoad &load)
{
    Advertised &advertised = advertised_[index];
    advertised.load = load;
    send(index, advertised);
}

void IgpRelay::advertise_risks(InterfaceIndex link, const std::vector<std::uint32_t> &srlgs)
{
    if (srlgs.empty() && !advertised_.contains(link))
        return;
    if (Advertised &advertised = advertised_[link]; std::exchange(advertised.srlgs, srlgs) != srlgs)
        send(link, advertised);
}

void IgpRelay::advertise_delay(InterfaceIndex link, const std::optional<ted::Delay> &delay)
{
    if (Advertised &advertised = advertised_[link]; std::exchange(advertised.delay, delay) != delay)
        send(link, advertised);
}

void IgpRelay::withdraw(InterfaceIndex index)
{
    if (advertised_.erase(index) != 0 && session_.is_connected())
        zclient_send_link_bw_unset(session_.client(), VRF_DEFAULT, static_cast<ifindex_t>(index));
}

void IgpRelay::send(InterfaceIndex index, const Advertised &advertised)
{
    // Groups alone would replace the load that zebra has kept across our restart.
    if (!session_.is_connected() || (!advertised.load && session_.awaits_sweep()))
        return;

    zapi_link_bw message{.ifindex = static_cast<ifindex_t>(index)};
    if (const auto &load = advertised.load) {
        message.status = LP_LOAD;
        message.res_bw = to_bytes_per_second(load->residual);
        message.ava_bw = to_bytes_per_second(load->available);
        message.use_bw = to_bytes_per_second(load->utilized);
        for (Priority priority = 0; priority < priority_count; ++priority)
            message.unrsv_bw[priority] = to_bytes_per_second(load->unreserved[priority]);
    }
    if (const auto &delay = advertised.delay) {
        message.status |= LP_DELAY | LP_MM_DELAY;
        message.delay = message.min_delay =
            std::min<std::int64_t>(delay->least.count(), TE_EXT_MASK);
        message.max_delay = std::min<std::int64_t>(delay->most.count(), TE_EXT_MASK);
    }
    for (const std::uint32_t group :
         std::span(advertised.srlgs)
             .first(std::min<std::size_t>(advertised.srlgs.size(), IF_SRLG_MAX)))
        message.srlg.groups[message.srlg.count++] = group;
    zclient_send_link_bw_set(session_.client(), VRF_DEFAULT, &message);
}

void IgpRelay::send_all()
{
    for (const auto &[index, advertised] : advertised_)
        send(index, advertised);
}

} // namespace frrte::daemon
