// SPDX-License-Identifier: GPL-2.0-or-later
// A simulated router's clock, log, interfaces, sockets and disk.
#pragma once

#include "network/pce_streams.h"
#include "network/wiring.h"
#include "router/ports.h"

namespace frrte::network {

class Network;

class Disk : public router::Store {
public:
    explicit Disk(std::optional<Bytes> &file) : file_(file) {}

    std::optional<Bytes> read() const override { return file_; }
    void begin() override { draft_.clear(); }
    void append(ByteView part) override { Writer(draft_).bytes(part); }
    std::string commit() override
    {
        file_ = draft_;
        return {};
    }
    void remove() override { file_.reset(); }

private:
    std::optional<Bytes> &file_;
    Bytes draft_;
};

class Machine : public Clock, public Log, public link::Interfaces, public router::Packets {
public:
    Machine(Network &network, NodeId router);

    void describe(PortId port);
    // True if that changes anything.
    bool set_loop(std::uint32_t mtu);
    // The daemon has gone, with its sockets and its BFD sessions.
    void reset();

    std::map<std::string, rsvp::Keys> key_chains;
    link::KernelSettings kernel_settings;
    std::uint64_t probes_heard = 0;
    PceStreams streams;

    Time now() const override;
    Duration since_1970() const override;
    Appointment call_at(Time time, std::function<void()> action) override;

    bool takes(Topic topic) const override;
    void write(Topic topic, const std::string &text) override;

    RouterId router_id() const override;
    const std::map<InterfaceIndex, link::Interface> &all() const override { return interfaces_; }
    bool takes_labels(const link::Interface &interface) const override;
    link::KernelSettings settings(const link::Interface & /*interface*/) const override
    {
        return kernel_settings;
    }
    void read_counters() override;
    std::optional<link::LinkCounters> counters(InterfaceIndex link) const override;
    void watch_peer(const link::Interface &link, Address peer) override;
    void forget_peer(InterfaceIndex link, Address peer) override
    {
        missed_hellos_.erase({link, peer});
    }

    void open_rsvp() override { has_rsvp_ = true; }
    void open_probes() override { has_probes_ = true; }
    void close() override { has_rsvp_ = has_probes_ = false; }
    // No host of this network speaks RSVP.
    void set_rsvp_links(const std::set<InterfaceIndex> & /*links*/) override {}
    void set_router_id(RouterId router_id) override { probes_for_ = router_id; }
    void send(const rsvp::Packet &packet) override;
    void send(const echo::Packet &packet) override;
    rsvp::Keys keys(const std::string &key_chain) const override;
    void receive(const rsvp::Packet &packet);
    void receive(const echo::Packet &packet);

private:
    void run_bfd();

    Network &network_;
    NodeId router_;
    std::map<InterfaceIndex, link::Interface> interfaces_;
    std::vector<link::LinkCounters> counters_; // in the order of its ports
    std::map<fib::Neighbor, unsigned> missed_hellos_;
    Timer bfd_timer_{*this, [this] { run_bfd(); }};
    bool has_rsvp_ = false;
    bool has_probes_ = false;
    RouterId probes_for_;
};

} // namespace frrte::network
