// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/report/report.h"

#include "planner/cli/console.h"
#include "planner/cli/files.h"
#include "planner/input/text.h"
#include "planner/report/markup.h"

#include <fmt/core.h>

namespace frrte::planner {
namespace {

constexpr std::string_view head = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
)";

constexpr std::string_view style_sheet =
#include "planner/report/style.inc"
    ;
constexpr std::string_view script =
#include "planner/report/script.inc"
    ;
constexpr std::string_view d3_zoom =
#include "planner/report/d3.inc"
    ;

// What was read stands in the open, and what was made of it unfolds.
std::string remarks_markup()
{
    std::string read;
    std::string others;
    std::size_t count = 0;
    for (const std::string &line : remarks())
        if (line.starts_with("read: ")) {
            read += fmt::format("Read {}. ", escaped(line.substr(line.find(' ') + 1)));
        } else {
            others += fmt::format("<li>{}</li>", escaped(line));
            ++count;
        }
    return fmt::format("<p>{}</p>\n", read) +
           (count == 0 ? ""
                       : fmt::format("<details><summary>Assumptions and warnings: "
                                     "{}</summary><ul>{}</ul></details>\n",
                                     count, others));
}

std::string table_markup(const Rows &rows, const std::vector<std::string> &keys,
                         std::string_view id)
{
    if (rows.empty())
        return "";
    std::vector<const char *> styles;
    for (std::size_t column = 0; column < rows.front().size(); ++column)
        styles.push_back(is_numeric_column(rows, column) ? R"( class="number")" : "");
    std::string html =
        id.empty()
            ? R"(<div class="row"><div class="card"><table><thead>)"
            : fmt::format(R"(<div class="row"><div class="card listing"><table id="{}"><thead>)",
                          id);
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

std::string selection_key(std::string_view kind, std::size_t id)
{
    return fmt::format("{}:{}", kind, id);
}

Report::Report(std::string_view title, std::string_view subtitle)
    : title_(escaped(title)),
      body_(fmt::format("<h1>{}</h1>\n<p>{}</p>\n{}", title_, escaped(subtitle), remarks_markup()))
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

void Report::add_table(const Rows &rows, const std::vector<std::string> &keys)
{
    body_ += table_markup(rows, keys, "");
}

std::size_t Report::add_count(std::size_t count, std::string_view noun)
{
    add_heading(counted(count, noun) +
                (count > most_rows ? fmt::format(", the first {} of them", most_rows) : ""));
    return std::min(count, most_rows);
}

void Report::add_listing(std::string_view id, const Rows &rows,
                         const std::vector<std::string> &keys)
{
    body_ += table_markup(rows, keys, id);
}

void Report::add_networks(const Network &network, const std::vector<NetworkView> &views,
                          const std::string &kind, nlohmann::json data)
{
    body_ += draw_networks(network, views);
    data_ = map_data(network.topology, views);
    data_[kind] = std::move(data);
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
<script id="library">
{}</script>
<script>
{}</script></body></html>
)",
                                 head, style_sheet, title_, body_, data,
                                 data_.empty() ? "" : d3_zoom, script));
}

} // namespace frrte::planner
