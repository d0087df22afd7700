// SPDX-License-Identifier: GPL-2.0-or-later
// ospfd or isisd, by way of zebra. Their records come by the LSDB relay (lib/lsdb_relay.h). What
// they flood for a link goes as its link parameters: its load (RFC 3630 section 2.5.8, RFC 7471
// sections 4.5 to 4.7) and its shared-risk link groups (RFC 4202).
#pragma once

#include "daemon/frr/session.h"
#include "ted/database.h"
#include "ted/igp.h"

struct ls_relay_msg;

namespace frrte::daemon {

class IgpRelay : public ted::Igp {
public:
    IgpRelay(Session &session, ted::Database::Listener listener);

    const ted::Snapshot &snapshot() const override { return database_.tracker().snapshot(); }
    ted::SyncState state() const override { return database_.tracker().state(); }
    std::string_view protocol() const override { return database_.protocol(); }
    std::vector<ted::Problem> problems() const override;
    void advertise(InterfaceIndex index, const LinkLoad &load) override;
    void advertise_risks(InterfaceIndex link, const std::vector<std::uint32_t> &srlgs) override;
    void advertise_delay(InterfaceIndex link, const std::optional<ted::Delay> &delay) override;
    void withdraw(InterfaceIndex index) override;

private:
    struct Advertised {
        std::optional<LinkLoad> load;
        std::vector<std::uint32_t> srlgs;
        std::optional<ted::Delay> delay;
    };

    void connect();
    void read_opaque(stream *body);
    void apply(ted::SourceId source, const ls_relay_msg &message);
    void read_closure(stream *body);
    void send(InterfaceIndex index, const Advertised &advertised);
    void send_all();

    Session &session_;
    ted::Database database_;
    std::map<InterfaceIndex, Advertised> advertised_;
    std::vector<Subscription> subscriptions_;
};

} // namespace frrte::daemon
