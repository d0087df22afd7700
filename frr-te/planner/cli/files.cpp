// SPDX-License-Identifier: GPL-2.0-or-later
#include "planner/cli/files.h"

#include "planner/error.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <vector>

namespace frrte::planner {
namespace {

bool write_bytes(const std::string &path, std::string_view content)
{
    std::FILE *stream = std::fopen(path.c_str(), "wb");
    if (!stream)
        return false;
    const bool is_whole = std::fwrite(content.data(), 1, content.size(), stream) == content.size();
    return std::fclose(stream) == 0 && is_whole;
}

std::vector<std::string> &inputs()
{
    static std::vector<std::string> paths;
    return paths;
}

} // namespace

void remember_input(const std::string &path)
{
    inputs().push_back(path == "-" ? "/dev/stdin" : path);
}

void check_is_no_input(const std::string &path)
{
    std::error_code missing;
    if (!std::filesystem::is_regular_file(path, missing))
        return;
    for (const std::string &input : inputs())
        if (std::filesystem::equivalent(path, input, missing))
            throw InputError(fmt::format("{} is an input, and would be overwritten; write to "
                                         "another place",
                                         path));
}

void write_file(const std::string &path, std::string_view content)
{
    check_is_no_input(path);
    // Renaming would replace a link, a pipe or a device instead of writing to it.
    std::error_code ignored;
    const auto status = std::filesystem::symlink_status(path, ignored);
    const bool is_in_place = exists(status) && !is_regular_file(status);
    const std::string draft = is_in_place ? path : fmt::format("{}.{}.tmp", path, getpid());
    if (write_bytes(draft, content) &&
        (is_in_place || std::rename(draft.c_str(), path.c_str()) == 0))
        return;
    const std::string cause = std::strerror(errno);
    if (!is_in_place)
        std::filesystem::remove(draft, ignored);
    throw InputError(fmt::format("cannot write {}: {}", path, cause));
}

void make_folder(const std::string &path)
{
    std::error_code error;
    std::filesystem::create_directories(path, error);
    if (error)
        throw InputError(fmt::format("cannot make the folder {}: {}", path, error.message()));
}

} // namespace frrte::planner
