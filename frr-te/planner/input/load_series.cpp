// SPDX-License-Identifier: GPL-2.0-or-later
// The load of one link over time: one value a line, or one column of a table.
#include "planner/cli/console.h"
#include "planner/input/columns.h"
#include "planner/input/counters.h"
#include "planner/input/quantity.h"
#include "planner/input/times.h"
#include "planner/input/traffic.h"

#include <fmt/core.h>

#include <cmath>

namespace frrte::planner {
namespace {

using RowList = std::vector<const Row *>;

bool holds_number(const Row &row)
{
    return !row.is_comment && std::any_of(row.cells.begin(), row.cells.end(), is_quantity);
}

// A measurement that failed, and not a row of headings.
bool is_gap_row(const Row &row)
{
    const auto is_no_name = [](const std::string &cell) {
        return is_gap(cell) || is_date_or_clock(cell);
    };
    return !row.is_comment && !row.cells.back().empty() &&
           (is_date_or_clock(row.cells[0]) || std::ranges::all_of(row.cells, is_no_name));
}

// What a spreadsheet or a report puts under the samples.
bool is_summary(const Row *row)
{
    return !is_quantity(row->cell(0)) &&
           parse_heading(row->cell(0))
               .has({"average", "avg", "mean", "median", "max", "maximum", "min", "minimum", "peak",
                     "percentile", "95th", "p95"});
}

std::size_t leading_digits(std::string_view text)
{
    return std::min(text.find_first_not_of("0123456789"), text.size());
}

// As times and sample numbers do: up, and by steps of about the same size.
bool counts_up(const RowList &rows, std::size_t column)
{
    std::optional<double> previous;
    double shortest = HUGE_VAL;
    double longest = 0;
    for (const Row *row : rows) {
        const auto value = parse_plain_number(replaced(row->cell(column), ",", "."));
        if (!value || (previous && *value <= *previous))
            return false;
        if (previous) {
            shortest = std::min(shortest, *value - *previous);
            longest = std::max(longest, *value - *previous);
        }
        previous = value;
    }
    return rows.size() > 1 && longest <= 10 * shortest;
}

class SeriesTable {
public:
    SeriesTable(const TextFile &file, const InputSettings &settings, char delimiter)
        : file_(file), settings_(settings), table_(read_table(file, delimiter))
    {
        auto first = std::find_if(table_.rows.begin(), table_.rows.end(), holds_number);
        if (first == table_.rows.end())
            return;
        // Between blanks, a title such as "Load on 1 March" holds a number too.
        const std::size_t width = table_.rows[table_.rows.size() / 2].cells.size();
        const auto is_title = [&](const Row &row) {
            return !holds_number(row) || (row.cells.size() != width && !is_digit(row.cells[0][0]));
        };
        first = std::find_if_not(first, table_.rows.end(), is_title);
        while (first != table_.rows.begin() && is_gap_row(first[-1]))
            --first;
        if (first != table_.rows.begin() && first != table_.rows.end() &&
            first[-1].cells.size() >= first->cells.size() &&
            (!first[-1].is_comment || first[-1].cells.size() == first->cells.size()))
            headings_ = &first[-1];
        if (first != table_.rows.end())
            rows_ = data_rows(file, table_, headings_, &*first);
        SkippedLines summaries(file, "row that sums the others up", "rows that sum the others up");
        for (; !rows_.empty() && is_summary(rows_.back()); rows_.pop_back())
            summaries.add(rows_.back()->line);
        summaries.report();
    }

    // "1200,5" may be one number, and "3,1200" a time and a load.
    bool is_one_column_with_commas() const
    {
        if (table_.delimiter != ',' || headings_ || rows_.empty() || !settings_.column.empty())
            return false;
        bool has_whole_number = false;
        bool has_padded_part = false;
        bool has_only_short_parts = true;
        for (const Row *row : rows_) {
            std::string joined = row->cells[0];
            for (const std::string &part : std::span(row->cells).subspan(1)) {
                joined.append(",").append(part);
                has_padded_part |= leading_digits(part) > 1 && part[0] == '0';
                has_only_short_parts &= leading_digits(part) <= 3;
            }
            if (!is_quantity(joined))
                return false;
            has_whole_number |= row->cells.size() == 1;
        }
        if (settings_.decimal_mark == DecimalMark::comma || has_padded_part)
            return true;
        return !counts_up(rows_, 0) && (has_whole_number || has_only_short_parts);
    }

