// SPDX-License-Identifier: GPL-2.0-or-later
// Files that describe a network but cannot be planned from, and what to save in their place.
#include "planner/input/formats/formats.h"

#include <fmt/core.h>

namespace frrte::planner {
namespace {

constexpr std::string_view from_junos =
    "`show ted database extensive`, as text or with `| display xml`";
constexpr std::string_view from_frr =
    "`show ip ospf mpls-te database json` or `show isis mpls-te database json`";
constexpr std::string_view from_any_router =
    "the TE database: FRR's `show ip ospf mpls-te database json` or `show isis mpls-te database "
    "json`, Junos's `show ted database extensive`, or Cisco's `show mpls traffic-eng topology`";
constexpr std::string_view as_table =
    "its links as a table headed from, to and capacity, or as GraphML";

struct OtherFormat {
    std::array<std::string_view, 2> marks; // both are in the file, here in lower case
    std::string_view what;
    std::string_view instead;
};

constexpr auto other_formats = std::to_array<OtherFormat>({
    {{"\"ted-database"}, "Junos's database as JSON", from_junos},
    {{"ted-link"}, "Junos's list of links", from_junos},
    {{"localpath", "localbw"}, "Junos's list of links", from_junos},
    {{"<rpc-reply"}, "another reply of a router than its TE database", from_any_router},
    {{"traffic engineering database", "vertex ("}, "FRR's database as text", from_frr},
    {{"show mpls-te database"}, "mplsted's database as text", "`show mpls-te database json`"},
    {{"ospf router with id"}, "OSPF's own database", from_any_router},
    {{"ospf database, area"}, "OSPF's own database", from_any_router},
    {{"\"routerid\"", "\"areas\""}, "OSPF's own database", from_any_router},
    {{"is-is", "link-state database"}, "IS-IS's own database", from_any_router},
    {{"is-is", "link state database"}, "IS-IS's own database", from_any_router},
    {{"\"areas\"", "\"lsp"}, "IS-IS's own database", from_any_router},
    {{"\ninterface ", "\nrouter "}, "one router's configuration", from_any_router},
    {{"\nlab:", "node_definition:"}, "a lab of Cisco Modeling Labs", from_any_router},
    {{"\"project_id\"", "\"topology\""}, "a project of GNS3", from_any_router},
    {{"\nnodes:", "\nlinks:"},
     "a topology of netlab",
     "the clab.yml of `netlab create -p clab`; or, for the IGP's metrics, the TE database of a "
     "running router, such as `show ip ospf mpls-te database json`"},
    {{"<mxfile"}, "a drawing of draw.io", as_table},
    {{"graph ", "{"}, "a drawing of Graphviz", as_table},
});

} // namespace

void refuse_other_format(const TextFile &file, std::string_view otherwise)
{
    const std::string text = '\n' + lower_case(file.text);
    for (const auto &[marks, what, instead] : other_formats)
        if (text.find(marks[0]) != npos && text.find(marks[1]) != npos)
            file.refuse(
                0, fmt::format("this looks like {}, which is not read; save {}", what, instead));
    file.refuse(0, otherwise);
}

} // namespace frrte::planner
