// SPDX-License-Identifier: GPL-2.0-or-later
// The part of the System that serves other daemons' routes, and probes.
#include "daemon/instance.h"

#include <system_error>

namespace frrte {

const router::OtherRoutes &System::other_routes() const
{
    return platform_.classifier.other_routes();
}

void System::count_stacks(router::TunnelId tunnel, const std::vector<rsvp::Forwarding> &stacks,
                          bool shared)
{
    std::vector<traffic::Element> elements;
    elements.reserve(stacks.size());
    for (const rsvp::Forwarding &stack : stacks)
        elements.push_back(traffic::element_for(stack.interface, stack.labels, shared));
    platform_.classifier.set_stacks(tunnel, std::move(elements));
}

bool System::await_vacancy(const rsvp::LspKey &key, InterfaceIndex link, Label label)
{
    label_watch_.await_disuse(link, label,
                              [this, key] { instance_.tell(&router::Router::lsp_vacated, key); });
    return true;
}

void System::open_probe_socket()
{
    try {
        probes_.emplace(platform_.privileges, [this](const echo::Packet &packet) {
            instance_.tell(&router::Router::receive_probe, packet);
        });
    } catch (const std::system_error &error) {
        probe_problem_ = fmt::format("Paths are not checked, and LSP pings not answered ({}). "
                                     "mplsted needs packet sockets and CAP_NET_RAW.",
                                     error.code().message());
        log_error(probe_problem_);
    }
}

void System::set_router_id(RouterId router_id)
{
    if (probes_ && router_id.is_set())
        probes_->set_router_id(router_id);
}

void System::send_probe(const echo::Packet &packet)
{
    if (probes_)
        probes_->send(packet);
}

std::uint64_t System::ntp_time() const
{
    constexpr std::uint64_t seconds_before_1970 = 2'208'988'800;
    constexpr std::uint64_t second = 1'000'000;
    const auto now = static_cast<std::uint64_t>(
        std::chrono::duration_cast<Duration>(std::chrono::system_clock::now().time_since_epoch())
            .count());
    return (now / second + seconds_before_1970) << 32 | (now % second << 32) / second;
}

// A packet whose last label the kernel has popped itself arrives on the loopback interface.
bool System::faces_core(InterfaceIndex index) const
{
    const zebra::Interface *interface = platform_.interfaces.find(index);
    return interface && (interface->traffic_engineered || interface->name == "lo" ||
                         zebra::accepts_mpls(*interface));
}

bool System::takes_labels(InterfaceIndex index) const
{
    const zebra::Interface *interface = platform_.interfaces.find(index);
    return interface && zebra::accepts_mpls(*interface);
}

std::optional<rsvp::Forwarding> System::forwarding_of(Label label) const
{
    return traffic::kernel_forwarding(label);
}

} // namespace frrte
