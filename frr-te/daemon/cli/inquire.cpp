// SPDX-License-Identifier: GPL-2.0-or-later
// `ping mpls-te` and `traceroute mpls-te`. The daemon goes on with its work while vtysh waits.
#include <fmt/core.h>

#include "daemon/daemon.h"
#include "daemon/mplsted.h"
#include "state/inquiry.h"

#include "daemon/frr/frr.h"

#include "command.h"

namespace {

using namespace frrte;
using namespace frrte::daemon;

// Collects the paths' answers. It keeps its own copy of vtysh's socket, which may close meanwhile,
// and answers when the last path lets go of it.
class PendingAnswer {
public:
    PendingAnswer(int socket, state::InquiryReport report, bool json)
        : socket_(dup(socket)), report_(std::move(report)), json_(json)
    {
    }

    ~PendingAnswer()
    {
        guarded("answering a ping", [&] {
            std::string text = "% Traffic engineering was turned off\n";
            const bool is_whole = finished_ == report_.paths.size();
            if (is_whole)
                text =
                    json_ ? state::inquiry_json(report_).to_text() : state::inquiry_text(report_);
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
    state::InquiryReport report_;
    bool json_;
    std::size_t finished_ = 0;
};

// The result is why it cannot, and empty if it has started.
std::string start_inquiry(vty *terminal, const std::string &name, unsigned count, bool json)
{
    if (!the_service().router())
        return "Traffic engineering is off. Configure 'router mpls-te'.";
    if (terminal->type != vty::VTY_SHELL_SERV)
        return "This command works only in vtysh";

    state::InquiryReport report{.tunnel = name, .is_trace = count == 0};
    std::vector<echo::Target> targets;
    if (std::string problem = state::plan_inquiry(*the_service().router(), report, targets);
        !problem.empty())
        return problem;
    const auto pending = std::make_shared<PendingAnswer>(terminal->wfd, std::move(report), json);
    for (std::size_t path = 0; path < targets.size(); ++path)
        the_service().tell(
            &router::Router::inquire, std::move(targets[path]), count,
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
