// SPDX-License-Identifier: GPL-2.0-or-later
#include "fib/fib.h"

namespace frrte::fib {

Fib::Fib(Clock &clock, Log &log, Zebra &zebra, Kernel &kernel, Listeners listeners)
    : zebra_(zebra), listeners_(std::move(listeners)), labels_(clock, log, zebra,
                                                               {[this] {
                                                                    repair_.renew_spares({1, 0});
                                                                    listeners_.labels.available();
                                                                },
                                                                [this](LabelRange lost) {
                                                                    policies_.labels_lost(lost);
                                                                    repair_.renew_spares(lost);
                                                                    listeners_.labels.lost(lost);
                                                                }}),
      lsps_(clock, zebra,
            [&zebra](Label label, NextHops next_hops, std::uint32_t cookie) {
                reduce_weights(next_hops);
                zebra.send_label(label, next_hops, cookie);
            }),
      routes_(clock, zebra, std::bind_front(&Zebra::send_route, &zebra)),
      policies_(clock, zebra, labels_, lsps_), repair_(clock, log, kernel, labels_, lsps_),
      watch_(clock, kernel)
{
}

void Fib::install_label(Label label, NextHops next_hops)
{
    lsps_.set(label, std::move(next_hops), [this, label](Outcome outcome) {
        if (outcome == Outcome::installed)
            repair_.label_installed(label);
        listeners_.label_answered(label, outcome);
    });
}

void Fib::release_label(Label label)
{
    repair_.forget(label);
    lsps_.erase(label);
    labels_.release(label);
}

void Fib::install_route(const Entrance &entrance, NextHops next_hops)
{
    Confirmation answer = [this, entrance](Outcome outcome) {
        listeners_.route_answered(entrance, outcome);
    };
    if (entrance.color != 0)
        policies_.install(entrance, std::move(next_hops), std::move(answer));
    else if (entrance.ldp_label != 0)
        lsps_.set(entrance.ldp_label, std::move(next_hops), std::move(answer));
    else
        routes_.set(entrance, std::move(next_hops), std::move(answer));
}

void Fib::remove_route(const Entrance &entrance)
{
    if (entrance.color != 0)
        policies_.remove(entrance);
    else if (entrance.ldp_label != 0)
        lsps_.erase(entrance.ldp_label);
    else
        routes_.erase(entrance);
}

void Fib::sweep()
{
    is_swept_ = true;
    if (!zebra_.is_connected())
        return;
    labels_.free_retained();
    lsps_.flush();
    routes_.flush();
    zebra_.sweep();
}

void Fib::stop()
{
    repair_.stop();
    lsps_.flush();
    routes_.flush();
}

void Fib::connected(const std::optional<std::vector<LabelRange>> &kept)
{
    has_resumed_ = kept.has_value();
    labels_.resynchronize(kept.value_or(std::vector<LabelRange>()));
    lsps_.replay();
    routes_.replay();
    policies_.replay();
    if (is_swept_)
        sweep();
}

void Fib::send_more()
{
    lsps_.schedule();
    routes_.schedule();
}

void Fib::label_answered(Label label, std::uint32_t cookie, Outcome outcome)
{
    lsps_.answer(label, cookie, outcome);
}

void Fib::route_answered(const Entrance &route, std::uint32_t cookie, Outcome outcome)
{
    routes_.answer(route, cookie, outcome);
}

} // namespace frrte::fib
