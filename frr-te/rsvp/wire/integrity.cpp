// SPDX-License-Identifier: GPL-2.0-or-later
#include "rsvp/wire/integrity.h"

#include "rsvp/wire/format.h"

#include <openssl/crypto.h>
#include <openssl/hmac.h>

#include <algorithm>

namespace frrte::rsvp {
namespace {

// The object comes first in the message; its digest follows flags, key identifier and sequence.
constexpr std::size_t fixed_part = 20;
constexpr std::size_t digest_offset = header_size + fixed_part;

const EVP_MD *algorithm(Digest digest)
{
    switch (digest) {
    case Digest::md5:
        return EVP_md5();
    case Digest::sha1:
        return EVP_sha1();
    case Digest::sha256:
        return EVP_sha256();
    case Digest::sha384:
        return EVP_sha384();
    case Digest::sha512:
        break;
    }
    return EVP_sha512();
}

std::size_t size_of(Digest digest)
{
    return static_cast<std::size_t>(EVP_MD_size(algorithm(digest)));
}

// Over the message with its checksum and digest set to zero. Empty on failure.
Bytes digest_of(ByteView message, const Key &key)
{
    Bytes blanked(message.begin(), message.end());
    Bytes digest(size_of(key.digest));
    overwrite_u16(blanked, checksum_offset, 0);
    std::fill_n(blanked.begin() + digest_offset, digest.size(), 0);
    if (!HMAC(algorithm(key.digest), key.secret.data(), static_cast<int>(key.secret.size()),
              blanked.data(), blanked.size(), digest.data(), nullptr))
        digest.clear();
    return digest;
}

} // namespace

bool sign(Bytes &message, const Key &key, std::uint64_t sequence)
{
    const std::size_t length = fixed_part + size_of(key.digest);
    Bytes object;
    Writer(object).u16(length).u16(wire_type(Object::integrity)).u16(0).number(key.id, 6);
    Writer(object).number(sequence, 8);
    object.resize(length);
    message.insert(message.begin() + header_size, object.begin(), object.end());
    overwrite_u16(message, length_offset, message.size());

    const Bytes digest = digest_of(message, key);
    std::copy(digest.begin(), digest.end(), message.begin() + digest_offset);
    seal(message);
    return !digest.empty();
}

bool is_signed(ByteView message)
{
    return message.size() >= digest_offset &&
           Reader(message.subspan(header_size + 2)).u16() == wire_type(Object::integrity);
}

std::optional<Signature> verify(ByteView message, const std::vector<Key> &keys)
{
    if (!is_signed(message))
        return std::nullopt;
    Reader in(message.subspan(header_size));
    const std::size_t length = in.u16();
    in.take(4); // class, C-Type and flags
    const std::uint64_t id = in.number(6);
    const std::uint64_t sequence = in.number(8);

    for (const Key &key : keys) {
        if (length != fixed_part + size_of(key.digest) || header_size + length > message.size())
            continue;
        const Bytes digest = digest_of(message, key);
        if (!digest.empty() && CRYPTO_memcmp(digest.data(), in.rest().data(), digest.size()) == 0)
            return Signature{id ^ std::hash<std::string>()(key.secret), sequence};
    }
    return std::nullopt;
}

bool ReplayWindow::accept(std::uint64_t sequence)
{
    constexpr std::uint64_t width = 64;
    if (!is_used() || static_cast<std::int64_t>(sequence - highest_) > 0) {
        const std::uint64_t step = sequence - highest_;
        seen_ = (step < width ? seen_ << step : 0) | 1;
        highest_ = sequence;
        return true;
    }
    const std::uint64_t age = highest_ - sequence;
    if (age >= width || (seen_ >> age & 1) != 0)
        return false;
    seen_ |= std::uint64_t{1} << age;
    return true;
}

} // namespace frrte::rsvp
