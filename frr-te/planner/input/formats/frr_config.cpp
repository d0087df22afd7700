// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/input/formats/frr_config.h"

#include "planner/input/quantity.h"

namespace frrte::planner {
namespace {

// A line's command is all but its last word.
struct Statement {
    std::string command;
    std::string_view value;
};

Statement statement_of(std::string_view line)
{
    const auto words = split(line, " \t");
    Statement statement{"", words.empty() ? "" : words.back()};
    for (std::size_t at = 0; at + 1 < words.size(); ++at)
        statement.command.append(at == 0 ? "" : " ").append(words[at]);
    return statement;
}

void configure(FrrInterface &interface, const Statement &statement)
{
    const auto &[command, value] = statement;
    Link &link = interface.link;
    const double number = std::max(parse_plain_number(value).value_or(0), 0.0);
    const auto whole = static_cast<std::uint32_t>(std::min<double>(number, UINT32_MAX));
    if (command == "ip address" && !link.local_address.is_set())
        link.local_address = Address::parse(value.substr(0, value.find('/'))).value_or(Address());
    else if (command == "ip ospf cost" || command.starts_with("isis metric"))
        link.igp_metric = whole;
    else if (command == "metric")
        link.te_metric = whole;
    else if (command == "delay")
        link.delay_us = whole;
    else if (command == "max-bw")
        link.capacity = Bandwidth::rounded(8 * number);
    else if (command == "bandwidth" && link.capacity.is_zero())
        link.capacity = Bandwidth::rounded(1e6 * number);
    else if (command == "max-rsv-bw")
        interface.reservable = Bandwidth::rounded(8 * number);
}

} // namespace

FrrConfig parse_frr_config(const TextFile &file)
{
    constexpr std::uint32_t usual_metric = 10; // of IS-IS, and of OSPF on a veth pair
    FrrConfig config;
    FrrInterface *interface = nullptr;
    const std::string text = with_plain_spaces(file.text);
    for (const std::string_view line : lines_of(text)) {
        const Statement statement = statement_of(line);
        if (statement.command == "interface") {
            interface = &config.interfaces[std::string(statement.value)];
            interface->link.igp_metric = usual_metric;
        } else if (statement.command.starts_with("router")) {
            interface = nullptr;
        } else if (interface) {
            configure(*interface, statement);
        }
        if (is_one_of(statement.command, {"mpls-te router-address", "ospf router-id"}))
            config.router_id = Address::parse(statement.value).value_or(config.router_id);
        config.has_segment_routing |= statement.command.starts_with("segment-routing prefix");
    }
    if (!config.router_id.is_set())
        config.router_id = config.interfaces["lo"].link.local_address;
    return config;
}

} // namespace frrte::planner
