// SPDX-License-Identifier: GPL-2.0-or-later
// The subcommands of `frr-te`.
#pragma once

#include "planner/cli/options.h"

#include <memory>

namespace frrte::planner {

// What every subcommand takes.
struct Output {
    bool json = false;
    std::string report; // a file name; empty for no report
};

class Command {
public:
    virtual ~Command() = default;
    virtual std::string name() const = 0;
    virtual std::string summary() const = 0;
    // For --help: a command line, without the program's name.
    virtual std::string example() const { return ""; }
    // The options write into the command, which outlives them.
    virtual Options options() = 0;
    // Returns what goes to standard output.
    virtual std::string run(const Output &output) = 0;
    virtual bool has_report() const { return true; }
};

std::unique_ptr<Command> make_chart_command();
std::unique_ptr<Command> make_lab_command();
std::unique_ptr<Command> make_plan_command();
std::unique_ptr<Command> make_simulate_command();

} // namespace frrte::planner
