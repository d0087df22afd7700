// SPDX-License-Identifier: GPL-2.0-or-later
// What IOS XR prints for `show mpls traffic-eng topology`.
#include "planner/input/formats/adjacencies.h"
#include "planner/input/formats/formats.h"
#include "planner/input/formats/printed_line.h"

namespace frrte::planner {
namespace {

std::string first_word(std::string_view text)
{
    return std::string(text.substr(0, text.find(' ')));
}

Adjacencies::Router xr_router(const PrintedLine &line)
{
    const std::string id = first_word(line.value("IGP Id").value_or(""));
    const std::string router_id = first_word(line.value("MPLS TE Id").value_or(id));
    return {id, {Address::parse(router_id).value_or(Address()), router_id}, line.number()};
}

void read_xr_link(const PrintedLine &line, Adjacencies::Adjacency &adjacency)
{
    Link &link = adjacency.link;
    line.read("Intf Address", link.local_address);
    line.read("Nbr Intf Address", link.remote_address);
    line.read("Intf Id", link.local_id);
    line.read("TE Metric", link.te_metric);
    line.read("IGP Metric", link.igp_metric);
    line.read("Attribute Flags", link.admin_groups);
    line.read("Uni Delay", link.delay_us);
    line.read("Max Reservable BW Global", adjacency.reservable);
    line.read("Max Reservable BW", adjacency.reservable);
    line.read("Physical BW", link.capacity);
}

} // namespace

bool is_ios_xr_topology(const TextFile &file)
{
    return file.text.find("Link[0]") != npos && file.text.find("Node") != npos;
}

Network read_ios_xr_topology(const TextFile &file, const InputSettings &settings)
{
    Adjacencies reported;
    bool is_in_router = false;
    bool is_in_link = false;
    bool is_in_risks = false; // a long list runs over several lines
    for (const PrintedLine &line : PrintedLine::all_of(file)) {
        const std::string_view text = line.text();
        if (text.starts_with("IGP Id:")) {
            is_in_link = false;
            is_in_router = text.find("Router Node") != npos;
            if (is_in_router)
                reported.routers.push_back(xr_router(line));
        } else if (is_in_router && text.starts_with("Link[")) {
            const auto segment = line.value("DR");
            const auto to = segment ? segment : line.value("Nbr IGP Id");
            if (!to)
                file.refuse(line.number(), "this link has neither a 'Nbr IGP Id' nor a 'DR'");
            reported.links.push_back({.from = reported.routers.back().id,
                                      .to = first_word(*to),
                                      .is_to_segment = text.find("Broadcast") != npos,
                                      .link = {.igp_metric = 0, .te_metric = 0},
                                      .line = line.number()});
            is_in_link = true;
        } else if (text.starts_with("RP/")) { // the prompt, and perhaps another command
            is_in_link = false;
        }
        if (!is_in_link)
            continue;
        read_xr_link(line, reported.links.back());
        is_in_risks = text.starts_with("SRLGs:") || (is_in_risks && text.find(':') == npos);
        for (const std::string_view group : split(is_in_risks ? text : "", ":, "))
            if (is_digit(group[0]))
                reported.links.back().risks.emplace_back(group);
    }
    return build_network(reported, file, settings);
}

} // namespace frrte::planner
