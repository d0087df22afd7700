// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/simulator/failure_options.h"

#include "planner/cli/arguments.h"

namespace frrte::simulator {

using namespace planner;

Failure failure_argument(const std::string &text, const Network &network)
{
    constexpr double ten_years = 3650 * 86'400.0;
    const auto refuse = [&](const std::string &why) {
        return InputError("--fail " + cited(text) + ": " + why);
    };
    const std::size_t at = text.rfind('@');
    const auto times = parts_of(at == std::string::npos ? "" : text.substr(at + 1), '-');
    if (at == std::string::npos || times.size() > 2)
        throw refuse("expected a link or a router and its seconds, such as A:B@60 or A@60-120");
    Failure failure;
    try {
        failure.at = number_argument(times.front(), 0, ten_years);
        if (times.size() == 2)
            failure.until = number_argument(times.back(), 0, ten_years);
    } catch (const InputError &error) {
        throw refuse(error.what());
    }
    if (failure.until && *failure.until <= failure.at)
        throw refuse("it must end after it begins");

    const std::string name = text.substr(0, at);
    const RouterIndex routers(network);
    failure.router = routers.find(name);
    if (failure.router)
        return failure;
    const std::optional<Pair> pair = routers.find_pair(name);
    for (LinkId id = 0; id < network.topology.links().size(); ++id) {
        const Link &link = network.topology.link(id);
        if (pair ? std::minmax(link.from, link.to) == std::minmax(pair->from, pair->to)
                 : !name.empty() && link.name == name)
            failure.links.push_back(id);
    }
    if (failure.links.empty())
        throw refuse(pair ? "no link joins these routers"
                          : "there is no router, pair of routers or link " + cited(name));
    return failure;
}

} // namespace frrte::simulator
