// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/probe_socket.h"

#include "daemon/linux/netlink.h"
#include "daemon/linux/probe_filters.h"

#include <algorithm>
#include <cstring>

#include <linux/neighbour.h>
#include <linux/rtnetlink.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <netpacket/packet.h>
#include <sys/ioctl.h>
#include <system_error>

#include "daemon/frr/privileged.h"
#include "echo/checker.h"
#include "echo/stamp.h"

namespace frrte::daemon {

namespace {

constexpr unsigned reads_per_turn = 4 * echo::Checker::probes_per_turn;
constexpr Duration link_address_life = 2s;
constexpr std::size_t most_link_addresses = 4096;

void require_success(int result)
{
    if (result < 0)
        throw std::system_error(errno, std::generic_category());
}

void attach(int descriptor, std::vector<sock_filter> instructions)
{
    const sock_fprog program{static_cast<std::uint16_t>(instructions.size()), instructions.data()};
    require_success(setsockopt(descriptor, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof program));
}

template <typename Name>
int bind_to(int descriptor, const Name &name)
{
    return bind(descriptor, reinterpret_cast<const sockaddr *>(&name), sizeof name);
}

template <typename Name>
void send_to(int descriptor, const Bytes &bytes, const Name &name)
{
    sendto(descriptor, bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr *>(&name),
           sizeof name);
}

// As a packet for the neighbour would, it has the kernel find or confirm its link address.
void solicit(InterfaceIndex link, Address neighbor)
{
    Netlink kernel(NETLINK_ROUTE);
    mnl_attr_put_u32(kernel.request(RTM_NEWNEIGH, NLM_F_CREATE,
                                    ndmsg{.ndm_family = AF_INET,
                                          .ndm_ifindex = static_cast<int>(link),
                                          .ndm_flags = NTF_USE}),
                     NDA_DST, htonl(neighbor.value));
    kernel.run();
}

} // namespace

ProbeSocket::Descriptor::Descriptor(zebra_privs_t &privileges, int family, int type, int protocol)
{
    const Privileged privileged(privileges);
    require_success(number_ = socket(family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol));
    // Past the queues of a congested link, and with room for the answers to a burst.
    const int control_priority = 7;
    setsockopt(number_, SOL_SOCKET, SO_PRIORITY, &control_priority, sizeof control_priority);
    const int room = 2 << 20;
    for (const int option : {SO_RCVBUF, SO_SNDBUF, SO_RCVBUFFORCE, SO_SNDBUFFORCE})
        setsockopt(number_, SOL_SOCKET, option, &room, sizeof room);
}

ProbeSocket::Descriptor::~Descriptor()
{
    close(number_);
}

// A packet socket gets nothing until it is bound, and so nothing before it has its filter.
ProbeSocket::ProbeSocket(zebra_privs_t &privileges, Listener listener)
    : privileges_(privileges), listener_(std::move(listener)),
      plain_(privileges, AF_PACKET, SOCK_DGRAM, 0), labelled_(privileges, AF_PACKET, SOCK_DGRAM, 0),
      routed_(privileges, AF_INET, SOCK_RAW, IPPROTO_RAW),
      port_(privileges, AF_INET, SOCK_DGRAM, 0), stamp_port_(privileges, AF_INET, SOCK_DGRAM, 0)
{
    set_router_id({});
    attach(labelled_.get(), labelled_probe_filter());
    require_success(bind_to(plain_.get(), sockaddr_ll{AF_PACKET, htons(ETH_P_IP)}));
    require_success(bind_to(labelled_.get(), sockaddr_ll{AF_PACKET, htons(ETH_P_MPLS_UC)}));
    const Privileged privileged(privileges);
    for (const auto &[socket, port] :
         {std::pair(port_.get(), echo::sender_port), {stamp_port_.get(), echo::stamp_port}}) {
        attach(socket, {{BPF_RET | BPF_K, 0, 0, 0}});
        bind_to(socket, sockaddr_in{AF_INET, htons(port)});
    }
}

void ProbeSocket::set_router_id(RouterId router_id)
{
    if (std::exchange(router_id_, router_id) != router_id)
        attach(plain_.get(), plain_probe_filter(router_id));
}

void ProbeSocket::send(const echo::Packet &packet)
{
    if (packet.interface == 0) {
        send_to(routed_.get(), encode(packet), sockaddr_in{AF_INET, 0, to_frr(packet.destination)});
    } else if (const Bytes *address = link_address(packet.interface, packet.next_hop)) {
        sockaddr_ll to{.sll_family = AF_PACKET,
                       .sll_protocol = htons(packet.labels.empty() ? ETH_P_IP : ETH_P_MPLS_UC),
                       .sll_ifindex = static_cast<int>(packet.interface),
                       .sll_halen = static_cast<unsigned char>(address->size())};
        std::ranges::copy(*address, to.sll_addr);
        send_to(plain_.get(), encode(packet), to);
    }
}

const Bytes *ProbeSocket::link_address(InterfaceIndex link, Address neighbor)
{
    if (link_addresses_.size() > most_link_addresses)
        link_addresses_.clear();
    LinkAddress &known = link_addresses_[{link, neighbor}];
    if (known.good_until > frr_clock().now())
        return &known.bytes;

    ifreq device{};
    device.ifr_ifindex = static_cast<int>(link);
    if (ioctl(port_.get(), SIOCGIFNAME, &device) != 0 ||
        ioctl(port_.get(), SIOCGIFHWADDR, &device) != 0)
        return nullptr;
    known.bytes.clear();
    if (device.ifr_hwaddr.sa_family == ARPHRD_LOOPBACK) {
        known.bytes.resize(ETH_ALEN);
    } else if (device.ifr_hwaddr.sa_family == ARPHRD_ETHER) {
        arpreq entry{};
        const sockaddr_in wanted{AF_INET, 0, to_frr(neighbor)};
        std::memcpy(&entry.arp_pa, &wanted, sizeof wanted);
        std::memcpy(entry.arp_dev, device.ifr_name, sizeof entry.arp_dev);
        ioctl(port_.get(), SIOCGARP, &entry);
        if ((entry.arp_flags & ATF_PERM) == 0) {
            const Privileged privileged(privileges_);
            solicit(link, neighbor);
        }
        if ((entry.arp_flags & ATF_COM) == 0)
            return nullptr;
        known.bytes.assign(entry.arp_ha.sa_data, entry.arp_ha.sa_data + ETH_ALEN);
    }
    known.good_until = frr_clock().now() + link_address_life;
    return &known.bytes;
}

void ProbeSocket::receive_some(const Descriptor &from, bool labelled)
{
    for (unsigned count = 0; count < reads_per_turn; ++count) {
        sockaddr_ll origin{};
        socklen_t origin_size = sizeof origin;
        const ssize_t size = recvfrom(from.get(), buffer_.data(), buffer_.size(), 0,
                                      reinterpret_cast<sockaddr *>(&origin), &origin_size);
        if (size < 0)
            return;
        auto packet =
            echo::decode_packet(ByteView(buffer_).first(static_cast<std::size_t>(size)), labelled);
        if (packet && origin.sll_pkttype == PACKET_HOST) {
            packet->interface = static_cast<InterfaceIndex>(origin.sll_ifindex);
            listener_(*packet);
        }
    }
}

} // namespace frrte::daemon
