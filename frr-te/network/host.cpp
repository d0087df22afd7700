// SPDX-License-Identifier: GPL-2.0-or-later
#include "network/host.h"

#include "network/network.h"
#include "router/saved_paths.h"
#include "rsvp/checkpoint.h"

namespace frrte::network {

using router::Router;

Host::Host(Network &network, NodeId id, std::uint64_t seed, router::Config config)
    : network_(network), id_(id), random_(seed), tables_(network.fluid().tables(id)),
      zebra_(network.agenda(), tables_, network.timing(), random_.next(),
             [this](const Zebra::Key &key, router::Outcome outcome) {
                 if (const auto *label = std::get_if<Label>(&key))
                     tell(&Router::label_answered, *label, outcome);
                 else
                     tell(&Router::route_answered, std::get<router::Entrance>(key), outcome);
             }),
      config_(std::move(config))
{
}

Host::~Host() = default;

void Host::configure(const std::function<void(router::Config &)> &change)
{
    change(config_);
    tell(&Router::configure, config_);
}

void Host::set_tunnel(const tunnel::Config &config)
{
    tunnels_[config.name] = config;
    tell(&Router::set_tunnel, config);
    tell(&Router::hurry);
}

void Host::remove_tunnel(const std::string &name)
{
    if (tunnels_.erase(name) > 0 && router_)
        past_reroutes_ += router_->head_end().tunnels().at(name).reroutes;
    tell(&Router::remove_tunnel, name);
}

void Host::set_mesh(const router::Mesh &mesh)
{
    meshes_[mesh.tunnel.name] = mesh;
    tell(&Router::set_mesh, mesh);
}

void Host::start_daemon()
{
    if (router_)
        return;
    router_ = std::make_unique<Router>(static_cast<World &>(*this), random_.next(),
                                       now().time_since_epoch().count() + id_);
    tell(&Router::topology_changed, id_);
    tell(&Router::configure, config_);
    for (const PortId port : network_.wiring().ports_of(id_))
        port_changed(port);
    for (const auto &[name, config] : tunnels_)
        tell(&Router::set_tunnel, config);
    for (const auto &[name, mesh] : meshes_)
        tell(&Router::set_mesh, mesh);
    tell(&Router::hurry);
    ++processes_;
    if (has_stale_state_)
        tell(&Router::recover, checkpoint_);
    else
        tell(&Router::start);
}

void Host::stop_daemon()
{
    if (!router_)
        return;
    checkpoint_ = {Bytes(), router::save_paths(router_->head_end())};
    rsvp::CheckpointWriter writer;
    for (bool is_last = false; !is_last;) {
        Bytes part;
        is_last = router_->speaker().write_checkpoint(writer, part);
        checkpoint_.lsps->insert(checkpoint_.lsps->end(), part.begin(), part.end());
    }
    end_process();
    zebra_.lose_client();
    has_stale_state_ = true;
    network_.agenda().after(config_.rsvp.restart_time, [this, process = processes_] {
        if (process != processes_)
            return;
        sweep();
        for (const PortId port : network_.wiring().ports_of(id_))
            network_.igp().withdraw(port);
    });
}

void Host::lose_power()
{
    end_process();
    zebra_.lose_client();
    sweep();
}

void Host::leave_the_network()
{
    tell(&Router::leave_the_network);
    end_process();
    tunnels_.clear();
    meshes_.clear();
    sweep();
}

void Host::end_process()
{
    past_reroutes_ = reroutes();
    past_refusals_ = refusals();
    router_.reset();
}

void Host::sweep()
{
    has_stale_state_ = false;
    tables_.sweep();
}

void Host::port_changed(PortId id)
{
    const Wiring &wiring = network_.wiring();
    const Port &port = wiring.port(id);
    router::Interface interface {
        .index = port.index, .name = fmt::format("eth{}", port.index), .up = wiring.has_carrier(id),
        .addresses = {port.address}, .traffic_engineered = true
    };
    if (!port.links.empty()) {
        const Link &link = wiring.topology().link(port.links.front());
        if (!link.name.empty())
            interface.name = link.name;
        interface.capacity = link.capacity;
        interface.reservable = link.reservable;
        interface.admin_groups = link.admin_groups;
    }
    tell(&Router::set_interface, interface);
}

void Host::wake()
{
    const Time deadline = std::max(router_->next_deadline(), now());
    if (deadline < wakes_at_)
        network_.agenda().at(wakes_at_ = deadline, [this] { run(); });
}

void Host::run()
{
    if (wakes_at_ != now())
        return;
    wakes_at_ = never;
    if (router_ && has_stale_state_ && router_->has_recovered(now())) {
        router_->end_recovery(now());
        sweep();
    }
    tell(&Router::advance);
}

std::uint64_t Host::reroutes() const
{
    std::uint64_t total = past_reroutes_;
    if (router_)
        for (const auto &[name, tunnel] : router_->head_end().tunnels())
            total += tunnel.reroutes;
    return total;
}

std::uint64_t Host::refusals() const
{
    return past_refusals_ + (router_ ? router_->speaker().counters().refusals : 0);
}

Time Host::now() const
{
    return network_.now();
}

PortId Host::port_of(InterfaceIndex link) const
{
    return network_.wiring().find_port(id_, link).value();
}

const Topology &Host::database() const
{
    return network_.igp().database(id_);
}

void Host::advertise(InterfaceIndex link, const LinkLoad &load)
{
    network_.igp().advertise(port_of(link), load);
}

void Host::withdraw(InterfaceIndex link)
{
    network_.igp().withdraw(port_of(link));
}

void Host::send(const rsvp::Packet &packet)
{
    network_.send(id_, packet);
}

void Host::install_label(Label label, const router::NextHops &next_hops)
{
    zebra_.request(label, next_hops);
}

void Host::install_route(const router::Entrance &entrance, const router::NextHops &next_hops)
{
    zebra_.request(entrance, next_hops);
}

void Host::count_tunnel(router::TunnelId tunnel, std::vector<router::Entrance> entrances)
{
    tables_.count_tunnel(tunnel, std::move(entrances));
}

bool Host::read_counters()
{
    return network_.timing().counts_traffic;
}

std::optional<tunnel::LinkCounters> Host::link_counters(InterfaceIndex link) const
{
    if (!network_.timing().counts_traffic)
        return tunnel::LinkCounters{};
    return network_.fluid().counters(port_of(link));
}

std::uint64_t Host::tunnel_bytes(router::TunnelId tunnel) const
{
    return tables_.tunnel_bytes(tunnel, now());
}

std::uint64_t Host::label_bytes(Label label) const
{
    return tables_.label_bytes(label, now());
}

bool Host::logs(router::Topic /*topic*/) const
{
    return static_cast<bool>(network_.log);
}

void Host::log(router::Topic /*topic*/, const std::string &text)
{
    network_.log(id_, text);
}

} // namespace frrte::network
