// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/report/report.h"

#include "planner/cli/files.h"
#include "planner/input/text.h"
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

// In thousandths, and rounded so that an overloaded link stays one.
nlohmann::json loads_json(const std::vector<double> &utilization)
{
    nlohmann::json loads;
    for (const double share : utilization)
        loads.push_back(std::max(std::lround(1000 * share), share > overloaded_above ? 1001L : 0));
    return loads;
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
    data_["details"][key] = {{"title", details.title},   {"lines", details.lines},
                             {"rows", details.rows},     {"keys", details.keys},
                             {"marked", details.marked}, {"compared", details.compared}};
    if (!details.failed.empty())
        data_["details"][key]["failed"] = details.failed;
    if (!details.utilization.empty())
        data_["details"][key]["loads"] = loads_json(details.utilization);
}

void Report::add_networks(const Network &network, const std::vector<NetworkView> &views,
                          const std::vector<std::string> &times)
{
    body_ += draw_networks(network, views);
    data_.update(map_rules());
    data_["times"] = times;
    for (std::size_t at = 0; at < views.size(); ++at)
        for (const std::vector<double> &frame : views[at].frames)
            data_["frames"][at].push_back(loads_json(frame));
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
    // Nothing in it can end the script element round it.
    const std::string data = replaced(
        data_.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace), "<", "\\u003c");
    write_file(path, fmt::format(R"({}<style>
{}</style><title>{}</title></head>
<body><main>
{}</main>
<script type="application/json" id="data">{}</script>
<script>
{}</script></body></html>
)",
                                 head, style_sheet, title_, body_, data, script));
}

} // namespace frrte::planner
