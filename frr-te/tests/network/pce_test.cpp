// SPDX-License-Identifier: GPL-2.0-or-later
// The PCE, with clients that are played.
#include <fstream>

#include "state/show.h"
#include "tests/network/story.h"
#include "tests/pce/player.h"

namespace frrte::test {
namespace {

// Router 6 is the PCE, and the client is router 1.
class Served {
public:
    explicit Served(std::string_view links = "1-2 2-4 1-3 3-5 5-4 4-6") : story(links)
    {
        story.host(6).configure([](router::Config &config) { config.pce = {id_of(6)}; });
    }

    void wait(Duration duration)
    {
        for (; duration > 0s; duration -= 10ms, story.wait(10ms))
            client.listen();
    }

    void ask(std::uint32_t id, double megabits, unsigned tail = 4)
    {
        client.request(id, {id_of(tail), mbps(megabits)});
        wait(200ms);
    }

    // Where a packet with the policy's labels goes.
    std::string way(std::uint32_t id)
    {
        network::Packet packet;
        packet.destination = client.policies.at(id).destination;
        for (const Label label : client.policies.at(id).labels)
            packet.labels.push_back({label});
        return packet.labels.empty() ? "" : story.trace(1, packet);
    }

    const pce::Server &server() { return story.router(6).pce(); }

