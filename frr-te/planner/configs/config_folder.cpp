// SPDX-License-Identifier: GPL-2.0-or-later
// The files that routers' tunnels are read from and written to.
#include "planner/cli/files.h"
#include "planner/configs/configs.h"
#include "planner/input/formats/formats.h"
#include "planner/input/formats/frr_config.h"
#include "planner/input/router_index.h"
#include "planner/safe_names.h"

#include <fmt/core.h>

#include <filesystem>
#include <fstream>
#include <sstream>

namespace frrte::planner {
namespace {

namespace fs = std::filesystem;

std::set<fs::path> files_in(const fs::path &folder)
{
    std::set<fs::path> files;
    std::error_code ignored;
    for (const fs::directory_entry &entry : fs::directory_iterator(folder, ignored))
        if (entry.is_regular_file(ignored))
            files.insert(entry.path());
    return files;
}

struct RouterConfig {
    std::string host;
    TextFile text;
};

// A file may hold several, each from its `hostname` on.
std::vector<RouterConfig> configs_in(const TextFile &file)
{
    std::vector<RouterConfig> configs{{"", {file.path, ""}}};
    const std::string text = with_plain_spaces(file.text);
    for (const std::string_view line : lines_of(text)) {
        if (const auto words = split(line, " \t"); words.size() == 2 && words[0] == "hostname") {
            if (!configs.back().host.empty())
                configs.push_back({"", {file.path, ""}});
            configs.back().host = words[1];
        }
        configs.back().text.text.append(line).append("\n");
    }
    return configs;
}

class RunningReader {
public:
    explicit RunningReader(const Network &network)
        : network_(network), routers_(network), names_(safe_router_names(network.topology)),
          tunnels_(names_.size())
    {
    }

    void read(const TextFile &file)
    {
        if (is_json(file))
            file.refuse(0, "--running takes what `show running-config` prints, and not JSON");
        for (const RouterConfig &config : configs_in(file))
            if (const TunnelSection section = parse_tunnels(config.text.text);
                !section.tunnels.empty() || section.has_mesh)
                add(router_of(config), section, file);
    }

    TunnelsByRouter take() { return std::move(tunnels_); }

private:
    NodeId router_of(const RouterConfig &config) const
    {
        const RouterId id = parse_frr_config(config.text.text).router_id;
        if (const auto owner = network_.topology.find_owner(id); owner && id.is_set())
            return *owner;
        const std::string stem = fs::path(config.text.path).stem();
        for (const std::string &name : {config.host, stem}) {
            if (const auto safe = std::ranges::find(names_, name); safe != names_.end())
                return safe - names_.begin();
            if (const auto router = routers_.find(name))
                return *router;
        }
        return routers_.at(config.host.empty() ? stem : config.host, config.text.path);
    }

    void add(NodeId router, const TunnelSection &section, const TextFile &file)
    {
        if (!tunnels_[router].empty())
            file.refuse(0, fmt::format("a second configuration of {}", cited(names_[router])));
        tunnels_[router] = section.tunnels;
        std::vector<std::string> others(section.has_mesh ? 1 : 0, "a mesh");
        for (const TunnelBlock &tunnel : section.tunnels)
            if (!tunnel.looks_planned())
                others.push_back(cited(tunnel.name));
        if (!others.empty())
            warn(fmt::format(
                "{}: these stay as they are on {}, and the plan does not count on them: {}",
                file.path, cited(names_[router]), listed(others)));
    }

    const Network &network_;
    RouterIndex routers_;
    std::vector<std::string> names_;
    TunnelsByRouter tunnels_;
};

// Nothing if the file has anything that a plan does not write.
std::optional<std::vector<TunnelBlock>> earlier_plan_in(const fs::path &path)
{
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    const TunnelSection section = parse_tunnels(text.str());
    if (section.has_other_lines ||
        !std::ranges::all_of(section.tunnels, &TunnelBlock::looks_planned))
        return std::nullopt;
    return section.tunnels;
}

} // namespace

TunnelsByRouter read_running_tunnels(const std::vector<std::string> &paths, const Network &network,
                                     const InputSettings &settings)
{
    RunningReader reader(network);
    for (const std::string &path : paths) {
        std::error_code ignored;
        if (!fs::is_directory(path, ignored))
            reader.read(read_text_file(path, settings));
        for (const fs::path &file : files_in(path))
            reader.read(read_text_file(file, settings));
    }
    return reader.take();
}

void write_config_folder(const std::string &folder, const Network &network,
                         const TunnelsByRouter &planned,
                         const std::optional<TunnelsByRouter> &running)
{
    std::set<fs::path> strangers = files_in(folder);
    std::erase_if(strangers, [](const fs::path &path) { return path.extension() != ".conf"; });
    const std::vector<std::string> names = safe_router_names(network.topology);
    // All is checked before anything is written. An empty text is a file that must go.
    std::map<fs::path, std::string> files;
    for (NodeId router = 0; router < names.size(); ++router) {
        const fs::path path = fs::path(folder) / (names[router] + ".conf");
        const bool is_there = strangers.erase(path) > 0;
        const auto earlier = is_there ? earlier_plan_in(path) : std::vector<TunnelBlock>();
        const std::string commands =
            running
                ? tunnel_commands(planned[router], (*running)[router], Extent::changes)
                : tunnel_commands(planned[router], earlier.value_or(std::vector<TunnelBlock>()));
        if (commands.empty() && (!is_there || !earlier))
            continue;
        check_is_no_input(path);
        if (!earlier)
            throw InputError(fmt::format("{} holds more than a plan's tunnels, and would be "
                                         "overwritten; give --configs another folder",
                                         path.string()));
        files[path] = commands.empty() ? "" : "router mpls-te\n" + commands + "exit\n";
    }
    make_folder(folder);
    for (const auto &[path, text] : files)
        if (text.empty())
            fs::remove(path);
        else
            write_file(path, text);
    for (const fs::path &path : strangers)
        warn(path.string() + " is of no router in this network, and no part of this plan");
    if (std::ranges::all_of(files, [](const auto &file) { return file.second.empty(); }))
        note(running ? "the routers have this plan already" : "no router needs a tunnel");
}

} // namespace frrte::planner
