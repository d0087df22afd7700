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

int open_socket(zebra_privs_t &privileges, InterfaceIndex link)
{
    const Privileged privileged(privileges);
    const int descriptor = socket(AF_INET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, ip_protocol);
    if (descriptor < 0)
        throw std::system_error(errno, std::generic_category());
    const auto set = [&](int level, int option, int value) {
        if (setsockopt(descriptor, level, option, &value, sizeof value) != 0) {
            const int error = errno;
            close(descriptor);
            throw std::system_error(error, std::generic_category());
        }
    };
    set(IPPROTO_IP, IP_HDRINCL, 1);
    set(IPPROTO_IP, IP_PKTINFO, 1);
    if (link != 0) {
        set(SOL_SOCKET, SO_BINDTOIFINDEX, static_cast<int>(link));
        set(IPPROTO_IP, IP_ROUTER_ALERT, 1);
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

RsvpSocket::Tap::Tap(RsvpSocket &owner, InterfaceIndex link)
    : descriptor(open_socket(owner.privileges_, link))
{
    watcher.emplace(descriptor, [this, &owner, link] { owner.receive_some(descriptor, link); });
}

RsvpSocket::Tap::~Tap()
{
    watcher.reset();
    close(descriptor);
}

RsvpSocket::RsvpSocket(zebra_privs_t &privileges, Listener listener)
    : privileges_(privileges), listener_(std::move(listener)), buffer_(UINT16_MAX)
{
}

void RsvpSocket::set_links(const std::set<InterfaceIndex> &links)
{
    std::erase_if(links_, [&](const auto &entry) { return !links.contains(entry.first); });
    for (const InterfaceIndex link : links) {
        try {
            if (link != 0)
                links_.try_emplace(link, *this, link);
        } catch (const std::system_error &error) {
            frr_log().note(Topic::notable, "RSVP cannot take Paths from interface {}: {}", link,
                           error.code().message());
        }
    }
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
    if (sendmsg(unbound_.descriptor, &envelope.header, packet.interface != 0 ? MSG_DONTROUTE : 0) <
        0)
        frr_log().note(Topic::rsvp, "cannot send to {}: {}", to_string(packet.next_hop),
                       safe_strerror(errno));
}

void RsvpSocket::receive_some(int descriptor, InterfaceIndex link)
{
    for (int count = 0; count < packets_per_turn; ++count) {
        Envelope envelope(buffer_);
        const ssize_t size = recvmsg(descriptor, &envelope.header, 0);
        if (size < 0)
            return;
        // The unbound socket gets a copy of what is addressed to us on a TE link.
        if (link == 0 && links_.contains(envelope.interface()))
            continue;
        if (auto packet = from_datagram(ByteView(buffer_).first(static_cast<std::size_t>(size)))) {
            packet->interface = envelope.interface();
            listener_(*packet);
        }
    }
}

} // namespace frrte::daemon
