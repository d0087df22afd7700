// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/formats/frr_config.h"

#include "planner/input/quantity.h"

#include <cmath>

namespace frrte::planner {
namespace {

// The statements of one interface or routing process, with single spaces between their words.
class Section {
public:
    void add(std::string statement) { statements_.push_back(std::move(statement) + ' '); }
    bool is_empty() const { return statements_.empty(); }

    // The word after this command, wherever it is given.
    std::vector<std::string> all(std::string_view command) const
    {
        std::vector<std::string> values;
        for (const std::string &statement : statements_)
            if (statement.starts_with(std::string(command) + ' ')) {
                const std::size_t start = command.size() + 1;
                values.push_back(statement.substr(start, statement.find(' ', start) - start));
            }
        return values;
    }

    bool has(Words commands) const
    {
        return std::ranges::any_of(commands, [&](auto command) { return !all(command).empty(); });
    }

    bool has(std::string_view command, const std::string &value) const
    {
        return std::ranges::count(all(command), value) > 0;
    }

    // Of the first of these commands that has one. A later statement replaces an earlier one.
    std::optional<double> number(Words commands) const
    {
        std::optional<double> last;
        for (const auto *command = commands.begin(); command != commands.end() && !last; ++command)
            for (const std::string &value : all(*command))
                last = parse_plain_number(value) >= 0 ? parse_plain_number(value) : last;
        return last;
    }

