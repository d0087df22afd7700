// SPDX-License-Identifier: GPL-2.0-or-later
#include "router/prover.h"

#include "echo/stamp.h"

namespace frrte::router {
namespace {

constexpr double nearly_full = 0.85;
constexpr std::uint64_t first_bypass = 1ULL << 63; // above any serial of the head-end's
constexpr std::uint32_t largest_probe = 16384;

// RSVP-TE signals the MTU, but a router that does not puts 1500 there. Under protection, that may
// be the true MTU of a bypass, which the LSP's own probes do not take.
bool needs_mtu_search(const tunnel::LegLsp &lsp, std::uint32_t link_mtu)
{
    constexpr std::uint32_t placeholder = 1500;
    return !lsp.is_rsvp() ||
           (lsp.mtu == placeholder && link_mtu > placeholder && !lsp.request.local_protection);
}

} // namespace

void Prover::set_identity(RouterId router_id, std::vector<Address> addresses)
{
    router_id_ = router_id;
    addresses_ = std::move(addresses);
}

echo::Target Prover::target_of(const tunnel::LegLsp &lsp) const
{
    echo::Target target{.destination = lsp.request.destination, .forwarding = lsp.forwarding};
    const Topology &topology = context_.topology();
    for (const LinkKey &key : lsp.path) {
        const auto link = topology.find_link(key);
        target.steps.push_back(
            {key.to, key.local_address, link ? topology.link(*link).remote_address : Address{}});
    }
    if (lsp.is_rsvp())
        target.lsp = lsp.key;
    if (const auto own = links_.all().find(lsp.forwarding.interface);
        own != links_.all().end() && needs_mtu_search(lsp, own->second.interface.mtu))
        target.link_mtu =
            static_cast<std::uint16_t>(std::min(own->second.interface.mtu, largest_probe));
    return target;
}

void Prover::check(const tunnel::CheckPath &action, Time now)
{
    Checked &checked = checked_[action.lsp.serial];
    checked.tunnel = action.tunnel;
    checked.path = action.lsp.path;
    echo::Target target = target_of(action.lsp);
    // A new Resv has brought the placeholder back, so the search must report again.
    if (target.lsp && target.link_mtu != 0)
        agent_.checker().forget(action.lsp.serial);
    agent_.checker().watch(action.lsp.serial, std::move(target), now);
}

void Prover::check(const rsvp::BypassSignalled &bypass, Time now)
{
    const auto self = context_.view.self();
    const auto path = self ? rsvp::path_of(context_.topology(), *self, bypass.route) : std::nullopt;
    const tunnel::LegLsp lsp{.path = context_.view.keys(path.value_or(Path())),
                             .request = {bypass.key.session.destination},
                             .key = bypass.key,
                             .forwarding = bypass.forwarding,
                             .serial = first_bypass + bypass.key.sender.lsp_id};
    check({{}, lsp}, now);
    checked_.at(lsp.serial).bypass = bypass.key;
}

void Prover::forget_old_bypasses()
{
    for (auto entry = checked_.lower_bound(first_bypass); entry != checked_.end();)
        if (const auto &[serial, checked] = *entry++; !speaker_.lsp(*checked.bypass))
            stop_checking(serial);
}

void Prover::stop_checking(std::uint64_t serial)
{
    checked_.erase(serial);
    agent_.checker().forget(serial);
}

std::vector<Prover::Finding> Prover::advance(Time now)
{
    std::vector<Finding> findings;
    for (auto &[serial, verdict] : agent_.advance(now)) {
        Checked &checked = checked_.at(serial);
        head::Verdict told{.health = verdict.health, .reason = verdict.reason, .mtu = verdict.mtu};
        // A bypass that fails at no known place is tried another way from its start.
        if (verdict.step || (checked.bypass && !checked.path.empty()))
            told.culprit = checked.path.at(verdict.step.value_or(0));
        findings.push_back({checked.tunnel, checked.bypass, serial, std::move(told)});
        checked.verdict = std::move(verdict);
    }
    return findings;
}

const echo::Verdict *Prover::verdict(std::uint64_t serial) const
{
    const auto found = checked_.find(serial);
    return found != checked_.end() && found->second.verdict ? &*found->second.verdict : nullptr;
}

std::uint64_t Prover::ntp_time() const
{
    return echo::ntp_time(ports_.clock.since_1970());
}

// A packet whose last label the kernel has popped itself arrives on the loopback interface.
bool Prover::faces_core(InterfaceIndex index) const
{
    const link::Interface *interface = ports_.interfaces.find(index);
    return interface &&
           (interface->traffic_engineered || interface->name == "lo" || takes_labels(index));
}

InterfaceIndex Prover::loopback() const
{
    for (const auto &[index, interface] : ports_.interfaces.all())
        if (interface.name == "lo")
            return index;
    return 0;
}

bool Prover::takes_labels(InterfaceIndex index) const
{
    const link::Interface *interface = ports_.interfaces.find(index);
    return interface && ports_.interfaces.takes_labels(*interface);
}

bool Prover::owns(Prefix prefix) const
{
    return prefix.contains(router_id_) ||
           std::ranges::any_of(addresses_, [&](Address own) { return prefix.contains(own); });
}

RouterId Prover::owner_of(Address address) const
{
    const auto node = context_.topology().find_owner(address);
    return node ? context_.topology().node(*node).router_id : RouterId{};
}

std::vector<echo::Neighbor> Prover::neighbors() const
{
    const Topology &topology = context_.topology();
    std::vector<echo::Neighbor> all;
    for (const auto &[index, own] : links_.all())
        for (const LinkId id : context_.view.links_of(index)) {
            const Link &link = topology.link(id);
            all.push_back({index, link.remote_address.is_set() ? link.remote_address
                                                               : topology.node(link.to).router_id});
        }
    return all;
}

bool Prover::is_congested(const echo::Target &target) const
{
    const Topology &topology = context_.topology();
    RouterId from = router_id_;
    for (const echo::Step &step : target.steps) {
        if (const auto node = topology.find_node(std::exchange(from, step.router)))
            for (const LinkId id : topology.links_from(*node))
                if (const Link &link = topology.link(id);
                    topology.node(link.to).router_id == step.router &&
                    link.load.utilized > link.capacity * nearly_full)
                    return true;
    }
    return false;
}

std::optional<echo::LabelEntry> Prover::label_entry(Label label) const
{
    const auto forwarding = ports_.kernel.forwarding_of(label);
    if (!forwarding)
        return std::nullopt;
    const auto own = links_.all().find(forwarding->interface);
    return echo::LabelEntry{
        *forwarding,
        static_cast<std::uint16_t>(own == links_.all().end() ? 0 : own->second.interface.mtu)};
}

std::optional<echo::KnownLsp> Prover::find_lsp(const rsvp::LspKey &key) const
{
    const auto lsp = speaker_.lsp(key);
    return lsp ? std::optional(echo::KnownLsp{lsp->role, lsp->in_label}) : std::nullopt;
}

} // namespace frrte::router
