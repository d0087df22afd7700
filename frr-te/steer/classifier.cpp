// SPDX-License-Identifier: GPL-2.0-or-later
#include "steer/classifier.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace frrte::steer {
namespace {

using fib::Entrance;

// How long changes are collected. Only steering affects where packets go.
constexpr Duration steering_delay = 20ms;
constexpr Duration counting_delay = 500ms;
constexpr Duration stack_delay = 50ms; // after a move, the new labels count nothing until then
constexpr Duration retry_delay = 5s;

bool steers(const std::vector<Entrance> &entrances)
{
    return std::ranges::any_of(entrances, [](const Entrance &way) { return way.dscp.has_value(); });
}

template <typename Way>
void share_equally(std::map<Way, Shares> &ways)
{
    for (auto &[way, shares] : ways)
        for (Share &share : shares)
            share.fraction /= static_cast<double>(shares.size());
}

} // namespace

Classifier::Classifier(Clock &clock, Log &log, Filters &filters, const RouteMirror &mirror)
    : log_(log), filters_(filters),
      mirror_(mirror), prefixes_{Family::ip, {clock, [this] { update(prefixes_); }}},
      stacks_{Family::egress, {clock, [this] { update(stacks_); }}},
      arrivals_{Family::netdev, {clock, [this] { update(arrivals_); }}}
{
}

void Classifier::start()
{
    if (std::exchange(started_, true))
        return;
    for (Table *table : {&prefixes_, &stacks_, &arrivals_})
        schedule(*table, Duration::zero());
}

void Classifier::stop()
{
    started_ = false;
    tunnels_.clear();
    labels_.clear();
    for (Table *table : {&prefixes_, &stacks_, &arrivals_}) {
        table->timer.stop();
        update(*table);
    }
}

void Classifier::set_marks(Marks marks)
{
    if (std::exchange(marks_, marks) == marks)
        return;
    schedule(prefixes_, steering_delay);
    schedule(stacks_, steering_delay);
}

void Classifier::set_links(fib::LinkNames names)
{
    if (std::exchange(links_, std::move(names)) == links_)
        return;
    schedule(stacks_, counting_delay);
    schedule(arrivals_, counting_delay);
}

void Classifier::other_routes_changed()
{
    schedule(prefixes_, counting_delay);
}

void Classifier::restore()
{
    for (Table *table : {&prefixes_, &stacks_, &arrivals_})
        if (!table->elements.empty() && table->is_sound && !filters_.is_intact(table->family))
            schedule(*table, Duration::zero());
}

void Classifier::count_tunnel(TunnelId tunnel, Intake intake)
{
    Tunnel &known = tunnels_[tunnel];
    if (known.entrances != intake.entrances)
        schedule(prefixes_, steers(known.entrances) || steers(intake.entrances) ? steering_delay
                                                                                : counting_delay);
    known.entrances = std::move(intake.entrances);

    std::set<Element> stacks;
    for (const rsvp::Forwarding &stack : intake.stacks)
        stacks.insert(element_for(stack.interface, stack.labels, intake.shares_stacks));
    if (std::exchange(known.stacks, std::move(stacks)) != known.stacks)
        schedule(stacks_, stack_delay);
}

void Classifier::forget_tunnel(TunnelId tunnel)
{
    count_tunnel(tunnel, {});
    tunnels_.erase(tunnel);
}

void Classifier::count_label(Label label)
{
    if (labels_.try_emplace(label).second)
        schedule(arrivals_, counting_delay);
}

void Classifier::forget_label(Label label)
{
    if (labels_.erase(label) != 0)
        schedule(arrivals_, counting_delay);
}

bool Classifier::sample()
{
    const bool has_prefixes = collect(prefixes_);
    // An older kernel cannot count stacks, and the prefixes' counts are good without them.
    collect(stacks_);
    return collect(arrivals_) && has_prefixes;
}

Count Classifier::tunnel_count(TunnelId tunnel) const
{
    const auto found = tunnels_.find(tunnel);
    return found == tunnels_.end() ? Count{} : found->second.count;
}

std::uint64_t Classifier::label_bytes(Label label) const
{
    const auto found = labels_.find(label);
    return found == labels_.end() ? 0 : found->second;
}

void Classifier::schedule(Table &table, Duration delay) const
{
    if (started_)
        table.timer.start_within(delay);
}

