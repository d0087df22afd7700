// SPDX-License-Identifier: GPL-2.0-or-later
// frr-te: plans, simulates and replays traffic engineering with the code that the routers run.
#include "core/table.h"
#include "planner/cli/command.h"
#include "planner/cli/console.h"

#include <CLI/CLI.hpp>

#include <cstdio>
#include <cstring>

namespace frrte::planner {
namespace {

constexpr int exit_failure = 1;
constexpr int exit_bad_input = 2;

// CLI11 indents each line of an option's help, but breaks none.
std::string wrapped(std::string text)
{
    constexpr std::size_t width = 66;
    for (std::size_t start = 0; text.size() - start > width;) {
        const std::size_t space = text.rfind(' ', start + width);
        if (space == npos || space < start)
            break;
        text[space] = '\n';
        start = space + 1;
    }
    return text;
}

void add_option(CLI::App &app, const Option &option)
{
    const std::string group = option.group.empty() ? "Options" : option.group;
    const bool is_positional = !option.name.starts_with('-');
    if (!is_positional && option.placeholder.empty()) {
        app.add_flag_callback(
               option.name, [option] { option.set(""); }, wrapped(option.help))
            ->group(group);
        return;
    }
    const auto set = [option](const CLI::results_t &values) {
        try {
            for (const std::string &value : values)
                option.set(value);
        } catch (const InputError &error) {
            throw InputError(option.name + ": " + error.what());
        }
        return true;
    };
    CLI::Option *added = app.add_option(option.name, set, wrapped(option.help))->group(group);
    added->type_name(option.placeholder)->required(option.is_required);
    if (option.is_repeatable)
        added->take_all();
    if (option.is_repeatable && is_positional)
        added->expected(1, -1)->allow_extra_args();
}

void add_command(CLI::App &app, Command &command, Output &output)
{
    CLI::App *subcommand = app.add_subcommand(command.name(), command.summary());
    if (!command.example().empty())
        subcommand->footer("Example:\n  frr-te " + command.example());
    Options outputs{flag_option("--json", "Print JSON instead of text", output.json)};
    if (command.has_report())
        outputs.push_back(
            text_option("--report", "FILE.html", "Also write a page with pictures", output.report));
    for (const Option &option : command.options() + grouped("Output", outputs))
        add_option(*subcommand, option);
}

std::string run(int argc, char **argv)
{
    CLI::App app("Plan and compare MPLS traffic engineering, with the code that mplsted runs.",
                 "frr-te");
    app.set_version_flag("--version", PACKAGE_STRING);
    app.require_subcommand(0, 1);
    app.footer("Example:\n  frr-te plan network.csv demands.csv --target 80% --report plan.html");
    app.get_formatter()->column_width(32);

    const std::array commands{make_plan_command(), make_simulate_command(), make_chart_command(),
                              make_lab_command()};
    Output output;
    for (const auto &command : commands)
        add_command(app, *command, output);
    try {
        app.parse(argc, argv);
    } catch (const CLI::CallForHelp &) {
        return app.help();
    } catch (const CLI::CallForVersion &version) {
        return version.what() + std::string("\n");
    } catch (const CLI::ParseError &error) {
        throw InputError(error.what() + std::string("; see --help"));
    }
    for (const auto &command : commands)
        if (app.got_subcommand(command->name())) {
            const Progress progress("Working");
            return command->run(output);
        }
    std::fputs(app.help().c_str(), stderr);
    throw InputError("name a subcommand");
}

int complain(const char *message, int status)
{
    std::fprintf(stderr, "frr-te: %s\n", printable(message).c_str());
    return status;
}

// An exception would not get far: taking a JSON document apart needs memory too.
[[noreturn]] void end_for_lack_of_memory()
{
    std::fputs("frr-te: out of memory; allow more, or give fewer routers, demands or samples\n",
               stderr);
    std::_Exit(exit_failure);
}

} // namespace
} // namespace frrte::planner

int main(int argc, char **argv)
{
    using namespace frrte::planner;
    std::set_new_handler(end_for_lack_of_memory);
    try {
        const std::string text = run(argc, argv);
        if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() ||
            std::fflush(stdout) != 0)
            return complain(std::strerror(errno), exit_failure);
        return 0;
    } catch (const InputError &error) {
        return complain(error.what(), exit_bad_input);
    } catch (const std::exception &error) {
        return complain(error.what(), exit_failure);
    }
}
