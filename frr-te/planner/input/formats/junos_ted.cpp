// SPDX-License-Identifier: GPL-2.0-or-later
// What Junos prints for `show ted database extensive`, as text or with `| display xml`.
#include "planner/input/formats/formats.h"
#include "planner/input/formats/printed_nodes.h"
#include "planner/input/formats/xml.h"

#include <set>

namespace frrte::planner {
namespace {

constexpr std::string_view xml_root = "ted-database-information";

// "10.0.0.1" in OSPF; in IS-IS "paris.00(10.0.0.1)", or "paris.02" for a segment.
std::string junos_id(std::string_view text)
{
    return std::string(trimmed(text.substr(0, text.find('('))));
}

Adjacencies::Router junos_router(const PrintedBlock &node)
{
    const std::string &text = node.first().text;
    const std::string id = junos_id(node.value({"nodeid"}).value_or(""));
    return {id,
            {ipv4_in(text.substr(text.find(':') + 1)).value_or(Address()),
             id.ends_with(".00") ? id.substr(0, id.size() - 3) : id},
            node.first().number};
}

Adjacencies::Adjacency junos_link(const std::string &from, const PrintedBlock &printed)
{
    Adjacencies::Adjacency adjacency{.from = from,
                                     .to = junos_id(printed.value({"to"}).value_or("")),
                                     .reservable = printed.bandwidth({"reservable bw"}),
                                     .line = printed.first().number};
    printed.read_ends({"local"}, {"remote"}, adjacency);
    Link &link = adjacency.link;
    link.local_id = printed.whole({"local interface index"});
    link.admin_groups = printed.whole({"color"});
    link.te_metric = printed.whole({"metric"});
    link.igp_metric = printed.whole({"igp metric"});
    link.delay_us = printed.whole({"average delay"});
    link.capacity = printed.bandwidth({"static bw"}).value_or(Bandwidth());
    const std::string risks = printed.list({"srlg"});
    for (const std::string_view group : split(risks, ", "))
        adjacency.risks.emplace_back(group);
    return adjacency;
}

// The elements that we read, and the labels that they have in the text.
constexpr std::array<std::pair<std::string_view, std::string_view>, 13> labels_of_elements{{
    {"ted-database-id", "NodeID"},
    {"ted-database-type", "Type"},
    {"ted-link-to", "To"},
    {"ted-link-local-address", "Local"},
    {"ted-link-remote-address", "Remote"},
    {"ted-link-local-ifindex", "Local interface index"},
    {"admin-groups", "Color"},
    {"ted-link-metric", "Metric"},
    {"ted-link-igp-metric", "IGP metric"},
    {"ted-link-average-delay", "Average delay"},
    {"ted-link-static-bandwidth", "Static BW"},
    {"ted-link-reservable-bandwidth", "Reservable BW"},
    {"ted-link-srlg", "SRLG"},
}};

std::string text_in(pugi::xml_node element)
{
    if (local_name(element) == "admin-groups")
        return descendant(element, "color").text().as_string("0");
    std::string text;
    for (const pugi::xpath_node part : element.select_nodes(".//text()"))
        text.append(" ").append(trimmed(part.node().value()));
    return text;
}

PrintedBlock block_of(pugi::xml_node owner, XmlFile &xml, const TextFile &file)
{
    std::vector<PrintedBlock::Line> lines;
    const std::size_t number = xml.line_of(owner);
    for (const auto &[name, label] : labels_of_elements) {
        std::string text;
        for (const pugi::xml_node element : owner.children())
            if (local_name(element) == name)
                text += text_in(element);
        if (!text.empty())
            lines.push_back({number, std::string(label) + ':' + text});
    }
    PrintedBlock block(file, lines.empty() ? PrintedBlock::Line{number} : lines.front());
    for (std::size_t at = 1; at < lines.size(); ++at)
        block.add(lines[at]);
    return block;
}

std::vector<PrintedNode> nodes_in_xml(const TextFile &file)
{
    // A capture has prompts round the document, and a reply of NETCONF has more.
    const std::size_t start = file.text.rfind('<', file.text.find(xml_root));
    const std::size_t end = file.text.find('>', file.text.rfind(xml_root));
    const TextFile document{file.path, std::string(file.line_at(start) - 1, '\n') +
                                           file.text.substr(start, end - start + 1)};
    XmlFile xml(document);
    std::vector<PrintedNode> nodes;
    for (const pugi::xml_node node : xml.root().children()) {
        if (local_name(node) != "ted-database")
            continue;
        nodes.push_back({block_of(node, xml, file)});
        for (const pugi::xml_node link : node.children())
            if (local_name(link) == "ted-link")
                nodes.back().links.push_back(block_of(link, xml, file));
    }
    return nodes;
}

bool is_junos_xml(const TextFile &file)
{
    const std::size_t at = file.text.find(xml_root);
    return at != npos && file.text.rfind('<', at) != npos;
}

} // namespace

bool is_junos_ted(const TextFile &file)
{
    return is_junos_xml(file) || file.text.find("TED database: ") != npos ||
           (file.text.find("NodeID: ") != npos && file.text.find("LinkOut: ") != npos);
}

Network read_junos_ted(const TextFile &file, const InputSettings &settings)
{
    Adjacencies reported;
    std::set<std::string> segments;
    bool has_metrics = false;
    for (const auto &[node, links] :
         is_junos_xml(file) ? nodes_in_xml(file) : printed_nodes(file, "nodeid:", "to:")) {
        const Adjacencies::Router router = junos_router(node);
        if (node.value({"type"}) == "Net") {
            segments.insert(router.id);
            continue;
        }
        reported.routers.push_back(router);
        for (const PrintedBlock &link : links) {
            reported.links.push_back(junos_link(router.id, link));
            has_metrics |= link.value({"metric", "igp metric"}).has_value();
        }
    }
    if (!has_metrics)
        file.refuse(0, "this form has no metrics or speeds; save `show ted database extensive`");
    const bool has_speeds = std::ranges::any_of(
        reported.links, [](const auto &one) { return !one.link.capacity.is_zero(); });
    for (Adjacencies::Adjacency &adjacency : reported.links) {
        adjacency.is_to_segment = segments.contains(adjacency.to);
        // Junos lists the IGP's other links too.
        adjacency.link.traffic_engineered =
            !has_speeds || settings.default_capacity || !adjacency.link.capacity.is_zero();
    }
    return build_network(reported, file, settings);
}

} // namespace frrte::planner
