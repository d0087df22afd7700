// SPDX-License-Identifier: GPL-2.0-or-later
// The operator's changes, and when they act.
#include "router/service.h"

#include <algorithm>

namespace frrte::router {
namespace {

constexpr Duration longest_pause_in_a_file = 60s; // vtysh may die in the middle of one
constexpr Duration successors_time = 5s;
constexpr Duration successors_check_interval = 100ms;

} // namespace

void Service::enable()
{
    edits_.is_enabled = true;
    edited();
}

void Service::disable()
{
    edits_ = {.is_enabled = false, .starts_afresh = true};
    edited();
}

void Service::configure(Config config)
{
    edits_.config = std::move(config);
    edited();
}

void Service::set_tunnel(tunnel::Config config)
{
    const std::string name = config.name;
    edits_.tunnels[name] = std::move(config);
    edited();
}

void Service::remove_tunnel(const std::string &name)
{
    edits_.tunnels[name].reset();
    edited();
}

void Service::set_mesh(Mesh mesh)
{
    const std::string name = mesh.tunnel.name;
    edits_.meshes[name] = std::move(mesh);
    edited();
}

void Service::remove_mesh(const std::string &name)
{
    edits_.meshes[name].reset();
    edited();
}

void Service::config_begins()
{
    reading_timer_.start(longest_pause_in_a_file);
}

void Service::config_ends()
{
    reading_timer_.stop();
    apply_edits();
    tell(&Router::hurry);
}

void Service::edited()
{
    if (reading_timer_.is_running())
        config_begins();
    else
        apply_edits();
}

void Service::apply_edits()
{
    const bool is_enabled = std::exchange(edits_.is_enabled, {}).value_or(router_ != nullptr);
    if (!is_enabled) {
        edits_ = {};
        return switch_off();
    }
    if (!router_)
        switch_on();
    if (auto config = std::exchange(edits_.config, {}))
        apply_config(std::move(*config));
    const tunnel::Tunnels &tunnels = router_->head_end().tunnels();
    if (std::exchange(edits_.starts_afresh, false)) {
        for (const auto &[name, tunnel] : tunnels)
            if (!Meshes::is_member(name))
                edits_.tunnels.try_emplace(name);
        for (const auto &[name, mesh] : router_->meshes().all())
            edits_.meshes.try_emplace(name);
    }

    const std::size_t count_before = tunnels.size();
    bool wants_loop = false;
    const auto is_set = [](const auto &entry) { return entry.second.has_value(); };
    for (const auto &[name, config] : edits_.tunnels) {
        wants_loop |= config && config->asks_for_protection();
        if (config)
            tell(&Router::set_tunnel, *config);
    }
    for (const auto &[name, mesh] : edits_.meshes) {
        wants_loop |= mesh && mesh->tunnel.asks_for_protection();
        if (mesh)
            tell(&Router::set_mesh, *mesh);
    }
    std::erase_if(edits_.tunnels, is_set);
    std::erase_if(edits_.meshes, is_set);
    if (wants_loop && !has_loop_)
        keep_loop();
    if (tunnels.size() > count_before && !(edits_.tunnels.empty() && edits_.meshes.empty()))
        successors_due_ = platform_.clock.now() + successors_time;
    apply_removals();
}

// A tunnel that is only renamed carries its traffic until it is up under the new name.
void Service::apply_removals()
{
    if (!router_ || reading_timer_.is_running())
        return;
    if (platform_.clock.now() < successors_due_ && !router_->has_tried_every_tunnel())
        return removal_timer_.start(successors_check_interval);
    successors_due_ = {};
    for (const auto &[name, none] : std::exchange(edits_.tunnels, {}))
        tell(&Router::remove_tunnel, name);
    for (const auto &[name, none] : std::exchange(edits_.meshes, {}))
        tell(&Router::remove_mesh, name);
}

} // namespace frrte::router
