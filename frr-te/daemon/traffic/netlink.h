// SPDX-License-Identifier: GPL-2.0-or-later
// One request to the kernel over netlink (RFC 3549), with its answers.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

struct mnl_socket;
struct nlattr;
struct nlmsghdr;

namespace frrte::traffic {

class NetlinkRequest {
public:
    // Throws std::system_error if the kernel lacks the bus.
    NetlinkRequest(int bus, std::uint16_t type, std::uint16_t flags);
    ~NetlinkRequest();
    NetlinkRequest(const NetlinkRequest &) = delete;
    NetlinkRequest &operator=(const NetlinkRequest &) = delete;

    // To be filled in with libmnl.
    nlmsghdr *message() { return message_; }

    // Sends it, and waits for the end of the answer. The result is an errno value, or zero.
    int run(const std::function<void(const nlmsghdr &)> &reader = {});
    // The same in parts. read_some() has that result only at the end.
    int send();
    std::optional<int> read_some(const std::function<void(const nlmsghdr &)> &reader);

private:
    mnl_socket *socket_;
    std::vector<char> buffer_;
    nlmsghdr *message_;
};

// The attributes after a message's fixed header, or inside another attribute.
std::vector<const nlattr *> attributes_of(const nlmsghdr &message, std::size_t header_size);
std::vector<const nlattr *> attributes_of(const nlattr *nest);
std::vector<const nlattr *> attributes_in(const void *start, const void *end);
// Null if there is none.
const nlattr *find_attribute(const std::vector<const nlattr *> &attributes, std::uint16_t type);

} // namespace frrte::traffic
