// SPDX-License-Identifier: GPL-2.0-or-later
// A speaker with a system of its own: labels, a label table, and a tray of what it has sent.
#pragma once

#include <map>
#include <set>
#include <utility>

#include "rsvp/checkpoint.h"
#include "rsvp/speaker.h"
#include "tests/suite.h"

namespace frrte::rsvp {

struct Station : PathFinder, Resources {
    std::optional<Route> expand(const LooseHop & /*hop*/) override { return std::nullopt; }
    std::optional<Detour> find_bypass(const BypassRequest & /*request*/) override { return {}; }
    std::optional<RouterId> router_at(Address address) override { return address; }
    std::optional<Label> take_label() override { return *taken.insert(++last_label).first; }
    bool reclaim_label(Label label) override { return taken.insert(label).second; }
    Keys keys(const std::string &chain) override { return chains[chain]; }

    void start(RouterId id, const std::vector<Interface> &links, Time now,
               std::vector<Address> addresses = {})
    {
        taken.clear();
        speaker = std::make_unique<Speaker>(*this, *this,
                                            id.value + now.time_since_epoch().count() * 1000);
        speaker->configure({}, now);
        speaker->set_identity(id, std::move(addresses), now);
        for (const Interface &link : links)
            speaker->set_interface(link, now);
    }

    Bytes checkpoint() const
    {
        Bytes whole;
        CheckpointWriter writer;
        for (bool done = false; !done;) {
            Bytes part;
            done = speaker->write_checkpoint(writer, part);
            whole.insert(whole.end(), part.begin(), part.end());
        }
        return whole;
    }

    // Does all that is due.
    void run(Time now)
    {
        do {
            speaker->advance(now);
            for (const Command &command : speaker->take_commands())
                carry_out(command, now);
            for (const Report &report : speaker->take_reports())
                reports.push_back(report);
        } while (speaker->next_deadline() <= now);
    }

    void carry_out(const Command &command, Time now)
    {
        if (const auto *packet = std::get_if<Packet>(&command)) {
            sent.push_back(*packet);
        } else if (const auto *install = std::get_if<InstallLabel>(&command)) {
            ck_assert(taken.contains(install->label));
            table[install->label] = install->forwarding;
            backups[install->label] = install->backup;
            speaker->label_installed(install->label, !refuses_labels, now);
        } else if (const auto *release = std::get_if<ReleaseLabel>(&command)) {
            ck_assert(taken.erase(release->label) == 1);
            table.erase(release->label);
            backups.erase(release->label);
        } else if (const auto &line = std::get<LogLine>(command); line.topic >= Topic::notable) {
            log += line.text + "\n";
        }
    }

    std::unique_ptr<Speaker> speaker;
    bool refuses_labels = false;
    Label last_label = 100;
    std::set<Label> taken;
    std::map<Label, Forwarding> table;
    std::map<Label, std::optional<Forwarding>> backups;
    std::map<std::string, Keys> chains;
    std::string log;
    std::vector<Packet> sent;
    std::vector<Report> reports;
};

} // namespace frrte::rsvp
