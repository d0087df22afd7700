// SPDX-License-Identifier: GPL-2.0-or-later
#include "tunnel/policy.h"

namespace frrte::tunnel {

bool goes_by_metric(const path::Method &method)
{
    return method.algorithm == path::Algorithm::adaptive ||
           method.algorithm == path::Algorithm::cspf;
}

bool is_shorter(const Topology &view, const Path &path, const Path &than,
                const path::Method &method)
{
    if (!goes_by_metric(method))
        return path.size() < than.size();
    return path::path_metric(view, path, method.metric) <
           path::path_metric(view, than, method.metric);
}

} // namespace frrte::tunnel
