// SPDX-License-Identifier: GPL-2.0-or-later
// Holds the daemon's capabilities for as long as it lives.
#pragma once

#include "daemon/frr/frr.h"

namespace frrte::daemon {

class Privileged {
public:
    explicit Privileged(zebra_privs_t &privileges) : raised_(_zprivs_raise(&privileges, "mplsted"))
    {
    }
    ~Privileged() { _zprivs_lower(&raised_); }
    Privileged(const Privileged &) = delete;
    Privileged &operator=(const Privileged &) = delete;

private:
    zebra_privs_t *raised_;
};

} // namespace frrte::daemon
