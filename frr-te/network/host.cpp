// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/host.h"

#include "network/network.h"

namespace frrte::network {

using router::Router;

Host::Process::Process(Host &host)
    : igp(host.network_, host.id_, host.machine_, host.machine_,
          [this](const ted::Change &change) { service.database_changed(change); }),
      service({host.machine_, host.machine_, igp, host.machine_, host.zebra_, host.kernel_,
               host.kernel_, host.zebra_, host.machine_, host.saved_lsps_, host.saved_paths_,
               host.machine_.streams},
              host.random_.next(), host.network_.timing().is_whole ? nullptr : &host.meters_)
{
}

Host::Host(Network &network, NodeId id, std::uint64_t seed, router::Config config)
    : network_(network), id_(id), random_(seed), config_(std::move(config))
{
}

void Host::configure(const std::function<void(router::Config &)> &change)
{
    change(config_);
    send_config();
}

void Host::send_config()
{
    router::Config config = config_;
    if (!network_.timing().is_whole) {
        config.checks_paths = false;
        config.rsvp.restart_time = {};
    }
    if (process_)
        service().configure(std::move(config));
}

void Host::set_tunnel(const tunnel::Config &config)
{
    tunnels_[config.name] = config;
    if (process_)
        service().set_tunnel(config);
    tell(&Router::hurry);
}

void Host::remove_tunnel(const std::string &name)
{
    if (tunnels_.erase(name) > 0 && process_)
        past_reroutes_ += router().head_end().tunnels().at(name).reroutes;
    if (process_)
        service().remove_tunnel(name);
}

void Host::set_mesh(const router::Mesh &mesh)
{
    meshes_[mesh.tunnel.name] = mesh;
    if (process_)
        service().set_mesh(mesh);
}

void Host::reload(const std::function<void(Tunnels &, Meshes &)> &change)
{
    if (change)
        change(tunnels_, meshes_);
    if (!process_)
        return;
    service().config_begins();
    service().disable();
    service().enable();
    send_config();
    for (const auto &[name, config] : tunnels_)
        service().set_tunnel(config);
    for (const auto &[name, mesh] : meshes_)
        service().set_mesh(mesh);
    service().config_ends();
}

void Host::change_services(const std::function<void(Services &)> &change)
{
    change(rib_.services);
    routes_changed();
}

void Host::start_daemon()
{
    if (process_)
        return;
    for (const PortId port : network_.wiring().ports_of(id_))
        machine_.describe(port);
    process_ = std::make_unique<Process>(*this);
    zebra_.connect(service());
    reload();
}

void Host::stop_daemon()
{
    if (process_)
        service().stop();
    kill_daemon();
}

void Host::kill_daemon()
{
    if (!process_)
        return;
    past_reroutes_ = reroutes();
    past_refusals_ = refusals();
    process_.reset();
    machine_.reset();
    zebra_.disconnect();
}

void Host::lose_power()
{
    kill_daemon();
    zebra_.expire();
    kernel_.flush_filters();
    machine_.set_loop(0);
}

void Host::port_changed(PortId port)
{
    machine_.describe(port);
    routes_changed();
    if (!process_)
        return;
    kernel_.carrier_changed(port);
    service().interface_changed(network_.wiring().port(port).index);
}

void Host::lsa_changed(ByteView lsa, bool is_flushed)
{
    if (process_)
        process_->igp.lsa_changed(lsa, is_flushed);
}

void Host::database_changed(const ted::Change &change)
{
    if (process_)
        service().database_changed(change);
}

void Host::routes_changed()
{
    if (!network_.timing().is_whole)
        return;
    rib_.update();
    zebra_.routes_changed();
}

std::uint64_t Host::reroutes() const
{
    std::uint64_t total = past_reroutes_;
    if (process_ && process_->service.router())
        for (const auto &[name, tunnel] : router().head_end().tunnels())
            total += tunnel.reroutes;
    return total;
}

std::uint64_t Host::shifts() const
{
    return process_ && process_->service.router()
               ? router().context().history.count(tunnel::Event::shift)
               : 0;
}

std::uint64_t Host::refusals() const
{
    return past_refusals_ +
           (process_ && process_->service.router() ? router().speaker().counters().refusals : 0);
}

} // namespace frrte::network
