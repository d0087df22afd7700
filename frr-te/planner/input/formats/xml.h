// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "planner/input/text.h"

#include <pugixml.hpp>

namespace frrte::planner {

class XmlFile {
public:
    explicit XmlFile(const TextFile &file);

    pugi::xml_node root() const { return document_.document_element(); }
    // Quick for nodes that are asked for in the order of the file.
    std::size_t line_of(pugi::xml_node node);

private:
    const TextFile &file_;
    pugi::xml_document document_;
    std::ptrdiff_t counted_ = 0;
    std::size_t line_ = 1;
};

// Both without regard to namespaces.
std::string_view local_name(pugi::xml_node node);
pugi::xml_node descendant(pugi::xml_node node, std::string_view name);

} // namespace frrte::planner