    LoadSeries read() const
    {
        if (rows_.empty())
            file_.refuse(0, "no load values: expected one rate a line, or a table of rates");
        Columns columns(file_, headings_ ? *headings_ : Row{0, std::vector<std::string>(width())},
                        Subject::traffic, settings_);
        const std::size_t column =
            settings_.column.empty() ? detect_column(columns) : named_column();
        columns.assign(column, Role::bandwidth);
        Readings readings = read_column(column, take_times(columns), columns.take(Role::unit));
        put_in_order(readings);
        Heading heading = columns.heading(column);
        // A comment may state the unit, but its other brackets are no concern of ours.
        if (headings_ && headings_->is_comment && !heading.amount)
            heading.remark.clear();
        LoadSeries series = to_rates(readings, heading, file_, settings_);
        if (headings_ && !columns.unused().empty() && settings_.column.empty())
            columns.report();
        return series;
    }

private:
    std::size_t width() const
    {
        std::size_t widest = 0;
        for (const Row *row : rows_)
            widest = std::max(widest, row->cells.size());
        return headings_ ? headings_->cells.size() : widest;
    }

    std::vector<std::size_t> take_times(Columns &columns) const
    {
        std::vector<std::size_t> times;
        for (std::size_t column = 0; column < columns.size(); ++column)
            if (is_date_or_clock(rows_[0]->cell(column)) && times.size() < 2 &&
                (times.empty() || rows_[0]->cell(times[0]).find(':') == npos)) {
                columns.assign(column, Role::time);
                times.push_back(column);
            }
        if (const auto named = times.empty() ? columns.take(Role::time) : std::nullopt)
            times.push_back(*named);
        // Unix times, which no load is as steady as.
        const auto first = parse_plain_number(rows_[0]->cell(0));
        if (times.empty() && !headings_ && width() > 1 && first > 1e9 && counts_up(rows_, 0))
            times.push_back(0);
        return times;
    }

    Readings read_column(std::size_t column, const std::vector<std::size_t> &times,
                         std::optional<std::size_t> unit) const
    {
        Readings readings{NumberReader(file_, settings_, table_.delimiter == ';')};
        SkippedLines gaps(file_, "row without a value", "rows without a value");
        for (const Row *row : rows_) {
            if (is_gap(row->cell(column))) {
                gaps.add(row->line);
                continue;
            }
            readings.numbers.observe(row->cell(column));
            Readings::Entry &entry = readings.entries.emplace_back();
            entry = {row->line, std::string(row->cell(column))};
            if (unit)
                entry.value.append(" ").append(row->cell(*unit));
            for (const std::size_t time : times)
                entry.time.append(entry.time.empty() ? "" : " ").append(row->cell(time));
        }
        if (readings.entries.empty())
            file_.refuse(rows_[0]->line, "this column has no values");
        gaps.report();
        return readings;
    }

    void put_in_order(Readings &readings) const
    {
        std::vector<std::string> times;
        times.reserve(readings.entries.size());
        for (const Readings::Entry &entry : readings.entries)
            times.push_back(entry.time);
        const auto seconds = seconds_of(times);
        if (!seconds)
            return;
        for (std::size_t at = 0; at < times.size(); ++at)
            readings.entries[at].seconds = (*seconds)[at];
        if (std::ranges::is_sorted(*seconds, std::greater<>()) &&
            seconds->front() > seconds->back())
            std::ranges::reverse(readings.entries);
        const auto repeat = std::ranges::adjacent_find(readings.entries, std::greater_equal<>(),
                                                       &Readings::Entry::seconds);
        if (repeat != readings.entries.end())
            warn(fmt::format("{}: the time {} is not after the one before; if the file has several "
                             "links, give one at a time",
                             file_.where(repeat[1].line), cited(repeat[1].time)));
    }

