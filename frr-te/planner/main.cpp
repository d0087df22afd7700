// SPDX-License-Identifier: GPL-2.0-or-later
// frr-te: plans, simulates and replays traffic engineering with the code that the routers run.
#include "core/table.h"
#include "planner/cli/commands.h"

#include <cstdio>
#include <cstring>

namespace frrte::planner {
namespace {

constexpr int exit_failure = 1;
constexpr int exit_bad_input = 2;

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
        const std::string text = run_command_line(argc, argv);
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
