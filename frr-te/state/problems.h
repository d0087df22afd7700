// SPDX-License-Identifier: GPL-2.0-or-later
// What `show mpls-te` finds wrong, each as a sentence with its fix.
#pragma once

#include "router/service.h"

namespace frrte::state {

// What stops TE in the kernel, in zebra or in the IGP.
std::vector<std::string> find_problems(const router::Service &service);
// What stops nothing, but is probably not what the operator wants. TE must be on.
std::vector<std::string> find_warnings(const router::Service &service);

// Sentences about some links or tunnels, whose names take the place of "{}".
class Findings {
public:
    void add(const std::string &sentence, const std::string &name);
    std::vector<std::string> sentences() const;

private:
    std::map<std::string, std::vector<std::string>> names_;
};

} // namespace frrte::state
