// SPDX-License-Identifier: GPL-2.0-or-later
// Line and bar plots.
#include "planner/report/markup.h"

#include <fmt/core.h>

#include <cmath>

namespace frrte::planner {
namespace {

using Point = Series::Point;
using Style = Series::Style;

// After Okabe and Ito, so that colour-blind readers can tell them apart.
constexpr std::array<const char *, most_series> palette{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                        "#e69f00", "#56b4e9", "#1c2430", "#7a5195",
                                                        "#8c6d31", "#999933", "#882255"};
constexpr const char *sample_colour = "#b9c0cb";

constexpr double plot_width = 1100;
constexpr double height = 340;
constexpr double left = 70;
constexpr double right = plot_width - 24;
constexpr double top = 12;
constexpr double bottom = height - 44;

std::string format_value(double value, Axis axis)
{
    if (axis == Axis::bandwidth)
        return to_short_string(Bandwidth::rounded(value));
    if (axis == Axis::share)
        return format_value(100 * value, Axis::number) + '%';
    // Three digits, and never an exponent.
    const double magnitude = value == 0 ? 2 : std::floor(std::log10(std::abs(value)));
    std::string text =
        fmt::format("{:.{}f}", value, static_cast<int>(std::clamp(2 - magnitude, 0.0, 9.0)));
    if (text.find('.') != std::string::npos)
        text.erase(text.find_last_not_of('0') + 1);
    return text.ends_with('.') ? text.substr(0, text.size() - 1) : text;
}

// Empty between and beyond the named points.
std::string format_x(const LinePlot &plot, double x)
{
    if (plot.x_names.empty())
        return format_value(x, Axis::number);
    const bool is_named = x == std::floor(x) && x < static_cast<double>(plot.x_names.size());
    return is_named ? plot.x_names[static_cast<std::size_t>(x)].substr(0, 32) : "";
}

// Maps values to pixels, with ticks at round numbers.
class Scale {
public:
    Scale(double low, double high, double from, double to)
        : low_(low), high_(high > low ? high : low + 1), from_(from), to_(to)
    {
        const double rough = (high_ - low_) / (std::abs(to - from) > 500 ? 10 : 6);
        const double decade = std::pow(10, std::floor(std::log10(rough)));
        step_ = decade * (rough <= decade       ? 1
                          : rough <= 2 * decade ? 2
                          : rough <= 5 * decade ? 5
                                                : 10);
    }

    double operator()(double value) const
    {
        return from_ + (value - low_) / (high_ - low_) * (to_ - from_);
    }

    std::vector<double> ticks() const
    {
        std::vector<double> ticks;
        const double first = std::ceil(low_ / step_);
        for (int tick = 0; tick <= 10 && (first + tick) * step_ <= high_ + step_ / 1000; ++tick)
            ticks.push_back((first + tick) * step_);
        return ticks;
    }

private:
    double low_;
    double high_;
    double from_;
    double to_;
    double step_;
};

// The lowest and the highest point of each stretch, in their order.
std::vector<Point> thinned(const std::vector<Point> &points)
{
    constexpr std::size_t stretches = 2000;
    if (points.size() <= 2 * stretches)
        return points;
    std::vector<Point> kept;
    const std::size_t size = points.size() / stretches + 1;
    for (std::size_t start = 0; start < points.size(); start += size) {
        const auto stretch =
            std::span(points).subspan(start, std::min(size, points.size() - start));
        const auto [low, high] = std::minmax_element(stretch.begin(), stretch.end(),
                                                     [](Point a, Point b) { return a.y < b.y; });
        kept.push_back(*std::min(low, high));
        kept.push_back(*std::max(low, high));
    }
    kept.push_back(points.back());
    return kept;
}

std::string draw_axes(const LinePlot &plot, const Scale &x, const Scale &y)
{
    std::string svg;
    for (const double tick : y.ticks()) {
        svg += fmt::format(R"(<path d="M{} {:.1f}H{}" stroke="{}"/>)", left, y(tick), right,
                           tick == 0 ? "#8a94a3" : "#eceef2");
        svg += svg_text(left - 8, y(tick) + 4, "end", format_value(tick, plot.y_axis));
    }
    double taken = -HUGE_VAL;
    for (const double tick : x.ticks()) {
        svg += fmt::format(R"(<path d="M{:.1f} {}v4" stroke="#8a94a3"/>)", x(tick), bottom);
        const std::string name = format_x(plot, tick);
        const double half = 3.6 * static_cast<double>(name.size());
        const double middle = std::clamp(x(tick), half, plot_width - half);
        if (middle - half > taken + 8) {
            svg += svg_text(middle, bottom + 18, "middle", name);
            taken = middle + half;
        }
    }
    svg += svg_text((left + right) / 2, height - 6, "middle", plot.x_label);
    return svg + fmt::format(R"svg(<g transform="rotate(-90)">{}</g>)svg",
                             svg_text(-(top + bottom) / 2, 12, "middle", plot.y_label));
}

std::string draw_dots(const Series &series, const char *colour, const LinePlot &plot,
                      const Scale &x, const Scale &y)
{
    std::string svg;
    for (const Point point : thinned(series.points))
        svg += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="4.5" fill="{}" stroke="#fff">)"
                           "<title>{}: {}, {}</title></circle>",
                           x(point.x), y(point.y), colour, escaped(series.name),
                           escaped(format_x(plot, point.x)), format_value(point.y, plot.y_axis));
    return svg;
}

std::string draw_line(const Series &series, const char *colour, const Scale &x, const Scale &y)
{
    const bool is_stepped = series.style == Style::steps || series.style == Style::limit;
    std::string outline;
    for (const Point point : thinned(series.points)) {
        if (outline.empty())
            outline = fmt::format("M{:.1f} {:.1f}", x(point.x), y(point.y));
        else if (is_stepped)
            outline += fmt::format("H{:.1f}V{:.1f}", x(point.x), y(point.y));
        else
            outline += fmt::format("L{:.1f} {:.1f}", x(point.x), y(point.y));
    }
    const char *stroke = series.style == Style::samples ? R"(stroke-width="0.8")"
                         : series.style == Style::limit ? R"(stroke-dasharray="5 3")"
                                                        : R"(stroke-width="2")";
    return fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-linejoin="round" {}/>)",
                       outline, colour, stroke);
}

