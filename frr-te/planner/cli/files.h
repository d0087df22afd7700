// SPDX-License-Identifier: GPL-2.0-or-later
// Files that are written whole or not at all, and never over one that this run has read.
#pragma once

#include <string>
#include <string_view>

namespace frrte::planner {

void remember_input(const std::string &path);
// Throws an InputError if the file is an input, under any of its names.
void check_is_no_input(const std::string &path);

// Throws an InputError, and then leaves an older file as it was.
void write_file(const std::string &path, std::string_view content);
void make_folder(const std::string &path);

} // namespace frrte::planner
