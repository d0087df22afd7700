// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/bytes.h"

namespace frrte {

Writer &Writer::number(std::uint64_t value, std::size_t size)
{
    while (size-- > 0)
        bytes_.push_back(static_cast<std::uint8_t>(value >> (8 * size)));
    return *this;
}

Writer &Writer::bytes(ByteView more)
{
    bytes_.insert(bytes_.end(), more.begin(), more.end());
    return *this;
}

void overwrite_u16(Bytes &bytes, std::size_t offset, std::size_t value)
{
    bytes.at(offset) = static_cast<std::uint8_t>(value >> 8);
    bytes.at(offset + 1) = static_cast<std::uint8_t>(value);
}

std::uint16_t checksum(ByteView bytes)
{
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i)
        sum += i % 2 == 0 ? bytes[i] << 8 : bytes[i];
    while (sum > 0xffff)
        sum = (sum & 0xffff) + (sum >> 16);
    return static_cast<std::uint16_t>(~sum);
}

} // namespace frrte
