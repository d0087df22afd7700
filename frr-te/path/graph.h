// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "path/search_graph.h"
