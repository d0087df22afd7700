// SPDX-License-Identifier: GPL-2.0-or-later
#include "chart/filter.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace frrte::chart {
namespace {

using Samples = std::span<const double>;

constexpr std::size_t history_subgroups = 16;

// The fewest samples that make a level and not a burst.
constexpr std::size_t shortest_level = 3;

// The filter picks the most striking of many windows, so chance alone gets it further than it
// gets one subgroup.
constexpr double selection_sigmas = 1.25;

// A step is flooded unproven only if it is this many times the usual jump between samples.
constexpr double clear_step_jitters = 4;

double count(Samples samples)
{
    return static_cast<double>(samples.size());
}

double mean(Samples samples)
{
    return std::accumulate(samples.begin(), samples.end(), 0.0) / count(samples);
}

double deviation(Samples samples)
{
    const double centre = mean(samples);
    double squares = 0;
    for (const double sample : samples)
        squares += (sample - centre) * (sample - centre);
    return std::sqrt(squares / std::max(1.0, count(samples) - 1));
}

Parameters within_range(Parameters parameters)
{
    parameters.subgroup_size = std::clamp(parameters.subgroup_size, 1U, max_subgroup_size);
    parameters.learning_subgroups = std::max(parameters.learning_subgroups, 1U);
    return parameters;
}

} // namespace

Filter::Filter(const Parameters &parameters, Bandwidth capacity)
    : parameters_(within_range(parameters)), capacity_(capacity),
      chart_(parameters_, share(parameters_.floor))
{
}

void Filter::configure(const Parameters &parameters, Bandwidth capacity)
{
    capacity_ = capacity;
    if (within_range(parameters) != parameters_) {
        parameters_ = within_range(parameters);
        forget_level();
    }
    chart_.set_floor(share(parameters_.floor));
}

std::optional<Flood> Filter::add(Bandwidth sample)
{
    if (history_.size() == history_subgroups * parameters_.subgroup_size)
        history_.erase(history_.begin());
    history_.push_back(sample.as_double());
    ungrouped_ = (ungrouped_ + 1) % parameters_.subgroup_size;
    ++samples_since_flood_;

    std::optional<Flood> flood;
    if (parameters_.method == Method::every_change)
        flood = Flood{sample, Cause::change};
    else if (parameters_.method == Method::threshold)
        flood = apply_threshold();
    else
        flood = apply_chart();

    if (!flood || flood->value == flooded_) {
        suppressed_ += sample != flooded_ ? 1 : 0;
        return std::nullopt;
    }
    if (!flooded_)
        flood->cause = Cause::first;
    record(*flood);
    return flood;
}

Flood Filter::force(Bandwidth value)
{
    // Samples from before would only argue for the value that has just proved wrong.
    forget_level();
    const Flood flood{value, Cause::forced};
    record(flood);
    return flood;
}

Phase Filter::phase() const
{
    if (parameters_.method == Method::threshold || parameters_.method == Method::every_change)
        return flooded_ ? Phase::watching : Phase::measuring;
    if (signalled_ || !chart_.has_limits())
        return Phase::measuring;
    return chart_.is_learning() ? Phase::learning : Phase::watching;
}

std::optional<Limits> Filter::limits() const
{
    if (parameters_.method == Method::threshold && flooded_) {
        const Bandwidth margin = capacity_ * parameters_.threshold;
        return Limits{(*flooded_ - margin).at_least_zero(), *flooded_, *flooded_ + margin};
    }
    if (!chart_.has_limits())
        return std::nullopt;
    return Limits{Bandwidth::rounded(chart_.lower_limit()).at_least_zero(),
                  Bandwidth::rounded(chart_.centre()), Bandwidth::rounded(chart_.upper_limit())};
}

std::optional<Flood> Filter::apply_threshold()
{
    if (ungrouped_ != 0)
        return std::nullopt;
    const double level = mean(last(parameters_.subgroup_size));
    if (flooded_ && std::abs(level - flooded_->as_double()) < share(parameters_.threshold))
        return std::nullopt;
    return Flood{Bandwidth::rounded(level), Cause::change};
}

