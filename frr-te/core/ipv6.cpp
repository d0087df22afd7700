// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/ipv6.h"

#include <arpa/inet.h>
#include <charconv>

namespace frrte {

std::optional<Prefix6> Prefix6::parse(std::string_view text)
{
    const std::size_t slash = text.find('/');
    if (slash == std::string_view::npos)
        return std::nullopt;
    Prefix6 prefix;
    const char *end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data() + slash + 1, end, prefix.length);
    if (error != std::errc() || stop != end || prefix.length > 128 ||
        inet_pton(AF_INET6, std::string(text.substr(0, slash)).c_str(), prefix.address.data()) != 1)
        return std::nullopt;
    for (unsigned bit = prefix.length; bit < 128; ++bit)
        prefix.address[bit / 8] &= static_cast<std::uint8_t>(~(0x80U >> bit % 8));
    return prefix;
}

std::string to_string(const Prefix6 &prefix)
{
    std::array<char, INET6_ADDRSTRLEN> text{};
    inet_ntop(AF_INET6, prefix.address.data(), text.data(), text.size());
    return std::string(text.data()) + '/' + std::to_string(prefix.length);
}

} // namespace frrte
