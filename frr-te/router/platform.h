// SPDX-License-Identifier: GPL-2.0-or-later
// What a process keeps whether or not TE is on: its ports, and its books of what they hold.
#pragma once

#include "fib/fib.h"
#include "router/ports.h"
#include "steer/classifier.h"
#include "steer/ldp_client.h"

namespace frrte::router {

struct Platform : Ports {
    fib::Fib fib;
    steer::RouteMirror mirror;
    steer::LdpClient ldp;
    steer::Classifier classifier;
    steer::Meters &meters; // the classifier, except in `frr-te simulate`
};

} // namespace frrte::router
