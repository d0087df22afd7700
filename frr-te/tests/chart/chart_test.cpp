// SPDX-License-Identifier: GPL-2.0-or-later
#include <fstream>
#include <sstream>

#include "chart/filter.h"
#include "chart/rate_meter.h"
#include "core/random.h"
#include "tests/suite.h"

namespace frrte::chart {
namespace {

using Numbers = std::vector<double>;

constexpr Bandwidth capacity = Bandwidth::mbps(100);

// The numbers on each line that has any, except in comments.
std::vector<Numbers> numbers_in(const std::filesystem::path &path)
{
    std::vector<Numbers> rows;
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);) {
        std::istringstream words(line);
        Numbers row;
        for (std::string word; !line.starts_with('#') && words >> word;)
            if (std::isdigit(word[0]) != 0)
                row.push_back(std::stod(word));
        if (!row.empty())
            rows.push_back(row);
    }
    return rows;
}

std::vector<Flood> feed(Filter &filter, Random &random, double share, double noise, int samples)
{
    std::vector<Flood> floods;
    for (int sample = 0; sample < samples; ++sample)
        if (const auto flood = filter.add(capacity * (share * (1 + noise * random.normal()))))
            floods.push_back(*flood);
    return floods;
}

TEST(ewma_reproduces_the_nist_example)
{
    const auto path = test::outside_data("charts/nist-ewma.txt");
    if (!path)
        return;
    ControlChart chart({.method = Method::ewma, .subgroup_size = 1, .lambda = 0.3}, 0);
    chart.assume(50, 2.0539);
    const auto rows = numbers_in(*path);
    ck_assert_uint_eq(rows.size(), 20);
    for (const Numbers &row : rows) {
        ck_assert(!chart.add(Numbers{row[1]}));
        ck_assert_double_eq_tol(chart.point(), row[2], 0.006);
    }
    ck_assert_double_eq_tol(chart.upper_limit(), 52.5884, 1e-3);
    ck_assert_double_eq_tol(chart.lower_limit(), 47.4115, 1e-3);
}

TEST(both_charts_reproduce_the_piston_rings)
{
    const auto samples_path = test::outside_data("charts/pistonrings.txt");
    const auto limits_path = test::outside_data("charts/pistonrings-limits.txt");
    if (!samples_path || !limits_path)
        return;
    std::vector<Numbers> subgroups(40);
    for (const Numbers &row : numbers_in(*samples_path))
        subgroups.at(static_cast<std::size_t>(row[1]) - 1).push_back(row[0]);
    const auto published = numbers_in(*limits_path);

    ControlChart xbar({.subgroup_size = 5, .run_rules = false}, 0);
    std::string beyond;
    for (std::size_t at = 0; at < subgroups.size(); ++at)
        if (xbar.add(subgroups[at]) && at >= 25)
            beyond += std::to_string(at + 1) + ' ';
    ck_assert_text_eq(beyond, "37 38 39 ");
    ck_assert_double_eq_tol(xbar.sigma(), published[0][0], 1e-8);
    ck_assert_double_eq_tol(xbar.centre(), published[1][0], 1e-5);
    ck_assert_double_eq_tol(xbar.lower_limit(), published[1][1], 1e-5);
    ck_assert_double_eq_tol(xbar.upper_limit(), published[1][2], 1e-5);

    ControlChart ewma({.method = Method::ewma, .subgroup_size = 5, .lambda = 0.2}, 0);
    ewma.assume(xbar.centre(), xbar.sigma());
    ewma.add(subgroups[0]);
    ck_assert_double_eq_tol(ewma.lower_limit(), published[4][2], 1e-5);
    ck_assert_double_eq_tol(ewma.upper_limit(), published[4][3], 1e-5);
    for (std::size_t at = 1; at < 25; ++at)
        ewma.add(subgroups[at]);
    ck_assert_double_eq_tol(ewma.lower_limit(), published[4][5], 1e-5);
    ck_assert_double_eq_tol(ewma.upper_limit(), published[4][6], 1e-5);
}

TEST(run_rules_see_a_shift_inside_the_limits)
{
    for (const bool run_rules : {false, true}) {
        ControlChart chart({.subgroup_size = 1, .run_rules = run_rules}, 0);
        chart.assume(10, 1);
        ck_assert(!chart.add(Numbers{7.5}));
        ck_assert(chart.add(Numbers{7.5}) == run_rules);
    }
}

