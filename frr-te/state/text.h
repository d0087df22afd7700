// SPDX-License-Identifier: GPL-2.0-or-later
// The words and layouts that show commands share.
#pragma once

#include <span>

#include "core/table.h"
#include "router/service.h"

namespace frrte::state {

using router::Service;

// "  Label:   value" lines. Those without a value are left out.
std::string details(const std::vector<std::pair<std::string, std::string>> &lines);

// Whether a command for `tunnel`, or for all if that is empty, covers this LSP. The further paths
// of a tunnel go by "name/2" and "name/standby".
bool is_of_tunnel(const std::string &lsp_name, const std::string &tunnel);

// "42s", "17m05s", "3h20m", "2d04h"
std::string age(const Service &service, Time since);
std::int64_t seconds_since(const Service &service, Time since);

// "10.0.0.1 > 10.0.0.2"
std::string route_text(std::span<const RouterId> routers);
// "16002/16004", or "none"
std::string labels_text(std::span<const Label> labels);
// "-" if it is not set
std::string address_text(Address address);
// Empty if zebra knows no such interface.
std::string interface_name(const Service &service, InterfaceIndex index);

} // namespace frrte::state