std::optional<Flood> Filter::apply_chart()
{
    drift_.add(history_.back(), flooded_.value_or(Bandwidth()).as_double(),
               share(parameters_.floor));
    if (const auto flood = detect_sudden_congestion())
        return flood;
    if (!chart_.has_limits())
        return measure_first_level();

    const bool has_new_point = ungrouped_ == 0;
    if (has_new_point && !signalled_) {
        // A subgroup under suspicion must not shape the limits by which it is examined.
        ControlChart next = chart_;
        signalled_ = next.add(last(parameters_.subgroup_size));
        if (!signalled_ || !chart_.is_learning())
            chart_ = next;
    }
    if (signalled_)
        if (const auto flood = examine_signal())
            return flood;
    if (const auto flood = follow_drift())
        return flood;
    if (signalled_ || !has_new_point)
        return std::nullopt;
    if (const auto flood = detect_congestion_crossing())
        return flood;
    return refresh_old_value();
}

std::optional<Flood> Filter::measure_first_level()
{
    if (history_.size() < parameters_.subgroup_size || !is_measured(history_))
        return std::nullopt;
    // Traffic comes just after its link does, and a mean across that step would teach wide limits.
    const Samples later = last(std::min(history_.size(), shortest_level));
    const double doubt = parameters_.sigmas * deviation(later) / std::sqrt(count(later));
    if (!flooded_ && std::abs(history_.front() - mean(later)) > share(parameters_.floor) + doubt) {
        history_.erase(history_.begin());
        return std::nullopt;
    }
    return adopt_level(history_.size(), Cause::change);
}

std::optional<Flood> Filter::examine_signal()
{
    // The sample in which the change fell is part old level and part new.
    const Samples changed = last(samples_since_change());
    const Samples level = changed.subspan(1);
    if (level.size() >= shortest_level - 1 && !is_measured(level))
        return std::nullopt;
    if (level.size() < shortest_level - 1 && differs_from_centre(last(1)))
        return std::nullopt;

    signalled_ = false;
    if (level.size() >= shortest_level - 1 && differs_from_centre(level) && !has_ended(level))
        return adopt_level(level.size(), Cause::change);
    // A false alarm: the limits were too tight.
    if (chart_.is_learning())
        chart_.add(last(parameters_.subgroup_size));
    return std::nullopt;
}

std::optional<Flood> Filter::detect_sudden_congestion()
{
    const double threshold = share(parameters_.congestion);
    if (threshold <= 0 || history_.size() < shortest_level ||
        flooded_.value_or(Bandwidth()).as_double() >= threshold)
        return std::nullopt;
    const Samples recent = last(shortest_level);
    const double lowest = *std::min_element(recent.begin(), recent.end());
    if (lowest < threshold)
        return std::nullopt;
    // A full link's rate is flat, which tells it from noise even when the limits are of no use.
    const bool is_flat = deviation(recent) <= share(parameters_.floor) / 2;
    const bool is_beyond_noise =
        chart_.has_limits() && lowest - chart_.centre() > parameters_.sigmas * cautious_sigma();
    if (!is_flat && !is_beyond_noise)
        return std::nullopt;
    return adopt_level(shortest_level - 1, Cause::congestion);
}

// For a level that creeps over the threshold, or back, inside the limits.
std::optional<Flood> Filter::detect_congestion_crossing()
{
    const double threshold = share(parameters_.congestion);
    if (threshold <= 0 || !flooded_)
        return std::nullopt;
    const bool was_congested = flooded_->as_double() >= threshold;
    const double relief = threshold - share(parameters_.floor) / 2;
    const auto is_across = [&](double level) {
        return was_congested ? level < relief : level >= threshold;
    };
    if (std::ranges::none_of(
            last(std::min<std::size_t>(history_.size(), parameters_.subgroup_size)), is_across))
        return std::nullopt;
    for (std::size_t size = std::max<std::size_t>(parameters_.subgroup_size, shortest_level);
         size <= history_.size(); size *= 2) {
        const Samples window = last(size);
        const double doubt = (parameters_.sigmas + selection_sigmas) *
                             std::max(cautious_sigma(), deviation(window)) /
                             std::sqrt(count(window));
        if (is_across(mean(window) + (was_congested ? doubt : -doubt)))
            return adopt_level(size, Cause::congestion);
    }
    return std::nullopt;
}

std::optional<Flood> Filter::follow_drift() const
{
    const double floor = share(parameters_.floor);
    const auto is_off_by = [&](double level, double least) {
        return std::abs(level - flooded_.value_or(Bandwidth()).as_double()) > least;
    };
    if (const auto quick = drift_.quick(floor); quick && history_.size() >= shortest_level) {
        // An average trails a step.
        const auto [lowest, highest] = std::ranges::minmax(last(shortest_level));
        const bool trails = *quick < lowest || *quick > highest;
        if (const double level = trails ? mean(last(shortest_level - 1)) : *quick;
            is_off_by(level, floor))
            return Flood{Bandwidth::rounded(level), Cause::drift};
    }
    // A level is first flooded from a few samples. On a noisy link, learning shows it to be off.
    if (const auto slow = drift_.slow(floor);
        slow && !signalled_ && is_off_by(*slow, chart_.is_learning() ? floor / 2 : floor))
        return Flood{Bandwidth::rounded(*slow), Cause::correction};
    return std::nullopt;
}

