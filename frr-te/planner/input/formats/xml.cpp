// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/formats/xml.h"

#include "planner/input/formats/formats.h"

#include <fmt/core.h>

namespace frrte::planner {

bool is_xml(const TextFile &file)
{
    const std::string_view text = trimmed(file.text);
    return text.starts_with('<') &&
           (text.starts_with("<?xml") || text.ends_with('>') || text.find("</") != npos);
}

XmlFile::XmlFile(const TextFile &file) : file_(file)
{
    const pugi::xml_parse_result result = document_.load_buffer(
        file.text.data(), file.text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result)
        file.refuse(file.line_at(static_cast<std::size_t>(result.offset)),
                    fmt::format("not well-formed XML: {}", lower_case(result.description())));
}

std::size_t XmlFile::line_of(pugi::xml_node node)
{
    const auto offset = std::max(node.offset_debug(), counted_);
    line_ += static_cast<std::size_t>(
        std::count(file_.text.begin() + counted_, file_.text.begin() + offset, '\n'));
    counted_ = offset;
    return line_;
}

std::string_view local_name(pugi::xml_node node)
{
    const std::string_view name = node.name();
    return name.substr(name.find(':') + 1);
}

pugi::xml_node descendant(pugi::xml_node node, std::string_view name)
{
    return node.find_node([&](pugi::xml_node inner) { return local_name(inner) == name; });
}

} // namespace frrte::planner
