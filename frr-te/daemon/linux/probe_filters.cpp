// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/probe_filters.h"

#include "echo/checker.h"
#include "echo/stamp.h"

#include <netinet/in.h>

namespace frrte::daemon {

namespace {

constexpr std::uint32_t whole_packet = UINT16_MAX;
constexpr std::uint32_t loopback_octet = 127;
constexpr std::uint32_t source_offset = 12;
constexpr std::uint32_t destination_offset = 16;

constexpr sock_filter load(int size, std::uint32_t offset, int base = BPF_ABS)
{
    return {static_cast<std::uint16_t>(BPF_LD | size | base), 0, 0, offset};
}

// The numbers say how many instructions to skip.
constexpr sock_filter branch(int test, std::uint32_t value, std::uint8_t yes, std::uint8_t no)
{
    return {static_cast<std::uint16_t>(BPF_JMP | test | BPF_K), yes, no, value};
}

constexpr sock_filter keep{BPF_RET | BPF_K, 0, 0, whole_packet};
constexpr sock_filter leave{BPF_RET | BPF_K, 0, 0, 0};

} // namespace

std::vector<sock_filter> plain_probe_filter(RouterId router_id)
{
    return {
        {BPF_LDX | BPF_B | BPF_MSH, 0, 0, 0}, // the header's length
        load(BPF_B, 9),                       // protocol
        branch(BPF_JEQ, IPPROTO_UDP, 5, 0),
        branch(BPF_JEQ, IPPROTO_ICMP, 0, 18),
        load(BPF_H, 4, BPF_IND), // identifier
        branch(BPF_JEQ, echo::icmp_identifier(router_id), 0, 16),
        load(BPF_B, 0, BPF_IND), // type
        branch(BPF_JEQ, 0, 13, 14),
        load(BPF_H, 0, BPF_IND), // source port
        branch(BPF_JEQ, echo::stamp_port, 11, 0),
        load(BPF_H, 2, BPF_IND), // destination port
        branch(BPF_JEQ, echo::stamp_port, 9, 0),
        branch(BPF_JEQ, echo::lsp_ping_port, 6, 0),
        branch(BPF_JEQ, echo::self_ping_port, 1, 0),
        branch(BPF_JEQ, echo::sender_port, 0, 7),
        load(BPF_W, source_offset),
        branch(BPF_JEQ, router_id.value, 4, 0),
        load(BPF_W, destination_offset),
        branch(BPF_JEQ, router_id.value, 2, 3),
        load(BPF_B, destination_offset),
        branch(BPF_JEQ, loopback_octet, 0, 1),

        keep,
        leave,
    };
}

std::vector<sock_filter> labelled_probe_filter()
{
    return {load(BPF_B, 3), branch(BPF_JGT, 1, 0, 1), leave, keep}; // by the TTL
}

} // namespace frrte::daemon
