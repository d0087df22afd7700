// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/northbound/notifications.h"

#include "core/table.h"
#include "daemon/frr/frr.h"

#include <lib/northbound.h>

namespace frrte::daemon {

void notify_of_condition(const state::Condition &condition, bool is_active)
{
    const std::string path = "/frr-mpls-te:condition-change";
    list *arguments = yang_data_list_new();
    const auto add = [&](const char *leaf, std::string_view value) {
        listnode_add(arguments,
                     yang_data_new((path + '/' + leaf).c_str(), printable(value).c_str()));
    };
    add("kind", name_of(state::kind_names, condition.kind));
    if (!condition.subject.empty())
        add("subject", condition.subject);
    add("severity", name_of(state::severity_names, condition.severity()));
    add("active", is_active ? "true" : "false");
    add("text", condition.text);
    nb_notification_send(path.c_str(), arguments); // which frees them
}

} // namespace frrte::daemon
