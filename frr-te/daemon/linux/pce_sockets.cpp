// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/netlink.h"

#include "daemon/linux/pce_sockets.h"

#include <netinet/tcp.h>
#include <unistd.h>

#include "daemon/frr/privileged.h"

namespace frrte::daemon {
namespace {

// Of one client in one turn of the event loop.
constexpr std::size_t bytes_per_turn = 8192;

void switch_on(int descriptor, int level, int option)
{
    const int on = 1;
    setsockopt(descriptor, level, option, &on, sizeof on);
}

void require_call(int result, const char *activity)
{
    require(result < 0 ? errno : 0, activity);
}

} // namespace

PceSockets::Socket::~Socket()
{
    watcher.reset();
    ::close(descriptor);
}

// The address may come later, and the connections inherit the options.
void PceSockets::listen(Address address, const pce::Keys &keys)
{
    listener_.reset();
    if (!address.is_set())
        return;
    const Privileged privileged(privileges_);
    const int descriptor =
        listener_.emplace(socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0))
            .descriptor;
    require_call(descriptor, "socket");
    switch_on(descriptor, SOL_SOCKET, SO_REUSEADDR);
    switch_on(descriptor, IPPROTO_IP, IP_FREEBIND);
    switch_on(descriptor, IPPROTO_TCP, TCP_NODELAY);
    const int network_control = 0xc0;
    setsockopt(descriptor, IPPROTO_IP, IP_TOS, &network_control, sizeof network_control);
    for (const auto &[client, key] : keys) {
        tcp_md5sig signature{};
        const sockaddr_in peer{AF_INET, 0, to_frr(client)};
        std::memcpy(&signature.tcpm_addr, &peer, sizeof peer);
        signature.tcpm_keylen = static_cast<std::uint16_t>(
            key.copy(reinterpret_cast<char *>(signature.tcpm_key), sizeof signature.tcpm_key));
        require_call(setsockopt(descriptor, IPPROTO_TCP, TCP_MD5SIG, &signature, sizeof signature),
                     "TCP-MD5");
    }
    const sockaddr_in own{AF_INET, htons(pce::port), to_frr(address)};
    require_call(bind(descriptor, reinterpret_cast<const sockaddr *>(&own), sizeof own), "bind");
    require_call(::listen(descriptor, SOMAXCONN), "listen");
    listener_->watcher.emplace(descriptor, [this] { accept_one(); });
}

void PceSockets::accept_one()
{
    sockaddr_in peer{};
    socklen_t size = sizeof peer;
    const int descriptor = accept4(listener_->descriptor, reinterpret_cast<sockaddr *>(&peer),
                                   &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (descriptor < 0)
        return;
    const Address client{ntohl(peer.sin_addr.s_addr)};
    clients_.erase(client);
    Socket &connection = clients_.try_emplace(client, descriptor).first->second;
    connection.watcher.emplace(descriptor, [this, client] { read_from(client); });
    service_.tell(&router::Router::client_connected, client);
}

void PceSockets::read_from(Address client)
{
    std::array<std::uint8_t, bytes_per_turn> buffer{};
    const ssize_t size = recv(clients_.at(client).descriptor, buffer.data(), buffer.size(), 0);
    if (size > 0) {
        service_.tell(&router::Router::client_sent, client,
                      ByteView(buffer).first(static_cast<std::size_t>(size)));
    } else if (size == 0 || (errno != EAGAIN && errno != EINTR)) {
        close(client);
        service_.tell(&router::Router::client_left, client);
    }
}

bool PceSockets::send(Address client, ByteView message)
{
    const auto found = clients_.find(client);
    return found != clients_.end() && ::send(found->second.descriptor, message.data(),
                                             message.size(), MSG_NOSIGNAL) == std::ssize(message);
}

} // namespace frrte::daemon
