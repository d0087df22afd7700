// SPDX-License-Identifier: GPL-2.0-or-later
#include "router/service.h"

#include <system_error>

namespace frrte::router {
namespace {

constexpr Duration progress_interval = 50ms;
constexpr Duration reconciling_interval = 1s;
constexpr Duration routes_delay = 200ms;

constexpr Duration database_patience = 10s;
constexpr Duration configuration_patience = 60s;

// The result is why it could not, and empty if it has.
std::string open(Platform &platform, void (Packets::*socket)(),
                 fmt::format_string<std::string> complaint)
{
    try {
        (platform.packets.*socket)();
        return {};
    } catch (const std::system_error &error) {
        std::string problem = fmt::format(complaint, error.code().message());
        platform.log.write(Topic::error, problem);
        return problem;
    }
}

} // namespace

Service::Service(const Ports &ports, std::uint64_t seed, steer::Meters *meters)
    : platform_{ports,
                {ports.clock,
                 ports.log,
                 ports.zebra,
                 ports.kernel,
                 {[this](Label label, fib::Outcome outcome) {
                      tell(&Router::label_answered, label, outcome);
                  },
                  [this](const fib::Entrance &route, fib::Outcome outcome) {
                      tell(&Router::route_answered, route, outcome);
                  },
                  {[this] { tell(&Router::labels_available); },
                   [this](fib::LabelRange lost) { tell(&Router::labels_lost, lost); }}}},
                {ports.daemons,
                 [this] {
                     platform_.classifier.other_routes_changed();
                     routes_timer_.start_within(routes_delay);
                 },
                 [this] { routes_timer_.start(Duration::zero()); }},
                {ports.clock, ports.daemons, [this] { tell(&Router::other_routes_changed); }},
                {ports.clock, ports.log, ports.filters, platform_.mirror},
                meters ? *meters : platform_.classifier},
      seed_(seed)
{
    progress_timer_.start(progress_interval);
}

void Service::stop()
{
    if (router_ && router_->config().rsvp.restart_time == Duration::zero()) {
        switch_off();
        platform_.classifier.stop();
    }
    if (checkpoints_)
        checkpoints_->finish();
    platform_.fib.stop();
}

void Service::switch_on()
{
    router_ = std::make_unique<Router>(
        platform_, seed_++, [this](const rsvp::LspKey &key) { tell(&Router::lsp_vacated, key); });
    checkpoints_.emplace(platform_, *router_);
    probe_problem_ = open(platform_, &Packets::open_probes,
                          "Paths are not checked, and LSP pings not answered ({}). mplsted needs "
                          "packet sockets and CAP_NET_RAW.");
    database_changed({.reshaped = true});
    for (const auto &[index, interface] : platform_.interfaces.all())
        interface_changed(index);
    progress_timer_.start(Duration::zero());
    if (platform_.kernel.has_other_daemons())
        reconcile();
}

void Service::switch_off()
{
    if (!router_)
        return;
    tell(&Router::leave_the_network);
    reconciler_.stop();
    checkpoints_->discard();
    checkpoints_.reset();
    router_.reset();
    platform_.packets.close();
    platform_.fib.repair().stop();
    keep_loop();
    keep_classes();
    platform_.classifier.set_links({});
    platform_.zebra.set_stale_time(0s);
}

void Service::apply_config(Config config)
{
    platform_.zebra.set_stale_time(
        std::chrono::duration_cast<std::chrono::seconds>(config.rsvp.restart_time));
    platform_.classifier.set_marks({config.mark_offset});
    config.rsvp.proves_bypasses = config.head_end.proves_paths =
        config.checks_paths && probe_problem_.empty();
    tell(&Router::configure, std::move(config));
    if (reconciler_.is_running())
        reconciler_.start(Duration::zero());
}

void Service::zebra_connected(const std::optional<std::vector<fib::LabelRange>> &kept)
{
    platform_.fib.connected(kept);
    platform_.mirror.restart();
}

void Service::database_changed(const ted::Change &change)
{
    if (!change.reshaped)
        return tell(&Router::loads_changed, change.loads);
    tell(&Router::topology_changed, platform_.igp.snapshot().self);
    router_id_changed();
}

void Service::interface_changed(InterfaceIndex index)
{
    if (!router_)
        return;
    if (const link::Interface *interface = platform_.interfaces.find(index))
        tell(&Router::set_interface, *interface);
    else
        tell(&Router::remove_interface, index);

    fib::LinkNames names;
    for (const auto &[link_index, link] : router_->links().all())
        names[link_index] = link.interface.name;
    fib::LinkNames arrivals = names;
    std::optional<InterfaceIndex> loop;
    for (const auto &[any_index, any] : platform_.interfaces.all()) {
        if (any.name == fib::loop_in && any.up)
            names[loop.emplace(any_index)] = any.name;
        else if (any.name == fib::loop_out)
            arrivals[any_index] = any.name;
    }
    has_loop_ |= loop.has_value();
    tell(&Router::set_loop, loop);
    // A new link must not carry labels without their classes until the next round.
    if (const std::pair both(names, arrivals);
        std::exchange(hooked_, both) != both && reconciler_.is_running())
        reconciler_.start(Duration::zero());
    platform_.fib.repair().set_links(std::move(arrivals));
    platform_.classifier.set_links(std::move(names));
    listen_on_links();
}

void Service::listen_on_links()
{
    std::set<InterfaceIndex> links;
    for (const auto &[index, _] : router_->links().all())
        links.insert(index);
    platform_.packets.set_rsvp_links(links);
}

// A database that is empty for a while must not rename the router, which would end its LSPs.
void Service::router_id_changed()
{
    if (router_id().is_set() &&
        (platform_.igp.snapshot().self || platform_.igp.state() == ted::SyncState::waiting)) {
        platform_.packets.set_router_id(router_id());
        tell(&Router::set_router_id, router_id());
    }
}

RouterId Service::router_id() const
{
    const ted::Snapshot &snapshot = platform_.igp.snapshot();
    return snapshot.self ? snapshot.topology.node(*snapshot.self).router_id
                         : platform_.interfaces.router_id();
}

std::vector<std::string> Service::problems() const
{
    if (!router_)
        return {};
    std::vector problems{
        rsvp_problem_,          probe_problem_,           loop_problem_,
        class_problem_,         router_->pce().problem(), platform_.fib.repair().problem(),
        checkpoints_->problem()};
    std::erase(problems, "");
    return problems;
}

void Service::run()
{
    try {
        tell(&Router::advance);
    } catch (...) {
        timer_.start(1s); // the Router must not be left without a timer
        throw;
    }
    if (checkpoints_)
        checkpoints_->follow();
}

// A firewall's reload, or a network manager's restart, may take away what we have in the kernel.
void Service::reconcile()
{
    reconciler_.start(reconciling_interval);
    platform_.kernel.take_labels_on_loopback();
    keep_loop();
    keep_classes();
    try {
        platform_.fib.repair().restore();
        platform_.classifier.restore();
    } catch (const std::runtime_error &error) {
        // What cannot be read is not known to be gone.
        platform_.log.note(Topic::zebra, "cannot check the kernel's tables: {}", error.what());
    }
}

// It comes with the first protected tunnel, and stays: routes may be slow to leave it.
void Service::keep_loop()
{
    if (!has_loop_ &&
        (!router_ || std::ranges::none_of(router_->head_end().tunnels(), [](auto &entry) {
            return entry.second.config.asks_for_protection();
        })))
        return;
    has_loop_ = router_ != nullptr;
    std::uint32_t mtu = has_loop_ ? link::Interface().mtu : 0;
    if (router_)
        for (const auto &[index, link] : router_->links().all())
            mtu = std::max(mtu, link.interface.mtu);
    try {
        platform_.kernel.set_loop(mtu);
        loop_problem_.clear();
    } catch (const std::runtime_error &error) {
        loop_problem_ = fmt::format("Tunnels that start here are repaired route by route ({}). The "
                                    "kernel needs the veth module, and nftables' netdev family.",
                                    error.what());
    }
}

// What an earlier process has left serves until the configuration and the links are known.
void Service::keep_classes()
{
    if (!platform_.fib.is_swept() || !platform_.kernel.has_other_daemons())
        return;
    fib::LinkNames links;
    std::map<InterfaceIndex, fib::Queuing> queues;
    for (const auto &[index, link] : platform_.interfaces.all()) {
        if (!router_ ||
            !(link.traffic_engineered || link.name == fib::loop_in || link.name == fib::loop_out))
            continue;
        links[index] = link.name;
        if (const auto wanted = router_->config().queues_of(link.name);
            link.traffic_engineered && wanted != link::Queues::none)
            queues[index] = {link.capacity, wanted == link::Queues::shaped, link.mtu};
    }
    try {
        platform_.kernel.set_classes(router_ ? router_->config().classes : fib::Classes(), links,
                                     queues);
        class_problem_.clear();
    } catch (const std::runtime_error &error) {
        class_problem_ = fmt::format("Traffic has no classes here ({}). That takes Linux 5.16 with "
                                     "nftables' netdev family, and sch_htb for 'queues'.",
                                     error.what());
    }
}

void Service::make_progress()
{
    const Time now = platform_.clock.now();
    const auto is_waiting = [this] { return router_ && !router_->has_started(); };
    if (is_waiting() && may_start(now))
        start();
    if (!platform_.fib.is_swept() && may_sweep(now)) {
        tell(&Router::end_recovery);
        platform_.fib.sweep();
        keep_classes();
    }
    // A tunnel that cannot come back must not keep the others from being steered.
    if (platform_.fib.is_swept() || (router_ && router_->may_steer(now)))
        platform_.classifier.start();
    if (!platform_.fib.is_swept() || is_waiting())
        progress_timer_.start(progress_interval);
}

void Service::start()
{
    rsvp_problem_ = open(platform_, &Packets::open_rsvp,
                         "RSVP has no socket ({}). Start mplsted as root, or with CAP_NET_RAW; it "
                         "drops what it does not need.");
    listen_on_links();
    if (platform_.fib.has_resumed() && !platform_.fib.is_swept())
        tell(&Router::recover,
             Checkpoint{platform_.saved_lsps.read(), platform_.saved_paths.read()});
    else
        tell(&Router::start);
}

bool Service::is_ready() const
{
    return platform_.zebra.is_connected() && platform_.fib.labels().is_ready();
}

bool Service::may_start(Time now) const
{
    if (!is_ready() || platform_.fib.is_swept() || !platform_.fib.has_resumed())
        return is_ready();
    return !reading_timer_.is_running() && (platform_.igp.state() != ted::SyncState::waiting ||
                                            now >= launched_at_ + database_patience);
}

bool Service::may_sweep(Time now) const
{
    if (!is_ready() || !platform_.fib.has_resumed())
        return is_ready();
    return router_ ? router_->has_recovered(now) : now >= launched_at_ + configuration_patience;
}

} // namespace frrte::router
