// SPDX-License-Identifier: GPL-2.0-or-later
// The INTEGRITY object (RFC 2747): a keyed digest and a sequence number over one hop's message.
#pragma once

#include "core/bytes.h"

namespace frrte::rsvp {

enum class Digest : std::uint8_t { md5, sha1, sha256, sha384, sha512 };

struct Key {
    std::uint64_t id = 0; // 48 bits
    Digest digest = Digest::md5;
    std::string secret;
};

// The keys of a chain that are valid now.
struct Keys {
    std::optional<Key> send;
    std::vector<Key> accept;
};

constexpr std::size_t longest_integrity_object = 84;

// Adds the object to an encoded message. False if OpenSSL does not offer the digest.
bool sign(Bytes &message, const Key &key, std::uint64_t sequence);

bool is_signed(ByteView message);

struct Signature {
    std::uint64_t key = 0; // stands for the sender's key identifier and the secret together
    std::uint64_t sequence = 0;
};

// Nothing unless one of the keys made the digest. Vendors choose key identifiers each in their own
// way, so every key is tried.
std::optional<Signature> verify(ByteView message, const std::vector<Key> &keys);

// Takes each sequence number once, and tolerates reordering among the latest 64.
class ReplayWindow {
public:
    bool accept(std::uint64_t sequence);
    bool is_used() const { return seen_ != 0; }

private:
    std::uint64_t highest_ = 0;
    std::uint64_t seen_ = 0; // bit n stands for highest_ - n
};

} // namespace frrte::rsvp
