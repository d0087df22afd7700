// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/igp_client.h"

#include "network/network.h"
#include "ted/problems.h"

namespace frrte::network {
namespace {

constexpr ted::SourceId ospfd{ted::Protocol::ospf};

} // namespace

IgpClient::IgpClient(Network &network, NodeId router, Clock &clock, Log &log,
                     ted::Database::Listener listener)
    : network_(network), router_(router),
      database_(
          clock, log, [this] { send_copy(); }, std::move(listener))
{
    if (network.timing().is_whole)
        database_.ask();
}

void IgpClient::send_copy()
{
    database_.edit().begin_copy(ospfd, {true, true, true, true, true},
                                network_.topology().node(router_).router_id.value);
    for (const auto &[identity, lsa] : network_.igp().lsas(router_))
        lsa_changed(lsa, false);
    database_.edit().end_copy(ospfd);
}

void IgpClient::lsa_changed(ByteView lsa, bool is_flushed)
{
    if (is_flushed)
        database_.edit().remove(ospfd, ospf_backbone, lsa);
    else
        database_.edit().update(ospfd, ospf_backbone, lsa);
}

const ted::Snapshot &IgpClient::snapshot() const
{
    return network_.timing().is_whole ? database_.tracker().snapshot()
                                      : network_.igp().database(router_);
}

ted::SyncState IgpClient::state() const
{
    return network_.timing().is_whole ? database_.tracker().state() : ted::SyncState::synchronized;
}

std::vector<ted::Problem> IgpClient::problems() const
{
    return find_problems(database_.tracker());
}

void IgpClient::advertise(InterfaceIndex link, const LinkLoad &load)
{
    network_.igp().advertise(port_of(link), load);
}

void IgpClient::advertise_risks(InterfaceIndex link, const std::vector<std::uint32_t> &srlgs)
{
    if (std::exchange(risks_[link], srlgs) == srlgs)
        return;
    network_.agenda().after({}, [&network = network_, port = port_of(link), srlgs] {
        for (const LinkId id : network.wiring().port(port).links)
            network.change_link(id, [&](Link &changed) { changed.srlgs = srlgs; });
    });
}

// The topology's own delays stand for earlier measurements.
void IgpClient::advertise_delay(InterfaceIndex link, const std::optional<ted::Delay> &delay)
{
    if (delay)
        network_.agenda().after({}, [&network = network_, port = port_of(link),
                                     least = delay->least] {
            for (const LinkId id : network.wiring().port(port).links)
                network.change_link(id, [&](Link &changed) { changed.delay_us = least.count(); });
        });
}

void IgpClient::withdraw(InterfaceIndex link)
{
    advertise_risks(link, {});
    network_.igp().withdraw(port_of(link));
}

PortId IgpClient::port_of(InterfaceIndex link) const
{
    return network_.wiring().find_port(router_, link).value();
}

} // namespace frrte::network
