// SPDX-License-Identifier: GPL-2.0-or-later
#include <cstdio>
#include <fstream>
#include <unistd.h>

#include "tests/echo/chain.h"

namespace frrte::echo {
namespace {

std::string summary_of(const std::vector<Answer> &answers)
{
    std::string text;
    for (const Answer &answer : answers)
        text += answer.from.is_set() ? std::to_string(answer.from.value & 0xff) + ':' +
                                           std::to_string(static_cast<int>(answer.code)) + ' '
                                     : "* ";
    return text;
}

// Each router's number and return code. With a count it is a ping, and otherwise a traceroute.
std::string inquire(Chain &chain, const Target &target, unsigned count = 0)
{
    std::string result = "unfinished";
    const auto report = [&](const std::vector<Answer> &answers) { result = summary_of(answers); };
    if (count > 0)
        chain.head().ping(target, count, report, chain.now);
    else
        chain.head().trace(target, report, chain.now);
    chain.run(3s);
    return result;
}

Packet request_packet(const Bytes &message, std::vector<StackEntry> labels = {})
{
    return {.interface = 1,
            .labels = std::move(labels),
            .source = Chain::id_of(0),
            .destination = {0x7f000001},
            .source_port = 40000,
            .destination_port = lsp_ping_port,
            .payload = message};
}

std::optional<Message> reply_of(Chain &chain, std::size_t position, const Packet &request)
{
    const std::size_t before = chain.sent.size();
    chain.stations[position].agent.receive(request, chain.now);
    chain.run(5ms);
    return chain.sent.size() > before ? decode_message(chain.sent.back().payload) : std::nullopt;
}

std::string tshark_says(const std::vector<Packet> &packets, const std::string &options)
{
    const auto file = std::filesystem::temp_directory_path() / std::to_string(getpid());
    Bytes capture;
    Writer out(capture);
    out.u32(0xa1b2c3d4).u16(2).u16(4).number(0, 8).u32(65535).u32(1);
    for (const Packet &packet : packets) {
        const Bytes bytes = encode(packet);
        out.number(0, 8).u32(bytes.size() + 14).u32(bytes.size() + 14).number(2, 6).number(4, 6);
        out.u16(packet.labels.empty() ? 0x0800 : 0x8847).bytes(bytes);
    }
    std::ofstream(file) << std::string(capture.begin(), capture.end());

    const std::string command = "tshark -n -o ip.check_checksum:TRUE -o udp.check_checksum:TRUE " +
                                options + " -r " + file.string() + " 2>/dev/null";
    std::FILE *pipe = popen(command.c_str(), "r"); // NOLINT(cert-env33-c)
    std::string text;
    for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;)
        text += static_cast<char>(letter);
    const int status = pclose(pipe);
    std::filesystem::remove(file);
    ck_assert_msg(status == 0, "tshark did not run");
    return text;
}

TEST(the_tail_answers_a_ping_for_its_own_lsp_only)
{
    Chain chain(4);
    Target target = chain.rsvp_target();
    ck_assert_text_eq(inquire(chain, target, 3), "4:3 4:3 4:3 ");
    ck_assert_text_eq(inquire(chain, chain.segment_target({2003}), 1), "4:3 ");
    ck_assert_text_eq(inquire(chain, chain.segment_target({2002}), 1), "3:4 ");
    ++target.lsp->sender.lsp_id;
    ck_assert_text_eq(inquire(chain, target, 1), "4:4 ");
    chain.stations[1].has_labels = false;
    ck_assert_text_eq(inquire(chain, chain.rsvp_target(), 2), "* * ");
}

TEST(a_traceroute_names_each_router_under_any_stack)
{
    Chain chain(6);
    const Target segments = chain.segment_target({2002, 2003, 2005});
    ck_assert_text_eq(inquire(chain, chain.rsvp_target()), "2:8 3:8 4:8 5:8 6:3 ");
    ck_assert_text_eq(inquire(chain, segments), "2:8 3:8 4:8 5:8 6:3 ");
    chain.stations[2].responds = false;
    ck_assert_text_eq(inquire(chain, segments), "2:8 * 4:8 5:8 6:3 ");
    chain.stations[3].has_labels = false;
    ck_assert_text_eq(inquire(chain, chain.rsvp_target()), "2:8 * 4:11 * * ");

    Chain pair(2);
    ck_assert_text_eq(inquire(pair, pair.segment_target({})), "2:3 ");
}

TEST(the_responder_says_what_is_wrong_with_a_request)
{
    Chain chain(4);
    const Message good{.validate_fec = true, .fecs = {*chain.rsvp_target().lsp}};
    const auto code_for = [&](const Bytes &message, Label label = Chain::lsp_label) {
        return reply_of(chain, 1, request_packet(message, {{label, 1}})).value().code;
    };
    ck_assert(code_for(encode(good)) == Code::switched);
    ck_assert(code_for(encode(good), 2003) == Code::wrong_label);
    ck_assert(code_for(encode(Message{})) == Code::malformed);

    Bytes bytes = encode(good);
    Writer(bytes).u16(40000).u16(4).u32(0);
    ck_assert(code_for(bytes) == Code::switched);
    Writer(bytes).u16(999).u16(4).u32(5);
    ck_assert(code_for(bytes) == Code::not_understood);
    ck_assert_uint_eq(decode_message(chain.sent.back().payload)->errored.at(0).type, 999);
    bytes.pop_back();
    ck_assert(code_for(bytes) == Code::malformed);

    Message misdirected = good;
    misdirected.downstreams = {{.address = Chain::id_of(2)}};
    ck_assert(code_for(encode(misdirected)) == Code::downstream_mismatch);
}

TEST(the_responder_ignores_customers_and_keeps_to_its_rate)
{
    Chain chain(2);
    Packet request = request_packet(encode(Message{.fecs = {NilFec{}}}));
    request.interface = 9;
    ck_assert(!reply_of(chain, 1, request));

    request.interface = 1;
    for (int count = 0; count < 5000; ++count)
        chain.stations[1].agent.receive(request, chain.now + count * 200us);
    const Responder::Counters counters = chain.stations[1].agent.responder().counters();
    ck_assert_uint_eq(counters.answered + counters.over_limit, 5000);
    ck_assert_uint_ge(counters.answered, Responder::requests_per_second);
    ck_assert_uint_le(counters.answered, 2 * Responder::requests_per_second);
}

TEST(the_responder_answers_routers_and_no_stranger_uses_up_their_allowance)
{
    Chain chain(4);
    Packet request = request_packet(encode(Message{.fecs = {*chain.rsvp_target().lsp}}));
    request.source = {0xcb007109};
    for (int count = 0; count < 5000; ++count)
        chain.stations[3].agent.receive(request, chain.now);
    const Responder::Counters counters = chain.stations[3].agent.responder().counters();
    ck_assert(counters.answered == 0 && counters.over_limit == 0);

    // As for a head-end in another area.
    chain.stations[3].knows_routers = false;
    ck_assert_text_eq(inquire(chain, chain.rsvp_target(), 1), "4:3 ");
    ck_assert_text_eq(inquire(chain, chain.segment_target({2003}), 1), "* ");
}

TEST(the_responder_can_be_opened_to_other_sources_and_turned_off)
{
    Chain chain(4);
    chain.stations[3].knows_routers = false;
    chain.stations[3].agent.responder().set_access({.other_sources = {{Chain::id_of(0), 24}}});
    ck_assert_text_eq(inquire(chain, chain.segment_target({2003}), 1), "4:3 ");
    chain.stations[1].agent.responder().set_access({.answers = false});
    ck_assert_text_eq(inquire(chain, chain.rsvp_target()), "* 3:8 4:3 ");
}

TEST(tshark_finds_nothing_wrong_with_any_echo_message)
{
    Chain chain(5);
    inquire(chain, chain.rsvp_target());
    inquire(chain, chain.segment_target({2002, 2004}));
    const Message rich{.reply_mode = ReplyMode::udp_with_router_alert,
                       .fecs = {NilFec{}, PrefixFec{PrefixFec::Origin::ldp, {Chain::id_of(4)}}},
                       .downstreams = {{true, 1500, Chain::id_of(1), {1000}}},
                       .pad = {2, 0, 0, 0},
                       .reply_tos = 0x20};
    ck_assert(decode_message(encode(rich)) == rich);
    chain.sent.push_back(request_packet(encode(rich), {{Chain::lsp_label, 1}}));
    ck_assert(reply_of(chain, 1, Packet(chain.sent.back()))->pad == rich.pad);
    chain.stations[2].has_labels = false;
    chain.head().checker().watch(1, chain.rsvp_target(), chain.now);
    chain.run(100ms);

    const std::string text = tshark_says(chain.sent, "-V");
    for (const char *part : {"Tunnel ID: 7", "LSP ID: 2", "IPv4 IGP-Prefix Segment ID",
                             "Downstream IP Address: 10.0.0.3", "Element 2, Label: 2004",
                             "Dst Port: 8503", "Echo (ping) request"})
        ck_assert_contains(text, part);
    for (const char *fault :
         {"Malformed", "Expert Info (Error", "Expert Info (Warning", "incorrect"})
        ck_assert_msg(text.find(fault) == std::string::npos, "%.600s", &text[text.find(fault)]);

    if (const char *folder = std::getenv("ECHO_SEEDS"))
        for (std::size_t number = 0; const Packet &packet : chain.sent)
            for (const Bytes &seed : {packet.payload, encode(packet)})
                std::ofstream(std::filesystem::path(folder) / std::to_string(++number))
                    << std::string(seed.begin(), seed.end());
}

} // namespace
} // namespace frrte::echo
