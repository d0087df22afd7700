// SPDX-License-Identifier: GPL-2.0-or-later
// The commands that read state, or act on it once.
#include <zebra.h>

#include "command.h"
#include "json.h"

#include "daemon/cli/words.h"
#include "daemon/mplsted.h"

#include "daemon/cli/show_clippy.c" // NOLINT(bugprone-suspicious-include): as all FRR does

// clang-format off
DEFPY(show_mpls_te, show_mpls_te_cmd,
      "show mpls-te [<counters|database|neighbor|pce>$topic] [json$json]",
      SHOW_STR MPLS_TE_HELP
      "RSVP messages sent, received and dropped\n"
      "The topology, as the IGP floods it\n"
      "RSVP neighbours\n"
      "The sessions and LSPs of the PCE\n"
      JSON_STR)
{
    return mplsted_show(vty, topic, NULL, json != NULL);
}

DEFPY(show_tunnel, show_tunnel_cmd,
      "show mpls-te <history|lsp|tunnel>$topic [WORD$tunnel_name] [json$json]",
      SHOW_STR MPLS_TE_HELP
      "Recent decisions, each with its cause\n"
      "RSVP state as head, transit and tail\n"
      "The tunnels that start here\n"
      "Tunnel name\n"
      JSON_STR)
{
    return mplsted_show(vty, topic, tunnel_name, json != NULL);
}

DEFPY(show_link, show_link_cmd, "show mpls-te link [IFNAME$ifname] [json$json]",
      SHOW_STR MPLS_TE_HELP "Reservations, load and floods\n" "Interface name\n" JSON_STR)
{
    return mplsted_show(vty, "link", ifname, json != NULL);
}

DEFPY(show_path, show_path_cmd,
      "show mpls-te path A.B.C.D$destination [{bandwidth BANDWIDTH$bandwidth"
      "|algorithm <adaptive|cspf|min-hop|widest-shortest|dlw|mira|ppl|r-ppl|d-ppl|strategy|mix>"
      "$algorithm}] [json$json]",
      SHOW_STR MPLS_TE_HELP "Compute a path, and set nothing up\n" "An address of the tail\n"
      "What the path must have room for\n" BANDWIDTH_HELP
      "How it is chosen\n" ADAPTIVE_HELP CSPF_HELP PLAIN_ALGORITHMS_HELP STRATEGY_HELP MIX_HELP
      JSON_STR)
{
    return mplsted_show_path(vty, destination_str, bandwidth, algorithm, json != NULL);
}

DEFPY(reoptimize, reoptimize_cmd, "mpls-te reoptimize [tunnel WORD$tunnel_name]",
      MPLS_TE_HELP "Compute paths anew, and move tunnels that find another\n"
      "One tunnel only\n" "Tunnel name\n")
{
    return mplsted_reoptimize(vty, tunnel_name);
}

DEFPY(clear_mpls_te, clear_mpls_te_cmd, "clear mpls-te <counters$counters|mesh>",
      CLEAR_STR MPLS_TE_HELP "Set the counters of tunnels, links and RSVP to zero\n"
      "Remove the meshes' tunnels to routers that are gone\n")
{
    return mplsted_clear(vty, counters != NULL);
}

DEFPY(ping_tunnel, ping_tunnel_cmd,
      "ping mpls-te tunnel WORD$tunnel_name [count (1-100)$count] [json$json]",
      "Send echo messages\n" MPLS_TE_HELP "Through each path of a tunnel\n" "Tunnel name\n"
      "How many; 5 unless given\n" "Echo requests\n" JSON_STR)
{
    return mplsted_inquire(vty, tunnel_name, count_str ? count : 5, json != NULL);
}

DEFPY(traceroute_tunnel, traceroute_tunnel_cmd,
      "traceroute mpls-te tunnel WORD$tunnel_name [json$json]",
      "Trace route to destination\n" MPLS_TE_HELP "Along each path of a tunnel\n" "Tunnel name\n"
      JSON_STR)
{
    return mplsted_inquire(vty, tunnel_name, 0, json != NULL);
}
// clang-format on

void mplsted_cli_show_init(void)
{
    install_element(VIEW_NODE, &show_mpls_te_cmd);
    install_element(VIEW_NODE, &show_tunnel_cmd);
    install_element(VIEW_NODE, &show_link_cmd);
    install_element(VIEW_NODE, &show_path_cmd);
    install_element(VIEW_NODE, &ping_tunnel_cmd);
    install_element(VIEW_NODE, &traceroute_tunnel_cmd);
    install_element(ENABLE_NODE, &reoptimize_cmd);
    install_element(ENABLE_NODE, &clear_mpls_te_cmd);
}
