// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "core/bytes.h"

namespace frrte::rsvp {

using frrte::Bytes;
using frrte::ByteView;
using frrte::checksum;
using frrte::Malformed;
using frrte::overwrite_u16;
using frrte::Reader;
using frrte::Writer;

} // namespace frrte::rsvp
