// SPDX-License-Identifier: GPL-2.0-or-later
// The configuration commands. Their words name YANG nodes, so one function carries them all out.
#include <zebra.h>

#include "command.h"
#include "northbound_cli.h"

#include "daemon/cli/words.h"
#include "daemon/mplsted.h"

#define SETTING(name, syntax, help)                                                                \
    DEFUN_YANG(name, name##_cmd, "[no] " syntax, NO_STR help)                                      \
    {                                                                                              \
        return mplsted_edit(vty, argc, argv);                                                      \
    }

// clang-format off
DEFUN_YANG_NOSH(router_mpls_te, router_mpls_te_cmd, "router mpls-te", ROUTER_STR MPLS_TE_HELP)
{
    nb_cli_enqueue_change(vty, MPLSTED_ROOT, NB_OP_CREATE, NULL);
    int status = nb_cli_apply_changes(vty, NULL);
    if (status == CMD_SUCCESS)
        VTY_PUSH_XPATH(MPLS_TE_NODE, MPLSTED_ROOT);
    return status;
}

DEFUN_YANG(no_router_mpls_te, no_router_mpls_te_cmd, "no router mpls-te",
           NO_STR ROUTER_STR MPLS_TE_HELP)
{
    nb_cli_enqueue_change(vty, MPLSTED_ROOT, NB_OP_DESTROY, NULL);
    return nb_cli_apply_changes_clear_pending(vty, NULL);
}

#define LINK_HELP "Settings for one link\n" "Interface name\n"
#define TUNNEL_HELP "A tunnel that starts at this router\n" "Tunnel name\n"

DEFUN_YANG_NOSH(enter_link, enter_link_cmd, "link IFNAME", LINK_HELP)
{
    return mplsted_enter(vty, argv, MPLS_TE_LINK_NODE);
}

DEFUN_YANG_NOSH(enter_tunnel, enter_tunnel_cmd, "tunnel WORD$tunnel_name", TUNNEL_HELP)
{
    return mplsted_enter(vty, argv, MPLS_TE_TUNNEL_NODE);
}

#define PCE_HELP "Path computation for other routers\n" "Serve PCEP\n" "The address to listen on\n"

DEFUN_YANG_NOSH(enter_pce, enter_pce_cmd, "pce server A.B.C.D", PCE_HELP)
{
    struct cmd_token *entry[] = {argv[0], argv[2]};
    return mplsted_enter(vty, entry, MPLS_TE_PCE_NODE);
}

DEFUN_YANG(no_pce, no_pce_cmd, "no pce server [A.B.C.D]", NO_STR PCE_HELP)
{
    const struct lyd_node *root = yang_dnode_get(vty->candidate_config->dnode, MPLSTED_ROOT);
    if (!root || !yang_dnode_exists(root, "pce"))
        return CMD_SUCCESS;
    struct cmd_token address = {.type = IPV4_TKN};
    address.arg = argc > 3 ? argv[3]->arg : (char *)yang_dnode_get_string(root, "pce/server");
    struct cmd_token *words[] = {argv[0], argv[1], &address};
    return mplsted_edit(vty, array_size(words), words);
}

SETTING(pce_allow, "allow A.B.C.D/M", "Take sessions from these addresses alone\n" "The prefix\n")
SETTING(pce_client, "client A.B.C.D ![password WORD]",
        "One client\n" "The address that it connects from\n" "Its key for TCP-MD5\n" "The key\n")

#define MESH_HELP "A tunnel to every router that matches\n" "Mesh name\n"

DEFUN_YANG_NOSH(enter_mesh, enter_mesh_cmd, "mesh WORD", MESH_HELP)
{
    return mplsted_enter(vty, argv, MPLS_TE_TUNNEL_NODE);
}

DEFUN_YANG(no_entry, no_entry_cmd, "no <link IFNAME|tunnel WORD$tunnel_name|mesh WORD>",
           NO_STR LINK_HELP TUNNEL_HELP MESH_HELP)
{
    return mplsted_edit(vty, argc, argv);
}

SETTING(algorithm, "algorithm ![" ALGORITHM "]", ALGORITHM_HELP)
SETTING(flooding, "flooding ![" FLOODING "]", FLOODING_HELP)

#define REBALANCE_HELP "Move tunnels off congested links\n"
SETTING(rebalance_policy, "rebalance ![<adaptive|off|ars|dylba|srr|strategy>]",
        REBALANCE_HELP
        "Spread traffic by the prices of links\n"
        "Never\n"
        "Displace one LSP to admit another\n"
        "Move one LSP when a new one fills a link\n"
        "Move a random share of the link's LSPs\n"
        "Move LSPs whose strategy cost is lower elsewhere\n")
SETTING(rebalance_option,
        "rebalance <threshold ![(10-100)]|min-gain ![(0-50)]|hold-down ![(0-3600)]"
        "|return-delay ![(1-86400)]|share ![(1-100)]|paths ![(1-16)]|extra-hops ![(0-32)]"
        "|observe-only>",
        REBALANCE_HELP
        "From when a link is congested\n" "Percent\n"
        "How much emptier a new path must remain\n" "Percentage points\n"
        "The least time between two moves of a tunnel\n" "Seconds\n"
        "How long a shorter path must have room before a tunnel returns\n" "Seconds\n"
        "srr: how many of the link's LSPs move\n" "Percent\n"
        "ars: disjoint paths kept ready\n" "Paths\n"
        "ars: how much longer a displaced LSP's path may be\n" "Hops\n"
        "Log moves, and make none\n")
SETTING(rsvp_option,
        "rsvp <refresh-interval ![(1-3600)]|hello-interval ![(0-60000)]"
        "|soft-preemption-time ![(1-600)]|max-lsps ![(1-1000000)]|explicit-null|refresh-reduction>",
        "RSVP-TE\n"
        "The time between refreshes\n" "Seconds\n"
        "The time between Hello requests\n" "Milliseconds, at least 50; 0 sends none\n"
        "How long a softly preempted LSP has to move\n" "Seconds\n"
        "The most LSPs on this router\n" "LSPs\n"
        "As a tail, ask for label 0 in place of penultimate-hop popping\n"
        "Summary refresh and reliable delivery\n")
SETTING(sample_interval, "sample-interval ![(100-60000)]",
        "The time between readings of the counters\n" "Milliseconds\n")
SETTING(max_label_depth, "max-label-depth ![(1-16)]",
        "The most labels that a segment-routing tunnel pushes\n" "Labels\n")
SETTING(restart_time, "restart-time ![(0-600)]",
        "How long forwarding goes on while mplsted is gone\n" "Seconds\n")
SETTING(path_check, "path-check",
        "Prove each path with packets before it carries traffic, and keep checking\n")
SETTING(lsp_ping, "lsp-ping", "Answer the LSP pings of other routers\n")
SETTING(lsp_ping_source, "lsp-ping-source A.B.C.D/M",
        "Answer LSP pings from outside the TE database too\n" "Their source addresses\n")
SETTING(time_exceeded, "time-exceeded", "Answer packets whose TTL ends under a label\n")
#define AF_HELP "Assured forwarding\n" "Assured forwarding\n" "Assured forwarding\n"
#define CS_HELP "Class selector\n" "Class selector\n" "Class selector\n" "Class selector\n"
#define CODE_POINT "<(0-63)|ef|af11|af12|af13|af21|af22|af23|af31|af32|af33|af41|af42|af43" \
        "|cs0|cs1|cs2|cs3|cs4|cs5|cs6|cs7>"
#define CODE_POINT_HELP "By number\n" "Expedited forwarding\n" \
        AF_HELP AF_HELP AF_HELP AF_HELP CS_HELP CS_HELP
SETTING(marks, "marks", "Give pushed labels the TC of their DSCP, and keep it through swaps\n")
SETTING(dscp_map, "dscp-map " CODE_POINT " ![tc (0-7)]",
        "Give a code point another TC than its top three bits\n" CODE_POINT_HELP
        "The labels' traffic class\n" "The TC\n")
SETTING(queues, "queues [shape]",
        "A queue for each class of traffic\n" "Also hold the link to its capacity\n")
SETTING(ef_share, "ef-share ![(1-90)]", "Up to how much of a link EF goes first\n" "Percent\n")
SETTING(measure_delay, "measure-delay", "Measure the link's delay with STAMP, and flood it\n")
SETTING(mark_offset, "mark-offset ![(0-25)]",
        "Which 7 bits of a packet's mark steer and count traffic\n" "The lowest of them\n")
SETTING(edge_router, "edge-router A.B.C.D",
        "Where mira and the ppl algorithms expect traffic\n" "Router id\n")
SETTING(strategy_link, "strategy link A.B.C.D ![" WEIGHTING "]",
        STRATEGY_HELP "The weight of one link\n" "The address at which it starts\n" WEIGHTING_HELP)

SETTING(link_strategy, "strategy ![" WEIGHTING "]", STRATEGY_HELP WEIGHTING_HELP)
SETTING(link_key_chain, "key-chain ![KEYCHAIN_NAME]",
        "Sign and check RSVP messages\n" "The name of a key chain\n")
SETTING(link_srlg, "srlg (0-4294967295)",
        "Put the link in a shared-risk link group\n" "The number of the group\n")
SETTING(link_switch, "<bfd|bypass|drain>",
        "Watch RSVP neighbours with BFD\n"
        "Protect LSPs that ask for fast reroute\n"
        "Move all tunnels off this link, for maintenance\n")

SETTING(destination, "destination ![A.B.C.D]", "Where the tunnel ends\n" "An address of the tail\n")
SETTING(bandwidth, "bandwidth ![<auto [{minimum BANDWIDTH|maximum BANDWIDTH|shrink-delay (0-86400)}]"
        "|BANDWIDTH>]",
        "What the path must have room for\n" "Follow the tunnel's traffic\n"
        "At least\n" BANDWIDTH_HELP "At most\n" BANDWIDTH_HELP
        "How long less must be enough before it shrinks\n" "Seconds\n" BANDWIDTH_HELP)
SETTING(signalling, "signalling ![<rsvp-te|segment-routing>]",
        "How the path is set up\n" "Reserve it hop by hop\n" "Pin it with a label stack\n")
SETTING(priority, "priority ![(0-7) [(0-7)]]",
        "Who preempts whom; 0 is the strongest\n" "Setup priority\n" "Holding priority\n")
SETTING(affinity, "affinity <exclude-any|include-any|include-all> ![MASK]",
        "Constrain the links' administrative groups\n"
        "None of these\n" "At least one of these\n" "All of these\n" "Hexadecimal, such as 0x5\n")
SETTING(hop_limit, "hop-limit ![(1-255)]", "The most links on the path\n" "Links\n")
SETTING(delay_bound, "delay-bound ![(1-16777215)]",
        "The greatest delay of the path\n" "Microseconds\n")
SETTING(exclude, "exclude A.B.C.D",
        "Keep the path off a router or a link\n" "A router id or an interface address\n")
#define PATH_HELP                                                                                  \
    "An explicit or a weighted path\n" "Its number\n" "Its share of the traffic\n" "Weight\n"
SETTING(path, "path (1-8) [weight (1-255)]", PATH_HELP)
SETTING(path_hops, "path (1-8) [weight (1-255)] hops HOP...", PATH_HELP
        "The routers or links that it passes\n" "An address; 'loose' may follow each, and 'fallback computed' the last\n")
SETTING(max_paths, "max-paths ![(1-64)]", "Over how many paths it may be spread\n" "Paths\n")
SETTING(destinations, "destinations A.B.C.D/M",
        "The routers to which a mesh has tunnels\n" "Their router ids\n")
SETTING(except, "except A.B.C.D/M", "Routers that a mesh leaves out\n" "Their router ids\n")
SETTING(description, "description LINE...", "A note of your own\n" "Text\n")
DEFUN_YANG(no_description, no_description_cmd, "no description", NO_STR "A note of your own\n")
{
    return mplsted_edit(vty, argc, argv);
}
SETTING(traffic_class, "class ![<ef|af|default>]",
        "The DiffServ class\n" "Expedited: never moved for load\n" "Assured\n" "Best effort\n")
SETTING(standby, "standby [{disjoint <links|routers|srlg>|revert-delay (0-3600)}]",
        "Hold a second path ready\n"
        "What the two paths do not share\n" "Links\n" "Links and routers\n"
        "Links and shared-risk link groups\n"
        "How long the first path must be back before traffic returns\n" "Seconds\n")
SETTING(route, "route <A.B.C.D/M|X:X::X:X/M>",
        "Put a prefix's traffic in\n" "An IPv4 prefix\n" "An IPv6 prefix\n")
SETTING(autoroute, "autoroute [destination]",
        "Put in the traffic for the tail, and for all that lies behind it\n"
        "Only for the tail's own addresses, and what resolves over them\n")
SETTING(color, "color ![(1-4294967295)]",
        "Put in the routes of this colour whose next hop is the destination\n" "The colour\n")
SETTING(binding_label, "binding-label ![(16-1048575)]",
        "Put in the packets that arrive with this label\n" "The label\n")
SETTING(mtu, "mtu ![(576-65535)]",
        "The largest packet, with its labels, that the paths are taken to carry\n" "Bytes\n")
SETTING(dscp, "dscp " CODE_POINT, "Let in only packets with this code point\n" CODE_POINT_HELP)
SETTING(fast_reroute, "fast-reroute [{node-protection|bandwidth-protection}]",
        "Ask each hop for local repair\n"
        "Round the next router, and not only the link\n"
        "With the bandwidth of the tunnel reserved\n")
SETTING(tunnel_switch, "<pinned|shutdown|soft-preemption>",
        "Move only after a failure\n"
        "Keep the tunnel down\n"
        "Ask for time to move when preempted\n")
// clang-format on

static int write_config(struct vty *vty)
{
    const struct lyd_node *root = yang_dnode_get(running_config->dnode, MPLSTED_ROOT);
    if (root)
        nb_cli_show_dnode_cmds(vty, root, false);
    return root != NULL;
}

static struct cmd_node router_node = {
    .name = "mpls-te",
    .node = MPLS_TE_NODE,
    .parent_node = CONFIG_NODE,
    .prompt = "%s(config-mpls-te)# ",
    .config_write = write_config,
};

static struct cmd_node link_node = {
    .name = "mpls-te link",
    .node = MPLS_TE_LINK_NODE,
    .parent_node = MPLS_TE_NODE,
    .prompt = "%s(config-mpls-te-link)# ",
};

static struct cmd_node tunnel_node = {
    .name = "mpls-te tunnel",
    .node = MPLS_TE_TUNNEL_NODE,
    .parent_node = MPLS_TE_NODE,
    .prompt = "%s(config-mpls-te-tunnel)# ",
};

static struct cmd_node pce_node = {
    .name = "mpls-te pce",
    .node = MPLS_TE_PCE_NODE,
    .parent_node = MPLS_TE_NODE,
    .prompt = "%s(config-mpls-te-pce)# ",
};

static int add_name(const struct lyd_node *name, void *completions)
{
    vector_set(completions, XSTRDUP(MTYPE_COMPLETION, lyd_get_value(name)));
    return YANG_ITER_CONTINUE;
}

static void complete_tunnel(vector completions, struct cmd_token *token)
{
    if (running_config->dnode)
        yang_dnode_iterate(add_name, completions, running_config->dnode,
                           MPLSTED_ROOT "/tunnel/name");
}

static const struct cmd_variable_handler completers[] = {
    {.varname = "tunnel_name", .completions = complete_tunnel},
    {.completions = NULL},
};

void mplsted_cli_config_init(void)
{
    install_node(&router_node);
    install_node(&link_node);
    install_node(&tunnel_node);
    install_node(&pce_node);
    install_default(MPLS_TE_NODE);
    install_default(MPLS_TE_LINK_NODE);
    install_default(MPLS_TE_TUNNEL_NODE);
    install_default(MPLS_TE_PCE_NODE);
    cmd_variable_handler_register(completers);

    install_element(CONFIG_NODE, &router_mpls_te_cmd);
    install_element(CONFIG_NODE, &no_router_mpls_te_cmd);

    install_element(MPLS_TE_NODE, &enter_link_cmd);
    install_element(MPLS_TE_NODE, &enter_tunnel_cmd);
    install_element(MPLS_TE_NODE, &enter_mesh_cmd);
    install_element(MPLS_TE_NODE, &no_entry_cmd);
    install_element(MPLS_TE_NODE, &algorithm_cmd);
    install_element(MPLS_TE_NODE, &flooding_cmd);
    install_element(MPLS_TE_NODE, &rebalance_policy_cmd);
    install_element(MPLS_TE_NODE, &rebalance_option_cmd);
    install_element(MPLS_TE_NODE, &rsvp_option_cmd);
    install_element(MPLS_TE_NODE, &sample_interval_cmd);
    install_element(MPLS_TE_NODE, &max_label_depth_cmd);
    install_element(MPLS_TE_NODE, &restart_time_cmd);
    install_element(MPLS_TE_NODE, &path_check_cmd);
    install_element(MPLS_TE_NODE, &lsp_ping_cmd);
    install_element(MPLS_TE_NODE, &lsp_ping_source_cmd);
    install_element(MPLS_TE_NODE, &time_exceeded_cmd);
    install_element(MPLS_TE_NODE, &marks_cmd);
    install_element(MPLS_TE_NODE, &dscp_map_cmd);
    install_element(MPLS_TE_NODE, &queues_cmd);
    install_element(MPLS_TE_NODE, &ef_share_cmd);
    install_element(MPLS_TE_NODE, &measure_delay_cmd);
    install_element(MPLS_TE_NODE, &mark_offset_cmd);
    install_element(MPLS_TE_NODE, &edge_router_cmd);
    install_element(MPLS_TE_NODE, &strategy_link_cmd);

    install_element(MPLS_TE_NODE, &enter_pce_cmd);
    install_element(MPLS_TE_NODE, &no_pce_cmd);
    install_element(MPLS_TE_PCE_NODE, &pce_allow_cmd);
    install_element(MPLS_TE_PCE_NODE, &pce_client_cmd);

    install_element(MPLS_TE_LINK_NODE, &flooding_cmd);
    install_element(MPLS_TE_LINK_NODE, &link_strategy_cmd);
    install_element(MPLS_TE_LINK_NODE, &link_key_chain_cmd);
    install_element(MPLS_TE_LINK_NODE, &link_srlg_cmd);
    install_element(MPLS_TE_LINK_NODE, &link_switch_cmd);
    install_element(MPLS_TE_LINK_NODE, &queues_cmd);
    install_element(MPLS_TE_LINK_NODE, &measure_delay_cmd);

    install_element(MPLS_TE_TUNNEL_NODE, &destination_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &bandwidth_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &signalling_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &algorithm_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &priority_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &affinity_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &hop_limit_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &delay_bound_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &exclude_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &path_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &path_hops_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &max_paths_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &destinations_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &except_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &description_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &no_description_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &traffic_class_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &fast_reroute_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &standby_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &route_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &autoroute_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &color_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &binding_label_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &mtu_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &dscp_cmd);
    install_element(MPLS_TE_TUNNEL_NODE, &tunnel_switch_cmd);
}
