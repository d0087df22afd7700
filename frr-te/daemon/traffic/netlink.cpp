// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/traffic/netlink.h"

#include <cerrno>
#include <libmnl/libmnl.h>
#include <system_error>

namespace frrte::traffic {

namespace {

constexpr std::size_t buffer_size = 65536;

// Both an acknowledgement and the end of a dump start with an error number.
int error_in(const nlmsghdr &message)
{
    if (mnl_nlmsg_get_payload_len(&message) < sizeof(int))
        return 0;
    return -*static_cast<const int *>(mnl_nlmsg_get_payload(&message));
}

} // namespace

NetlinkRequest::NetlinkRequest(int bus, std::uint16_t type, std::uint16_t flags)
    : socket_(mnl_socket_open2(bus, SOCK_CLOEXEC)), buffer_(buffer_size),
      message_(mnl_nlmsg_put_header(buffer_.data()))
{
    if (socket_ == nullptr)
        throw std::system_error(errno, std::generic_category(), "netlink");
    message_->nlmsg_type = type;
    message_->nlmsg_flags = NLM_F_REQUEST | flags;
}

NetlinkRequest::~NetlinkRequest()
{
    mnl_socket_close(socket_);
}

int NetlinkRequest::run(const std::function<void(const nlmsghdr &)> &reader)
{
    if (const int error = send(); error != 0)
        return error;
    while (true)
        if (const auto result = read_some(reader))
            return *result;
}

int NetlinkRequest::send()
{
    return mnl_socket_sendto(socket_, message_, message_->nlmsg_len) < 0 ? errno : 0;
}

std::optional<int> NetlinkRequest::read_some(const std::function<void(const nlmsghdr &)> &reader)
{
    int size = static_cast<int>(mnl_socket_recvfrom(socket_, buffer_.data(), buffer_.size()));
    if (size < 0 && errno != EINTR)
        return errno;
    for (const nlmsghdr *answer = message_; mnl_nlmsg_ok(answer, size);
         answer = mnl_nlmsg_next(answer, &size)) {
        if (answer->nlmsg_type == NLMSG_ERROR || answer->nlmsg_type == NLMSG_DONE)
            return error_in(*answer);
        if (reader)
            reader(*answer);
    }
    return std::nullopt;
}

std::vector<const nlattr *> attributes_in(const void *start, const void *end)
{
    std::vector<const nlattr *> attributes;
    for (const auto *attribute = static_cast<const nlattr *>(start);
         mnl_attr_ok(attribute, static_cast<int>(static_cast<const char *>(end) -
                                                 reinterpret_cast<const char *>(attribute)));
         attribute = mnl_attr_next(attribute))
        attributes.push_back(attribute);
    return attributes;
}

std::vector<const nlattr *> attributes_of(const nlmsghdr &message, std::size_t header_size)
{
    return attributes_in(mnl_nlmsg_get_payload_offset(&message, header_size),
                         mnl_nlmsg_get_payload_tail(&message));
}

std::vector<const nlattr *> attributes_of(const nlattr *nest)
{
    if (nest == nullptr)
        return {};
    const auto *start = static_cast<const char *>(mnl_attr_get_payload(nest));
    return attributes_in(start, start + mnl_attr_get_payload_len(nest));
}

const nlattr *find_attribute(const std::vector<const nlattr *> &attributes, std::uint16_t type)
{
    for (const nlattr *attribute : attributes)
        if (mnl_attr_get_type(attribute) == type)
            return attribute;
    return nullptr;
}

} // namespace frrte::traffic
