// SPDX-License-Identifier: GPL-2.0-or-later
// A host outside the TE links knows every address and number that can be guessed, and writes every
// field as it likes. But a router forwards its packets, so they arrive with a TTL below 255.
#include "rsvp/errors.h"
#include "rsvp/wire/intserv.h"
#include "rsvp/wire/message.h"
#include "tests/network/story.h"

namespace frrte::test {
namespace {

using rsvp::Message;
using rsvp::MessageType;

constexpr unsigned routers = 5;
constexpr Address stranger{0xcb007109};

// A message of each type about this LSP, in the name of this hop.
std::vector<Message> forgeries(const rsvp::LspKey &key, Address hop)
{
    const Bytes tspec = rsvp::make_tspec({mbps(10), 1500});
    const rsvp::ErrorSpec error{.node = hop, .error = rsvp::errors::no_path_state};
    const rsvp::Flow flow{key.sender, rsvp::make_flowspec(tspec, {}), 999};
    const rsvp::SessionAttribute strongest{.setup_priority = 0, .holding_priority = 0};
    std::vector<Message> all{
        {.type = MessageType::path,
         .refresh_ms = 30'000,
         .sender = key.sender,
         .path = {.route = {{{.address = key.session.destination, .loose = true}}},
                  .payload = rsvp::ipv4_payload,
                  .attribute = strongest,
                  .tspec = tspec}},
        {.type = MessageType::path_tear, .sender = key.sender},
        {.type = MessageType::path_tear},
        {.type = MessageType::resv, .refresh_ms = 30'000, .flows = {flow}},
        {.type = MessageType::resv_tear, .flows = {flow}},
        {.type = MessageType::resv_error, .error = error, .flows = {flow}}};
    for (Message &message : all) {
        message.session = key.session;
        message.hop = rsvp::RsvpHop{hop};
        if (!message.flows.empty())
            message.style = rsvp::Style::shared;
    }
    all.insert(all.end(),
               {{.type = MessageType::path_error,
                 .session = key.session,
                 .error = error,
                 .sender = key.sender,
                 .path = {.tspec = tspec}},
                {.type = MessageType::hello, .hello = {{true, 77, 0}}, .restart = {{1000, 1000}}},
                {.type = MessageType::ack, .acks = {{1, 1}}},
                {.type = MessageType::summary_refresh, .summary = {{1, 1}}}});
    return all;
}

std::set<std::string> rsvp_state(Story &story)
{
    std::set<std::string> lines;
    for (unsigned router = 1; router <= routers; ++router) {
        const rsvp::Speaker &speaker = story.router(router).speaker();
        for (const rsvp::LspStatus &lsp : speaker.lsps())
            lines.insert(fmt::format("r{} {} {} {} {} {} {} {}", router, to_string(lsp.key), lsp.up,
                                     lsp.bandwidth.bps(), to_string(lsp.previous_hop),
                                     to_string(lsp.merged_from), lsp.in_label.value_or(0),
                                     lsp.out_label.value_or(0)));
        for (const rsvp::NeighborStatus &peer : speaker.neighbors())
            lines.insert(fmt::format("r{} {} {} {} {}", router, to_string(peer.address),
                                     name_of(rsvp::hello_state_names, peer.hello),
                                     peer.refresh_reduction, peer.restarts));
    }
    return lines;
}

void forward_forgeries(Story &story, unsigned from, const rsvp::NeighborStatus &to,
                       const rsvp::LspKey &key, Address hop)
{
    for (Message &message : forgeries(key, hop))
        for (const Address source : {hop, id_of(1), stranger})
            for (const std::uint8_t ttl : {254, 64, 1})
                for (const bool router_alert : {false, true}) {
                    message.ttl = ttl;
                    story.network.send(from - 1, {.interface = to.interface,
                                                  .next_hop = to.address,
                                                  .source = source,
                                                  .destination = to.address,
                                                  .ttl = ttl,
                                                  .router_alert = router_alert,
                                                  .message = encode(message)});
                }
}

void check_that_forgeries_change_nothing(Story &story)
{
    story.wait(5min);
    const std::set<std::string> before = rsvp_state(story);
    const auto check = [&](Duration after) {
        story.wait(after);
        std::vector<std::string> changed;
        std::ranges::set_symmetric_difference(rsvp_state(story), before,
                                              std::back_inserter(changed));
        ck_assert_msg(changed.empty(), "this came or went: %s", changed[0].c_str());
    };
    const rsvp::LspKey real = story.router(1).speaker().lsps().at(0).key;
    rsvp::LspKey backup = real;
    backup.sender.address = id_of(2);
    rsvp::LspKey fresh = real;
    ++fresh.session.tunnel_id;
    for (const Link &link : story.network.topology().links())
        for (const rsvp::NeighborStatus &to : story.router(link.from + 1).speaker().neighbors())
            if (to.address == link.remote_address)
                for (const Address hop : {link.local_address, id_of(1), id_of(2), id_of(4)})
                    for (const rsvp::LspKey &key : {real, backup, fresh}) {
                        forward_forgeries(story, link.from + 1, to, key, hop);
                        check(50ms);
                    }
    check(30min);
    ck_assert_uint_eq(story.tunnel("t").reroutes, 0);
}

void add_tunnel(Story &story, bool is_protected)
{
    story.add_tunnel("t", 1, 4, [&](tunnel::Config &config) {
        config.bandwidth = mbps(6);
        config.fast_reroute = is_protected;
        config.paths = {{.index = 1, .hops = {{id_of(2)}, {id_of(4)}}}};
    });
}

TEST(no_forwarded_message_changes_an_lsp_or_a_neighbour)
{
    for (const bool is_protected : {false, true}) {
        Story story(ring);
        add_tunnel(story, is_protected);
        check_that_forgeries_change_nothing(story);
        ck_assert_text_eq(story.way("t"), "1 2 4");
    }
}

TEST(no_forwarded_message_changes_an_lsp_that_is_on_its_bypass)
{
    Story story("1-2 2-4 2-3 3-5 5-4");
    add_tunnel(story, true);
    story.wait(5s);
    story.fail(2, 4);
    check_that_forgeries_change_nothing(story);
    ck_assert_text_eq(story.way("t"), "1 2 3 5 4");

    story.remove_tunnel("t");
    story.wait(1s);
    for (const rsvp::LspStatus &lsp : story.router(4).speaker().lsps())
        ck_assert(lsp.name != "t");
}

} // namespace
} // namespace frrte::test
