// SPDX-License-Identifier: GPL-2.0-or-later
#include <sstream>

#include <libyang/libyang.h>

#include "config/commands.h"
#include "config/read_config.h"
#include "tests/suite.h"

namespace frrte::config {
namespace {

class Tree {
public:
    Tree()
    {
        ly_ctx_new(YANG_FOLDER, 0, &context_);
        ck_assert(ly_ctx_load_module(context_, "frr-mpls-te", nullptr, nullptr));
        lyd_new_path(nullptr, context_, "/frr-mpls-te:mpls-te", nullptr, 0, &root_);
    }
    ~Tree()
    {
        lyd_free_all(root_);
        ly_ctx_destroy(context_);
    }
    Tree(const Tree &) = delete;
    Tree &operator=(const Tree &) = delete;

    void type(const std::string &line, const std::string &tunnel = "")
    {
        std::istringstream stream(line);
        std::vector<Word> words;
        for (std::string word; stream >> word;)
            words.push_back({word, std::isdigit(word[0]) == 0});
        apply_command(tunnel.empty() ? root_ : enter_list(root_, "tunnel", tunnel), words);
    }

    YangNode commit()
    {
        ck_assert(lyd_validate_all(&root_, context_, LYD_VALIDATE_NO_STATE, nullptr) == LY_SUCCESS);
        return YangNode(root_);
    }

private:
    ly_ctx *context_ = nullptr;
    lyd_node *root_ = nullptr;
};

TEST(the_module_s_defaults_are_the_engine_s)
{
    Tree tree;
    tree.type("algorithm adaptive");
    tree.type("flooding xbar");
    tree.type("no pinned", "t");
    ck_assert(read_router(tree.commit()) == router::Config{});
    ck_assert(read_tunnel(tree.commit()["tunnel"]) == tunnel::Config{.name = "t"});
}

TEST(commands_become_settings_and_are_written_back)
{
    Tree tree;
    tree.type("flooding ewma sigmas 2 lambda 0.5");
    tree.type("flooding ewma lambda 0.20");
    for (const char *line : {"bandwidth 2500k", "priority 3", "dscp af41", "route 192.0.2.9/24",
                             "path 2 hops 10.0.0.2 loose 10.0.0.1", "hop-limit 4", "no hop-limit"})
        tree.type(line, "t");
    const tunnel::Config config = read_tunnel(tree.commit()["tunnel"]);
    ck_assert(config.bandwidth == Bandwidth::kbps(2500) && config.holding_priority == 3 &&
              config.dscps == tunnel::DscpSet(1ULL << 34) && config.paths.at(0).hops.at(0).loose);
    ck_assert_text_eq(write_commands(tree.commit()),
                      "router mpls-te\n flooding ewma lambda 0.2\n tunnel t\n  bandwidth 2.5M\n"
                      "  priority 3\n  path 2 hops 10.0.0.2 loose 10.0.0.1\n  route 192.0.2.0/24\n"
                      "  dscp af41\n exit\nexit\n");
}

TEST(the_ways_into_a_tunnel_are_read_and_written_back)
{
    Tree tree;
    for (const char *line :
         {"path 1 hops 10.0.0.2 fallback computed", "route 2001:db8:4::1/48", "autoroute",
          "autoroute destination", "color 4294967295", "binding-label 1007", "mtu 1400"})
        tree.type(line, "t");
    const tunnel::Config config = read_tunnel(tree.commit()["tunnel"]);
    ck_assert(config.paths.at(0).fallback && !config.autoroute && config.autoroute_destination &&
              config.color == UINT32_MAX && config.binding_label == 1007 && config.mtu == 1400);
    ck_assert_text_eq(to_string(config.ipv6_routes.at(0)), "2001:db8:4::/48");
    ck_assert_contains(write_commands(tree.commit()),
                       "  path 1 hops 10.0.0.2 fallback computed\n  route 2001:db8:4::/48\n"
                       "  autoroute destination\n  color 4294967295\n  binding-label 1007\n");
    tree.type("no autoroute", "t");
    ck_assert(!read_tunnel(tree.commit()["tunnel"]).autoroute_destination);
}

TEST(the_entry_past_a_limit_is_refused_and_changes_nothing)
{
    Tree tree;
    for (int host = 0; host < 256; ++host)
        tree.type("exclude 10.0.0." + std::to_string(host), "t");
    std::string cause;
    try {
        tree.type("exclude 10.0.1.0", "t");
    } catch (const Refusal &refusal) {
        cause = refusal.what();
    }
    ck_assert_contains(cause, "at most 256");
    ck_assert_uint_eq(read_tunnel(tree.commit()["tunnel"]).constraints.excluded.size(), 256);
}

} // namespace
} // namespace frrte::config
