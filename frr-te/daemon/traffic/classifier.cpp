// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/traffic/classifier.h"

#include "daemon/traffic/counter_table.h"
#include "daemon/traffic/nftables.h"
#include "daemon/traffic/route_mirror.h"
#include "daemon/traffic/routing_rules.h"

#include <algorithm>
#include <cmath>
#include <fmt/core.h>

#include "daemon/privileged.h"

namespace frrte::traffic {

namespace {

// How long changes are collected. Only steering affects where packets go.
constexpr Duration steering_delay = 20ms;
constexpr Duration counting_delay = 500ms;
constexpr Duration stack_delay = 50ms; // after a move, the new labels count nothing until then
constexpr Duration routes_delay = 200ms;
constexpr Duration retry_delay = 5s;

bool steers(const std::vector<Entrance> &entrances)
{
    return std::ranges::any_of(entrances, [](const Entrance &way) { return way.dscp.has_value(); });
}

// One nftables table, with the timer that keeps it up to date.
struct Job {
    Job(Family family, std::function<void()> update) : table(family), timer(std::move(update)) {}

    CounterTable table;
    std::map<Element, Shares> shares; // of the elements that are in the kernel
    Timer timer;
    std::string error;
};

std::vector<Element> elements_of(const Job &job)
{
    std::vector<Element> elements;
    elements.reserve(job.shares.size());
    for (const auto &[element, shares] : job.shares)
        elements.push_back(element);
    return elements;
}

template <typename Way>
void share_equally(std::map<Way, Shares> &ways)
{
    for (auto &[way, shares] : ways)
        for (Share &share : shares)
            share.fraction /= static_cast<double>(shares.size());
}

} // namespace

class Classifier::Parts {
public:
    Parts(zebra::Session &session, zebra_privs_t &privileges, std::function<void()> routes_changed)
        : privileges_(privileges), mirror_(session,
                                           [this] {
                                               schedule(tunnel_job_, counting_delay);
                                               routes_timer_.start_within(routes_delay);
                                           }),
          routes_timer_(std::move(routes_changed)),
          tunnel_job_(Family::ip, [this] { attempt(tunnel_job_, &Parts::update_tunnels); }),
          stack_job_(Family::egress, [this] { attempt(stack_job_, &Parts::update_stacks); }),
          label_job_(Family::netdev, [this] { attempt(label_job_, &Parts::update_labels); })
    {
    }

private:
    friend Classifier;

    struct Tunnel {
        std::vector<Entrance> entrances;
        std::vector<Element> stacks;
        std::uint64_t bytes = 0;
    };

    void schedule(Job &job, Duration delay) const
    {
        if (started_)
            job.timer.start_within(delay);
    }

    // A router with nothing to steer or count has no use for nftables, and may lack it.
    bool is_needed(const Job &job) const
    {
        if (&job == &stack_job_)
            return std::ranges::any_of(tunnels_,
                                       [](auto &entry) { return !entry.second.stacks.empty(); });
        return &job == &tunnel_job_ ? !tunnels_.empty() : !labels_.empty();
    }

    void attempt(Job &job, void (Parts::*update)())
    {
        try {
            const Privileged privileged(privileges_);
            (this->*update)();
            job.error.clear();
        } catch (const std::runtime_error &error) {
            job.table.invalidate();
            if (!is_needed(job)) {
                job.error.clear();
                return;
            }
            if (std::exchange(job.error, error.what()) != error.what())
                log_warning("Cannot steer or count traffic: " + job.error);
            schedule(job, retry_delay);
        }
    }

    std::map<Element, Shares> wanted_shares() const
    {
        std::map<Entrance, Shares> by_entrance;
        for (const auto &[id, tunnel] : tunnels_)
            for (const Entrance &entrance : tunnel.entrances)
                by_entrance[entrance].push_back({id});
        share_equally(by_entrance);

        std::map<Element, Shares> wanted;
        std::map<Prefix, Shares> in_main_table;
        ColorShares colors;
        for (auto &[entrance, shares] : by_entrance) {
            if (entrance.color != 0)
                colors[{entrance.prefix.address, entrance.color}] = std::move(shares);
            else if (entrance.dscp)
                wanted[element_for(entrance)] = std::move(shares);
            else if (entrance.is_ipv4_route())
                in_main_table[entrance.prefix] = std::move(shares);
        }
        for (auto &[prefix, shares] : attribute(in_main_table, mirror_.routes(), colors)) {
            Element element = element_for(Entrance{prefix});
            element.set.is_exception = shares.empty();
            wanted[element] = std::move(shares);
        }
        return wanted;
    }

