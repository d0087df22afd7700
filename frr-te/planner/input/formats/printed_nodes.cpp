// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/formats/printed_nodes.h"

#include "planner/input/quantity.h"

#include <fmt/core.h>

#include <charconv>

namespace frrte::planner {
namespace {

struct IndentedLine {
    std::string_view text;
    std::optional<std::size_t> indent; // a pager's prompt hides it
};

IndentedLine without_indent(std::string_view line)
{
    constexpr std::size_t tab = 8;
    std::string_view text = trimmed(line);
    const std::string_view margin = line.substr(0, text.data() - line.data());
    const std::string_view prompt_end = text.starts_with("--More--")   ? "More--"
                                        : text.starts_with("---(more") ? ")---"
                                                                       : "";
    if (prompt_end.empty() || text.find(prompt_end) == npos)
        return {text, margin.size() + (tab - 1) * std::ranges::count(margin, '\t')};
    text.remove_prefix(text.find(prompt_end) + prompt_end.size());
    return {text.substr(std::min(text.find_first_not_of(" \b"), text.size()))};
}

// "R1#show version" or "user@paris> ".
bool is_prompt(std::string_view text)
{
    const std::size_t sign = text.find_first_of("#> ");
    return sign != npos && sign > 0 && text[sign] != ' ';
}

class NodeCollector {
public:
    NodeCollector(const TextFile &file, std::string_view node_start, std::string_view link_start)
        : file_(file), node_start_(node_start), link_start_(link_start)
    {
    }

    void add(std::size_t number, const IndentedLine &line)
    {
        const std::string lower = lower_case(line.text);
        PrintedBlock::Line own{number, std::string(line.text)};
        if (lower.starts_with(node_start_)) {
            nodes_.push_back({{file_, std::move(own)}});
            is_in_node_ = true;
            node_indent_ = line.indent.value_or(0);
            link_indent_.reset();
            open(nodes_.back().block, node_indent_);
        } else if (!is_in_node_ || is_prompt(line.text)) {
            is_in_node_ = false;
        } else if (lower.starts_with(link_start_) && agrees(link_indent_, line.indent)) {
            open(nodes_.back().links.emplace_back(file_, std::move(own)), link_indent_.value_or(0));
        } else if (block_) {
            add_to_block(std::move(own), line.indent);
        }
    }

    std::vector<PrintedNode> take() { return std::move(nodes_); }

private:
    // The first line of a kind shows how far in the others stand.
    static bool agrees(std::optional<std::size_t> &usual, std::optional<std::size_t> indent)
    {
        usual = usual ? usual : indent;
        return !indent || indent == usual;
    }

    void open(PrintedBlock &block, std::size_t indent)
    {
        block_ = &block;
        block_indent_ = indent;
        line_indent_.reset();
    }

    void add_to_block(PrintedBlock::Line line, std::optional<std::size_t> indent)
    {
        const std::size_t least = line_indent_.value_or(block_indent_);
        if (indent && indent < least) {
            // At the margin, it is a log message or what a narrow terminal has wrapped.
            if (indent > node_indent_)
                block_ = nullptr;
        } else if (agrees(line_indent_, indent)) {
            block_->add(std::move(line));
        } else {
            block_->add_inner(line.text);
        }
    }

    const TextFile &file_;
    std::string_view node_start_;
    std::string_view link_start_;
    std::vector<PrintedNode> nodes_;
    bool is_in_node_ = false;
    PrintedBlock *block_ = nullptr;
    std::size_t node_indent_ = 0;
    std::size_t block_indent_ = 0;
    std::optional<std::size_t> link_indent_; // of this node's links
    std::optional<std::size_t> line_indent_; // of this block's own lines
};

} // namespace

std::vector<PrintedNode> printed_nodes(const TextFile &file, std::string_view node_start,
                                       std::string_view link_start)
{
    NodeCollector collector(file, node_start, link_start);
    const std::string text = with_plain_spaces(file.text);
    std::size_t number = 0;
    for (const std::string_view line : lines_of(text)) {
        ++number;
        if (const IndentedLine indented = without_indent(line); !indented.text.empty())
            collector.add(number, indented);
    }
    return collector.take();
}

std::optional<Address> ipv4_in(std::string_view text)
{
    for (const std::string_view part : split(text, "(), "))
        if (const auto address = Address::parse(part))
            return address;
    return std::nullopt;
}

std::optional<PrintedBlock::Field> PrintedBlock::find(Words labels) const
{
    for (const Line &line : lines_)
        for (const std::string_view field : split(line.text, ",")) {
            const std::size_t colon = field.find(':');
            if (colon != npos &&
                is_one_of(replaced(lower_case(trimmed(field.substr(0, colon))), "_", " "), labels))
                return Field{&line, {&field[colon] + 1, line.text.data() + line.text.size()}};
        }
    return std::nullopt;
}

std::optional<std::string> PrintedBlock::value(Words labels) const
{
    const auto field = find(labels);
    if (!field)
        return std::nullopt;
    return std::string(trimmed(field->rest.substr(0, field->rest.find(','))));
}

std::string PrintedBlock::list(Words labels) const
{
    const auto field = find(labels);
    if (!field)
        return "";
    std::string text = std::string(field->rest) + field->line->inner;
    // Where a capture has lost its indentation, a list goes on in lines without a label.
    for (const Line *next = field->line + 1;
         text.ends_with(',') && next <= &lines_.back() && next->text.find(':') == npos; ++next)
        text += next->text;
    return text;
}

std::uint32_t PrintedBlock::whole(Words labels) const
{
    const std::string text = value(labels).value_or("0");
    const bool is_hexadecimal = text.starts_with("0x");
    std::uint32_t number = 0;
    const auto [end, error] = std::from_chars(&text[is_hexadecimal ? 2 : 0], &text[text.size()],
                                              number, is_hexadecimal ? 16 : 10);
    // IOS says so of a metric that its IGP has not told it.
    if ((error != std::errc() || (*end != '\0' && *end != ' ')) && text != "invalid")
        refuse(labels, "a whole number");
    return number;
}

std::optional<Bandwidth> PrintedBlock::bandwidth(Words labels) const
{
    const auto text = value(labels);
    if (!text)
        return std::nullopt;
    return NumberReader(*file_, {}, false)
        .bandwidth(replaced(replaced(*text, "(", ""), ")", ""), 1, find(labels)->line->number);
}

void PrintedBlock::read_ends(Words local, Words remote, Adjacencies::Adjacency &adjacency) const
{
    const auto address = [&](Words labels) {
        const std::string text = value(labels).value_or("0.0.0.0");
        if (!ipv4_in(text) && text.find(':') == npos)
            refuse(labels, "an address");
        return ipv4_in(text);
    };
    adjacency.is_ipv6 = !address(local);
    adjacency.link.local_address = address(local).value_or(Address());
    adjacency.link.remote_address = address(remote).value_or(Address());
}

void PrintedBlock::refuse(Words labels, std::string_view expected) const
{
    file_->refuse(find(labels)->line->number,
                  fmt::format("{} must be followed by {}", cited(*labels.begin()), expected));
}

} // namespace frrte::planner
