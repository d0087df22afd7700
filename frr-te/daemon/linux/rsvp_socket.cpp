// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/rsvp_socket.h"

#include <array>
#include <system_error>

#include "daemon/frr/privileged.h"

namespace frrte::daemon {
namespace {

using namespace rsvp;

constexpr int buffer_bytes = 8 << 20; // a neighbour may refresh thousands of LSPs at once
constexpr int packets_per_turn = 64;

// A datagram with the interface that it came in on, or is to leave by.
struct Envelope {
    explicit Envelope(Bytes &datagram) : data{datagram.data(), datagram.size()}
    {
        header.msg_name = &address;
        header.msg_namelen = sizeof address;
        header.msg_iov = &data;
        header.msg_iovlen = 1;
        header.msg_control = control.data();
        header.msg_controllen = control.size();
    }

    void set_interface(InterfaceIndex interface)
    {
        cmsghdr *option = CMSG_FIRSTHDR(&header);
        *option = {CMSG_LEN(sizeof(in_pktinfo)), IPPROTO_IP, IP_PKTINFO};
        const in_pktinfo info{.ipi_ifindex = static_cast<int>(interface)};
        std::memcpy(CMSG_DATA(option), &info, sizeof info);
    }

    InterfaceIndex interface() const
    {
        in_pktinfo info{};
        if (const cmsghdr *option = CMSG_FIRSTHDR(&header);
            option && option->cmsg_type == IP_PKTINFO)
            std::memcpy(&info, CMSG_DATA(option), sizeof info);
        return static_cast<InterfaceIndex>(info.ipi_ifindex);
    }

    sockaddr_in address{.sin_family = AF_INET};
    iovec data;
    alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(in_pktinfo))> control{};
    msghdr header{};
};

int open_socket(zebra_privs_t &privileges)
{
    const Privileged privileged(privileges);
    const int descriptor = socket(AF_INET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, ip_protocol);
    if (descriptor < 0)
        throw std::system_error(errno, std::generic_category());
    const int on = 1;
    for (const int option : {IP_HDRINCL, IP_PKTINFO, IP_ROUTER_ALERT}) {
        if (setsockopt(descriptor, IPPROTO_IP, option, &on, sizeof on) != 0) {
            const int error = errno;
            close(descriptor);
            throw std::system_error(error, std::generic_category());
        }
    }
    // In a user namespace only the plain options work, up to the system's limit.
    for (const int option : {SO_RCVBUF, SO_SNDBUF, SO_RCVBUFFORCE, SO_SNDBUFFORCE})
        setsockopt(descriptor, SOL_SOCKET, option, &buffer_bytes, sizeof buffer_bytes);
    // As the IGPs do, so that a congested link does not drop the messages that would relieve it.
    const int control_priority = 7;
    setsockopt(descriptor, SOL_SOCKET, SO_PRIORITY, &control_priority, sizeof control_priority);
    return descriptor;
}

} // namespace

RsvpSocket::RsvpSocket(zebra_privs_t &privileges, Listener listener)
    : descriptor_(open_socket(privileges)), listener_(std::move(listener)), buffer_(UINT16_MAX)
{
    watcher_.emplace(descriptor_, [this] { receive_some(); });
}

RsvpSocket::~RsvpSocket()
{
    watcher_.reset();
    close(descriptor_);
}

void RsvpSocket::send(const rsvp::Packet &packet)
{
    if (packet.message.size() + longest_ip_header <= packet.mtu)
        return send_datagram(packet, to_datagram(packet));
    last_fragment_id_ = last_fragment_id_ % UINT16_MAX + 1;
    for (Bytes &fragment : to_fragments(packet, last_fragment_id_))
        send_datagram(packet, std::move(fragment));
}

// The kernel routes by the socket address and not by the header. Without a routing table it cannot
// put a message for a neighbour into a tunnel.
void RsvpSocket::send_datagram(const rsvp::Packet &packet, Bytes datagram) const
{
    Envelope envelope(datagram);
    envelope.address.sin_addr = to_frr(packet.next_hop);
    envelope.set_interface(packet.interface);
    if (sendmsg(descriptor_, &envelope.header, packet.interface != 0 ? MSG_DONTROUTE : 0) < 0)
        frr_log().note(Topic::rsvp, "cannot send to {}: {}", to_string(packet.next_hop),
                       safe_strerror(errno));
}

void RsvpSocket::receive_some()
{
    for (int count = 0; count < packets_per_turn; ++count) {
        Envelope envelope(buffer_);
        const ssize_t size = recvmsg(descriptor_, &envelope.header, 0);
        if (size < 0)
            return;
        if (auto packet = from_datagram(ByteView(buffer_).first(static_cast<std::size_t>(size)))) {
            packet->interface = envelope.interface();
            listener_(*packet);
        }
    }
}

} // namespace frrte::daemon