    void update_tunnels()
    {
        collect_shares(tunnel_job_);
        mirror_.set_enabled(!tunnels_.empty());
        tunnel_job_.shares = wanted_shares();

        std::set<Dscp> steered;
        for (const auto &[element, shares] : tunnel_job_.shares)
            if (element.set.dscp)
                steered.insert(*element.set.dscp);
        set_routing_rules(steered, marks_);
        tunnel_job_.table.update(elements_of(tunnel_job_), {marks_, is_needed(stack_job_)});
    }

    void update_stacks()
    {
        collect_shares(stack_job_);
        const bool was_empty = std::exchange(stack_job_.shares, {}).empty();
        std::set<InterfaceIndex> used;
        for (const auto &[id, tunnel] : tunnels_)
            for (const Element &stack : tunnel.stacks)
                if (links_.contains(stack.set.link)) {
                    stack_job_.shares[stack].push_back({id});
                    used.insert(stack.set.link);
                }
        share_equally(stack_job_.shares);

        // The prefixes' packets must be marked before the first stack counts.
        if (was_empty != stack_job_.shares.empty())
            attempt(tunnel_job_, &Parts::update_tunnels);
        if (std::exchange(stack_links_changed_, false))
            stack_job_.table.invalidate();
        if (stack_job_.table.update(elements_of(stack_job_), {marks_}))
            for (const InterfaceIndex index : used)
                hook_link(Family::egress, index, links_.at(index));
    }

    void update_labels()
    {
        std::vector<Element> elements;
        elements.reserve(labels_.size());
        for (const auto &[label, bytes] : labels_)
            elements.push_back(element_for(label));

        if (std::exchange(links_changed_, false)) {
            collect_labels();
            label_job_.table.invalidate();
        }
        if (label_job_.table.update(elements, {}) && !elements.empty())
            for (const auto &[index, name] : links_)
                hook_link(Family::netdev, index, name);
    }

    // A table that cannot be read has been flushed by someone else.
    bool collect(Job &job, const std::function<void(const Element &, std::uint64_t)> &credit) const
    {
        try {
            job.table.collect(credit);
        } catch (const std::runtime_error &) {
            schedule(job, Duration::zero());
        }
        return job.table.is_valid() || !is_needed(job);
    }

    bool collect_shares(Job &job)
    {
        return collect(job, [&](const Element &element, std::uint64_t bytes) {
            for (const Share share : job.shares.at(element))
                if (const auto tunnel = tunnels_.find(share.tunnel); tunnel != tunnels_.end())
                    tunnel->second.bytes += static_cast<std::uint64_t>(
                        std::llround(share.fraction * static_cast<double>(bytes)));
        });
    }

    bool collect_labels()
    {
        return collect(label_job_, [this](const Element &element, std::uint64_t bytes) {
            if (const auto label = labels_.find(label_of(element)); label != labels_.end())
                label->second += bytes;
        });
    }

    zebra_privs_t &privileges_;
    RouteMirror mirror_;
    Timer routes_timer_;
    Marks marks_;
    bool started_ = false;

    std::map<TunnelId, Tunnel> tunnels_;
    Job tunnel_job_;
    Job stack_job_;