    std::size_t named_column() const
    {
        const std::string wanted = lower_case(settings_.column);
        for (std::size_t column = 0; headings_ && column < headings_->cells.size(); ++column)
            if (lower_case(headings_->cells[column]) == wanted ||
                parse_heading(headings_->cells[column]).key == wanted)
                return column;
        for (std::size_t column = 0; column < rows_[0]->cells.size(); ++column)
            if (wanted == std::to_string(column + 1))
                return column;
        file_.refuse(headings_ ? headings_->line : rows_[0]->line,
                     fmt::format("there is no column {}", cited(settings_.column)));
    }

    // The first row alone may have a gap, which must not leave the choice to another column.
    bool holds_rates(std::size_t column) const
    {
        const auto holds_rate = [&](const Row *row) { return is_quantity(row->cell(column)); };
        const auto is_blank = [&](const Row *row) { return is_gap(row->cell(column)); };
        const auto rates = std::ranges::count_if(rows_, holds_rate);
        return holds_rate(rows_[0]) ||
               (rates > 0 &&
                2 * rates >= std::ssize(rows_) - std::ranges::count_if(rows_, is_blank));
    }

    std::size_t detect_column(Columns &columns) const
    {
        const Row &first = *rows_[0];
        const std::vector<std::size_t> times = columns.candidates(Role::time);
        const bool is_lone =
            std::ranges::all_of(rows_, [](const Row *row) { return row->cells.size() == 1; });
        std::vector<std::size_t> candidates;
        for (std::size_t column = 0; column < width(); ++column) {
            // A lone column under "Sample" or "Time series" may well hold the load.
            const bool is_clock =
                std::ranges::count(times, column) > 0 && (!is_lone || counts_up(rows_, column));
            if (!is_clock && holds_rates(column))
                candidates.push_back(column);
        }
        if (candidates.size() > 1 && counts_up(rows_, candidates[0]) &&
            !columns.heading(candidates[0]).amount)
            candidates.erase(candidates.begin());
        if (!headings_)
            refuse_wider_rows();
        if (candidates.size() == 1)
            return candidates[0];
        // Only a plain name is a choice: "in (Mbps)" and "out (Mbps)" are both loads.
        for (const std::size_t named : columns.candidates(Role::bandwidth))
            if (const std::string &key = columns.heading(named).key;
                is_one_of(key, {"bandwidth", "bw", "rate", "load", "traffic", "utilized", "demand",
                                "volume", "value"}) &&
                std::ranges::count_if(candidates, [&](std::size_t other) {
                    return columns.heading(other).key.starts_with(key);
                }) == 1)
                return named;
        if (candidates.empty())
            file_.refuse(first.line, "no column holds rates, such as 2500000 or 2.5M");
        file_.refuse(first.line, fmt::format("{} columns could be the load; choose one with "
                                             "--column NAME or --column NUMBER{}",
                                             candidates.size(),
                                             table_.delimiter == ',' && !headings_
                                                 ? ", or give --decimal comma if it is one number"
                                                 : ""));
    }

    void refuse_wider_rows() const
    {
        const auto first =
            std::ranges::find_if(rows_, [](const Row *row) { return holds_number(*row); });
        for (const Row *row : rows_)
            if (first != rows_.end() && row->cells.size() > (*first)->cells.size())
                file_.refuse(row->line, "more cells than in the first row; choose a column with "
                                        "--column NUMBER");
    }

    const TextFile &file_;
    const InputSettings &settings_;
    Table table_;
    const Row *headings_ = nullptr;
    RowList rows_;
};

} // namespace

LoadSeries read_load_series(const std::string &path, const InputSettings &settings)
{
    const Progress progress("Reading " + base_name(path));
    const TextFile file = read_text_file(path, settings);
    const SeriesTable table(file, settings, detect_delimiter(file.text));
    LoadSeries series = table.is_one_column_with_commas()
                            ? SeriesTable(file, settings, undelimited).read()
                            : table.read();
    const auto [lowest, highest] = std::ranges::minmax(series.samples);
    say_read(path, fmt::format("{}, from {} to {}", counted(series.samples.size(), "sample"),
                               to_short_string(lowest), to_short_string(highest)));
    return series;
}

} // namespace frrte::planner
