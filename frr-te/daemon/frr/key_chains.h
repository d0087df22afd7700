// SPDX-License-Identifier: GPL-2.0-or-later
// RSVP's keys, from FRR's `key chain`.
#pragma once

#include "rsvp/wire/integrity.h"

namespace frrte::daemon {

// Those that are valid now. A key that names no algorithm uses HMAC-MD5, as RFC 2747 asks.
rsvp::Keys valid_keys(const std::string &key_chain);

} // namespace frrte::daemon
