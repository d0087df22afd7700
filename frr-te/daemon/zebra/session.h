// SPDX-License-Identifier: GPL-2.0-or-later
// The one ZAPI session with zebra, in the default VRF.
//
// It connects and reconnects by itself. The tables built on it remember what they were asked for,
// and send it again on every connection, so their users need not care whether zebra is there.
//
// Across a restart of mplsted, zebra keeps our routes, LSPs, labels and link bandwidths as stale.
// What the new process asks for again is taken over in place, and sweep() removes the rest.
//
// No callback of the session or its tables is made from inside a call to them.
#pragma once

#include "core/ids.h"
#include "daemon/zebra/subscription.h"

#include <map>

struct stream;
struct zclient;
struct zebra_privs_t;

namespace frrte::zebra {

// Why the libfrr that is loaded will not do, if it lacks our patches. Call it first in main().
std::optional<std::string> library_problem();

struct LabelRange {
    Label first = 0;
    Label last = 0;
};

class Session {
public:
    // After frr_init(), use_event_loop() and vrf_init(). It connects once the loop runs.
    // `refused` is told why, if zebra lacks our patches; the daemon should then exit.
    Session(zebra_privs_t &privileges, std::function<void(const std::string &)> refused);
    // Waits briefly until zebra has read all that was sent. Destroy the tables first: they leave
    // their entries in place, and the stale time decides what becomes of them.
    ~Session();
    Session(const Session &) = delete;
    Session &operator=(const Session &) = delete;

    // True once zebra has sent its interfaces and router id, and shown that it has our patches.
    bool is_connected() const { return connected_; }
    bool kernel_has_mpls() const { return kernel_has_mpls_; }
    RouterId router_id() const { return router_id_; }

    [[nodiscard]] Subscription on_connected(std::function<void()> listener);
    [[nodiscard]] Subscription on_disconnected(std::function<void()> listener);
    [[nodiscard]] Subscription on_router_id(std::function<void()> listener);
    // Any ZAPI command from zebra. Each listener finds the stream at the start of the body.
    [[nodiscard]] Subscription subscribe(int command, std::function<void(stream *)> listener);

    // For zclient_send_*(), while connected.
    zclient *client() const { return client_; }
    // Whether zebra has yet to read what was sent before; bulk senders then wait for on_writable.
    bool is_congested() const;
    [[nodiscard]] Subscription on_writable(std::function<void()> listener);

    // A number to tell requests apart by; never zero.
    std::uint32_t next_cookie();

    // How long zebra keeps our state after this process is gone. With zero, the default, it
    // removes it at once: set that before a final stop.
    void set_stale_time(std::chrono::seconds stale_time);
    // Whether zebra had stale state from an earlier process when we connected, and its labels.
    bool has_resumed() const { return resumed_; }
    const std::vector<LabelRange> &retained_labels() const { return retained_labels_; }
    bool awaits_sweep() const { return resumed_ && !swept_; }
    // Everything that should stay has been asked for again: zebra removes the rest.
    void sweep();
    // For the tables, to send what they still hold back.
    [[nodiscard]] Subscription before_sweep(std::function<void()> listener);

private:
    struct Callbacks;

    void greet();
    void read_retain_reply(stream *message);
    void read_router_id(stream *message);
    void check_connection();
    void lose_connection();
    void send_stale_time();
    void drain();

    zclient *client_ = nullptr;
    std::function<void(const std::string &)> refused_;
    bool connected_ = false;
    bool kernel_has_mpls_ = false;
    bool resumed_ = false;
    bool swept_ = false;
    RouterId router_id_;
    std::chrono::seconds stale_time_{0};
    int unanswered_retains_ = 0;
    std::uint32_t cookie_ = 0;
    std::vector<LabelRange> retained_labels_;

    Signal<> connected_signal_;
    Signal<> disconnected_signal_;
    Signal<> router_id_signal_;
    Signal<> writable_signal_;
    Signal<> sweep_signal_;
    std::map<int, Signal<stream *>> commands_;
    std::vector<Subscription> own_subscriptions_;
    Timer connection_check_;
};

} // namespace frrte::zebra
