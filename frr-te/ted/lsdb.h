// SPDX-License-Identifier: GPL-2.0-or-later
// A copy of one IGP's link-state database: its records as flooded, by area and origin.
//
// Changes only mark their origin. decode() then reads those routers' records again, so the work for
// a flooded load does not grow with the network.
#pragma once

#include "core/names.h"
#include "ted/advertisement.h"

#include <set>

namespace frrte::ted {

// In order of preference, as in zebra's distances.
enum class Protocol { ospf, isis };

constexpr Names<Protocol, 2> protocol_names{{{Protocol::ospf, "ospf"}, {Protocol::isis, "isis"}}};

struct Origin {
    AreaId area = 0;
    SystemId system = 0;
    // A router's external routes are kept apart, so that its floods of load do not read them again.
    bool is_external = false;

    auto operator<=>(const Origin &) const = default;
};

class Lsdb {
public:
    static constexpr std::size_t max_records = 200'000;
    static constexpr std::size_t max_bytes = 64 << 20;
    // Beside those, so that a redistributed BGP table cannot crowd out the links.
    static constexpr std::size_t max_external_records = 50'000;

    struct Decoded {
        bool reshaped = false;
        std::vector<Origin> reloaded; // whose links changed in load and in nothing else
    };

    // `rfc1583` is OSPF's `compatible rfc1583`: external routes are chosen by their cost alone.
    Lsdb(Protocol protocol, SystemId self, bool rfc1583 = false)
        : protocol_(protocol), self_(self), rfc1583_(rfc1583)
    {
    }

    void update(AreaId area, ByteView record);
    void remove(AreaId area, ByteView header);
    Decoded decode();

    Protocol protocol() const { return protocol_; }
    bool follows_rfc1583() const { return rfc1583_; }
    SystemId self() const { return self_; }
    bool is_backbone(AreaId area) const { return area == (protocol_ == Protocol::ospf ? 0 : 2); }
    // As of the last decode().
    const std::map<Origin, Advertisement> &advertisements() const { return advertisements_; }
    // Whether a record was refused for the limits above.
    bool overflowed() const { return overflowed_; }
    bool externals_overflowed() const { return externals_overflowed_; }

private:
    std::optional<RecordKey> identify(ByteView record) const;
    void erase(Origin origin, std::uint64_t number);

    Protocol protocol_;
    SystemId self_;
    bool rfc1583_;
    std::map<Origin, Records> records_;
    std::map<Origin, Advertisement> advertisements_;
    std::set<Origin> changed_;
    std::size_t record_count_ = 0;
    std::size_t byte_count_ = 0;
    std::size_t external_count_ = 0;
    bool overflowed_ = false;
    bool externals_overflowed_ = false;
    bool has_just_overflowed_ = false;
};

} // namespace frrte::ted
