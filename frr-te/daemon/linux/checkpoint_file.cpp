// SPDX-License-Identifier: GPL-2.0-or-later
#include "daemon/linux/checkpoint_file.h"

#include "daemon/frr/event_loop.h"

#include <cstdio>
#include <cstring>
#include <filesystem>
#include <fmt/core.h>
#include <utility>

namespace frrte::daemon {
namespace {

// A million LSPs take a third of this.
constexpr std::uintmax_t largest_checkpoint = 1U << 30;

} // namespace

std::optional<Bytes> CheckpointFile::read() const
{
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path_, error);
    if (error || size > largest_checkpoint) {
        log_unusable(error ? error.message() : "it is larger than 1 GiB");
        return std::nullopt;
    }
    Bytes bytes(size);
    std::ifstream file(path_, std::ios::binary);
    if (!file.read(reinterpret_cast<char *>(bytes.data()), static_cast<std::streamsize>(size))) {
        log_unusable(std::strerror(errno));
        return std::nullopt;
    }
    return bytes;
}

void CheckpointFile::log_unusable(const std::string &reason) const
{
    frr_log().note(Topic::warning, "Starting afresh without checkpoint {}: {}", path_, reason);
}

void CheckpointFile::begin()
{
    draft_ = std::ofstream(draft_path(), std::ios::binary);
}

void CheckpointFile::append(ByteView part)
{
    draft_.write(reinterpret_cast<const char *>(part.data()),
                 static_cast<std::streamsize>(part.size()));
}

std::string CheckpointFile::commit()
{
    draft_.close();
    if (draft_ && std::rename(draft_path().c_str(), path_.c_str()) == 0)
        return {};
    return fmt::format("Cannot write {}, so a restart would lose traffic. Make its folder writable "
                       "for the user frr, and see that the disk has room.",
                       path_);
}

void CheckpointFile::remove()
{
    draft_.close();
    std::remove(draft_path().c_str());
    std::remove(path_.c_str());
}

} // namespace frrte::daemon
