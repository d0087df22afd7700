// SPDX-License-Identifier: GPL-2.0-or-later
// The subcommands of `frr-te`, each with its arguments. They return what goes to standard output.
#pragma once

#include "planner/input/text.h"
#include "planner/plan/plan.h"
#include "planner/simulator/scheme_options.h"

namespace frrte::planner {

struct CommonArguments {
    std::string file; // the topology, or the load of `chart`
    InputSettings input;
    bool json = false;
    std::string report; // a file name; empty for no report
};

struct PlanArguments : CommonArguments {
    std::vector<std::string> demand_files;
    std::string address_file;
    std::vector<std::string> running_files;
    PlanSettings settings;
    std::optional<Transit> transit;
    double scale = 1;
    std::string failure;
    std::string config_folder;
};

struct SimulateArguments : CommonArguments {
    std::string matrices_file;
    simulator::SchemeOptions schemes;
    std::vector<std::string> pairs;
    std::vector<std::string> edges;
    std::vector<std::string> failures;
    simulator::RequestLoad requests{.erlangs = 0};
    simulator::SeriesLoad series;

    bool is_series() const { return !matrices_file.empty(); }
};

struct ChartArguments : CommonArguments {
    Bandwidth capacity;
    chart::Parameters parameters;
};

struct LabArguments : CommonArguments {
    std::string demands_file;
    std::string name;
    std::string image = "frr-te:" PACKAGE_VERSION;
    std::string folder;
    std::optional<Bandwidth> top_speed;
    double scale = 1;
    PlanSettings settings;
    bool force = false;
};

std::string run_plan(PlanArguments given);
std::string run_simulate(SimulateArguments given);
std::string run_chart(const ChartArguments &given);
std::string run_lab(LabArguments given);

// Reads the arguments, and runs the subcommand that they name.
std::string run_command_line(int argc, char **argv);

} // namespace frrte::planner
