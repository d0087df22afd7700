// SPDX-License-Identifier: GPL-2.0-or-later
// Big-endian fields. Reading past the end throws, so a decoder is written as if its input were
// sound.
#pragma once

#include "core/ids.h"

#include <span>
#include <stdexcept>
#include <vector>

namespace frrte {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

struct Malformed : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class Reader {
public:
    explicit Reader(ByteView bytes) : rest_(bytes) {}

    bool empty() const { return rest_.empty(); }
    ByteView rest() const { return rest_; }

    ByteView take(std::size_t count)
    {
        if (count > rest_.size())
            throw Malformed("it is cut short");
        const ByteView taken = rest_.first(count);
        rest_ = rest_.subspan(count);
        return taken;
    }

    Reader part(std::size_t count) { return Reader(take(count)); }
    void skip(std::size_t count) { take(count); }

    Bytes take_rest()
    {
        const ByteView taken = take(rest_.size());
        return {taken.begin(), taken.end()};
    }

    std::uint64_t number(std::size_t size)
    {
        std::uint64_t value = 0;
        for (const std::uint8_t byte : take(size))
            value = value << 8 | byte;
        return value;
    }

    std::uint8_t u8() { return static_cast<std::uint8_t>(number(1)); }
    std::uint16_t u16() { return static_cast<std::uint16_t>(number(2)); }
    std::uint32_t u24() { return static_cast<std::uint32_t>(number(3)); }
    std::uint32_t u32() { return static_cast<std::uint32_t>(number(4)); }
    Address address() { return {u32()}; }

private:
    ByteView rest_;
};

class Writer {
public:
    explicit Writer(Bytes &bytes) : bytes_(bytes) {}

    Writer &number(std::uint64_t value, std::size_t size);
    Writer &u8(std::uint64_t value) { return number(value, 1); }
    Writer &u16(std::uint64_t value) { return number(value, 2); }
    Writer &u32(std::uint64_t value) { return number(value, 4); }
    Writer &address(Address address) { return u32(address.value); }
    Writer &bytes(ByteView more);

private:
    Bytes &bytes_;
};

void overwrite_u16(Bytes &bytes, std::size_t offset, std::size_t value);

// The Internet checksum (RFC 1071). Zero over bytes that include a correct one.
std::uint16_t checksum(ByteView bytes);

} // namespace frrte