std::string figure(std::string_view title, std::string_view legend, double svg_width,
                   double svg_height, std::string_view svg)
{
    return fmt::format(
        R"(<figure><figcaption>{0}</figcaption><div class="legend">{1}</div>)"
        R"(<svg viewBox="0 0 {2} {3}" role="img" aria-label="{0}">{4}</svg></figure>)",
        escaped(title), legend, svg_width, svg_height, svg);
}

} // namespace

std::string draw_plot(const LinePlot &plot)
{
    Point low{HUGE_VAL, 0};
    Point high{-HUGE_VAL, 0};
    for (const Series &series : plot.series)
        for (const Point point : series.points) {
            low = {std::min(low.x, point.x), std::min(low.y, point.y)};
            high = {std::max(high.x, point.x), std::max(high.y, point.y)};
        }
    const Scale x(std::isfinite(low.x) ? low.x : 0, high.x, left, right);
    const Scale y(low.y, high.y * 1.05, bottom, top);

    std::string svg = draw_axes(plot, x, y);
    std::string legend;
    std::size_t colours = 0;
    const char *colour = sample_colour;
    const Series *previous = nullptr;
    for (const Series &series : plot.series) {
        if (series.points.empty())
            continue;
        if (!previous || previous->name != series.name) {
            colour = series.style == Style::samples ? sample_colour
                                                    : palette.at(colours++ % palette.size());
            legend += fmt::format(R"(<span><i style="background:{}"></i>{}</span>)", colour,
                                  escaped(series.name));
        }
        svg += series.style == Style::dots ? draw_dots(series, colour, plot, x, y)
                                           : draw_line(series, colour, x, y);
        previous = &series;
    }
    return figure(plot.title, legend, plot_width, height, svg);
}

std::string draw_bars(const BarPlot &plot)
{
    constexpr double bars_width = 530;
    constexpr double row_height = 26;
    constexpr double letter_width = 7;
    double highest = 0;
    std::size_t longest_label = 0;
    for (const BarPlot::Bar &bar : plot.bars) {
        highest = std::max(highest, bar.value);
        longest_label = std::max(longest_label, bar.label.size());
    }
    const double start = std::min(12 + letter_width * static_cast<double>(longest_label), 300.0);
    const Scale x(0, highest, start, bars_width - 70);

    std::string svg;
    double y = 8;
    for (const BarPlot::Bar &bar : plot.bars) {
        const double end = x(std::max(bar.value, 0.0));
        svg += svg_text(start - 8, y + 13, "end", bar.label);
        svg += fmt::format(R"(<rect x="{}" y="{}" width="{:.1f}" height="18" rx="2" fill="{}"/>)",
                           start, y, std::max(end - start, 1.0), palette[0]);
        svg += svg_text(end + 6, y + 13, "start", format_value(bar.value, plot.axis));
        y += row_height;
    }
    return figure(plot.title, "", bars_width, y, svg);
}

} // namespace frrte::planner
