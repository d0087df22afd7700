// SPDX-License-Identifier: GPL-2.0-or-later
// Line and bar plots. Places are percentages, so that a plot has the width of any screen while its
// text keeps its size.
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

// `anchor` is start, middle or end. The offsets are in pixels.
std::string svg_text(double x, double y, int right, int down, std::string_view anchor,
                     std::string_view text, std::string_view kind = "")
{
    return fmt::format(
        R"(<text x="{:.2f}%" y="{:.2f}%" dx="{}" dy="{}" text-anchor="{}" class="{}">{}</text>)", x,
        y, right, down, anchor, kind, escaped(text));
}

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

// Maps values to places, with ticks at round numbers.
class Scale {
public:
    Scale(double low, double high, double from, double to)
        : low_(low), high_(high > low ? high : low + 1), from_(from), to_(to)
    {
        const double rough = (high_ - low_) / (to > from ? 10 : 6);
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

// Where the names of ticks stand on an axis of so many pixels.
class TickNames {
public:
    explicit TickNames(double width) : width_(width) {}

    bool takes(double percent, double size, double share_before)
    {
        const double start = percent / 100 * width_ - share_before * size;
        if (start < end_ + 8)
            return false;
        end_ = start + size;
        return true;
    }

private:
    double width_;
    double end_ = -HUGE_VAL;
};

std::string draw_axes(const LinePlot &plot, const Scale &x, const Scale &y)
{
    std::string svg;
    for (const double tick : y.ticks()) {
        svg += fmt::format(R"(<line x2="100%" y1="{0:.2f}%" y2="{0:.2f}%" stroke="{1}"/>)", y(tick),
                           tick == 0 ? "#8a94a3" : "#eceef2");
        svg += svg_text(0, y(tick), -6, 4, "end", format_value(tick, plot.y_axis));
    }
    // The style sheet shows the one set or the other.
    std::array sets{std::pair{"narrow", TickNames(220)}, std::pair{"wide", TickNames(600)}};
    for (const double tick : x.ticks()) {
        svg += fmt::format(
            R"(<line x1="{0:.2f}%" x2="{0:.2f}%" y1="100%" y2="101.5%" stroke="#8a94a3"/>)",
            x(tick));
        const std::string name = format_x(plot, tick);
        const double size = 7 * static_cast<double>(name.size());
        // A long name reaches inward from the ends of the axis.
        const double before =
            size < 30 || std::abs(x(tick) - 50) < 25 ? 0.5 : std::round(x(tick) / 100);
        for (auto &[kind, names] : sets)
            if (!name.empty() && names.takes(x(tick), size, before))
                svg += svg_text(x(tick), 100, 0, 19,
                                before == 0.5 ? "middle"
                                : before == 0 ? "start"
                                              : "end",
                                name, kind);
    }
    return svg + svg_text(50, 100, 0, 38, "middle", plot.x_label) +
           svg_text(0, 0, 0, -8, "start", plot.y_label);
}

std::string draw_dots(const Series &series, const char *colour, const LinePlot &plot,
                      const Scale &x, const Scale &y)
{
    std::string svg;
    for (const Point point : thinned(series.points))
        svg += fmt::format(R"(<circle cx="{:.2f}%" cy="{:.2f}%" r="4.5" fill="{}" stroke="#fff">)"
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
            outline = fmt::format("M{:.2f} {:.2f}", x(point.x), y(point.y));
        else if (is_stepped)
            outline += fmt::format("H{:.2f}V{:.2f}", x(point.x), y(point.y));
        else
            outline += fmt::format("L{:.2f} {:.2f}", x(point.x), y(point.y));
    }
    const char *stroke = series.style == Style::samples ? R"(stroke-width="0.8")"
                         : series.style == Style::limit ? R"(stroke-dasharray="5 3")"
                                                        : R"(stroke-width="2")";
    return fmt::format(R"(<svg viewBox="0 0 100 100" preserveAspectRatio="none">)"
                       R"(<path d="{}" fill="none" stroke="{}" stroke-linejoin="round" {}/></svg>)",
                       outline, colour, stroke);
}

std::string figure(std::string_view title, std::string_view legend, std::string_view kind,
                   double height, std::string_view svg)
{
    return fmt::format(
        R"(<figure><figcaption>{0}</figcaption><div class="legend">{1}</div>)"
        R"(<svg class="{2}" style="height:{3}px" role="img" aria-label="{0}">{4}</svg></figure>)",
        escaped(title), legend, kind, height, svg);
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
    const Scale x(std::isfinite(low.x) ? low.x : 0, high.x, 0, 100);
    const Scale y(low.y, high.y * 1.05, 100, 0);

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
    return figure(plot.title, legend, "plot", 340, svg);
}

std::string draw_bars(const BarPlot &plot)
{
    constexpr int row_height = 36;
    double highest = 0;
    for (const BarPlot::Bar &bar : plot.bars)
        highest = std::max(highest, bar.value);
    const Scale x(0, highest, 0, 100);

    std::string svg;
    int top = 0;
    for (const BarPlot::Bar &bar : plot.bars) {
        const double end = std::max(x(bar.value), 0.2);
        svg += svg_text(0, 0, 0, top + 16, "start", bar.label);
        svg += fmt::format(R"(<rect y="{}" width="{:.2f}%" height="12" rx="2" fill="{}"/>)",
                           top + 21, end, palette[0]);
        svg += svg_text(end, 0, 6, top + 31, "start", format_value(bar.value, plot.axis));
        top += row_height;
    }
    return figure(plot.title, "", "bars", top, svg);
}

} // namespace frrte::planner