std::optional<Flood> Filter::refresh_old_value() const
{
    if (parameters_.longest_interval == 0 || samples_since_flood_ < parameters_.longest_interval ||
        !flooded_)
        return std::nullopt;
    // It looks again only when the history is all new.
    const std::uint64_t overdue = samples_since_flood_ - parameters_.longest_interval;
    if (overdue / parameters_.subgroup_size % history_subgroups != 0)
        return std::nullopt;
    const double level = mean(history_);
    const double noise = deviation(history_);
    const double doubt = parameters_.sigmas * noise / std::sqrt(count(history_));
    const double tolerance = std::min(share(parameters_.floor) / 3, 2 * noise) + doubt;
    if (std::abs(level - flooded_->as_double()) <= tolerance)
        return std::nullopt;
    return Flood{Bandwidth::rounded(level), Cause::drift};
}

// Starts a new chart from the last samples, and floods their mean if that is urgent.
std::optional<Flood> Filter::adopt_level(std::size_t samples, Cause cause)
{
    const Samples kept = last(samples);
    std::vector<double> level(kept.begin(), kept.end());
    forget_level();
    history_ = std::move(level);
    const std::size_t size = parameters_.subgroup_size;
    for (std::size_t first = 0; first + size <= samples; first += size)
        chart_.add(Samples(history_).subspan(first, size));
    ungrouped_ = static_cast<unsigned>(samples % size);

    const double value = mean(history_);
    drift_.restart(value, count(history_));
    if (cause != Cause::congestion && !is_clear_step(value))
        return std::nullopt;
    return Flood{Bandwidth::rounded(value), cause};
}

Samples Filter::last(std::size_t count) const
{
    return Samples(history_).last(count);
}

// The likeliest start of a shift away from the centre.
std::size_t Filter::samples_since_change() const
{
    std::size_t likeliest = 1;
    double best_score = 0;
    double sum = 0;
    for (std::size_t size = 1; size <= history_.size(); ++size) {
        sum += history_[history_.size() - size] - chart_.centre();
        const double score = sum * sum / static_cast<double>(size);
        if (score > best_score) {
            best_score = score;
            likeliest = size;
        }
    }
    return likeliest;
}

bool Filter::is_measured(Samples samples) const
{
    if (samples.size() + 1 >= 2 * std::size_t{parameters_.subgroup_size})
        return true;
    return samples.size() >= shortest_level && deviation(samples) <= share(parameters_.floor) / 4;
}

bool Filter::differs_from_centre(Samples samples) const
{
    const double distance = std::abs(mean(samples) - chart_.centre());
    const double standard_error =
        cautious_sigma() * std::sqrt(1 / count(samples) + 1.0 / chart_.learned_samples());
    return distance > share(parameters_.floor) &&
           distance > (parameters_.sigmas + selection_sigmas) * standard_error;
}

// Of a burst, whose samples would pass for a lower level if the quiet ones after it were added.
bool Filter::has_ended(Samples changed) const
{
    const double lately = mean(changed.last(changed.size() / 2)) - chart_.centre();
    return lately / (mean(changed) - chart_.centre()) < 0.25;
}

bool Filter::is_clear_step(double level) const
{
    if (!flooded_)
        return true;
    const double before = flooded_->as_double();
    const double threshold = share(parameters_.congestion);
    const double floor = share(parameters_.floor);
    const bool crosses = (level >= threshold) != (before >= threshold);
    return std::abs(level - before) >
           (crosses ? floor / 2 : std::max(floor, clear_step_jitters * drift_.jitter()));
}

// Sigma from a few samples is often too low. This widens it much as Student's t does.
double Filter::cautious_sigma() const
{
    return chart_.sigma() * (1 + 3.0 / chart_.learned_samples());
}

void Filter::forget_level()
{
    chart_ = ControlChart(parameters_, share(parameters_.floor));
    history_.clear();
    ungrouped_ = 0;
    signalled_ = false;
}

void Filter::record(const Flood &flood)
{
    flooded_ = flood.value;
    samples_since_flood_ = 0;
    drift_.spend_credit();
    ++floods_;
}

} // namespace frrte::chart
