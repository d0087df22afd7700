// SPDX-License-Identifier: GPL-2.0-or-later
// Has the kernel steer traffic into tunnels by DSCP, and count it by tunnel and by transit LSP.
//
// Its tables exist only while needed, and return if a firewall reload flushes them. They outlive
// the process, so that traffic stays steered during a restart.
#pragma once

#include "core/log.h"
#include "core/timer.h"
#include "steer/attribution.h"
#include "steer/meters.h"
#include "steer/route_mirror.h"

namespace frrte::steer {

class Classifier : public Meters {
public:
    Classifier(Clock &clock, Log &log, Filters &filters, const RouteMirror &mirror);

    // Until this call, what an earlier process left in the kernel stays in force. It is then
    // replaced in one step, so call it when the tunnels are back, along with Fib::sweep().
    void start();
    // Removes everything from the kernel now, for a final stop.
    void stop();

    void set_marks(Marks marks);
    // The interfaces by which labelled packets come and go.
    void set_links(fib::LinkNames names);
    void other_routes_changed();
    // Puts back what someone else has changed.
    void restore();

    void count_tunnel(TunnelId tunnel, Intake intake) override;
    void forget_tunnel(TunnelId tunnel) override;
    void count_label(Label label) override;
    void forget_label(Label label) override;
    bool sample() override;
    Count tunnel_count(TunnelId tunnel) const override;
    std::uint64_t label_bytes(Label label) const override;

    // What stops steering or counting, each with its fix, for `show mpls-te`.
    std::vector<std::string> problems() const;

private:
    using Elements = std::map<Element, Shares>;

    struct Tunnel {
        std::vector<fib::Entrance> entrances;
        std::set<Element> stacks;
        Count count;
    };

    // One of the kernel's tables, with the timer that keeps it up to date.
    struct Table {
        Family family;
        Timer timer;
        Elements elements;
        bool is_sound = true; // as far as is known, the kernel has those elements
        std::string error;
    };

    void schedule(Table &table, Duration delay) const;

    Elements wanted_prefixes() const;
    Elements wanted_stacks() const;
    Elements wanted_labels() const;
    Options options_of(const Table &table) const;
    void update(Table &table);
    bool collect(Table &table);

    Log &log_;
    Filters &filters_;
    const RouteMirror &mirror_;
    Marks marks_;
    fib::LinkNames links_;
    bool started_ = false;
    std::map<TunnelId, Tunnel> tunnels_;
    std::map<Label, std::uint64_t> labels_;
    Table prefixes_;
    Table stacks_;
    Table arrivals_;
};

} // namespace frrte::steer
