// SPDX-License-Identifier: GPL-2.0-or-later
// Lets the head-end of a protected tunnel repair it as a transit router would.
//
// Linux drops every route that leaves by a link when that link fails, and zebra needs seconds to
// put a BGP table back. So a protected tunnel's routes name no link. They push a label of this
// router's, one for each path, and send the packet round the loop. That label is then switched
// like any LSP's, with a spare through the bypass or the standby. A new path changes only it.
#pragma once

#include "fib/fib.h"
#include "steer/ingress.h"

namespace frrte::steer {

class EntryLabels {
public:
    EntryLabels(fib::Fib &fib, Ingress &ingress, const tunnel::View &view)
        : fib_(fib), ingress_(ingress), view_(view)
    {
    }

    // Until there is one, all tunnels' routes leave by their links.
    void set_loop(std::optional<InterfaceIndex> loop);
    void configure(const tunnel::Config &config);
    void remove(const std::string &name);
    void remove_all();
    // Hands the next hops on to the Ingress, once the labels that stand for them are installed.
    void forward(tunnel::Forward action);

    // False if it is not one of these.
    bool label_answered(Label label, Outcome outcome);
    void labels_lost(fib::LabelRange lost);

    // A restart keeps them, so that no route has to change.
    std::vector<Label> labels_of(const std::string &name) const;
    void reclaim(const std::string &name, std::span<const Label> labels);

private:
    struct Slot {
        Label label = 0;
        std::optional<fib::NextHop> path;
        bool is_installed = false;
    };
    struct Entry {
        bool is_protected = false;
        bool has_bypass = false;
        std::uint32_t mtu = 0;
        std::optional<tunnel::Forward> wanted;
        tunnel::Forward handed_on; // what the routes have
        std::vector<Slot> slots;
    };

    void update(const std::string &name, Entry &entry);
    bool take_labels(const std::string &name, Entry &entry, std::size_t count);
    std::uint32_t mtu_before_loop(const Entry &entry, const fib::NextHop &path) const;
    void narrow_routes(Entry &entry);
    void hand_on_if_installed(Entry &entry);
    void retire(Entry &entry);

    fib::Fib &fib_;
    Ingress &ingress_;
    const tunnel::View &view_;
    std::optional<InterfaceIndex> loop_;
    std::map<std::string, Entry> entries_;
    std::map<Label, std::string> owners_;
};

} // namespace frrte::steer
