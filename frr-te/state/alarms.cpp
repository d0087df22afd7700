// SPDX-License-Identifier: GPL-2.0-or-later
#include "state/alarms.h"

#include "core/table.h"

namespace frrte::state {
namespace {

// A condition is raised when two looks in a row find it, so a tunnel that is just coming up is
// none.
constexpr Duration looking_interval = 2s;

} // namespace

Alarms::Alarms(const router::Service &service, Listener listener)
    : service_(service), listener_(std::move(listener))
{
    timer_.start(looking_interval);
}

void Alarms::look()
{
    timer_.start(looking_interval);
    auto before = std::exchange(known_, {});
    if (service_.router()) {
        for (Condition &condition : find_conditions(service_)) {
            const std::pair key(condition.kind,
                                condition.subject.empty() ? condition.text : condition.subject);
            const auto earlier = before.extract(key);
            if (earlier && !earlier.mapped().is_raised)
                tell(condition, true);
            known_[key] = {std::move(condition), !earlier.empty()};
        }
    }
    for (const auto &[key, ended] : before)
        if (ended.is_raised)
            tell(ended.condition, false);
}

void Alarms::tell(const Condition &condition, bool is_active)
{
    const Severity severity = is_active ? condition.severity() : Severity::notice;
    service_.platform().log.note(severity == Severity::error     ? Topic::error
                                 : severity == Severity::warning ? Topic::warning
                                                                 : Topic::notable,
                                 "{} {}: {}", name_of(kind_names, condition.kind),
                                 is_active ? "begins" : "has ended", printable(condition.text));
    listener_(condition, is_active);
}

} // namespace frrte::state
