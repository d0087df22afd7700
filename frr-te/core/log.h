// SPDX-License-Identifier: GPL-2.0-or-later
// The log, as a port.
#pragma once

#include <fmt/core.h>
#include <string>

namespace frrte {

// Those up to `zebra` are for `debug mpls-te TOPIC`, and the rest are always written.
enum class Topic { database, flooding, tunnel, rebalance, rsvp, zebra, notable, warning, error };

class Log {
public:
    virtual ~Log() = default;

    virtual bool takes(Topic topic) const = 0;
    virtual void write(Topic topic, const std::string &text) = 0;

    template <typename... Values>
    void note(Topic topic, fmt::format_string<Values...> format, Values &&...values)
    {
        if (takes(topic))
            write(topic, fmt::format(format, std::forward<Values>(values)...));
    }
};

} // namespace frrte
