// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/zebra/policy_table.h"

#include "daemon/zebra/next_hop.h"

#include "daemon/frr.h"

namespace frrte::zebra {

namespace {

constexpr Duration policy_retry_interval = 3s;

} // namespace

PolicyTable::PolicyTable(Session &session, LabelPool &labels, LspTable &lsps)
    : session_(session), labels_(labels),
      lsps_(lsps), subscriptions_{
                       session.subscribe(ZEBRA_SR_POLICY_NOTIFY_STATUS,
                                         [this](stream *message) { read_status(message); }),
                       session.on_connected([this] {
                           for (auto &[key, policy] : policies_)
                               policy.outcome.reset();
                           retry();
                       }),
                       labels.on_lost([this](LabelRange lost) {
                           for (auto &[key, policy] : policies_)
                               if (policy.label >= lost.first && policy.label <= lost.last) {
                                   lsps_.remove(*policy.label);
                                   labels_.release(*std::exchange(policy.label, std::nullopt));
                                   install_lsp(key, policy);
                               }
                       }),
                   }
{
}

void PolicyTable::install(const PolicyKey &key, std::vector<NextHop> next_hops,
                          Confirmation confirmation)
{
    Policy &policy = policies_[key];
    policy.next_hops = std::move(next_hops);
    policy.confirmation = std::move(confirmation);
    install_lsp(key, policy);
}

void PolicyTable::remove(const PolicyKey &key)
{
    const auto found = policies_.find(key);
    if (found == policies_.end())
        return;
    send(ZEBRA_SR_POLICY_DELETE, key, found->second);
    if (const auto label = found->second.label) {
        lsps_.remove(*label);
        labels_.release(*label);
    }
    policies_.erase(found);
}

// The LSP comes first: until it is there, the policy of an earlier process still carries traffic.
void PolicyTable::install_lsp(const PolicyKey &key, Policy &policy)
{
    policy.outcome.reset();
    policy.has_lsp = false;
    retry_timer_.start_within(policy_retry_interval);
    if (!policy.label)
        policy.label = labels_.allocate();
    if (!policy.label)
        return;
    lsps_.install(*policy.label, policy.next_hops, [this, key, &policy](Outcome outcome) {
        policy.has_lsp = outcome == Outcome::installed;
        if (policy.has_lsp)
            send(ZEBRA_SR_POLICY_SET, key, policy);
        else
            conclude(policy, Outcome::failed);
    });
}

void PolicyTable::send(int command, const PolicyKey &key, const Policy &policy)
{
    if (!session_.is_connected())
        return;
    zapi_sr_policy request{};
    request.color = key.color;
    request.endpoint.ipa_type = IPADDR_V4;
    request.endpoint.ipaddr_v4 = to_frr(key.endpoint);
    strlcpy(request.name, "mplsted", sizeof request.name);
    request.segment_list.type = ZEBRA_LSP_MPLS_TE;
    request.segment_list.local_label = MPLS_LABEL_NONE;
    request.segment_list.label_num = 1;
    request.segment_list.labels[0] = policy.label.value_or(0);

    stream *message = session_.client()->obuf;
    zapi_sr_policy_encode(message, command, &request);
    stream_putl(message, smallest_mtu(policy.next_hops));
    stream_putw_at(message, 0, static_cast<std::uint16_t>(stream_get_endp(message)));
    zclient_send_message(session_.client());
}

void PolicyTable::read_status(stream *message)
{
    zapi_sr_policy note{};
    if (zapi_sr_policy_notify_status_decode(message, &note) != 0 || !IS_IPADDR_V4(&note.endpoint))
        return;
    const auto found = policies_.find({from_frr(note.endpoint.ipaddr_v4), note.color});
    if (found != policies_.end() && found->second.has_lsp)
        conclude(found->second,
                 note.status == ZEBRA_SR_POLICY_UP ? Outcome::installed : Outcome::overruled);
}

void PolicyTable::conclude(Policy &policy, Outcome outcome)
{
    if (outcome != Outcome::installed)
        retry_timer_.start_within(policy_retry_interval);
    // A copy, because the callback may replace or remove its policy.
    if (const Confirmation confirmation = policy.confirmation;
        std::exchange(policy.outcome, outcome) != outcome)
        confirmation(outcome);
}

// zebra does not say when pathd has given a policy up.
void PolicyTable::retry()
{
    for (auto &[key, policy] : policies_) {
        if (policy.outcome == Outcome::installed)
            continue;
        retry_timer_.start_within(policy_retry_interval);
        if (!policy.label)
            install_lsp(key, policy);
        else if (policy.has_lsp)
            send(ZEBRA_SR_POLICY_SET, key, policy);
    }
}

} // namespace frrte::zebra