TEST(a_step_costs_one_flood_and_a_burst_none)
{
    for (const Method method : {Method::xbar, Method::ewma}) {
        Random random(1);
        Filter filter({.method = method}, capacity);
        ck_assert_uint_eq(feed(filter, random, 0.2, 0.05, 200).size(), 1);
        ck_assert(feed(filter, random, 0.8, 0, 1).empty());
        ck_assert(feed(filter, random, 0.2, 0.05, 100).empty());
        for (const double level : {0.6, 0.3}) {
            const auto floods = feed(filter, random, level, 0.05, 12);
            ck_assert_uint_eq(floods.size(), 1);
            ck_assert_double_eq_tol(floods[0].value / capacity, level, 0.04);
            ck_assert_uint_le(feed(filter, random, level, 0.05, 200).size(), 1);
        }
    }
}

TEST(a_burst_of_two_samples_costs_no_flood_however_high)
{
    Random random(1);
    Filter filter({}, capacity);
    feed(filter, random, 0.2, 0.02, 200);
    ck_assert(feed(filter, random, 3, 0, 2).empty());
    ck_assert(feed(filter, random, 0.2, 0.02, 100).empty());
}

TEST(steps_and_crossings_of_the_congestion_level_are_flooded_within_eight_samples)
{
    for (const auto &[before, after] :
         {std::pair(0.3, 0.37), {0.3, 0.6}, {0.86, 0.94}, {0.94, 0.8}, {1.0, 1.5}, {1.5, 0.5}})
        for (int age = 20; age < 120; ++age) {
            Random random(age);
            Filter filter({}, capacity);
            feed(filter, random, before, 0.01, age);
            feed(filter, random, after, 0.01, 8);
            ck_assert_double_eq_tol(filter.flooded().value() / capacity, after, 0.03);
        }
}

TEST(a_noisy_tide_is_followed_within_the_floor_with_fewer_floods_than_a_threshold)
{
    const auto follow = [](Method method) {
        Random random(1);
        Filter filter({.method = method}, capacity);
        double error = 0;
        for (int sample = 0; sample < 5000; ++sample) {
            const double level = 0.45 + 0.25 * std::sin(sample / 100.0);
            feed(filter, random, level, 0.15, 1);
            error += std::abs(filter.flooded().value_or(Bandwidth()) / capacity - level);
        }
        return std::pair(filter.floods(), error);
    };
    const auto [floods, error] = follow(Method::xbar);
    ck_assert_uint_lt(floods, follow(Method::threshold).first);
    ck_assert_double_lt(error / 5000, Parameters().floor);
}

TEST(the_floor_hides_small_changes_but_not_congestion_or_drift)
{
    Random random(1);
    Filter filter({}, capacity);
    feed(filter, random, 0.85, 0, 200);
    ck_assert(feed(filter, random, 0.88, 0, 100).empty());
    ck_assert_uint_eq(feed(filter, random, 0.88, 0, 600).size(), 1);
    const auto floods = feed(filter, random, 0.91, 0, 20);
    ck_assert(floods.size() == 1 && floods[0].cause == Cause::congestion);
}

TEST(a_link_that_fills_while_the_chart_is_new_is_flooded_at_once)
{
    for (int idle_samples = 0; idle_samples < 12; ++idle_samples) {
        Random random(1);
        Filter filter({}, capacity);
        feed(filter, random, 0, 0, idle_samples);
        feed(filter, random, 0.5, 0, 1);
        feed(filter, random, 1, 0.005, 3);
        ck_assert(filter.flooded() > capacity * 0.9);
    }
}

TEST(a_step_among_a_link_s_first_samples_is_flooded_at_its_own_level)
{
    for (int idle = 0; idle < 8; ++idle) {
        Random random(idle + 1);
        Filter filter({}, capacity);
        feed(filter, random, 0, 0, idle);
        feed(filter, random, 0.25, 0, 1);
        feed(filter, random, 0.5, 0.15, 10);
        ck_assert_double_eq_tol(filter.flooded().value() / capacity, 0.5, 0.1);
    }
}

TEST(threshold_judges_averages_and_every_change_judges_nothing)
{
    Random random(1);
    Filter threshold({.method = Method::threshold}, capacity);
    feed(threshold, random, 0.5, 0, 4);
    ck_assert(feed(threshold, random, 0.8, 0, 1).empty());
    ck_assert(feed(threshold, random, 0.5, 0, 3).empty());
    ck_assert_uint_eq(feed(threshold, random, 0.61, 0, 4).size(), 1);
    Filter every({.method = Method::every_change}, capacity);
    ck_assert_uint_eq(feed(every, random, 0.5, 0.01, 50).size(), 50);
}

TEST(a_counter_reset_gives_no_rate)
{
    RateMeter meter;
    ck_assert(!meter.read(1000, Time(1s)));
    ck_assert(meter.read(3000, Time(3s)) == Bandwidth::kbps(8));
    ck_assert(!meter.read(10, Time(4s)));
    ck_assert(meter.read(510, Time(5s)) == Bandwidth::kbps(4));
}

} // namespace
} // namespace frrte::chart
