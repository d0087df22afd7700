// SPDX-License-Identifier: GPL-2.0-or-later
// Keeps segment-routing tunnels on their paths over a restart, and split tunnels split, in the form
// of segment_routing.proto. Nothing else remembers them, and a new search would take each tunnel's
// own traffic for another's.
#pragma once

#include "head/head_end.h"
#include "rsvp/wire/packet.h"
#include "steer/entry_labels.h"

namespace frrte::router {

Bytes save_paths(const head::HeadEnd &head_end, const steer::EntryLabels &entry_labels);
// The result is why nothing was taken back, and empty if the checkpoint could be read.
std::string restore_paths(head::HeadEnd &head_end, steer::EntryLabels &entry_labels,
                          const Bytes &checkpoint, Time now);

} // namespace frrte::router
