// SPDX-License-Identifier: GPL-2.0-or-later
#include "fib/policy_table.h"

namespace frrte::fib {

namespace {

constexpr Duration policy_retry_interval = 3s;

} // namespace

void PolicyTable::answer(const Entrance &key, Outcome outcome)
{
    if (const auto found = policies_.find(key); found != policies_.end() && found->second.has_lsp)
        conclude(found->second, outcome);
}

void PolicyTable::replay()
{
    for (auto &[key, policy] : policies_)
        policy.outcome.reset();
    retry();
}

void PolicyTable::labels_lost(LabelRange lost)
{
    for (auto &[key, policy] : policies_) {
        if (lost.contains(policy.label)) {
            remove_lsp(policy);
            install_lsp(key, policy);
        }
    }
}

void PolicyTable::install(const Entrance &key, NextHops next_hops, Confirmation confirmation)
{
    Policy &policy = policies_[key];
    policy.next_hops = std::move(next_hops);
    policy.confirmation = std::move(confirmation);
    install_lsp(key, policy);
}

void PolicyTable::remove(const Entrance &key)
{
    const auto found = policies_.find(key);
    if (found == policies_.end())
        return;
    found->second.next_hops.clear();
    send(key, found->second);
    remove_lsp(found->second);
    policies_.erase(found);
}

// The LSP comes first: until it is there, the policy of an earlier process still carries traffic.
void PolicyTable::install_lsp(const Entrance &key, Policy &policy)
{
    policy.outcome.reset();
    policy.has_lsp = false;
    retry_timer_.start_within(policy_retry_interval);
    if (!policy.label)
        policy.label = labels_.allocate();
    if (!policy.label)
        return;
    lsps_.set(*policy.label, policy.next_hops, [this, key, &policy](Outcome outcome) {
        policy.has_lsp = outcome == Outcome::installed;
        if (policy.has_lsp)
            send(key, policy);
        else
            conclude(policy, Outcome::failed);
    });
}

void PolicyTable::remove_lsp(Policy &policy)
{
    if (const auto label = std::exchange(policy.label, std::nullopt)) {
        lsps_.erase(*label);
        labels_.release(*label);
    }
}

void PolicyTable::send(const Entrance &key, const Policy &policy)
{
    if (zebra_.is_connected())
        zebra_.send_policy(key, policy.label.value_or(0), policy.next_hops);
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
            send(key, policy);
    }
}

} // namespace frrte::fib
