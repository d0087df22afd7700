// SPDX-License-Identifier: GPL-2.0-or-later
// A netlink socket (RFC 3549). It never waits: the kernel answers while we send or read.
#pragma once

#include <cstring>
#include <functional>
#include <libmnl/libmnl.h>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace frrte::daemon {

class Netlink {
public:
    using Reader = std::function<void(const nlmsghdr &)>;

    // Also hears the news of these groups. Throws std::system_error if the kernel lacks the bus.
    explicit Netlink(int bus, unsigned groups = 0);
    int descriptor() const { return mnl_socket_get_fd(socket_.get()); }

    // Starts a request, to which libmnl adds attributes.
    template <typename Header>
    nlmsghdr *request(std::uint16_t type, std::uint16_t flags, const Header &header)
    {
        nlmsghdr *message = mnl_nlmsg_put_header(buffer_.data());
        message->nlmsg_type = type;
        message->nlmsg_flags = NLM_F_REQUEST | flags;
        *static_cast<Header *>(mnl_nlmsg_put_extra_header(message, sizeof header)) = header;
        return message;
    }

    // The results are errno values, or zero. Without `messages`, they send the request.
    int send(std::span<const char> messages = {});
    // Has a result only once there is no more to read.
    std::optional<int> read_some(const Reader &reader);
    int read_all(const Reader &reader);
    int run(const Reader &reader = {}, std::span<const char> messages = {});

private:
    std::unique_ptr<mnl_socket, decltype(&mnl_socket_close)> socket_;
    std::vector<char> buffer_;
    int error_ = 0; // the first of this answer
};

// The attribute of this type in a run of them; null if there is none.
const nlattr *find_attribute(const void *start, std::size_t size, std::uint16_t type);

// After a message's fixed header.
template <typename Header>
const nlattr *find_attribute(const nlmsghdr &message, std::uint16_t type)
{
    return find_attribute(mnl_nlmsg_get_payload_offset(&message, sizeof(Header)),
                          mnl_nlmsg_get_payload_len(&message) - MNL_ALIGN(sizeof(Header)), type);
}

// Older and newer kernels have shorter and longer structures.
template <typename Fields>
Fields payload_of(const nlattr *attribute)
{
    Fields fields{};
    if (attribute)
        std::memcpy(&fields, mnl_attr_get_payload(attribute),
                    std::min<std::size_t>(sizeof fields, mnl_attr_get_payload_len(attribute)));
    return fields;
}

// Throws std::system_error unless `error` is zero.
void require(int error, const char *activity);

} // namespace frrte::daemon
