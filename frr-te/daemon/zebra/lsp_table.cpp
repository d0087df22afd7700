// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/zebra/lsp_table.h"

#include "daemon/zebra/next_hop.h"

#include "daemon/frr.h"

namespace frrte::zebra {

namespace {

void send_request(zclient *client, Label label, const NextHop *next_hop, std::uint32_t cookie)
{
    // Room for every possible next hop makes it too large to clear for each request.
    static zapi_labels request;
    request.type = ZEBRA_LSP_MPLS_TE;
    request.local_label = label;
    request.nexthop_num = next_hop != nullptr ? 1 : 0;
    if (next_hop == nullptr) {
        zebra_send_mpls_labels(client, ZEBRA_MPLS_LABELS_DELETE, &request);
        return;
    }

    zapi_nexthop &encoded = request.nexthops[0] = to_zapi(*next_hop);
    if (encoded.label_num == 0)
        encoded.labels[encoded.label_num++] = implicit_null;
    if (zapi_labels_encode(client->obuf, ZEBRA_MPLS_LABELS_REPLACE, &request) == 0)
        zclient_send_with_cookie(client, cookie);
}

} // namespace

LspTable::LspTable(Session &session)
    : requests_(session,
                [&session](Label label, const NextHop *next_hop, std::uint32_t cookie) {
                    send_request(session.client(), label, next_hop, cookie);
                }),
      notifications_(session.subscribe(ZEBRA_MPLS_LABELS_NOTIFY_OWNER, [this](stream *message) {
          zapi_labels_notify note{};
          if (zapi_labels_notify_decode(message, &note) == 0)
              requests_.answer(note.local_label, note.cookie,
                               note.installed ? Outcome::installed : Outcome::failed);
      }))
{
}

void LspTable::install(Label label, NextHop next_hop, Confirmation confirmation)
{
    normalize(next_hop);
    requests_.set(label, std::move(next_hop), std::move(confirmation));
}

} // namespace frrte::zebra
