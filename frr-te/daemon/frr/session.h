// SPDX-License-Identifier: GPL-2.0-or-later
// The one ZAPI session with zebra, in the default VRF.
//
// It connects and reconnects by itself.
#pragma once

#include "daemon/frr/subscription.h"
#include "fib/ports.h"

#include <map>

struct stream;
struct zclient;
struct zebra_privs_t;

namespace frrte::daemon {

// Why the libfrr that is loaded will not do, if it lacks our patches. Call it first in main().
std::optional<std::string> library_problem();

class Session {
public:
    // After frr_init(), use_event_loop() and vrf_init(). It connects once the loop runs.
    // `refused` is told why, if zebra lacks our patches; the daemon should then exit.
    Session(zebra_privs_t &privileges, std::function<void(const std::string &)> refused);
    // Waits briefly until zebra has read all that was sent.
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

    // The listener is called once zebra has dealt with all that was sent before ask_if_done().
    [[nodiscard]] Subscription on_done(std::function<void()> listener)
    {
        return done_signal_.subscribe(std::move(listener));
    }
    void ask_if_done() { send_stale_time(); }

    // How long zebra keeps our state after this process is gone. With zero, the default, it
    // removes it at once: set that before a final stop.
    void set_stale_time(std::chrono::seconds stale_time);
    // Set if zebra had stale state from an earlier process when we connected.
    const std::optional<std::vector<fib::LabelRange>> &kept_labels() const { return kept_labels_; }
    bool awaits_sweep() const { return kept_labels_ && !swept_; }
    // Everything that should stay has been asked for again: zebra removes the rest.
    void sweep();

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

    bool swept_ = false;
    RouterId router_id_;
    std::chrono::seconds stale_time_{0};
    int unanswered_retains_ = 0;

    std::optional<std::vector<fib::LabelRange>> kept_labels_;

    Signal<> connected_signal_;
    Signal<> disconnected_signal_;
    Signal<> router_id_signal_;
    Signal<> writable_signal_;
    Signal<> sweep_signal_;
    Signal<> done_signal_;
    std::map<int, Signal<stream *>> commands_;
    std::vector<Subscription> own_subscriptions_;
    Timer connection_check_;
};

} // namespace frrte::daemon
