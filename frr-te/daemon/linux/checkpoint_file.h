// SPDX-License-Identifier: GPL-2.0-or-later
// A file that is replaced in one step, so that a reader finds the old one or the new one whole.
// It is not synced: what it describes does not outlive the kernel either.
#pragma once

#include "router/ports.h"

#include <cstdint>
#include <fstream>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace frrte::daemon {

class CheckpointFile : public router::Store {
public:
    explicit CheckpointFile(std::string path) : path_(std::move(path)) {}

    // Logs why, if there is nothing to read.
    std::optional<Bytes> read() const override;
    void begin() override;
    void append(ByteView part) override;
    std::string commit() override;
    void remove() override;

private:
    void log_unusable(const std::string &reason) const;
    std::string draft_path() const { return path_ + ".new"; }

    std::string path_;
    std::ofstream draft_;
};

} // namespace frrte::daemon
