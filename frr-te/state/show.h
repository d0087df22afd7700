// SPDX-License-Identifier: GPL-2.0-or-later
// The show commands, each as text and as JSON. YANG state and the metrics are that JSON too.
// An empty `name` asks for all.
#pragma once

#include "core/table.h"
#include "router/service.h"
#include "state/json.h"

namespace frrte::state {

using router::Service;

// What `show mpls-te TOPIC NAME` prints. As in FRR's own commands, "% " starts a complaint.
std::string show(const Service &service, std::string_view topic, const std::string &name,
                 bool json);
std::string no_such(std::string_view subject, std::string_view name);
constexpr const char *is_off = "% Traffic engineering is off. Configure 'router mpls-te'.\n";

std::string summary_text(const Service &service);
Json summary_json(const Service &service);

std::string database_text(const Topology &topology);
Json database_json(const Topology &topology);
// Adds the flooded figures of a link, under the same keys wherever they are shown.
void describe_load(Json &object, const LinkLoad &load);

std::string tunnels_text(const Service &service, const std::string &name);
Json tunnels_json(const Service &service, const std::string &name);

std::string links_text(const Service &service, const std::string &name);
Json links_json(const Service &service, const std::string &name);

std::string history_text(const Service &service, const std::string &name);
Json history_json(const Service &service, const std::string &name);

std::string lsps_text(const Service &service, const std::string &name);
Json lsps_json(const Service &service, const std::string &name);

std::string neighbors_text(const Service &service, const std::string &name);
Json neighbors_json(const Service &service, const std::string &name);

std::string counters_text(const Service &service, const std::string &name);
Json counters_json(const Service &service, const std::string &name);

std::string pce_text(const Service &service, const std::string &name);
Json pce_json(const Service &service, const std::string &name);

struct PathQuery {
    Address destination;
    Bandwidth bandwidth;
    std::optional<path::Algorithm> algorithm; // the router's, if unset
};

std::string path_text(Service &service, const PathQuery &query);
Json path_json(Service &service, const PathQuery &query);

} // namespace frrte::state
