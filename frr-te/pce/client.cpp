// SPDX-License-Identifier: GPL-2.0-or-later
#include "pce/client.h"

#include <fmt/core.h>

#include "core/table.h"
#include "tunnel/leg.h"

namespace frrte::pce {
namespace {

using tunnel::Event;

constexpr Duration promise_time = 1min;
// Until then, a report of another path may have crossed our update.
constexpr Duration confirming_time = 5s;

} // namespace

Client::~Client()
{
    for (auto &[id, lsp] : lsps_)
        ledger_.replace(lsp.placement, {});
    for (Promise &promise : promises_)
        ledger_.replace(promise.placement, {});
}

void Client::connect(Streams &streams, std::uint8_t session_id, Time now)
{
    session_.emplace(streams, address_, session_id, now);
    is_synchronized_ = false;
    requests_.clear();
    to_answer_.clear();
    for (const auto &[id, lsp] : lsps_)
        stale_.insert(id);
}

void Client::receive(ByteView bytes, Time now)
{
    for (Message &message : session_->receive(bytes, now)) {
        for (Request &request : message.requests) {
            if (message.type == Type::request)
                take(std::move(request));
            else if (requests_.erase(request.id) > 0)
                to_answer_.erase(request.id);
        }
        for (Report &report : message.reports)
            take(std::move(report), now);
    }
}

void Client::take(Request request)
{
    if (!request.error && request.setup_type != by_segment_routing)
        request.error = errors::unsupported_setup;
    if (!request.error && !request.wish.destination.is_set())
        request.error = errors::no_end_points;
    if (request.error)
        return session_->post(error_message(*request.error, &request));
    const std::uint32_t id = request.id;
    to_answer_.insert(id);
    requests_[id] = {std::move(request)};
}

void Client::take(Report report, Time now)
{
    const std::uint32_t id = report.id;
    if (id == 0) {
        for (const std::uint32_t gone : std::set(stale_))
            forget(gone);
        is_synchronized_ = true;
        return;
    }
    if ((report.flags & removed) != 0)
        return forget(id);

    const auto promise = std::ranges::find_if(promises_, [&](const Promise &given) {
        return given.placement.labels == report.labels &&
               given.wish.destination == report.wish.destination;
    });
    if (promise != promises_.end()) {
        ledger_.replace(promise->placement, {});
        promises_.erase(promise);
    }
    const auto [entry, is_new] = lsps_.try_emplace(id);
    Lsp &lsp = entry->second;
    lsp.learnt_at = is_new ? now : lsp.learnt_at;
    // Only the first report need have the name.
    if (report.name.empty())
        report.name = lsp.report.name;
    const bool is_stale = stale_.erase(id) > 0;
    lsp.has_grown |= !is_new && !is_stale && report.wish.bandwidth > lsp.report.wish.bandwidth;
    lsp.wants_shortcut |= !is_new && !is_stale && report.wish != lsp.report.wish;
    lsp.report = std::move(report);
    if (is_stale || lsp.report.labels == lsp.placement.labels || lsp.confirm_by <= now)
        lsp.confirm_by = never;
    if (lsp.confirm_by != never)
        return;
    // At once, as requests that follow must find its bandwidth taken.
    adopt(lsp);
    enqueue(id);
}

void Client::adopt(Lsp &lsp)
{
    const Report &report = lsp.report;
    const auto asked = query(report.wish);
    const bool is_in_use = report.is_labelled && (report.flags & (delegated | operational)) != 0;
    ledger_.replace(lsp.placement, asked && is_in_use ? ledger_.follow(*asked, report.labels)
                                                      : Placement{report.labels});
}

void Client::forget(std::uint32_t id)
{
    if (auto known = lsps_.extract(id))
        ledger_.replace(known.mapped().placement, {});
    stale_.erase(id);
    troubled_.erase(id);
}

// A session speaks for its own router, by whichever of that router's addresses.
std::optional<Query> Client::query(const Wish &wish) const
{
    auto head = ledger_.topology().find_owner(wish.source);
    if (!head)
        head = ledger_.topology().find_owner(address_);
    return head ? std::optional(
                      Query{*head, wish, session_->is_up() ? session_->peer().max_depth : 0U})
                : std::nullopt;
}

void Client::enqueue(std::uint32_t id, bool is_urgent)
{
    if (!std::exchange(lsps_.at(id).is_queued, true))
        is_urgent ? to_review_.push_front(id) : to_review_.push_back(id);
}

void Client::review_all(Time gained_at)
{
    to_review_.clear();
    for (auto &[id, lsp] : lsps_) {
        lsp.is_queued = false;
        lsp.wants_shortcut |= lsp.learnt_at < gained_at;
        enqueue(id, !context_.view.resolve(lsp.placement.links));
    }
    retry();
}

void Client::retry()
{
    for (const std::uint32_t id : troubled_)
        enqueue(id);
    for (const auto &[id, waiting] : requests_)
        to_answer_.insert(id);
}

bool Client::has_work() const
{
    return session_->is_up() && (!to_answer_.empty() || (is_synchronized_ && !to_review_.empty()));
}

Time Client::next_deadline() const
{
    return std::min({session_->ending().empty() ? session_->next_deadline() : never,
                     has_work() ? session_->free_at() : never,
                     promises_.empty() ? never : promises_.front().until,
                     unconfirmed_.empty() ? never : unconfirmed_.front().first});
}

void Client::advance(Time now)
{
    for (; !promises_.empty() && promises_.front().until <= now; promises_.pop_front())
        ledger_.replace(promises_.front().placement, {});
    for (; !unconfirmed_.empty() && unconfirmed_.front().first <= now; unconfirmed_.pop_front()) {
        if (const auto found = lsps_.find(unconfirmed_.front().second);
            found != lsps_.end() && found->second.confirm_by <= now) {
            found->second.confirm_by = never;
            adopt(found->second);
            enqueue(found->first);
        }
    }
    if (has_work() && session_->free_at() <= now) {
        if (!to_answer_.empty()) {
            answer(to_answer_.extract(to_answer_.begin()).value(), now);
        } else {
            const auto found = lsps_.find(to_review_.front());
            to_review_.pop_front();
            if (found != lsps_.end() && std::exchange(found->second.is_queued, false))
                review(found->second, now);
        }
    }
    session_->advance(now);
}

// FRR's client never asks again after NO-PATH, nor delegates what it has asked for. So a client
// that keeps state is left to wait, until there is a path or it delegates the LSP.
void Client::answer(std::uint32_t id, Time now)
{
    auto &[request, problem] = requests_.at(id);
    // One that keeps none asks again for what it has.
    if (const auto old = std::ranges::find(promises_, request.wish, &Promise::wish);
        !is_synchronized_ && old != promises_.end()) {
        ledger_.replace(old->placement, {});
        promises_.erase(old);
    }
    const auto asked = query(request.wish);
    const Found found = asked ? ledger_.find(*asked, {})
                              : Found{.reason = "its head-end is not in the TE database"};
    const std::string name = "to " + to_string(request.wish.destination);
    std::map<MetricType, std::uint64_t> metrics;
    if (found.reason.empty()) {
        ledger_.replace(
            promises_.emplace_back(Promise{request.wish, {}, now + promise_time}).placement,
            found.placement);
        record(Event::up, name, problem.empty() ? "requested" : "there is a path now", {},
               found.path, now);
        for (const MetricType type : request.wanted_metrics)
            metrics[type] = ledger_.measure(found, type);
    } else {
        if (std::exchange(problem, found.reason).empty())
            record(Event::fail, name, "requested; " + found.reason, {}, {}, now);
        if (is_synchronized_ && session_->peer().takes_updates)
            return;
    }
    session_->post(reply_message(request, found.segments, metrics));
    requests_.erase(id);
}

void Client::review(Lsp &lsp, Time now)
{
    const Report &report = lsp.report;
    const auto asked = query(report.wish);
    if (!asked)
        return;
    if ((report.flags & delegated) == 0 || !report.is_labelled || !session_->peer().takes_updates)
        return adopt(lsp);

    // Node SIDs follow the IGP round a link that is gone, so the labels may still serve.
    const Placement before = lsp.placement;
    std::string trigger;
    auto path = context_.view.resolve(lsp.placement.links);
    if (!path)
        trigger =
            fmt::format("link {} has failed", context_.view.name_failed_link(lsp.placement.links));
    if (!path || path->empty() || !lsp.placement.is_pinned) {
        ledger_.replace(lsp.placement, ledger_.follow(*asked, lsp.placement.labels));
        path = context_.view.resolve(lsp.placement.links).value_or(Path{});
    }
    const std::string advice = ledger_.reason_to_leave(*path);
    const std::string fault = path->empty()    ? "it has no path"
                              : advice.empty() ? ledger_.fault_of(*asked, *path)
                                               : "";
    const bool lacks_room = (lsp.has_grown || !lsp.problem.empty()) && ledger_.is_overbooked(*path);
    for (const std::string &cause :
         {advice, fault, std::string(lacks_room ? "its path lacks room" : "")})
        trigger = trigger.empty() ? cause : trigger;

    Found found;
    if (!trigger.empty() || lsp.wants_shortcut)
        found = ledger_.find(*asked, lsp.placement);
    lsp.wants_shortcut = lsp.has_grown = false;
    if (trigger.empty() && !found.segments.empty() &&
        ledger_.is_shorter(*asked, found.path, *path)) {
        trigger = "a shorter path is open";
    } else if (trigger.empty()) {
        found = lsp.placement.is_pinned ? ledger_.pin(*asked, *path) : Found{lsp.placement};
        trigger = "its labels no longer keep it on its path";
        if (!found.reason.empty())
            found = ledger_.find(*asked, lsp.placement);
    }

    if (lsp.problem.empty() && !found.reason.empty())
        record(fault.empty() ? Event::stay : Event::down, report.name,
               trigger + "; " + found.reason, before, {}, now);
    lsp.problem = found.reason;
    if (lsp.problem.empty())
        troubled_.erase(report.id);
    else
        troubled_.insert(report.id);
    if (!found.segments.empty() &&
        (found.placement.links != before.links || found.placement.labels != before.labels))
        record(before.labels.empty() ? Event::up : Event::move, report.name, trigger, before,
               found.path, now);
    if (found.reason.empty() || !fault.empty())
        update(lsp, found, now);
}

// Without segments, it withdraws the path.
void Client::update(Lsp &lsp, const Found &found, Time now)
{
    const bool has_other_labels = found.placement.labels != lsp.placement.labels;

    ledger_.replace(lsp.placement, found.placement);
    if (!has_other_labels)
        return;
    last_update_ = last_update_ % (UINT32_MAX - 1) + 1;
    session_->post(update_message(last_update_, lsp.report.id, found.segments));
    // FRR's client does not report that a path is withdrawn.
    lsp.confirm_by = found.segments.empty() ? never : now + confirming_time;
    if (lsp.confirm_by != never)
        unconfirmed_.emplace_back(lsp.confirm_by, lsp.report.id);
}

void Client::record(Event event, const std::string &name, std::string trigger,
                    const Placement &before, const Path &after, Time now)
{
    context_.history.record({now,
                             event,
                             to_string(address_) + ' ' + printable(name),
                             std::move(trigger),
                             {tunnel::routers_on(before.links)},
                             tunnel::loaded_path(ledger_.topology(), after)});
}

} // namespace frrte::pce
