// SPDX-License-Identifier: GPL-2.0-or-later
// What steering needs of the world: the kernel's packet filter, and the router's other daemons.
#pragma once

#include "fib/ports.h"
#include "steer/element.h"
#include "steer/meters.h"

#include <functional>

namespace frrte::steer {

// Its methods throw std::runtime_error with the cause of a failure. The next update() then builds
// the table anew.
class Filters {
public:
    using Credit = std::function<void(const Element &, Count)>;

    virtual ~Filters() = default;

    // Makes a table hold just these elements, in one step. They are sorted, without repeats.
    virtual void update(Family family, const std::vector<Element> &elements,
                        const Options &options) = 0;
    // False if someone else has changed it. Its routing rules are put back on the spot.
    virtual bool is_intact(Family family) = 0;
    // Reports the count of each element that has had traffic since the last call.
    virtual void collect(Family family, const Credit &credit) = 0;
};

class OtherDaemons {
public:
    enum class Routes { none, interior, all };

    virtual ~OtherDaemons() = default;

    // From now on, the RouteMirror hears of these: of all that there are, of their end, and
    // then of changes.
    virtual void redistribute(Routes routes) = 0;
    virtual std::size_t count_routes() const = 0;
    // The traffic of each destination goes to that tail, or to none. The LdpClient gets the answer.
    virtual void ask_ldp(const std::map<Address, Address> &tails) = 0;
};

} // namespace frrte::steer
