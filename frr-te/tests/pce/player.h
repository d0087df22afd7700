// SPDX-License-Identifier: GPL-2.0-or-later
// Plays a PCEP client as FRR's pathd does, against a router of the in-process network.
#pragma once

#include <bit>

#include "network/network.h"

namespace frrte::test {

class Player {
public:
    struct Policy {
        Address destination;
        Bandwidth bandwidth;
        std::vector<Label> labels;
        std::uint32_t excluded_groups = 0;
    };

    Player(network::Host &server, Address address) : server_(server), address_(address) {}

    void connect(std::uint8_t max_depth = 4, bool synchronizes = true)
    {
        server_.machine().streams.open[address_] = {};
        server_.tell(&router::Router::client_connected, address_);
        pce::MessageWriter open(pce::Type::open);
        open.object(pce::Object::open).u8(1 << 5).u8(30).u8(120).u8(1);
        open.tlv(pce::Tlv::stateful, {0, 0, 0, 1});
        open.tlv(pce::Tlv::segment_routing, {0, 0, 0, max_depth});
        send(open.finish());
        send(pce::keepalive_message());
        if (!synchronizes)
            return;
        for (const auto &[id, policy] : policies)
            report(id, pce::synchronizing);
        pce::MessageWriter end(pce::Type::report);
        end.object(pce::Object::lsp).u32(0);
        send(end.finish());
    }

    bool is_connected() const { return server_.machine().streams.open.contains(address_); }

    void request(std::uint32_t id, const Policy &policy,
                 std::uint8_t setup_type = pce::by_segment_routing)
    {
        policies[id] = policy;
        pce::MessageWriter out(pce::Type::request);
        out.object(pce::Object::request, true).u32(0).u32(id);
        out.tlv(pce::Tlv::setup_type, {0, 0, 0, setup_type});
        out.object(pce::Object::end_points, true).address(address_).address(policy.destination);
        put_constraints(out, policy);
        send(out.finish());
    }

    void report(std::uint32_t id, std::uint32_t flags = 0)
    {
        const Policy &policy = policies.at(id);
        pce::MessageWriter out(pce::Type::report);
        out.object(pce::Object::lsp).u32(id << 12 | pce::delegated | flags);
        Bytes ends;
        Writer(ends).address(address_).number(0, 8).address(policy.destination);
        out.tlv(pce::Tlv::identifiers, ends);
        out.tlv(pce::Tlv::name, {'p', static_cast<std::uint8_t>('0' + id % 10)});
        Writer route = out.object(pce::Object::explicit_route);
        for (const Label label : policy.labels)
            route.u8(pce::segment_subobject).u8(8).u16(9).u32(label << 12);
        put_constraints(out, policy);
        send(out.finish());
    }

    // Takes the paths that have come, and reports them.
    void listen()
    {
        if (!is_connected())
            return;
        for (const Bytes &message :
             std::exchange(server_.machine().streams.open[address_].unread, {}))
            take(message);
    }

    void send(const Bytes &message)
    {
        if (keeps_transcript)
            transcript.push_back(message);
        if (is_connected())
            server_.tell(&router::Router::client_sent, address_, ByteView(message));
    }

    std::map<std::uint32_t, Policy> policies;
    std::map<pce::Type, unsigned> heard;
    bool keeps_transcript = true;
    std::vector<Bytes> transcript; // of both sides

private:
    static void put_constraints(pce::MessageWriter &out, const Policy &policy)
    {
        out.object(pce::Object::attributes).u32(policy.excluded_groups).number(0, 8).u32(0);
        out.object(pce::Object::bandwidth)
            .u32(
                std::bit_cast<std::uint32_t>(static_cast<float>(policy.bandwidth.as_double() / 8)));
    }

    // Both a reply and an update read as a report, once they have its type and an LSP object.
    void take(const Bytes &message)
    {
        const auto type = static_cast<pce::Type>(message[1]);
        ++heard[type];
        if (keeps_transcript)
            transcript.push_back(message);
        if (type == pce::Type::keepalive)
            send(message);
        if (type != pce::Type::reply && type != pce::Type::update)
            return;
        pce::MessageWriter out(pce::Type::report);
        out.object(pce::Object::lsp).u32(Reader(ByteView(message).subspan(12)).u32() << 12);
        Bytes bytes = out.finish();
        Writer(bytes).bytes(ByteView(message).subspan(pce::header_size));
        const pce::Report given = pce::decode(bytes).reports.back();
        policies.at(given.id).labels = given.labels;
        if (!given.labels.empty())
            report(given.id);
    }

    network::Host &server_;
    Address address_;
};

} // namespace frrte::test
