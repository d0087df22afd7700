// SPDX-License-Identifier: GPL-2.0-or-later
// Tells the log and a listener when a condition begins, and when it ends.
#pragma once

#include "state/conditions.h"

namespace frrte::state {

class Alarms {
public:
    using Listener = std::function<void(const Condition &, bool is_active)>;

    Alarms(const router::Service &service, Listener listener);

private:
    struct Known {
        Condition condition;
        bool is_raised = false;
    };

    void look();
    void tell(const Condition &condition, bool is_active);

    const router::Service &service_;
    Listener listener_;
    std::map<std::pair<Kind, std::string>, Known> known_;
    Timer timer_{service_.platform().clock, [this] { look(); }};
};

} // namespace frrte::state
