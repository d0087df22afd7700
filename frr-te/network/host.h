// SPDX-License-Identifier: GPL-2.0-or-later
// One machine of the in-process network: the ports of a Service, and the daemon's life on them.
#pragma once

#include "network/igp_client.h"
#include "network/kernel.h"
#include "network/machine.h"
#include "network/zebra.h"

namespace frrte::network {

class Host {
public:
    using Tunnels = std::map<std::string, tunnel::Config>;
    using Meshes = std::map<std::string, router::Mesh>;

    Host(Network &network, NodeId id, std::uint64_t seed, router::Config config);

    // The operator. The configuration outlives the daemon.
    void configure(const std::function<void(router::Config &)> &change);
    void set_tunnel(const tunnel::Config &config);
    void remove_tunnel(const std::string &name);
    void set_mesh(const router::Mesh &mesh);
    // As frr-reload.py does it: all goes, and all comes back, in one file.
    void reload(const std::function<void(Tunnels &, Meshes &)> &change = {});
    void change_services(const std::function<void(Services &)> &change);

    // The kernel's tables stay for the restart time, and the checkpoint for the next start.
    void start_daemon();
    void stop_daemon();
    void kill_daemon();
    // As a reboot does.
    void lose_power();
    router::Checkpoint &checkpoint() { return checkpoint_; }

    // Calls the Router, if it runs, with an event and the time.
    template <typename Event, typename... Arguments>
    void tell(Event event, Arguments &&...arguments)
    {
        if (process_)
            process_->service.tell(event, std::forward<Arguments>(arguments)...);
    }

    // The network's news.
    void port_changed(PortId port);
    void lsa_changed(ByteView lsa, bool is_flushed);
    void database_changed(const ted::Change &change);
    void routes_changed();

    bool is_running() const { return process_ != nullptr; }
    router::Service &service() { return process_->service; }
    const router::Router &router() const { return *process_->service.router(); }
    const Rib &rib() const { return rib_; }
    Zebra &zebra() { return zebra_; }
    Kernel &kernel() { return kernel_; }
    Machine &machine() { return machine_; }

    // These include tunnels and processes that have gone.
    std::uint64_t reroutes() const;
    std::uint64_t refusals() const;
    // Of the present process.
    std::uint64_t shifts() const;

private:
    struct Process {
        explicit Process(Host &host);

        IgpClient igp;
        router::Service service;
    };

    void send_config();

    Network &network_;
    NodeId id_;
    Random random_;
    Rib rib_{network_, id_};
    Machine machine_{network_, id_};
    Zebra zebra_{network_, id_, rib_, random_.next()};
    Kernel kernel_{network_, id_};
    DirectMeters meters_{network_, id_};
    router::Checkpoint checkpoint_;
    Disk saved_lsps_{checkpoint_.lsps};
    Disk saved_paths_{checkpoint_.paths};

    router::Config config_;
    Tunnels tunnels_;
    Meshes meshes_;
    std::unique_ptr<Process> process_;
    std::uint64_t past_reroutes_ = 0;
    std::uint64_t past_refusals_ = 0;
};

} // namespace frrte::network
