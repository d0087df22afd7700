// SPDX-License-Identifier: GPL-2.0-or-later
// `show mpls-te link`
#include <fmt/core.h>

#include "state/show.h"
#include "state/text.h"

namespace frrte::state {
namespace {

std::string link_state(const link::Links::OwnLink &link)
{
    if (!link.interface.up)
        return "down";
    return link.monitor.settings().drained ? "drained" : "up";
}

std::string_view filter_name(const link::LinkMonitor &monitor)
{
    return name_of(chart::method_names, monitor.settings().flooding.method);
}

Bandwidth sent_by(const link::LinkMonitor &monitor)
{
    return monitor.traffic() - monitor.dropped();
}

double utilization_of(const link::LinkMonitor &monitor)
{
    return sent_by(monitor) / monitor.settings().capacity;
}

std::string limits_text(const link::LinkMonitor &monitor)
{
    const auto limits = monitor.traffic_filter().limits();
    return limits ? to_short_string(limits->lower) + " to " + to_short_string(limits->upper) : "-";
}

// In microseconds: as the IGP has it, where a typed one wins, or else as it is measured.
std::optional<std::int64_t> delay_of(const Service &service, InterfaceIndex index)
{
    const tunnel::View &view = service.router()->context().view;
    for (const LinkId id : view.links_of(index))
        if (const std::uint32_t flooded = view.topology().link(id).delay_us; flooded != 0)
            return flooded;
    const auto measured = service.router()->delays().measured(index);
    return measured ? std::optional(measured->least.count()) : std::nullopt;
}

std::string queue_table(const fib::QueueStatus &status)
{
    Rows rows{{"Queue", "Packets", "Bytes", "Dropped"}};
    for (const auto &[queue, count] : status.own)
        rows.push_back({std::string(name_of(fib::queue_names, queue)),
                        std::to_string(count.packets), std::to_string(count.bytes),
                        std::to_string(count.dropped)});
    return status.own.empty() ? "" : '\n' + format_table(rows);
}

std::string link_details(const Service &service, const link::Links::OwnLink &link)
{
    const auto delay = delay_of(service, link.interface.index);
    const link::LinkMonitor &monitor = link.monitor;
    const LinkLoad &flooded = monitor.advertised();
    std::string unreserved;
    for (const Bandwidth at_priority : monitor.load().unreserved)
        unreserved += to_short_string(at_priority) + ' ';
    return fmt::format("Link {} is {}\n", printable(link.interface.name), link_state(link)) +
           details(
               {{"Capacity", to_short_string(monitor.settings().capacity)},
                {"Reservable", to_short_string(monitor.settings().reservable)},
                {"Reserved", to_short_string(monitor.reserved())},
                {"Unreserved", unreserved + "(priority 0 to 7)"},
                {"Utilized", fmt::format("{} ({})", to_short_string(sent_by(monitor)),
                                         percent(utilization_of(monitor)))},
                {"Dropped", to_short_string(monitor.dropped())},
                {"Delay", delay ? fmt::format("{} microseconds", *delay) : ""},
                {"Flooding",
                 fmt::format("{}, {}", filter_name(monitor),
                             name_of(chart::phase_names, monitor.traffic_filter().phase()))},
                {"Limits", limits_text(monitor)},
                {"Advertised",
                 fmt::format("{} unreserved, {} residual, {} available, {} utilized",
                             to_short_string(flooded.unreserved.back()),
                             to_short_string(flooded.residual), to_short_string(flooded.available),
                             to_short_string(flooded.utilized))},
                {"Floods", std::to_string(monitor.floods())},
                {"Suppressed", std::to_string(monitor.suppressed())}}) +
           queue_table(service.platform().kernel.queues()[link.interface.index]);
}

Json link_json(const Service &service, const link::Links::OwnLink &link,
               const fib::QueueStatus &status)
{
    const link::LinkMonitor &monitor = link.monitor;
    Json advertised = Json::object();
    describe_load(advertised, monitor.advertised());
    Json object =
        Json::object({{"up", link.interface.up},
                      {"drained", monitor.settings().drained},
                      {"capacity", monitor.settings().capacity},
                      {"reservable", monitor.settings().reservable},
                      {"reserved", monitor.reserved()},
                      {"utilized", sent_by(monitor)},
                      {"dropped", monitor.dropped()},
                      {"droppedBytes", monitor.dropped_bytes()},
                      {"utilization", utilization_of(monitor)},
                      {"flooding", filter_name(monitor)},
                      {"phase", name_of(chart::phase_names, monitor.traffic_filter().phase())},
                      {"floods", monitor.floods()},
                      {"suppressed", monitor.suppressed()},
                      {"advertised", advertised},
                      {"delay", delay_of(service, link.interface.index)}});
    if (const auto measured = service.router()->delays().measured(link.interface.index))
        object.set("measuredDelay", measured->least.count());
    Json queues = Json::object();
    for (const auto &[queue, count] : status.own)
        queues.set(
            std::string(name_of(fib::queue_names, queue)),
            Json::object(
                {{"packets", count.packets}, {"bytes", count.bytes}, {"dropped", count.dropped}}));
    if (!status.own.empty())
        object.set("queues", queues);
    if (const auto limits = monitor.traffic_filter().limits())
        object.set({{"lowerLimit", limits->lower},
                    {"centerLine", limits->centre},
                    {"upperLimit", limits->upper}});
    return object;
}

} // namespace

std::string links_text(const Service &service, const std::string &name)
{
    Rows rows{{"Link", "State", "Capacity", "Reserved", "Utilized", "Load", "Flooding", "Limits",
               "Floods", "Suppressed"}};
    for (const auto &[index, link] : service.router()->links().all()) {
        if (link.interface.name == name)
            return link_details(service, link);
        const link::LinkMonitor &monitor = link.monitor;
        rows.push_back({link.interface.name, link_state(link),
                        to_short_string(monitor.settings().capacity),
                        to_short_string(monitor.reserved()), to_short_string(sent_by(monitor)),
                        percent(utilization_of(monitor)), std::string(filter_name(monitor)),
                        limits_text(monitor), std::to_string(monitor.floods()),
                        std::to_string(monitor.suppressed())});
    }
    if (!name.empty())
        return "";
    return rows.size() > 1 ? format_table(rows) : "No interface has 'link-params'.\n";
}

Json links_json(const Service &service, const std::string &name)
{
    Json all = Json::object();
    auto queues = service.platform().kernel.queues();
    for (const auto &[index, link] : service.router()->links().all())
        if (name.empty() || name == link.interface.name)
            all.set(link.interface.name, link_json(service, link, queues[index]));
    return all;
}

} // namespace frrte::state
