// SPDX-License-Identifier: GPL-2.0-or-later
// Callbacks that last as long as their Subscription, so that listeners may go in any order.
#pragma once

#include "daemon/frr/event_loop.h"

#include <functional>
#include <memory>
#include <vector>

namespace frrte::daemon {

using Subscription = std::shared_ptr<void>;

template <typename... Arguments>
class Signal {
public:
    using Listener = std::function<void(Arguments...)>;

    [[nodiscard]] Subscription subscribe(Listener listener)
    {
        std::erase_if(listeners_, [](const auto &entry) { return entry.expired(); });
        auto held = std::make_shared<Listener>(std::move(listener));
        listeners_.push_back(held);
        return held;
    }

    // In the order of subscription. A listener that throws does not silence the others.
    void emit(Arguments... arguments) const
    {
        const auto listeners = listeners_;
        for (const auto &entry : listeners)
            if (const auto listener = entry.lock())
                guarded("handling news from zebra", [&] { (*listener)(arguments...); });
    }

private:
    std::vector<std::weak_ptr<Listener>> listeners_;
};

} // namespace frrte::daemon
