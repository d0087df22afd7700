// SPDX-License-Identifier: GPL-2.0-or-later
#include "ted/lsdb.h"

#include "ted/isis.h"
#include "ted/ospf.h"

#include <utility>

namespace frrte::ted {

void Lsdb::update(AreaId area, ByteView record)
{
    const auto key = identify(record);
    if (!key)
        return;
    const Origin origin{area, key->origin, key->is_external};
    erase(origin, key->number);
    std::size_t &count = origin.is_external ? external_count_ : record_count_;
    if (count == (origin.is_external ? max_external_records : max_records) ||
        byte_count_ + record.size() > max_bytes) {
        bool &overflowed = origin.is_external ? externals_overflowed_ : overflowed_;
        has_just_overflowed_ |= !std::exchange(overflowed, true);
        return;
    }
    records_[origin][key->number].assign(record.begin(), record.end());
    ++count;
    byte_count_ += record.size();
    changed_.insert(origin);
}

void Lsdb::remove(AreaId area, ByteView header)
{
    if (const auto key = identify(header))
        erase({area, key->origin, key->is_external}, key->number);
}

Lsdb::Decoded Lsdb::decode()
{
    const auto decoder = protocol_ == Protocol::ospf ? ospf::decode : isis::decode;
    Decoded decoded{.reshaped = std::exchange(has_just_overflowed_, false)};
    for (const Origin origin : std::exchange(changed_, {})) {
        const auto records = records_.find(origin);
        if (records == records_.end()) {
            decoded.reshaped |= advertisements_.erase(origin) != 0;
            continue;
        }
        Advertisement latest = decoder(origin.system, records->second);
        Advertisement &known = advertisements_[origin];
        if (latest == known)
            continue;
        if (differ_in_load_only(latest, known))
            decoded.reloaded.push_back(origin);
        else
            decoded.reshaped = true;
        known = std::move(latest);
    }
    return decoded;
}

std::optional<RecordKey> Lsdb::identify(ByteView record) const
{
    try {
        return protocol_ == Protocol::ospf ? ospf::identify(record) : isis::identify(record);
    } catch (const Malformed &) {
        return std::nullopt;
    }
}

void Lsdb::erase(Origin origin, std::uint64_t number)
{
    const auto records = records_.find(origin);
    if (records == records_.end())
        return;
    if (const auto erased = records->second.extract(number)) {
        --(origin.is_external ? external_count_ : record_count_);
        byte_count_ -= erased.mapped().size();
        changed_.insert(origin);
    }
    if (records->second.empty())
        records_.erase(records);
}

} // namespace frrte::ted
