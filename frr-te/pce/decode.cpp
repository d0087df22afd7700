// SPDX-License-Identifier: GPL-2.0-or-later
#include <bit>

#include "core/wire_rate.h"
#include "pce/message.h"

namespace frrte::pce {
namespace {

constexpr std::size_t most_hops = 64;
constexpr std::size_t longest_name = 255;

template <typename Take>
void for_tlvs(Reader in, Take take)
{
    while (!in.empty()) {
        const auto type = static_cast<Tlv>(in.u16());
        const std::size_t size = in.u16();
        take(type, in.part(size));
        in.skip(std::min((4 - size % 4) % 4, in.rest().size()));
    }
}

template <typename Take>
void for_subobjects(Reader in, Take take)
{
    for (std::size_t count = 0; !in.empty(); ++count) {
        const std::uint8_t type = in.u8() & 0x7f;
        const std::size_t size = in.u8();
        if (size < 2 || count == most_hops)
            throw Malformed("a route has a hop without a length, or too many hops");
        take(type, in.part(size - 2));
    }
}

// Before RFC 8664, the depth stood outside the list of setup types.
void read_capability(Open &open, Tlv type, Reader value)
{
    constexpr std::uint8_t unlimited = 1;
    if (type == Tlv::stateful) {
        open.is_stateful = true;
        open.takes_updates = (value.u32() & 1) != 0;
    } else if (type == Tlv::segment_routing) {
        const bool has_limit = (value.u24() & unlimited) == 0;
        open.max_depth = has_limit ? value.u8() : 0;
    }
}

Open read_open(Reader in)
{
    if (in.u8() >> 5 != 1)
        throw Malformed("its version is not 1");
    in.skip(1);
    Open open{in.u8()};
    in.skip(1);
    for_tlvs(in, [&](Tlv type, Reader value) {
        if (type != Tlv::setup_types)
            return read_capability(open, type, value);
        const std::size_t count = value.u32() & 0xff;
        value.skip(std::min((count + 3) / 4 * 4, value.rest().size()));
        for_tlvs(value, [&](Tlv inner, Reader more) { read_capability(open, inner, more); });
    });
    return open;
}

// False for one that is not understood.
bool read_metric(Reader in, Wish &wish, std::vector<MetricType> &wanted)
{
    constexpr unsigned bound = 1;
    constexpr unsigned computed = 2;
    const std::uint32_t flags = in.u24();
    const auto type = static_cast<MetricType>(in.u8());
    const float value = std::bit_cast<float>(in.u32());
    if (type != MetricType::igp && type != MetricType::te && type != MetricType::hops &&
        type != MetricType::depth && type != MetricType::delay)
        return false;
    if ((flags & bound) != 0)
        wish.bounds[type] = value >= 0 ? static_cast<std::uint32_t>(std::min(value, 4e9F)) : 0;
    else if (type != MetricType::depth && !wish.objective)
        wish.objective = type;
    if ((flags & computed) != 0 && std::ranges::count(wanted, type) == 0)
        wanted.push_back(type);
    return true;
}

// The result is why it cannot be heeded.
std::optional<Error> read_constraint(Object object, unsigned kind, Reader in, Wish &wish,
                                     std::vector<MetricType> &wanted)
{
    constexpr std::uint8_t ipv4_prefix = 1;
    constexpr std::uint16_t least_cost = 1; // RFC 5541
    bool is_understood = true;
    switch (object) {
    case Object::end_points:
        if (kind != 1)
            return errors::unsupported_type;
        wish.source = in.address();
        wish.destination = in.address();
        break;
    case Object::bandwidth:
        if (kind == 1)
            wish.bandwidth = read_wire_rate(in.u32()).value_or(Bandwidth());
        break;
    case Object::metric:
        is_understood = read_metric(in, wish, wanted);
        break;
    case Object::attributes:
        wish.constraints.affinity = {
            .exclude_any = in.u32(), .include_any = in.u32(), .include_all = in.u32()};
        break;
    case Object::exclude_route:
        in.skip(4);
        [[fallthrough]];
    case Object::include_route:
        for_subobjects(in, [&](std::uint8_t type, Reader hop) {
            path::Constraints &constraints = wish.constraints;
            if (type != ipv4_prefix ||
                constraints.hops.size() + constraints.excluded.size() >= most_hops)
                is_understood = false;
            else if (object == Object::include_route)
                constraints.hops.push_back({hop.address(), true});
            else
                constraints.excluded.push_back(hop.address());
        });
        break;
    case Object::objective:
        is_understood = in.u16() == least_cost;
        break;
    case Object::lsp:
    case Object::recorded_route:
        break;
    default:
        return errors::unsupported_class;
    }
    return is_understood ? std::nullopt : std::optional(errors::unsupported_parameter);
}

void add_to_requests(std::vector<Request> &requests, Object object, unsigned kind,
                     bool is_mandatory, Reader in)
{
    if (object == Object::request) {
        in.skip(4);
        Request &request = requests.emplace_back(Request{in.u32()});
        for_tlvs(in, [&](Tlv type, Reader value) {
            if (type == Tlv::setup_type)
                request.setup_type = static_cast<std::uint8_t>(value.u32());
        });
    } else if (!requests.empty()) {
        Request &request = requests.back();
        if (const auto error =
                read_constraint(object, kind, in, request.wish, request.wanted_metrics);
            error && (is_mandatory || object == Object::end_points))
            request.error = error;
    }
}

Report read_lsp(Reader in)
{
    const std::uint32_t word = in.u32();
    Report report{word >> 12, word & 0xfff};
    for_tlvs(in, [&](Tlv type, Reader value) {
        if (type == Tlv::name) {
            const ByteView name = value.rest().first(std::min(value.rest().size(), longest_name));
            report.name.assign(name.begin(), std::ranges::find(name, 0));
        } else if (type == Tlv::identifiers) {
            report.wish.source = value.address();
            value.skip(8);
            report.wish.destination = value.address();
        }
    });
    return report;
}

void add_to_reports(std::vector<Report> &reports, Object object, unsigned kind, Reader in)
{
    constexpr std::uint16_t is_label = 1;
    constexpr std::uint16_t lacks_sid = 4;
    if (object == Object::lsp)
        return reports.push_back(read_lsp(in));
    if (reports.empty())
        return;
    Report &report = reports.back();
    std::vector<MetricType> wanted;
    if (object == Object::explicit_route) {
        report.labels.clear();
        for_subobjects(in, [&](std::uint8_t type, Reader hop) {
            if (type == segment_subobject && (hop.u16() & (is_label | lacks_sid)) == is_label)
                report.labels.push_back(hop.u32() >> 12);
            else
                report.is_labelled = false;
        });
    } else if (object == Object::recorded_route) {
        // What came before it is what the path has, and not what it should have.
        report.wish = {report.wish.source, report.wish.destination, report.wish.bandwidth};
    } else {
        read_constraint(object, kind, in, report.wish, wanted);
    }
}

} // namespace

std::optional<std::size_t> whole_message(ByteView bytes)
{
    if (bytes.size() < header_size)
        return std::nullopt;
    Reader in(bytes);
    const bool is_pcep = in.u16() >> 13 == 1;
    const std::size_t size = in.u16();
    if (!is_pcep || size < header_size)
        throw Malformed("it is not PCEP of version 1");
    return size <= bytes.size() ? std::optional(size) : std::nullopt;
}

Message decode(ByteView bytes)
{
    Reader in(bytes);
    Message message{static_cast<Type>(in.u32() >> 16 & 0xff)};
    while (!in.empty()) {
        const auto object = static_cast<Object>(in.u8());
        const std::uint8_t flags = in.u8();
        const std::size_t size = in.u16();
        if (size < header_size || size % 4 != 0)
            throw Malformed("an object has a bad length");
        const Reader body = in.part(size - header_size);
        if (message.type == Type::open && object == Object::open)
            message.open = read_open(body);
        else if (message.type == Type::request || message.type == Type::notification)
            add_to_requests(message.requests, object, flags >> 4, (flags & 2) != 0, body);
        else if (message.type == Type::report)
            add_to_reports(message.reports, object, flags >> 4, body);
    }
    return message;
}

} // namespace frrte::pce