    Address address(std::string_view command) const
    {
        const std::vector<std::string> values = all(command);
        return values.empty()
                   ? Address()
                   : Address::parse(values[0].substr(0, values[0].find('/'))).value_or(Address());
    }

private:
    std::vector<std::string> statements_;
};

struct ConfigSections {
    Section top;
    Section ospf;
    Section isis;
    std::map<std::string, Section> interfaces;
};

// vtysh goes by keywords and not by indentation.
ConfigSections sections_of(const std::string &text)
{
    ConfigSections sections;
    Section other;
    Section *section = &sections.top;
    for (const std::string_view line : lines_of(text)) {
        const auto words = split(line, " \t");
        if (words.empty())
            continue;
        const std::string_view second = words.size() > 1 ? words[1] : "";
        const bool is_in_vrf = std::ranges::count(words, "vrf") > 0 && words.back() != "default";
        if (words[0] == "interface")
            section = is_in_vrf ? &other : &sections.interfaces[std::string(second)];
        else if (words[0] == "router" && is_one_of(second, {"ospf", "isis"}) && !is_in_vrf)
            section = second == "ospf" ? &sections.ospf : &sections.isis;
        else if (is_one_of(words[0], {"router", "route-map", "vrf", "pbr-map", "l2vpn"}) ||
                 (words[0] == "segment-routing" && second.empty()) ||
                 (words[0] == "mpls" && second == "ldp"))
            section = &other;
        std::string statement(words[0]);
        for (std::size_t at = 1; at < words.size(); ++at)
            statement.append(" ").append(words[at]);
        const bool is_global = statement.starts_with("ip router-id") ||
                               (words[0] == "router-id" && line.starts_with(words[0]));
        (is_global && section != &other ? sections.top : *section).add(std::move(statement));
    }
    return sections;
}

std::uint32_t whole_number(std::optional<double> number)
{
    return static_cast<std::uint32_t>(std::min<double>(number.value_or(0), UINT32_MAX));
}

// As ospfd has it, in Mbit/s: a veth pair claims 10G, and the reference is 100G.
std::uint32_t ospf_cost(const Section &interface, const Section &ospf)
{
    const double reference = ospf.number({"auto-cost reference-bandwidth"}).value_or(100'000);
    const double speed = std::max(interface.number({"bandwidth"}).value_or(10'000), 1.0);
    return whole_number(interface.number({"ip ospf cost", "ospf cost"})
                            .value_or(std::clamp(std::round(reference / speed), 1.0, 65'535.0)));
}

std::uint32_t isis_metric(const Section &interface, const Section &isis)
{
    const bool is_level_1 =
        isis.has("is-type", "level-1") || interface.has("isis circuit-type", "level-1");
    return whole_number(
        interface.number({is_level_1 ? "isis metric level-1" : "isis metric level-2", "isis metric"})
            .value_or(10));
}

bool runs_ospf(const ConfigSections &sections, const std::string &name, Address address)
{
    const Section &interface = sections.interfaces.at(name);
    const Section &ospf = sections.ospf;
    // The address may be set outside FRR, and then any network may cover it.
    const auto covers = [&](const std::string &network) {
        const auto prefix = Prefix::parse(network);
        return !address.is_set() || !prefix || prefix->contains(address);
    };
    const auto names_area = [](const std::string &word) {
        return word == "area" || is_digit(word[0]);
    };
    const bool is_passive =
        interface.has({"ip ospf passive"}) || ospf.has("passive-interface", name) ||
        (ospf.has("passive-interface", "default") && !ospf.has("no passive-interface", name) &&
         !interface.has({"no ip ospf passive"}));
    return !is_passive && (std::ranges::any_of(interface.all("ip ospf"), names_area) ||
                           std::ranges::any_of(ospf.all("network"), covers));
}

FrrInterface interface_of(const ConfigSections &sections, const std::string &name)
{
    const Section &own = sections.interfaces.at(name);
    FrrInterface interface;
    Link &link = interface.link;
    link.local_address = own.address("ip address");
    link.te_metric = whole_number(own.number({"metric"}));
    link.delay_us = whole_number(own.number({"delay"}));
    const auto bytes = own.number({"max-bw"});
    link.capacity =
        Bandwidth::rounded(bytes ? 8 * *bytes : 1e6 * own.number({"bandwidth"}).value_or(0));
    if (const auto reservable = own.number({"max-rsv-bw"}))
        interface.reservable = Bandwidth::rounded(8 * *reservable);

    // Of the two, zebra prefers OSPF's routes.
    const bool is_ospf = runs_ospf(sections, name, link.local_address);
    const bool is_isis = own.has({"ip router isis"}) && !own.has({"isis passive"});
    link.igp_metric = !is_ospf && (is_isis || own.has({"isis metric"}))
                          ? isis_metric(own, sections.isis)
                          : ospf_cost(own, sections.ospf);
    interface.is_ipv6 = own.has({"ipv6 address", "ipv6 router isis", "ipv6 ospf6"}) &&
                        !own.has({"ip address", "ip router isis", "ip ospf"});
    const bool has_igp = !sections.ospf.is_empty() || !sections.isis.is_empty();
    interface.has_neighbours = !own.has({"shutdown"}) && (is_ospf || is_isis || !has_igp);
    return interface;
}

} // namespace

FrrConfig parse_frr_config(std::string_view text, const std::vector<std::string> &ports)
{
    ConfigSections sections = sections_of(with_plain_spaces(text));
    const auto &[top, ospf, isis, interfaces] = sections;
    for (const std::string &port : ports)
        sections.interfaces.try_emplace(port);
    FrrConfig config{.has_segment_routing = ospf.has({"segment-routing prefix"}) ||
                                            isis.has({"segment-routing prefix"}),
                     .avoids_transit = ospf.has({"max-metric router-lsa administrative"}) ||
                                       isis.has("set-overload-bit", "")};
    for (const auto &[name, section] : interfaces)
        config.interfaces[name] = interface_of(sections, name);
    for (const Address id :
         {ospf.address("mpls-te router-address"), isis.address("mpls-te router-address"),
          ospf.address("ospf router-id"), ospf.address("router-id"), top.address("ip router-id"),
          top.address("router-id"), config.interfaces["lo"].link.local_address})
        config.router_id = config.router_id.is_set() ? config.router_id : id;
    return config;
}

} // namespace frrte::planner
