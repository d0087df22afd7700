// SPDX-License-Identifier: GPL-2.0-or-later
// GML: lists of keys, each with a number, a string in quotes or another list in brackets.
#include "planner/input/attributed_graph.h"
#include "planner/input/formats/formats.h"

#include <fmt/core.h>
#include <pugixml.hpp>

#include <algorithm>

namespace frrte::planner {
namespace {

// GML strings escape characters as XML does.
std::string unescaped(std::string_view text)
{
    if (text.find('&') == std::string_view::npos)
        return std::string(text);
    pugi::xml_document document;
    document.load_string(fmt::format("<a b=\"{}\"/>", text).c_str());
    return document.first_child().first_attribute().value();
}

class GmlParser {
public:
    explicit GmlParser(const TextFile &file) : file_(file), rest_(file.text) {}

    AttributedGraph parse()
    {
        for (std::string key = next_token(); !is_at_end_; key = next_token())
            if (lower_case(key) == "graph" && take('['))
                return parse_graph();
        file_.refuse(0, "no 'graph [' in this GML file");
    }

private:
    void advance(std::size_t size)
    {
        const std::string_view passed = rest_.substr(0, size);
        line_ += static_cast<std::size_t>(std::count(passed.begin(), passed.end(), '\n'));
        rest_.remove_prefix(passed.size());
    }

    void skip_blanks()
    {
        advance(rest_.find_first_not_of(" \t\n"));
        while (rest_.starts_with('#')) {
            advance(rest_.find('\n'));
            advance(rest_.find_first_not_of(" \t\n"));
        }
        is_at_end_ = rest_.empty();
    }

    bool take(char bracket)
    {
        skip_blanks();
        const bool is_next = rest_.starts_with(bracket);
        advance(is_next ? 1 : 0);
        return is_next;
    }

    std::string next_token()
    {
        skip_blanks();
        if (!rest_.starts_with('"')) {
            const std::size_t size = std::max<std::size_t>(rest_.find_first_of(" \t\n[]"), 1);
            std::string word(rest_.substr(0, size));
            advance(size);
            return word;
        }
        const std::size_t close = rest_.find('"', 1);
        if (close == std::string_view::npos)
            file_.refuse(line_, "a quotation mark is never closed");
        std::string text = unescaped(rest_.substr(1, close - 1));
        advance(close + 1);
        return text;
    }

    std::string next_key(std::size_t opened_on)
    {
        std::string key = next_token();
        if (is_at_end_)
            file_.refuse(opened_on, "this '[' is never closed; is the file cut off?");
        return key;
    }

    std::string next_value(const std::string &key)
    {
        if (take(']'))
            file_.refuse(line_, fmt::format("{} has no value", cited(key)));
        return next_token();
    }

    // The attributes of inner lists, such as the x and y under "graphics", come after the others.
    AttributedGraph::Element parse_element()
    {
        AttributedGraph::Element element{line_, {}};
        AttributedGraph::Element inner;
        for (std::size_t depth = 1; depth > 0;) {
            if (take(']')) {
                --depth;
                continue;
            }
            const std::string key = next_key(element.line);
            if (take('['))
                ++depth;
            else
                (depth == 1 ? element : inner).add(key, next_value(key));
        }
        element.attributes.insert(element.attributes.end(), inner.attributes.begin(),
                                  inner.attributes.end());
        return element;
    }

    std::string required(const AttributedGraph::Element &element, std::string_view key) const
    {
        std::string value(element.find({key}));
        if (value.empty())
            file_.refuse(element.line, fmt::format("this entry has no '{}'", key));
        return value;
    }

    AttributedGraph parse_graph()
    {
        AttributedGraph graph;
        bool is_directed = false;
        for (const std::size_t opened_on = line_; !take(']');) {
            const std::string key = lower_case(next_key(opened_on));
            if (!take('[')) {
                is_directed |= next_value(key) == "1" && key == "directed";
                continue;
            }
            const AttributedGraph::Element element = parse_element();
            if (key == "node")
                graph.vertices.push_back({element, required(element, "id")});
            else if (key == "edge")
                graph.edges.push_back(
                    {element, required(element, "source"), required(element, "target")});
        }
        for (AttributedGraph::Edge &edge : graph.edges) {
            edge.is_directed = is_directed;
            std::erase_if(edge.attributes, [](const AttributedGraph::Attribute &attribute) {
                return is_one_of(lower_case(attribute.name), {"source", "target", "key"});
            });
        }
        return graph;
    }

    const TextFile &file_;
    std::string_view rest_;
    std::size_t line_ = 1;
    bool is_at_end_ = false;
};

} // namespace

bool is_gml(const TextFile &file)
{
    const std::string spaced =
        replaced(with_plain_spaces(lower_case(file.text.substr(0, 65536))), "[", " [ ");
    const auto words = split(spaced, " \t\n");
    // The title of a table may say "graph [2026]" too, and Graphviz does so within braces.
    for (std::size_t at = 2; at < words.size() && !words[at - 2].ends_with('{'); ++at)
        if (words[at - 2] == "graph" && words[at - 1] == "[" && !is_digit(words[at][0]) &&
            !words[at].ends_with(']'))
            return true;
    return false;
}

Network read_gml(const TextFile &file, const InputSettings &settings)
{
    const TextFile spaced{file.path, with_plain_spaces(file.text)};
    return build_network(GmlParser(spaced).parse(), file, settings);
}

} // namespace frrte::planner
