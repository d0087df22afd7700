// SPDX-License-Identifier: GPL-2.0-or-later
// The framing of PCEP (RFC 5440, sections 6.1 and 7.2), and the numbers that IANA has for it.
#pragma once

#include "core/bytes.h"

namespace frrte::pce {

constexpr std::uint16_t port = 4189;
constexpr std::size_t header_size = 4;

enum class Type : std::uint8_t {
    open = 1,
    keepalive,
    request,
    reply,
    notification,
    error,
    close,
    report = 10,
    update
};

enum class Object : std::uint8_t {
    open = 1,
    request,
    no_path,
    end_points,
    bandwidth,
    metric,
    explicit_route,
    recorded_route,
    attributes,
    include_route,
    notification = 12,
    error,
    close = 15,
    exclude_route = 17,
    objective = 21,
    lsp = 32,
    srp,
};

enum class Tlv : std::uint16_t {
    stateful = 16,
    name,
    identifiers,
    segment_routing = 26,
    setup_type = 28,
    setup_types = 34
};

enum class MetricType : std::uint8_t { igp = 1, te, hops, depth = 11, delay };

constexpr std::uint8_t by_segment_routing = 1; // a path setup type (RFC 8664)
constexpr std::uint8_t segment_subobject = 36;

// The flags of an LSP object (RFC 8231, section 7.3).
enum LspFlag : std::uint32_t {
    delegated = 1,
    synchronizing = 2,
    removed = 4,
    enabled = 8,
    operational = 0x70
};

class MessageWriter {
public:
    explicit MessageWriter(Type type)
    {
        Writer(bytes_).u8(1 << 5).u8(static_cast<std::uint8_t>(type)).u16(header_size);
    }

    // Starts the next object. Its fields go to the result.
    Writer object(Object object, bool is_mandatory = false)
    {
        end_object();
        object_at_ = bytes_.size();
        return Writer(bytes_)
            .u8(static_cast<std::uint8_t>(object))
            .u8(is_mandatory ? 0x12 : 0x10)
            .u16(0);
    }

    void tlv(Tlv type, const Bytes &value)
    {
        Writer(bytes_).u16(static_cast<std::uint16_t>(type)).u16(value.size()).bytes(value);
        bytes_.resize((bytes_.size() + 3) / 4 * 4);
    }

    Bytes finish()
    {
        end_object();
        overwrite_u16(bytes_, 2, bytes_.size());
        return std::move(bytes_);
    }

private:
    void end_object()
    {
        if (object_at_ != 0)
            overwrite_u16(bytes_, object_at_ + 2, bytes_.size() - object_at_);
    }

    Bytes bytes_;
    std::size_t object_at_ = 0;
};

} // namespace frrte::pce