    Story story;
    Player client{story.host(6), id_of(1)};
};

TEST(policies_that_do_not_fit_together_part_and_a_third_waits_for_room)
{
    Served net;
    net.client.connect();
    for (const std::uint32_t id : {1, 2, 3})
        net.client.request(id, {id_of(4), mbps(6)});
    net.wait(2min);
    ck_assert_text_eq(net.way(1) + ", " + net.way(2) + ", " + net.way(3), "1 2 4, 1 3 5 4, ");
    ck_assert_contains(state::show(net.story.host(6).service(), "pce", "", false),
                       "no path has 6M");
    net.client.report(1, pce::removed);
    net.wait(1s);
    ck_assert_text_eq(net.way(3), "1 2 4");
}

TEST(flooded_load_and_affinities_count)
{
    Served net;
    net.client.connect();
    net.story.network.change_link(net.story.link(1, 3), [](Link &link) { link.admin_groups = 1; });
    net.story.send_plain(2, 4, 7);
    net.wait(20s);
    net.ask(1, 5);
    net.client.request(2, {.destination = id_of(4), .excluded_groups = 1});
    net.wait(1s);
    ck_assert_text_eq(net.way(1) + ", " + net.way(2), "1 3 5 4, 1 2 4");
}

TEST(a_delegated_path_is_mended_and_returns)
{
    using Change = std::function<void(Story &, bool)>;
    for (const auto &[change, cause] : std::initializer_list<std::pair<Change, const char *>>{
             {[](Story &story, bool on) { on ? story.fail(2, 4) : story.mend(2, 4); },
              "has failed"},
             {[](Story &story, bool on) { story.drain(2, 4, on); }, "is drained"},
             {[](Story &story, bool on) {
                  story.network.change_router(1, [&](Node &router) { router.avoids_transit = on; });
              },
              "no transit"}}) {
        Served net;
        net.client.connect();
        net.ask(1, 6);
        net.wait(10s);
        change(net.story, true);
        net.wait(1s);
        ck_assert_text_eq(net.way(1), "1 3 5 4");
        ck_assert_contains(net.story.history(6, Event::move).back(), cause);
        change(net.story, false);
        net.wait(10s);
        ck_assert_text_eq(net.way(1), "1 2 4");
    }
}

TEST(a_path_that_cannot_be_mended_is_withdrawn_until_it_can)
{
    Served net("1-2 2-4 1-6");
    net.client.connect();
    net.ask(1, 1);
    net.story.fail(2, 4);
    net.wait(1min);
    ck_assert(net.way(1).empty() && net.client.heard[pce::Type::update] == 1);
    net.story.mend(2, 4);
    net.wait(3s);
    ck_assert_text_eq(net.way(1), "1 2 4");
}

TEST(a_policy_that_grows_moves_to_where_it_fits)
{
    Served net;
    net.client.connect();
    net.ask(1, 2);
    net.ask(2, 1);
    net.client.policies[2].bandwidth = mbps(9);
    net.client.report(2);
    net.wait(1s);
    ck_assert_text_eq(net.way(1) + ", " + net.way(2), "1 2 4, 1 3 5 4");
}

TEST(after_a_restart_the_lsps_are_learnt_back_and_none_moves)
{
    Served net;
    net.client.connect();
    net.ask(1, 6);
    net.ask(2, 6);
    net.client.report(1, pce::removed);
    net.client.policies.erase(1);
    net.story.restart(6);
    net.wait(1s);
    net.client.connect();
    net.wait(2min);
    ck_assert(net.way(2) == "1 3 5 4" && net.client.heard[pce::Type::update] == 0);
    net.ask(3, 6, 5);
    ck_assert_text_eq(net.way(3), "1 2 4 5");
}

TEST(a_path_stays_within_the_client_s_depth)
{
    Served net;
    net.client.connect(1, false);
    net.ask(1, 6);
    net.ask(2, 6, 2);
    // Without state to keep, it is told that there is no path.
    ck_assert(net.way(2).empty() && net.client.heard[pce::Type::reply] == 2);
    net.client.connect(4, false);
    net.ask(2, 6, 2);
    ck_assert_text_eq(net.way(2), "1 3 5 4 2");
}

TEST(strangers_and_bad_clients_are_shut_out_and_harm_no_other)
{
    Served net;
    net.client.connect();
    Player stranger(net.story.host(6), Address{0xc0000201});
    stranger.connect();
    ck_assert(!stranger.is_connected());

    Player garbled(net.story.host(6), id_of(2));
    garbled.connect();
    garbled.send({0x20, 3, 0, 12, 2, 0x10, 0, 0, 0, 0, 0, 0});
    Player deaf(net.story.host(6), id_of(3));
    deaf.connect();
    net.story.host(6).machine().streams.open[id_of(3)].room = 3;
    Player greedy(net.story.host(6), id_of(5));
    greedy.connect();
    for (std::uint32_t id = 1; id <= pce::Client::most_lsps + 1; ++id)
        greedy.request(id, {id_of(4)});
    for (std::uint32_t id = 1; id < 10; ++id)
        deaf.request(id, {id_of(4)});
    Player silent(net.story.host(6), id_of(4));
    silent.connect();
    net.ask(1, 1);
    ck_assert_text_eq(net.way(1), "1 2 4");
    ck_assert(!garbled.is_connected() && !deaf.is_connected() && !greedy.is_connected());
    net.wait(10min);
    ck_assert(!silent.is_connected() && net.server().clients().size() == 1);

    net.story.host(6).configure([](router::Config &config) {
        config.pce->allowed = {{{0xc0000200}, 24}};
    });
    stranger.connect();
    ck_assert(stranger.is_connected() && !net.client.is_connected());
}

// PCE_SEEDS names a folder for the fuzzer's first input.
TEST(tshark_finds_nothing_wrong_with_any_pcep_message)
{
    Served net;
    net.client.connect();
    net.ask(1, 6);
    net.story.drain(2, 4);
    net.wait(1s);
    net.client.request(2, {id_of(4)}, 0);
    net.wait(1s);
    std::vector<Bytes> messages = net.client.transcript;
    const std::array<pce::Segment, 3> segments{
        {{16001, {}, id_of(1)}, {15000, id_of(1), id_of(2)}, {15001}}};
    messages.insert(messages.end(),
                    {pce::reply_message({1, 1}, {}),
                     pce::reply_message({1, 1}, segments, {{pce::MetricType::te, 20}}),
                     pce::update_message(1, 1, {}), pce::limit_message(),
                     pce::close_message(pce::CloseReason::none)});
    Bytes stream;
    std::string dump;
    for (const Bytes &message : messages) {
        Writer(stream).bytes(message);
        dump += "0";
        for (const std::uint8_t byte : message)
            dump += fmt::format(" {:02x}", byte);
        dump += '\n';
    }
    if (const char *folder = std::getenv("PCE_SEEDS"))
        std::ofstream(std::string(folder) + "/session")
            << std::string(stream.begin(), stream.end());

    const std::string command =
        "echo '" + dump +
        "' | sed 's/^0/000000/' | text2pcap -q -T 4189,4189 - - | tshark -n -V -r - 2>/dev/null";
    const std::unique_ptr<FILE, decltype(&pclose)> pipe(popen(command.c_str(), "r"), pclose);
    std::string dissected;
    for (int letter = 0; (letter = std::fgetc(pipe.get())) != EOF;)
        dissected += static_cast<char>(letter);
    for (const char *kind :
         {"Open (1)", "Keepalive (2)", "(PCReq)", "(PCRep)", "(PCNtf)", "(PCErr)", "Close (7)",
          "(PCRpt)", "(PCUpd)", "NO-PATH", "Label: 15001"})
        ck_assert_contains(dissected, kind);
    for (const char *complaint : {"Malformed", "Expert Info"})
        ck_assert_msg(dissected.find(complaint) == std::string::npos, "%s", complaint);
}

} // namespace
} // namespace frrte::test
