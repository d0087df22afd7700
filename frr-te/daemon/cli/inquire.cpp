// SPDX-License-Identifier: GPL-2.0-or-later
// `ping mpls-te` and `traceroute mpls-te`. The daemon goes on with its work while vtysh waits.
#include <fmt/core.h>

#include "daemon/mplsted.h"
#include "daemon/show/inquiry.h"

#include "daemon/frr.h"

#include "command.h"

namespace {

using namespace frrte;

// Collects the paths' answers. It keeps its own copy of vtysh's socket, which may close meanwhile,
// and answers when the last path lets go of it.
class PendingAnswer {
public:
    PendingAnswer(int socket, show::InquiryReport report, bool json)
        : socket_(dup(socket)), report_(std::move(report)), json_(json)
    {
    }

    ~PendingAnswer()
    {
        guarded("answering a ping", [&] {
            std::string text = "% Traffic engineering was turned off\n";
            const bool is_whole = finished_ == report_.paths.size();
            if (is_whole)
                text = json_ ? show::inquiry_json(report_).to_text() : show::inquiry_text(report_);
            text.append(3, '\0').push_back(is_whole ? CMD_SUCCESS : CMD_WARNING);
            send(socket_, text.data(), text.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
        });
        close(socket_);
    }

    PendingAnswer(const PendingAnswer &) = delete;
    PendingAnswer &operator=(const PendingAnswer &) = delete;

    void finish(std::size_t path, const std::vector<echo::Answer> &answers)
    {
        report_.paths[path].answers = answers;
        ++finished_;
    }

private:
    int socket_;
    show::InquiryReport report_;
    bool json_;
    std::size_t finished_ = 0;
};

// The result is why it cannot, and empty if it has started.
std::string start_inquiry(vty *terminal, const std::string &name, unsigned count, bool json)
{
    Instance *instance = the_daemon().instance();
    if (!instance)
        return "Traffic engineering is off. Configure 'router mpls-te'.";
    if (terminal->type != vty::VTY_SHELL_SERV)
        return "This command works only in vtysh";
    const router::Router &router = instance->router();
    const auto found = router.head_end().tunnels().find(name);
    if (found == router.head_end().tunnels().end())
        return fmt::format("There is no tunnel '{:.64}'", printable(name));

    const tunnel::Tunnel &tunnel = found->second;
    show::InquiryReport report{name, tunnel.config.destination, count == 0};
    std::vector<echo::Target> targets;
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

    const auto pending = std::make_shared<PendingAnswer>(terminal->wfd, std::move(report), json);
    for (std::size_t path = 0; path < targets.size(); ++path)
        instance->tell(&router::Router::inquire, std::move(targets[path]), count,
                       [pending, path](const auto &answers) { pending->finish(path, answers); });
    return {};
}

} // namespace

int mplsted_inquire(struct vty *vty, const char *tunnel, unsigned count, bool json)
{
    std::string problem = "The command failed; see the log";
    guarded("a ping", [&] { problem = start_inquiry(vty, tunnel, count, json); });
    if (problem.empty())
        return CMD_SUSPEND;
    vty_out(vty, "%% %s\n", problem.c_str());
    return CMD_WARNING;
}