    std::map<InterfaceIndex, std::string> links_;
    bool stack_links_changed_ = false;
    bool links_changed_ = false;
    std::map<Label, std::uint64_t> labels_;
    Job label_job_;
};

Classifier::Classifier(zebra::Session &session, zebra_privs_t &privileges,
                       std::function<void()> routes_changed)
    : parts_(std::make_unique<Parts>(session, privileges, std::move(routes_changed)))
{
}

Classifier::~Classifier() = default;

void Classifier::start()
{
    parts_->started_ = true;
    parts_->schedule(parts_->tunnel_job_, Duration::zero());
    parts_->schedule(parts_->stack_job_, Duration::zero());
    parts_->schedule(parts_->label_job_, Duration::zero());
}

void Classifier::stop()
{
    parts_->started_ = false;
    parts_->tunnel_job_.timer.stop();
    parts_->stack_job_.timer.stop();
    parts_->label_job_.timer.stop();
    parts_->tunnels_.clear();
    parts_->labels_.clear();
    parts_->attempt(parts_->tunnel_job_, &Parts::update_tunnels);
    parts_->attempt(parts_->stack_job_, &Parts::update_stacks);
    parts_->attempt(parts_->label_job_, &Parts::update_labels);
}

void Classifier::set_tunnel(TunnelId tunnel, std::vector<Entrance> entrances)
{
    std::erase_if(entrances, [](const Entrance &way) { return way.dscp >= dscp_count; });
    // Before its first route, the tunnel has to know which of the others are labelled.
    parts_->mirror_.set_enabled(true);
    std::vector<Entrance> &known = parts_->tunnels_[tunnel].entrances;
    if (known == entrances)
        return;
    parts_->schedule(parts_->tunnel_job_,
                     steers(known) || steers(entrances) ? steering_delay : counting_delay);
    known = std::move(entrances);
}

void Classifier::set_stacks(TunnelId tunnel, std::vector<Element> stacks)
{
    std::ranges::sort(stacks);
    stacks.erase(std::unique(stacks.begin(), stacks.end()), stacks.end());
    if (std::exchange(parts_->tunnels_[tunnel].stacks, stacks) != stacks)
        parts_->schedule(parts_->stack_job_, stack_delay);
}

void Classifier::remove_tunnel(TunnelId tunnel)
{
    set_tunnel(tunnel, {});
    set_stacks(tunnel, {});
    parts_->tunnels_.erase(tunnel);
    parts_->schedule(parts_->tunnel_job_, counting_delay);
}

void Classifier::set_marks(Marks marks)
{
    if (std::exchange(parts_->marks_, marks) == marks)
        return;
    parts_->schedule(parts_->tunnel_job_, steering_delay);
    parts_->schedule(parts_->stack_job_, steering_delay);
}

const router::OtherRoutes &Classifier::other_routes() const
{
    return parts_->mirror_.routes();
}

void Classifier::set_links(std::map<InterfaceIndex, std::string> names)
{
    if (names == parts_->links_)
        return;
    parts_->links_ = std::move(names);
    parts_->links_changed_ = parts_->stack_links_changed_ = true;
    parts_->schedule(parts_->stack_job_, counting_delay);
    parts_->schedule(parts_->label_job_, counting_delay);
}

void Classifier::watch_label(Label label)
{
    if (parts_->labels_.try_emplace(label).second)
        parts_->schedule(parts_->label_job_, counting_delay);
}

void Classifier::forget_label(Label label)
{
    if (parts_->labels_.erase(label) != 0)
        parts_->schedule(parts_->label_job_, counting_delay);
}

bool Classifier::sample()
{
    if (parts_->tunnel_job_.table.is_empty() && parts_->stack_job_.table.is_empty() &&
        parts_->label_job_.table.is_empty())
        return true;
    const Privileged privileged(parts_->privileges_);
    const bool tunnels_read = parts_->collect_shares(parts_->tunnel_job_);
    // An older kernel cannot count stacks, and the prefixes' counts are good without them.
    parts_->collect_shares(parts_->stack_job_);
    return parts_->collect_labels() && tunnels_read;
}

std::uint64_t Classifier::tunnel_bytes(TunnelId tunnel) const
{
    const auto found = parts_->tunnels_.find(tunnel);
    return found == parts_->tunnels_.end() ? 0 : found->second.bytes;
}

std::uint64_t Classifier::label_bytes(Label label) const
{
    const auto found = parts_->labels_.find(label);
    return found == parts_->labels_.end() ? 0 : found->second;
}

std::vector<std::string> Classifier::problems() const
{
    std::vector<std::string> problems;
    if (const std::string &error = parts_->tunnel_job_.error; !error.empty())
        problems.push_back(
            fmt::format("Tunnels' traffic is neither measured nor steered by DSCP ({}). The kernel "
                        "needs the nf_tables module and policy routing.",
                        error));
    if (const std::string &error = parts_->label_job_.error; !error.empty())
        problems.push_back(fmt::format("Transit LSPs' traffic is not measured ({}). The kernel "
                                       "needs the nf_tables module with its netdev family.",
                                       error));
    if (const std::string &error = parts_->stack_job_.error; !error.empty())
        problems.push_back(fmt::format("Tunnels' rates leave out VPN, IPv6 and labelled traffic "
                                       "({}). The kernel needs nftables' egress hook, from 5.16.",
                                       error));
    if (parts_->mirror_.is_past_limit() && std::ranges::any_of(parts_->tunnels_, [](auto &entry) {
            return steers(entry.second.entrances);
        }))
        problems.push_back(fmt::format(
            "With more than {} routes, 'dscp' does not steer BGP routes. Give the tunnel their "
            "prefixes with 'route', or use 'color'.",
            RouteMirror::limit));
    return problems;
}

} // namespace frrte::traffic
