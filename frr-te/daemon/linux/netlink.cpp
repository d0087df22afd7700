// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/netlink.h"

#include <cerrno>
#include <system_error>
#include <utility>

namespace frrte::daemon {
namespace {

constexpr std::size_t buffer_size = 65536;

} // namespace

Netlink::Netlink(int bus, unsigned groups)
    : socket_(mnl_socket_open2(bus, SOCK_CLOEXEC | SOCK_NONBLOCK), mnl_socket_close),
      buffer_(buffer_size)
{
    if (!socket_ || mnl_socket_bind(socket_.get(), groups, MNL_SOCKET_AUTOPID) != 0)
        require(errno, "netlink");
}

int Netlink::send(std::span<const char> messages)
{
    if (messages.empty())
        messages = {buffer_.data(), reinterpret_cast<const nlmsghdr *>(buffer_.data())->nlmsg_len};
    return mnl_socket_sendto(socket_.get(), messages.data(), messages.size()) < 0 ? errno : 0;
}

std::optional<int> Netlink::read_some(const Reader &reader)
{
    int size = static_cast<int>(mnl_socket_recvfrom(socket_.get(), buffer_.data(), buffer_.size()));
    if (size < 0)
        return errno == EAGAIN ? std::exchange(error_, 0) : errno;
    for (const auto *answer = reinterpret_cast<const nlmsghdr *>(buffer_.data());
         mnl_nlmsg_ok(answer, size); answer = mnl_nlmsg_next(answer, &size)) {
        // Both an acknowledgement and the end of a dump start with an error number.
        if (answer->nlmsg_type >= NLMSG_MIN_TYPE && reader)
            reader(*answer);
        else if (answer->nlmsg_type < NLMSG_MIN_TYPE && error_ == 0 &&
                 mnl_nlmsg_get_payload_len(answer) >= sizeof error_)
            error_ = -*static_cast<const int *>(mnl_nlmsg_get_payload(answer));
    }
    return std::nullopt;
}

int Netlink::read_all(const Reader &reader)
{
    while (true)
        if (const auto result = read_some(reader))
            return *result;
}

int Netlink::run(const Reader &reader, std::span<const char> messages)
{
    const int error = send(messages);
    return error != 0 ? error : read_all(reader);
}

const nlattr *find_attribute(const void *start, std::size_t size, std::uint16_t type)
{
    const char *end = static_cast<const char *>(start) + size;
    for (const auto *attribute = static_cast<const nlattr *>(start);
         mnl_attr_ok(attribute, static_cast<int>(end - reinterpret_cast<const char *>(attribute)));
         attribute = mnl_attr_next(attribute))
        if (mnl_attr_get_type(attribute) == type)
            return attribute;
    return nullptr;
}

void require(int error, const char *activity)
{
    if (error != 0)
        throw std::system_error(error, std::generic_category(), activity);
}

} // namespace frrte::daemon
