// SPDX-License-Identifier: GPL-2.0-or-later
#include "router/router.h"

#include "router/saved_paths.h"

#include <utility>

namespace frrte::router {
namespace {

// Neighbours need a Hello to hand labels back, and the charts a few samples to measure the links.
constexpr Duration shortest_recovery = 10s;
constexpr Duration longest_recovery = 30s;

void log_decision(Log &log, const tunnel::Decision &decision)
{
    using tunnel::Event;
    const bool is_loss = decision.event == Event::fail ||
                         (decision.event == Event::down && decision.trigger != "removed");
    const Topic topic = decision.event == Event::stay || decision.event == Event::ask ||
                                decision.event == Event::shift
                            ? Topic::rebalance
                        : decision.event == Event::resize ? Topic::tunnel
                        : is_loss                         ? Topic::warning
                                                          : Topic::notable;
    if (!log.takes(topic))
        return;
    std::string line =
        fmt::format("tunnel {}: {}", decision.tunnel, name_of(tunnel::event_names, decision.event));
    if (!decision.after.routers.empty())
        line += " on";
    for (const RouterId router : decision.after.routers)
        line += ' ' + to_string(router);
    log.write(topic, line + ": " + decision.trigger);
}

bool is_as_wanted(const tunnel::Tunnel &tunnel)
{
    return tunnel.is_up() || tunnel.config.shutdown || !tunnel.config.destination.is_set();
}

} // namespace

// The incarnation must be higher at each start.
Router::Router(Platform &platform, std::uint64_t seed,
               std::function<void(const rsvp::LspKey &)> vacated)
    : platform_(platform), vacated_(std::move(vacated)),
      context_(
          platform.igp.snapshot().topology, seed,
          [&platform](const tunnel::Decision &decision) { log_decision(platform.log, decision); }),
      speaker_(transit_paths_, *this, platform.clock.since_1970().count()),
      bulletins_({[&platform](const echo::Packet &packet) { platform.packets.send(packet); },
                  [this] { return links_.report_all(); }},
                 seed + 1, platform.clock.since_1970().count()),
      prover_(platform, context_, links_, speaker_, ~seed),
      delays_(
          links_, platform.clock, platform.igp,
          [&platform](const echo::Packet &packet) { platform.packets.send(packet); }, seed + 2)
{
    context_.exits_toward = [&platform](Address to) {
        return platform.igp.snapshot().exits_toward(to);
    };
}

void Router::configure(Config config, Time now)
{
    if (std::exchange(configured_, true) && config == config_)
        return;
    const Duration old_interval = config_.head_end.sample_interval;
    config_ = std::move(config);
    speaker_.configure(config_.rsvp, now);
    links_.configure({config_.flooding, config_.links, config_.measures_delay}, now);
    configure_head_end(true, now);
    prover_.agent().responder().set_access(config_.lsp_ping);
    prover_.agent().set_answers_expired(config_.answers_expired);
    pce_.configure(config_.pce, now);
    speaker_has_news_ = true;
    if (has_started() && old_interval != config_.head_end.sample_interval)
        next_sample_ = now + config_.head_end.sample_interval;
}

// The engine wants strategy weights by link, and which link an address names depends on the graph.
void Router::configure_head_end(bool is_edit, Time now)
{
    path::Settings settings{
        .edge_routers = config_.edge_routers, .pairs = config_.traffic_pairs, .sliced = true};
    const Topology &topology = context_.topology();
    for (LinkId link = 0; link < topology.links().size(); ++link)
        if (const auto weight = config_.link_weights.find(topology.link(link).local_address);
            weight != config_.link_weights.end())
            settings.link_weights[topology.key(link)] = weight->second;
    for (const auto &[index, own] : links_.all())
        if (const auto weight = links_.settings().link(own.interface.name).strategy)
            for (const LinkId link : context_.view.links_of(index))
                settings.link_weights[topology.key(link)] = *weight;
    head_end_.configure(config_.head_end, settings, is_edit, now);
}

void Router::set_tunnel(tunnel::Config config, Time now)
{
    if (const auto known = head_end_.tunnels().find(config.name);
        known != head_end_.tunnels().end() && known->second.config == config)
        return;
    ingress_.configure(config);
    entry_labels_.configure(config);
    head_end_.set_tunnel(std::move(config), now);
}

void Router::set_mesh(Mesh mesh, Time now)
{
    meshes_.set(std::move(mesh));
    update_meshes(now);
}

void Router::remove_mesh(const std::string &name, Time now)
{
    meshes_.remove(name);
    update_meshes(now);
}

void Router::update_meshes(Time now, bool forgets_absent)
{
    auto [set, removed] = meshes_.update(context_.topology(), context_.view.self(), forgets_absent);
    for (const std::string &name : removed)
        remove_tunnel(name, now);
    for (tunnel::Config &config : set)
        set_tunnel(std::move(config), now);
}

void Router::remove_tunnel(const std::string &name, Time now)
{
    ingress_.remove(name);
    entry_labels_.remove(name);
    head_end_.remove_tunnel(name, now);
}

void Router::clear_counters(Time /*now*/)
{
    head_end_.clear_counters();
    ingress_.clear_counters();
    links_.clear_counters();
    speaker_.clear_counters();
    prover_.agent().responder().clear_counters();
}

void Router::start(Time now)
{
    links_.hold_advertisements(false, now);
    started_at_ = next_sample_ = now;
}

void Router::recover(const Checkpoint &checkpoint, Time now)
{
    // The paths go first, as they tell how the tunnels of either kind were split.
    if (checkpoint.paths)
        if (const auto reason = restore_paths(head_end_, entry_labels_, *checkpoint.paths, now);
            !reason.empty())
            platform_.log.note(Topic::notable, "Starting without the checkpoint of paths: {}",
                               reason);
    if (checkpoint.lsps) {
        const auto outcome = speaker_.restore(*checkpoint.lsps, now);
        if (const auto *reason = std::get_if<std::string>(&outcome))
            platform_.log.note(Topic::notable, "Starting without the checkpoint of LSPs: {}",
                               *reason);
        else
            platform_.log.note(Topic::notable, "Took back {} LSPs from before the restart",
                               std::get<std::size_t>(outcome));
    }
    run_speaker(now);
    started_at_ = next_sample_ = now;
}

bool Router::has_tried_every_tunnel() const
{
    const auto has_failed = [](const tunnel::Leg &leg) { return !leg.problem.empty(); };
    return std::ranges::all_of(head_end_.tunnels(), [&](const auto &entry) {
        return is_as_wanted(entry.second) || std::ranges::all_of(entry.second.legs, has_failed);
    });
}

bool Router::may_steer(Time now) const
{
    return has_started() && now >= started_at_ + shortest_recovery && has_tried_every_tunnel();
}

bool Router::has_recovered(Time now) const
{
    if (!has_started() || now < started_at_ + shortest_recovery)
        return false;
    return now >= started_at_ + longest_recovery ||
           std::ranges::all_of(head_end_.tunnels(),
                               [](const auto &entry) { return is_as_wanted(entry.second); });
}

void Router::end_recovery(Time now)
{
    links_.hold_advertisements(!has_started(), now);
    ingress_.flush();
}

void Router::leave_the_network(Time now)
{
    pce_.configure(std::nullopt, now);
    ingress_.remove_all();
    entry_labels_.remove_all();
    links_.remove_all(now);
    for (const rsvp::Command &command : speaker_.take_commands())
        carry_out(command);
    for (const Label label : std::exchange(rsvp_labels_, {}))
        platform_.fib.release_label(label);
    started_at_ = next_sample_ = never;
}

void Router::topology_changed(std::optional<NodeId> self, Time now)
{
    head_end_.topology_changed(self, now);
    if (self)
        set_router_id(context_.topology().node(*self).router_id, now);
    bulletins_.set_routers(context_.topology(), self, now);
    links_.update_all(now);
    configure_head_end(false, now);
    update_meshes(now);
    speaker_.topology_changed(now);
    ingress_.topology_changed();
    pce_.network_changed(now);
    speaker_has_news_ = true;
}

void Router::loads_changed(std::span<const LinkId> links, Time now)
{
    head_end_.loads_changed(links, now);
    pce_.network_changed(now);
}

void Router::set_router_id(RouterId router_id, Time now)
{
    if (router_id.is_set() && std::exchange(router_id_, router_id) != router_id)
        update_identity(now);
}

void Router::set_interface(const link::Interface &interface, Time now)
{
    links_.set(interface, now);
    addresses_[interface.index] = interface.addresses;
    update_identity(now);
}

void Router::remove_interface(InterfaceIndex index, Time now)
{
    links_.remove(index, now);
    addresses_.erase(index);
    update_identity(now);
}

void Router::update_identity(Time now)
{
    std::vector<Address> addresses;
    for (const auto &[index, prefixes] : addresses_)
        for (const Prefix prefix : prefixes)
            addresses.push_back(prefix.address);
    prover_.set_identity(router_id_, addresses);
    speaker_.set_identity(router_id_, std::move(addresses), now);
    speaker_has_news_ = true;
}

void Router::peer_changed(InterfaceIndex link, Address peer, bool reachable, Time now)
{
    platform_.kernel.set_switch({link, peer}, !reachable);
    speaker_.set_reachable(link, peer, reachable, now);
    speaker_has_news_ = true;
}

void Router::receive(const rsvp::Packet &packet, Time now)
{
    speaker_.receive(packet, now);
    speaker_has_news_ = true;
}

void Router::receive_probe(const echo::Packet &packet, Time now)
{
    if (link::Delays::is_meant(packet)) {
        delays_.receive(packet, router_id_);
    } else if (!bulletin::Exchange::is_meant(packet)) {
        prover_.agent().receive(packet, now);
    } else if (prover_.faces_core(packet.interface)) {
        const bulletin::Bulletin news = bulletins_.receive(packet, now);
        head_end_.bulletin_came(news, now);
        links_.hear(news, now);
        if (!news.links.empty())
            pce_.network_changed(now);
    }
}

void Router::inquire(echo::Target target, unsigned count, echo::Agent::Report report, Time now)
{
    if (count == 0)
        prover_.agent().trace(std::move(target), std::move(report), now);
    else
        prover_.agent().ping(std::move(target), count, std::move(report), now);
}

void Router::stop_lsp(const rsvp::LspKey &key, Time now)
{
    const auto lsp = speaker_.lsp(key);
    if (!lsp || !lsp->up || lsp->out_label < first_unreserved_label)
        lsp_vacated(key, now);
    else
        platform_.fib.watch().await_disuse(lsp->out_interface, *lsp->out_label,
                                           [vacated = vacated_, key] { vacated(key); });
}

void Router::lsp_vacated(const rsvp::LspKey &key, Time now)
{
    speaker_.stop_lsp(key, now);
    speaker_has_news_ = true;
}

void Router::label_answered(Label label, fib::Outcome outcome, Time now)
{
    if (rsvp_labels_.contains(label)) {
        speaker_.label_installed(label, outcome == fib::Outcome::installed, now);
        speaker_has_news_ = true;
    } else {
        if (!entry_labels_.label_answered(label, outcome))
            ingress_.label_answered(label, outcome);
        hand_over_answers(now);
    }
}

void Router::route_answered(const fib::Entrance &entrance, fib::Outcome outcome, Time now)
{
    ingress_.route_answered(entrance, outcome);
    hand_over_answers(now);
}

void Router::labels_lost(fib::LabelRange lost, Time now)
{
    for (auto label = rsvp_labels_.lower_bound(lost.first);
         label != rsvp_labels_.end() && *label <= lost.last; ++label)
        speaker_.label_lost(*label, now);
    speaker_has_news_ = true;
    entry_labels_.labels_lost(lost);
    ingress_.rebind(lost);
}

void Router::advance(Time now)
{
    if (has_started()) {
        if (next_sample_ <= now)
            sample(now);
        run_speaker(now);
        for (const auto &[tunnel, bypass, serial, verdict] : prover_.advance(now)) {
            if (!bypass) {
                head_end_.path_checked(tunnel, serial, verdict, now);
            } else if (verdict.health != echo::Health::unverified) {
                const LinkKey link = verdict.culprit.value_or(LinkKey{});
                speaker_.bypass_checked(*bypass,
                                        verdict.health == echo::Health::alive ? "" : verdict.reason,
                                        {link.from, link.local_address, link.local_id}, now);
                speaker_has_news_ = true;
            }
        }
        if (head_end_.next_deadline() <= now)
            run_head_end(now);
        if (pce_.next_deadline() <= now)
            pce_.advance(now);
        if (context_.view.converged_at() <= now) {
            head_end_.end_convergence(now);
            ingress_.topology_changed();
        }
    }
    if (ingress_.has_changes())
        ingress_.flush();
    hand_over_answers(now);
}

Time Router::next_deadline() const
{
    if (!has_started())
        return ingress_.has_changes() ? Time{} : never;
    if (speaker_has_news_ || ingress_.has_changes())
        return Time{};
    return std::min({next_sample_, speaker_.next_deadline(), head_end_.next_deadline(),
                     pce_.next_deadline(), prover_.agent().next_deadline(),
                     context_.view.converged_at()});
}

void Router::sample(Time now)
{
    next_sample_ = now + config_.head_end.sample_interval;
    if (platform_.meters.sample())
        ingress_.measure(now, [&](const std::string &name, Bandwidth rate) {
            head_end_.measured(name, rate, now);
        });
    links_.sample(now);
    prover_.forget_old_bypasses();
    if (head_end_.wants_bulletins())
        bulletins_.subscribe(now);
    head_end_.sampled(now);
    delays_.sample(router_id_);
}

void Router::run_speaker(Time now)
{
    speaker_has_news_ = false;
    speaker_.advance(now);
    for (const rsvp::Command &command : speaker_.take_commands())
        carry_out(command);
    for (const rsvp::Report &report : speaker_.take_reports()) {
        take_report(report, now);
        speaker_has_news_ = true;
    }
}

void Router::run_head_end(Time now)
{
    for (tunnel::Action &action : head_end_.advance(now)) {
        if (const auto *start = std::get_if<tunnel::StartLsp>(&action)) {
            platform_.log.note(Topic::tunnel, "tunnel {}: signalling LSP {} for {} bit/s",
                               start->request.name, start->request.lsp_id,
                               start->request.bandwidth.bps());
            speaker_.start_lsp(start->request, now);
            speaker_has_news_ = true;
        } else if (const auto *stop = std::get_if<tunnel::StopLsp>(&action)) {
            stop_lsp(stop->key, now);
        } else if (const auto *check = std::get_if<tunnel::CheckPath>(&action)) {
            prover_.check(*check, now);
        } else if (const auto *doubt = std::get_if<tunnel::QuestionPath>(&action)) {
            prover_.question(doubt->serial, now);
        } else if (const auto *done = std::get_if<tunnel::StopChecking>(&action)) {
            prover_.stop_checking(done->serial);
        } else if (const auto *moves = std::get_if<bulletin::Bulletin>(&action)) {
            bulletins_.publish(*moves, now);
            links_.hear(*moves, now);
        } else if (auto *forward = std::get_if<tunnel::Forward>(&action)) {
            entry_labels_.forward(std::move(*forward));
            ++paths_revision_;
        }
    }
    // Bypasses keep off drained links.
    if (drained_ != head_end_.drained_links()) {
        drained_ = head_end_.drained_links();
        speaker_.topology_changed(now);
    }
}

void Router::hand_over_answers(Time now)
{
    for (const auto &[tunnel, generation, problem] : ingress_.take_answers()) {
        head_end_.forwarding_installed(tunnel, generation, problem, now);
        ++paths_revision_;
    }
}

void Router::carry_out(const rsvp::Command &command)
{
    if (const auto *packet = std::get_if<rsvp::Packet>(&command)) {
        platform_.packets.send(*packet);
    } else if (const auto *install = std::get_if<rsvp::InstallLabel>(&command)) {
        rsvp_labels_.insert(install->label);
        platform_.fib.install_label(install->label, {{install->forwarding}});
        platform_.fib.repair().prepare(install->label, install->forwarding, install->backup);
    } else if (const auto *release = std::get_if<rsvp::ReleaseLabel>(&command)) {
        rsvp_labels_.erase(release->label);
        platform_.fib.release_label(release->label);
    } else {
        const auto &line = std::get<rsvp::LogLine>(command);
        platform_.log.note(line.topic, "RSVP: {}", line.text);
    }
}

void Router::take_report(const rsvp::Report &report, Time now)
{
    if (const auto *up = std::get_if<rsvp::LspUp>(&report))
        head_end_.lsp_up(*up, now);
    else if (const auto *bypass = std::get_if<rsvp::BypassSignalled>(&report))
        prover_.check(*bypass, now);
    else if (const auto *failed = std::get_if<rsvp::LspFailed>(&report))
        head_end_.lsp_failed(*failed, now);
    else if (const auto *request = std::get_if<rsvp::RerouteRequested>(&report))
        head_end_.reroute_requested(*request, now);
    else if (const auto *changed = std::get_if<rsvp::ReservationsChanged>(&report))
        links_.reservations_changed(*changed, now);
    else if (const auto *refusal = std::get_if<rsvp::AdmissionRefused>(&report))
        links_.admission_refused(*refusal, now);
    else if (const auto &restored = std::get<rsvp::LspRestored>(report);
             head_end_.adopt(restored, now))
        speaker_.adopt_lsp(restored.key);
}

} // namespace frrte::router
