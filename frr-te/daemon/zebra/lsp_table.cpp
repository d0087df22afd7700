// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/zebra/lsp_table.h"

#include "daemon/zebra/next_hop.h"

#include <algorithm>
#include <numeric>

#include "daemon/frr.h"

namespace frrte::zebra {

namespace {

// zebra's weights on labels are small numbers.
void reduce_weights(std::vector<NextHop> &next_hops)
{
    std::uint32_t divisor = 0;
    for (const NextHop &next_hop : next_hops)
        divisor = std::gcd(divisor, next_hop.weight);
    const std::uint32_t heaviest = std::ranges::max(next_hops, {}, &NextHop::weight).weight;
    divisor = std::max(divisor, (heaviest + UINT8_MAX - 1) / UINT8_MAX);
    for (NextHop &next_hop : next_hops)
        next_hop.weight = std::max(next_hop.weight / std::max(divisor, 1U), 1U);
}

void send_request(zclient *client, Label label, const std::vector<NextHop> *next_hops,
                  std::uint32_t cookie)
{
    // Room for every possible next hop makes it too large to clear for each request.
    static zapi_labels request;
    request.type = ZEBRA_LSP_MPLS_TE;
    request.local_label = label;
    request.nexthop_num = 0;
    if (next_hops == nullptr) {
        zebra_send_mpls_labels(client, ZEBRA_MPLS_LABELS_DELETE, &request);
        return;
    }

    for (const NextHop &next_hop : *next_hops) {
        zapi_nexthop &encoded = request.nexthops[request.nexthop_num++] = to_zapi(next_hop);
        encoded.weight = next_hop.weight;
    }
    if (zapi_labels_encode(client->obuf, ZEBRA_MPLS_LABELS_REPLACE, &request) == 0)
        zclient_send_with_cookie(client, cookie);
}

} // namespace

LspTable::LspTable(Session &session)
    : requests_(session,
                [&session](Label label, const auto *next_hops, std::uint32_t cookie) {
                    send_request(session.client(), label, next_hops, cookie);
                }),
      notifications_(session.subscribe(ZEBRA_MPLS_LABELS_NOTIFY_OWNER, [this](stream *message) {
          zapi_labels_notify note{};
          if (zapi_labels_notify_decode(message, &note) == 0)
              requests_.answer(note.local_label, note.cookie,
                               note.installed ? Outcome::installed : Outcome::failed);
      }))
{
}

void LspTable::install(Label label, std::vector<NextHop> next_hops, Confirmation confirmation)
{
    next_hops = merge_equal(std::move(next_hops));
    reduce_weights(next_hops);
    requests_.set(label, std::move(next_hops), std::move(confirmation));
}

} // namespace frrte::zebra
