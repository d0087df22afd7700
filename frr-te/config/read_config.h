// SPDX-License-Identifier: GPL-2.0-or-later
// From validated YANG data, with its defaults filled in, to the engine's settings.
#pragma once

#include "config/yang_node.h"
#include "router/config.h"
#include "router/meshes.h"

namespace frrte::config {

router::Config read_router(YangNode root);
tunnel::Config read_tunnel(YangNode node);
router::Mesh read_mesh(YangNode node);

} // namespace frrte::config
