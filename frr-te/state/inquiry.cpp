// SPDX-License-Identifier: GPL-2.0-or-later
#include "state/inquiry.h"

#include <fmt/core.h>

#include "state/text.h"

namespace frrte::state {
namespace {

std::size_t arrivals(const InquiryReport::Path &path)
{
    return static_cast<std::size_t>(
        std::ranges::count(path.answers, echo::Code::egress, &echo::Answer::code));
}

double milliseconds_of(const echo::Answer &answer)
{
    return to_seconds(answer.round_trip) * 1000;
}

std::string answer_text(const echo::Answer &answer)
{
    if (!answer.from.is_set())
        return answer.router.is_set() ? fmt::format("* no answer from {}", to_string(answer.router))
                                      : "* no answer";
    std::string text = fmt::format("{}  {:.2f} ms  {}", to_string(answer.from),
                                   milliseconds_of(answer), describe(answer.code));
    if (auto downstream = answer.downstream) {
        std::erase(downstream->labels, implicit_null);
        text += fmt::format("; on to {}, labels {}, MTU {}", to_string(downstream->address),
                            labels_text(downstream->labels), downstream->mtu);
    }
    return text;
}

Json answer_json(const echo::Answer &answer)
{
    Json object = Json::object({{"answered", answer.from.is_set()}, {"router", answer.router}});
    if (answer.from.is_set())
        object.set({{"address", answer.from},
                    {"returnCode", static_cast<int>(answer.code)},
                    {"meaning", describe(answer.code)},
                    {"milliseconds", milliseconds_of(answer)}});
    if (answer.downstream)
        object.set({{"nextHop", answer.downstream->address},
                    {"labels", Json::list(answer.downstream->labels)},
                    {"mtu", answer.downstream->mtu}});
    return object;
}

} // namespace

std::string plan_inquiry(const router::Router &router, InquiryReport &report,
                         std::vector<echo::Target> &targets)
{
    const std::string &name = report.tunnel;
    const auto found = router.head_end().tunnels().find(name);
    if (found == router.head_end().tunnels().end())
        return fmt::format("There is no tunnel '{:.64}'", printable(name));

    const tunnel::Tunnel &tunnel = found->second;
    report.destination = tunnel.config.destination;
    for (const tunnel::Leg &leg : tunnel.legs) {
        const bool is_proving = leg.state() == tunnel::LegState::proving;
        if (const tunnel::LegLsp *lsp = leg.lsp() || !is_proving ? leg.lsp() : &*leg.candidate) {
            report.paths.push_back({leg.config.index, leg.is_standby(), lsp->forwarding.labels});
            targets.push_back(router.prover().target_of(*lsp));
        }
    }
    if (targets.empty())
        return printable(fmt::format("Tunnel {} has no path: {}", name, tunnel.problem()));
    if (!router.prover().agent().has_room(targets.size()))
        return fmt::format("At most {} paths can be probed at a time", echo::Agent::most_inquiries);
    return {};
}

std::string inquiry_text(const InquiryReport &report)
{
    std::string text;
    for (const InquiryReport::Path &path : report.paths) {
        text += fmt::format("Tunnel {} to {}, {}, labels {}\n", report.tunnel,
                            to_string(report.destination),
                            path.is_standby ? "standby" : fmt::format("path {}", path.index),
                            labels_text(path.labels));
        for (std::size_t number = 0; const echo::Answer &answer : path.answers)
            text += fmt::format("{:3}  {}\n", ++number, answer_text(answer));
        if (!report.is_trace)
            text += fmt::format("{} sent, {} received, {}% loss\n", path.answers.size(),
                                arrivals(path), 100 - 100 * arrivals(path) / path.answers.size());
    }
    return text;
}

Json inquiry_json(const InquiryReport &report)
{
    Json paths = Json::array();
    for (const InquiryReport::Path &path : report.paths) {
        Json answers = Json::array();
        for (const echo::Answer &answer : path.answers)
            answers.push(answer_json(answer));
        Json object = Json::object({{"index", path.index},
                                    {"standby", path.is_standby},
                                    {"labels", Json::list(path.labels)},
                                    {report.is_trace ? "hops" : "replies", answers}});
        if (!report.is_trace)
            object.set({{"sent", path.answers.size()}, {"received", arrivals(path)}});
        paths.push(object);
    }
    return Json::object(
        {{"tunnel", report.tunnel}, {"destination", report.destination}, {"paths", paths}});
}

} // namespace frrte::state
