// SPDX-License-Identifier: GPL-2.0-or-later
// Decides which samples of a rate are worth telling the network (RFC 7471, sections 5 to 7).
//
// A control chart watches the samples. Its signal is a suspicion only: the filter then finds the
// sample at which the level changed, waits until it has measured the new level, for two subgroups
// at most, and floods that. So a step costs one flood, and a burst or a false alarm costs none.
// A change that is no clear step is left to a DriftWatch, which floods it once it has lasted.
#pragma once

#include "chart/control_chart.h"
#include "chart/drift_watch.h"
#include "core/bandwidth.h"

#include <vector>

namespace frrte::chart {

enum class Cause { first, change, correction, congestion, drift, forced };

constexpr Names<Cause, 6> cause_names{{
    {Cause::first, "first"},
    {Cause::change, "change"},
    {Cause::correction, "correction"}, // more samples gave a better value for the same level
    {Cause::congestion, "congestion"}, // the congestion threshold was crossed, up or down
    {Cause::drift, "drift"},           // the load has moved away, by no clear step
    {Cause::forced, "forced"},
}};

enum class Phase { measuring, learning, watching };

constexpr Names<Phase, 3> phase_names{{
    {Phase::measuring, "measuring"}, // a new level: at the start, or after a signal
    {Phase::learning, "learning"},
    {Phase::watching, "watching"},
}};

struct Flood {
    Bandwidth value;
    Cause cause;
};

struct Limits {
    Bandwidth lower;
    Bandwidth centre;
    Bandwidth upper;
};

class Filter {
public:
    // `capacity` is what the shares in the parameters refer to.
    explicit Filter(const Parameters &parameters = {}, Bandwidth capacity = {});

    // Keeps the counts and the flooded value. Other parameters than before start a new chart.
    void configure(const Parameters &parameters, Bandwidth capacity);

    // Call it once a sampling period, also when nothing has changed.
    std::optional<Flood> add(Bandwidth sample);

    // Floods `value` whatever the chart says, as after an admission failure.
    Flood force(Bandwidth value);

    const Parameters &parameters() const { return parameters_; }
    Phase phase() const;
    // Nothing for every-change, and until the first level is measured.
    std::optional<Limits> limits() const;
    // The last value that was let through.
    std::optional<Bandwidth> flooded() const { return flooded_; }
    std::uint64_t floods() const { return floods_; }
    // Samples that differed from the flooded value and were held back.
    std::uint64_t suppressed() const { return suppressed_; }

private:
    std::optional<Flood> apply_threshold();
    std::optional<Flood> apply_chart();
    std::optional<Flood> measure_first_level();
    std::optional<Flood> examine_signal();
    std::optional<Flood> detect_sudden_congestion();
    std::optional<Flood> detect_congestion_crossing();
    std::optional<Flood> follow_drift() const;
    std::optional<Flood> refresh_old_value() const;
    std::optional<Flood> adopt_level(std::size_t samples, Cause cause);

    std::span<const double> last(std::size_t count) const;
    std::size_t samples_since_change() const;
    bool is_measured(std::span<const double> samples) const;
    bool differs_from_centre(std::span<const double> samples) const;
    bool has_ended(std::span<const double> changed) const;
    bool is_clear_step(double level) const;
    double cautious_sigma() const;
    double share(double fraction) const { return capacity_.as_double() * fraction; }
    void forget_level();
    void record(const Flood &flood);

    Parameters parameters_;
    Bandwidth capacity_;
    ControlChart chart_;
    DriftWatch drift_;
    std::vector<double> history_; // the newest samples of the present level, oldest first
    unsigned ungrouped_ = 0;      // of those, how many wait for their subgroup to fill
    bool signalled_ = false;
    std::optional<Bandwidth> flooded_;
    std::uint64_t samples_since_flood_ = 0;
    std::uint64_t floods_ = 0;
    std::uint64_t suppressed_ = 0;
};

} // namespace frrte::chart
