// SPDX-License-Identifier: GPL-2.0-or-later
// Joins echo/ to a Router: it has the head-end's paths and the bypasses checked, and answers other
// routers' probes.
#pragma once

#include "echo/agent.h"
#include "link/links.h"
#include "router/ports.h"

namespace frrte::router {

class Prover : private echo::Host {
public:
    struct Finding {
        std::string tunnel;
        std::optional<rsvp::LspKey> bypass; // in place of that
        std::uint64_t serial = 0;
        head::Verdict verdict;
    };

    Prover(const Ports &ports, const tunnel::Context &context, const link::Links &links,
           const rsvp::Speaker &speaker, std::uint64_t seed)
        : ports_(ports), context_(context), links_(links), speaker_(speaker), agent_(*this, seed)
    {
    }

    void set_identity(RouterId router_id, std::vector<Address> addresses);
    void check(const tunnel::CheckPath &action, Time now);
    void check(const rsvp::BypassSignalled &bypass, Time now);
    void stop_checking(std::uint64_t serial);
    void question(std::uint64_t serial, Time now) { agent_.checker().question(serial, now); }
    void forget_old_bypasses();
    std::vector<Finding> advance(Time now);

    echo::Agent &agent() { return agent_; }
    const echo::Agent &agent() const { return agent_; }
    bool faces_core(InterfaceIndex index) const override;
    std::optional<echo::Checker::Record> record(std::uint64_t serial) const
    {
        return agent_.checker().record(serial);
    }
    echo::Target target_of(const tunnel::LegLsp &lsp) const;
    // Null until the LSP has one.
    const echo::Verdict *verdict(std::uint64_t serial) const;

private:
    struct Checked {
        std::string tunnel;
        std::vector<LinkKey> path;
        std::optional<echo::Verdict> verdict;
        std::optional<rsvp::LspKey> bypass;
    };

    void send(const echo::Packet &packet) override { ports_.packets.send(packet); }
    std::uint64_t ntp_time() const override;
    RouterId router_id() const override { return router_id_; }
    bool owns(Prefix prefix) const override;
    RouterId owner_of(Address address) const override;
    std::vector<echo::Neighbor> neighbors() const override;
    bool is_congested(const echo::Target &target) const override;
    bool has_route_to(Address address) const override
    {
        return ports_.kernel.has_route_to(address);
    }
    InterfaceIndex loopback() const override;
    bool takes_labels(InterfaceIndex index) const override;
    std::optional<echo::LabelEntry> label_entry(Label label) const override;
    std::optional<echo::KnownLsp> find_lsp(const rsvp::LspKey &key) const override;

    const Ports &ports_;
    const tunnel::Context &context_;
    const link::Links &links_;
    const rsvp::Speaker &speaker_;
    echo::Agent agent_;
    RouterId router_id_;
    std::vector<Address> addresses_;
    std::map<std::uint64_t, Checked> checked_;
};

} // namespace frrte::router
