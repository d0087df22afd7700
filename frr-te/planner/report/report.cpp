// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/report/report.h"

#include "planner/cli/files.h"
#include "planner/report/markup.h"

#include <fmt/core.h>

#include <cmath>

namespace frrte::planner {
namespace {

constexpr std::string_view head = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
)";

constexpr std::string_view style_sheet =
#include "planner/report/report.css.inc"
    ;
constexpr std::string_view script =
#include "planner/report/report.js.inc"
    ;

// Nothing in it can end the script element round it.
std::string script_value(const std::string &text)
{
    std::string quoted = "\"";
    for (const char character : printable(text))
        if (std::string_view("<>&\"\\").find(character) == std::string_view::npos)
            quoted += character;
        else
            quoted += fmt::format("\\u{:04x}", int{character});
    return quoted + '"';
}

std::string script_value(LinkId link)
{
    return std::to_string(link);
}

// In thousandths, and rounded so that an overloaded link stays one.
std::string script_value(double utilization)
{
    return std::to_string(
        std::max(std::lround(1000 * utilization), utilization > overloaded_above ? 1001L : 0));
}

template <typename Item>
std::string script_value(const std::vector<Item> &items)
{
    std::string list;
    for (const Item &item : items)
        list += (list.empty() ? "" : ",") + script_value(item);
    return '[' + list + ']';
}

std::string table_markup(const Rows &rows, const std::vector<std::string> &keys,
                         std::string_view kind)
{
    if (rows.empty())
        return "";
    std::vector<const char *> styles;
    for (std::size_t column = 0; column < rows.front().size(); ++column)
        styles.push_back(is_numeric_column(rows, column) ? R"( class="number")" : "");
    std::string html = fmt::format(R"(<div class="row"><div class="{}"><table><thead>)", kind);
    for (std::size_t at = 0; at < rows.size(); ++at) {
        html += at > 0 && at <= keys.size()
                    ? fmt::format(R"(<tr data-key="{}">)", escaped(keys[at - 1]))
                    : "<tr>";
        for (std::size_t column = 0; column < std::min(rows[at].size(), styles.size()); ++column)
            html += fmt::format("<{0}{1}>{2}</{0}>", at == 0 ? "th" : "td", styles[column],
                                escaped(rows[at][column]));
        html += at == 0 ? "</tr></thead><tbody>\n" : "</tr>\n";
    }
    return html + "</tbody></table></div></div>\n";
}

} // namespace

std::string escaped(std::string_view text)
{
    std::string markup;
    for (const char character : printable(text)) {
        if (std::string_view("<>&\"'").find(character) == std::string_view::npos)
            markup += character;
        else
            markup += fmt::format("&#{};", int{character});
    }
    return markup;
}

std::string svg_text(double x, double y, std::string_view anchor, std::string_view text)
{
    return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                       escaped(text));
}

std::string link_key(LinkId link)
{
    return fmt::format("link:{}", link);
}

std::string router_key(NodeId router)
{
    return fmt::format("router:{}", router);
}

Report::Report(std::string_view title, std::string_view subtitle)
    : title_(escaped(title)),
      body_(fmt::format("<h1>{}</h1>\n<p>{}</p>\n", title_, escaped(subtitle)))
{
}

void Report::add_heading(std::string_view text)
{
    body_ += fmt::format("<h2>{}</h2>\n", escaped(text));
}

void Report::add_figures(const std::vector<Figure> &figures)
{
    body_ += R"(<div class="row figures">)";
    for (const Figure &figure : figures)
        body_ += fmt::format(R"(<div class="card"><span>{}</span><b>{}</b><span>{}</span></div>)",
                             escaped(figure.label), escaped(figure.value), escaped(figure.note));
    body_ += "</div>\n";
}

void Report::add_table(const Rows &rows)
{
    body_ += table_markup(rows, {}, "card");
}

void Report::add_listing(const Rows &rows, const std::vector<std::string> &keys)
{
    body_ += table_markup(rows, keys, "card listing");
}

void Report::add_details(const std::string &key, const Details &details)
{
    details_ += fmt::format(R"({}{}:{{"title":{})", details_.empty() ? "" : ",\n",
                            script_value(key), script_value(details.title));
    const auto add = [&](std::string_view name, const auto &items) {
        if (!items.empty())
            details_ += fmt::format(R"(,"{}":{})", name, script_value(items));
    };
    add("lines", details.lines);
    add("rows", details.rows);
    add("keys", details.keys);
    add("marked", details.marked);
    add("compared", details.compared);
    add("failed", details.failed);
    add("loads", details.utilization);
    details_ += '}';
}

void Report::add_networks(const Network &network, const std::vector<NetworkView> &views,
                          const std::vector<std::string> &times)
{
    body_ += draw_networks(network, views);
    std::string frames;
    for (const NetworkView &view : views)
        frames += (frames.empty() ? "" : ",") + script_value(view.frames);
    playback_ = fmt::format(R"("times":{},"frames":[{}])", script_value(times), frames);
}

void Report::add_plot(const LinePlot &plot)
{
    body_ += fmt::format("<div class=\"row\">{}</div>\n", draw_plot(plot));
}

void Report::add_bars(const std::vector<BarPlot> &plots)
{
    body_ += R"(<div class="row">)";
    for (const BarPlot &plot : plots)
        body_ += draw_bars(plot);
    body_ += "</div>\n";
}

void Report::write(const std::string &path) const
{
    write_file(path, fmt::format(R"({}<style>
{}</style><title>{}</title></head>
<body><main>
{}</main>
<script type="application/json" id="data">{{{},{},"details":{{{}}}}}</script>
<script>
{}</script></body></html>
)",
                                 head, style_sheet, title_, body_, map_rules(), playback_, details_,
                                 script));
}

} // namespace frrte::planner