Classifier::Elements Classifier::wanted_prefixes() const
{
    std::map<Entrance, Shares> by_entrance;
    for (const auto &[id, tunnel] : tunnels_)
        for (const Entrance &entrance : tunnel.entrances)
            by_entrance[entrance].push_back({id});
    share_equally(by_entrance);

    Elements wanted;
    std::map<std::optional<fib::Dscp>, std::map<Prefix, Shares>> tables{{std::nullopt, {}}};
    ColorShares colors;
    for (auto &[entrance, shares] : by_entrance) {
        if (entrance.color != 0)
            colors[{entrance.prefix.address, entrance.color}] = std::move(shares);

        else if (entrance.is_ipv4_route())
            tables[entrance.dscp][entrance.prefix] = std::move(shares);
    }
    for (const auto &[dscp, own] : tables) {
        // A code point's table has its own copy of each route that follows the tunnel.
        OtherRoutes longer;
        if (dscp)
            for (const auto &[prefix, route] : mirror_.routes())
                longer.emplace_hint(longer.end(), prefix, OtherRoute{.yields = true});
        for (auto &[prefix, shares] : attribute(own, dscp ? longer : mirror_.routes(), colors)) {
            Element element = element_for(Entrance{prefix, dscp});
            element.set.is_exception = shares.empty();
            wanted[element] = std::move(shares);
        }
    }
    return wanted;
}

Classifier::Elements Classifier::wanted_stacks() const
{
    Elements wanted;
    for (const auto &[id, tunnel] : tunnels_)
        for (const Element &stack : tunnel.stacks)
            if (links_.contains(stack.set.link))
                wanted[stack].push_back({id});
    share_equally(wanted);
    return wanted;
}

Classifier::Elements Classifier::wanted_labels() const
{
    Elements wanted;
    for (const auto &[label, bytes] : labels_)
        wanted.try_emplace(wanted.end(), element_for(label));
    return wanted;
}

Options Classifier::options_of(const Table &table) const
{
    if (table.family == Family::ip)
        return {marks_, !stacks_.elements.empty()};
    if (table.family == Family::netdev)
        return {.links = links_};
    Options options{marks_};
    for (const auto &[stack, shares] : table.elements)
        options.links.insert(*links_.find(stack.set.link));
    return options;
}

void Classifier::update(Table &table)
{
    collect(table);
    const bool was_empty = table.elements.empty();
    table.elements = table.family == Family::ip       ? wanted_prefixes()
                     : table.family == Family::egress ? wanted_stacks()
                                                      : wanted_labels();
    // The prefixes' packets must be marked before the first stack counts.
    if (&table == &stacks_ && was_empty != table.elements.empty())
        update(prefixes_);

    std::vector<Element> elements;
    elements.reserve(table.elements.size());
    for (const auto &[element, shares] : table.elements)
        elements.push_back(element);
    const std::string before = std::exchange(table.error, {});
    try {
        filters_.update(table.family, elements, options_of(table));
        table.is_sound = true;
    } catch (const std::runtime_error &error) {
        // A router with nothing to steer or count has no use for nftables, and may lack it.
        if ((table.is_sound = elements.empty()))
            return;
        if ((table.error = error.what()) != before)
            log_.note(Topic::warning, "Cannot steer or count traffic: {}", table.error);
        schedule(table, retry_delay);
    }
}

// A table that cannot be read has been flushed by someone else.
bool Classifier::collect(Table &table)
{
    if (table.elements.empty() || !table.is_sound)
        return table.is_sound;
    try {
        filters_.collect(table.family, [&](const Element &element, Count count) {
            if (const auto label = labels_.find(label_of(element));
                &table == &arrivals_ && label != labels_.end())
                label->second += count.bytes;
            for (const Share share : table.elements.at(element)) {
                const auto part_of = [&](std::uint64_t all) {
                    return std::llround(share.fraction * static_cast<double>(all));
                };
                if (const auto tunnel = tunnels_.find(share.tunnel); tunnel != tunnels_.end()) {
                    tunnel->second.count.bytes += part_of(count.bytes);
                    tunnel->second.count.packets += part_of(count.packets);
                }
            }
        });
    } catch (const std::runtime_error &) {
        table.is_sound = false;
        schedule(table, Duration::zero());
    }
    return table.is_sound;
}

std::vector<std::string> Classifier::problems() const
{
    std::vector<std::string> problems;
    if (const std::string &error = prefixes_.error; !error.empty())
        problems.push_back(
            fmt::format("Tunnels' traffic is neither measured nor steered by DSCP ({}). The kernel "
                        "needs the nf_tables module and policy routing.",
                        error));
    if (const std::string &error = arrivals_.error; !error.empty())
        problems.push_back(fmt::format("Transit LSPs' traffic is not measured ({}). The kernel "
                                       "needs the nf_tables module with its netdev family.",
                                       error));
    if (const std::string &error = stacks_.error; !error.empty())
        problems.push_back(fmt::format("Tunnels' rates leave out VPN, IPv6 and labelled traffic "
                                       "({}). The kernel needs nftables' egress hook, from 5.16.",
                                       error));
    if (mirror_.is_past_limit() &&
        std::ranges::any_of(tunnels_, [](auto &entry) { return steers(entry.second.entrances); }))
        problems.push_back(fmt::format(
            "With more than {} routes, 'dscp' does not steer BGP routes. Give the tunnel their "
            "prefixes with 'route', or use 'color'.",
            RouteMirror::limit));
    return problems;
}

} // namespace frrte::steer
