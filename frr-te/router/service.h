// SPDX-License-Identifier: GPL-2.0-or-later
// One process of mplsted: the Router while `router mpls-te` is configured, and the order of things
// at a start. After a restart, zebra's stale entries carry the traffic until the Router has taken
// its own back; only then is the rest swept away.
#pragma once

#include "router/checkpoints.h"

namespace frrte::router {

class Service {
public:
    // `meters`, if given, counts in place of the classifier.
    Service(const Ports &ports, std::uint64_t seed, steer::Meters *meters = nullptr);
    // Before the process ends. Forwarding goes on for the restart time.
    void stop();

    // The operator. What comes between config_begins() and config_ends() is one change, of which
    // only the outcome acts.
    void enable();
    void disable();
    void configure(Config config);
    void set_tunnel(tunnel::Config config);
    void remove_tunnel(const std::string &name);
    void set_mesh(Mesh mesh);
    void remove_mesh(const std::string &name);
    void config_begins();
    void config_ends();

    // The world. The Fib, the mirror and the LDP client hear their news directly.
    void zebra_connected(const std::optional<std::vector<fib::LabelRange>> &kept);
    void database_changed(const ted::Change &change);
    void interface_changed(InterfaceIndex index);
    void router_id_changed();

    // Calls the Router, while there is one, with an event and the time, and lets it work.
    template <typename Event, typename... Arguments>
    void tell(Event event, Arguments &&...arguments)
    {
        if (!router_)
            return;
        ((*router_).*event)(std::forward<Arguments>(arguments)..., platform_.clock.now());
        timer_.start_by(std::max(router_->next_deadline(), platform_.clock.now()));
    }

    Platform &platform() { return platform_; }
    const Platform &platform() const { return platform_; }
    // Null while TE is off.
    Router *router() { return router_.get(); }
    const Router *router() const { return router_.get(); }
    RouterId router_id() const;
    // What stops RSVP, probes or a restart from working, each with its fix.
    std::vector<std::string> problems() const;

private:
    // What is still to act. An entry without a value is a removal.
    struct Edits {
        std::optional<bool> is_enabled;
        bool starts_afresh = false; // what they do not set again goes
        std::optional<Config> config;
        std::map<std::string, std::optional<tunnel::Config>> tunnels;
        std::map<std::string, std::optional<Mesh>> meshes;
    };

    void edited();
    void apply_edits();
    void apply_removals();
    void apply_config(Config config);
    void switch_on();
    void switch_off();
    void keep_loop();
    void keep_classes();
    void run();
    void reconcile();
    void make_progress();
    void start();
    void listen_on_links();
    bool is_ready() const;
    bool may_start(Time now) const;
    bool may_sweep(Time now) const;

    Platform platform_;
    std::uint64_t seed_;
    std::unique_ptr<Router> router_;
    std::optional<Checkpoints> checkpoints_;
    std::string rsvp_problem_;
    std::string probe_problem_;
    Time launched_at_ = platform_.clock.now();
    std::string loop_problem_;
    std::string class_problem_;
    bool has_loop_ = false;
    std::pair<fib::LinkNames, fib::LinkNames> hooked_; // where packets leave, and arrive
    Edits edits_;
    Time successors_due_; // until then, removals wait for the tunnels that came with them
    Timer reading_timer_{platform_.clock, [this] { config_ends(); }};
    Timer removal_timer_{platform_.clock, [this] { apply_removals(); }};
    Timer timer_{platform_.clock, [this] { run(); }};
    Timer progress_timer_{platform_.clock, [this] { make_progress(); }};
    Timer reconciler_{platform_.clock, [this] { reconcile(); }};
    Timer routes_timer_{platform_.clock, [this] { tell(&Router::other_routes_changed); }};
};

} // namespace frrte::router
