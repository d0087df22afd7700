// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/frr/key_chains.h"

#include "daemon/frr/frr.h"

#include <lib/keychain.h>

namespace frrte::daemon {
namespace {

rsvp::Digest digest_of(keychain_hash_algo algorithm)
{
    switch (algorithm) {
    case KEYCHAIN_ALGO_HMAC_SHA1:
        return rsvp::Digest::sha1;
    case KEYCHAIN_ALGO_HMAC_SHA256:
        return rsvp::Digest::sha256;
    case KEYCHAIN_ALGO_HMAC_SHA384:
        return rsvp::Digest::sha384;
    case KEYCHAIN_ALGO_HMAC_SHA512:
        return rsvp::Digest::sha512;
    default:
        return rsvp::Digest::md5;
    }
}

bool is_current(const key_range &lifetime, time_t now)
{
    return lifetime.start == 0 ||
           (lifetime.start <= now && (lifetime.end == -1 || now <= lifetime.end));
}

} // namespace

rsvp::Keys valid_keys(const std::string &key_chain)
{
    rsvp::Keys keys;
    const keychain *chain = keychain_lookup(key_chain.c_str());
    const time_t now = time(nullptr);
    for (const listnode *node = chain ? chain->key->head : nullptr; node; node = node->next) {
        const auto &configured = *static_cast<const struct key *>(node->data);
        if (!configured.string)
            continue;
        const rsvp::Key usable{configured.index, digest_of(configured.hash_algo),
                               configured.string};
        if (!keys.send && is_current(configured.send, now))
            keys.send = usable;
        if (is_current(configured.accept, now))
            keys.accept.push_back(usable);
    }
    return keys;
}

} // namespace frrte::daemon
