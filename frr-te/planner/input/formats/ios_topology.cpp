// SPDX-License-Identifier: GPL-2.0-or-later
// What IOS, IOS XE and IOS XR print for `show mpls traffic-eng topology`.
#include "planner/input/formats/formats.h"
#include "planner/input/formats/printed_nodes.h"
#include "planner/input/quantity.h"

namespace frrte::planner {
namespace {

std::string first_word(std::string_view text)
{
    return std::string(text.substr(0, text.find(' ')));
}

// The average among several figures, or else the first. There is none after "Not present".
std::uint32_t ios_delay(const PrintedBlock &link)
{
    const std::string figures = lower_case(link.list({"delay metrics (usec)"}));
    const std::size_t average = std::min(figures.find("avg"), figures.find("average"));
    for (const std::string_view word :
         split(std::string_view(figures).substr(average == npos ? 0 : average), ":=,/() "))
        if (const auto number = parse_plain_number(word))
            return static_cast<std::uint32_t>(std::clamp<double>(*number, 0, UINT32_MAX));
    return link.whole({"uni delay"});
}

Adjacencies::Adjacency ios_link(const std::string &from, const PrintedBlock &printed,
                                const TextFile &file)
{
    // Older releases have no kind of link, so that the neighbour follows "link[0 ]:" at once.
    const auto &[line, text, inner] = printed.first();
    const PrintedBlock head(file, {line, text.substr(text.find(':') + 1)});
    const auto segment = head.value({"dr", "dr intf address"});
    const auto to = segment ? segment : head.value({"nbr igp id"});
    if (!to)
        file.refuse(line, "this link has neither a 'Nbr IGP Id' nor a 'DR'");

    Adjacencies::Adjacency adjacency{
        .from = from,
        .to = first_word(*to),
        .is_to_segment = segment || text.find("Broadcast") != npos,
        .reservable = printed.bandwidth({"max reservable bw global", "max reservable bw"}),
        .line = line};
    printed.read_ends({"intf address"}, {"nbr intf address"}, adjacency);
    Link &link = adjacency.link;
    link.local_id = printed.whole({"intf id"});
    link.te_metric = printed.whole({"te metric", "admin weight"});
    link.igp_metric = printed.whole({"igp metric"});
    link.admin_groups = printed.whole({"attribute flags"});
    link.delay_us = ios_delay(printed);
    link.capacity = printed.bandwidth({"physical bw"}).value_or(Bandwidth());
    const std::string risks = printed.list({"srlgs"});
    for (const std::string_view group : split(risks, ", "))
        if (is_digit(group[0]))
            adjacency.risks.emplace_back(group);
    return adjacency;
}

} // namespace

bool is_ios_topology(const TextFile &file)
{
    return file.text.find("My_System_id") != npos ||
           (file.text.find("ink[0") != npos && file.text.find("Node") != npos);
}

Network read_ios_topology(const TextFile &file, const InputSettings &settings)
{
    Adjacencies reported;
    for (const auto &[node, links] : printed_nodes(file, "igp id:", "link[")) {
        if (node.first().text.find("Router Node") == npos)
            continue;
        const std::string id = first_word(node.value({"igp id"}).value_or(""));
        const std::string router_id = first_word(node.value({"mpls te id"}).value_or(id));
        reported.routers.push_back(
            {id, {Address::parse(router_id).value_or(Address()), router_id}, node.first().number});
        for (const PrintedBlock &link : links)
            reported.links.push_back(ios_link(id, link, file));
    }
    if (!settings.default_capacity)
        reported.speed_advice = "save `show mpls traffic-eng topology` whole and without `brief`, "
                                "or give --default-capacity";
    return build_network(reported, file, settings);
}

} // namespace frrte::planner
