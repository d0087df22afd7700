// SPDX-License-Identifier: GPL-2.0-or-later
// The real addresses of a network whose own file has only names.
#include "planner/cables.h"
#include "planner/input/columns.h"
#include "planner/input/router_index.h"

#include <fmt/core.h>

#include <set>

namespace frrte::planner {
namespace {

std::optional<std::size_t> column_headed(const Row &headings, Words keys)
{
    for (const std::string_view key : keys)
        for (std::size_t column = 0; column < headings.cells.size(); ++column)
            if (parse_heading(headings.cells[column]).key == key)
                return column;
    return std::nullopt;
}

struct AddressColumns {
    explicit AddressColumns(const Row &headings)
        : router(column_headed(headings,
                               {"router", "name", "hostname", "node", "device", "routername"})),
          address(column_headed(headings, {"routerid", "address", "loopback", "loopback0", "ip",
                                           "ipaddress", "loopbackip", "loopbackaddress", "ipv4"})),
          link(column_headed(headings, {"link", "neighbor", "neighbour"}))
    {
    }

    std::optional<std::size_t> router;
    std::optional<std::size_t> address;
    std::optional<std::size_t> link;
};

class AddressReader {
public:
    AddressReader(const TextFile &file, const Network &network)
        : file_(file), topology_(network.topology), routers_(network),
          cables_(find_cables(topology_)),
          nodes_(topology_.nodes().begin(), topology_.nodes().end()),
          links_(topology_.links().begin(), topology_.links().end())
    {
    }

    void add(const Row &row, const AddressColumns &columns)
    {
        const NodeId router = routers_.at(row.cell(*columns.router), file_.where(row.line));
        const std::string_view text = row.cell(*columns.address);
        const auto address = Address::parse(text.substr(0, text.find('/')));
        if (!address || !address->is_set())
            file_.refuse(row.line, fmt::format("{} is not an IPv4 address", cited(text)));
        if (owners_.emplace(*address, router).first->second != router)
            file_.refuse(row.line, fmt::format("another router has {} too", to_string(*address)));
        if (columns.link && !row.cell(*columns.link).empty())
            return add_interface(router, row.cell(*columns.link), *address, row.line);
        if (!identified_.insert(router).second && nodes_[router].router_id != *address)
            file_.refuse(row.line, "this router has an address already; an interface's needs a "
                                   "column headed link or neighbor");
        nodes_[router].router_id = *address;
    }

    Topology finish() const
    {
        Topology topology;
        for (const Node &node : nodes_)
            topology.add_node(node);
        for (const Link &link : links_)
            topology.add_link(link);
        return topology;
    }

private:
    void add_interface(NodeId router, std::string_view name, Address address, std::size_t line)
    {
        const auto neighbour = routers_.find(name);
        std::vector<Cable> named;
        for (const Cable &cable : cables_) {
            const Link &link = links_[cable.forward];
            const bool has_name =
                link.name == name || (cable.backward && links_[*cable.backward].name == name);
            if ((link.from == router || link.to == router) &&
                (has_name || neighbour == (link.from == router ? link.to : link.from)))
                named.push_back(cable);
        }
        if (named.size() != 1)
            file_.refuse(line,
                         fmt::format("{} is {} of this router; give a link's label", cited(name),
                                     named.empty() ? "no link or neighbor" : "several links"));
        for (const LinkId id : named[0].links())
            (links_[id].from == router ? links_[id].local_address : links_[id].remote_address) =
                address;
    }

    const TextFile &file_;
    const Topology &topology_;
    RouterIndex routers_;
    std::vector<Cable> cables_;
    std::vector<Node> nodes_;
    std::vector<Link> links_;
    std::map<Address, NodeId> owners_;
    std::set<NodeId> identified_;
};

} // namespace

void read_addresses(const std::string &path, Network &network, const InputSettings &settings)
{
    const TextFile file = read_text_file(path, settings);
    const Table table = read_table(file, detect_delimiter(file.text));
    const auto headings = std::ranges::find_if(table.rows, [](const Row &row) {
        const AddressColumns columns(row);
        return columns.router && columns.address;
    });
    if (headings == table.rows.end())
        file.refuse(0, "expected a table headed router and address");
    AddressReader reader(file, network);
    const AddressColumns columns(*headings);
    for (const Row *row : data_rows(file, table, &*headings, &*headings + 1))
        reader.add(*row, columns);
    network.topology = reader.finish();
    network.has_addresses = true;
}

} // namespace frrte::planner
