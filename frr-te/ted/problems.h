// SPDX-License-Identifier: GPL-2.0-or-later
// Tells an operator why the TE database lacks something, and what to type.
#pragma once

#include "ted/tracker.h"

namespace frrte::ted {

std::vector<Problem> find_problems(const Tracker &tracker);

} // namespace frrte::ted
