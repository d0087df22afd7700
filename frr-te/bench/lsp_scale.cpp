// SPDX-License-Identifier: GPL-2.0-or-later
// The processor time and memory of one transit speaker, between a head and a tail in the same
// process, for ten times the LSPs at each step. Its LSPs are set up, held for an hour, and removed.
#include "rsvp/speaker.h"

#include <ctime>
#include <fmt/core.h>
#include <malloc.h>

namespace frrte::rsvp {
namespace {

constexpr Duration hold_time = 1h;
constexpr std::uint32_t tunnels_per_destination = 50'000;
constexpr int runs = 3;

constexpr Address scale_address(std::uint32_t link, std::uint32_t router)
{
    return {10U << 24 | link << 8 | router};
}

double processor_seconds()
{
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) / 1e9;
}

std::size_t heap_bytes()
{
    const auto heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

// Router N has link N to router N + 1.
struct LineRouter : PathFinder, Resources {
    std::optional<Route> expand(const LooseHop & /*hop*/) override { return std::nullopt; }
    std::optional<Detour> find_bypass(const BypassRequest & /*request*/) override { return {}; }
    std::optional<RouterId> router_at(Address address) override { return address; }
    std::optional<Label> take_label() override { return ++last_label; }
    bool reclaim_label(Label /*label*/) override { return false; }
    Keys keys(const std::string & /*chain*/) override { return {}; }

    std::optional<Speaker> speaker;
    std::vector<Packet> inbox;
    Label last_label = first_unreserved_label;
    double seconds = 0;
};

class Line {
public:
    Line()
    {
        for (std::uint32_t number = 1; number <= 3; ++number) {
            Speaker &speaker = at(number).speaker.emplace(at(number), at(number), number);
            speaker.configure({.max_lsps = UINT32_MAX, .debug_lines = false}, now_);
            speaker.set_identity(scale_address(0, number), {scale_address(9, number)}, now_);
            for (const std::uint32_t peer : {number - 1, number + 1})
                if (const std::uint32_t link = std::min(number, peer); peer >= 1 && peer <= 3)
                    speaker.set_interface(
                        {.index = link,
                         .address = {scale_address(link, number), 24},
                         .reservable = Bandwidth::mbps(100'000),
                         .peers = {{scale_address(0, peer), scale_address(link, peer)}}},
                        now_);
        }
        run(1s);
    }

    LineRouter &at(std::uint32_t number) { return routers_.at(number - 1); }

    std::vector<LspKey> start(std::uint32_t count)
    {
        std::vector<LspKey> keys;
        for (std::uint32_t number = 0; number < count; ++number) {
            const auto id = static_cast<std::uint16_t>(1 + number % tunnels_per_destination);
            keys.push_back(at(1).speaker->start_lsp(
                {.destination = scale_address(number < tunnels_per_destination ? 0 : 9, 3),
                 .tunnel_id = id,
                 .lsp_id = id,
                 .name = "tunnel",
                 .bandwidth = Bandwidth::kbps(100),
                 .route = {{scale_address(1, 2)}, {scale_address(2, 3)}}},
                now_));
        }
        return keys;
    }

    void stop(const std::vector<LspKey> &keys)
    {
        for (const LspKey &key : keys)
            at(1).speaker->stop_lsp(key, now_);
    }

    void run(Duration duration)
    {
        for (const Time end = now_ + duration; now_ < end;) {
            for (std::uint32_t number = 1; number <= 3; ++number)
                step(number);
            Time next = end;
            for (const LineRouter &router : routers_)
                next =
                    std::min(next, router.inbox.empty() ? router.speaker->next_deadline() : now_);
            now_ = std::max(now_, next);
        }
    }

private:
    void step(std::uint32_t number)
    {
        LineRouter &router = at(number);
        Speaker &speaker = *router.speaker;
        if (router.inbox.empty() && speaker.next_deadline() > now_)
            return;
        const double began = processor_seconds();
        for (const Packet &packet : router.inbox)
            speaker.receive(packet, now_);
        router.inbox.clear();
        speaker.advance(now_);
        speaker.take_reports();
        for (Command &command : speaker.take_commands()) {
            if (auto *packet = std::get_if<Packet>(&command))
                at(packet->interface == number ? number + 1 : number - 1)
                    .inbox.push_back(std::move(*packet));
            else if (const auto *install = std::get_if<InstallLabel>(&command))
                speaker.label_installed(install->label, true, now_);
        }
        router.seconds += processor_seconds() - began;
    }

    std::array<LineRouter, 3> routers_;
    Time now_{1s};
};

struct ScaleCost {
    double seconds = 0;
    double bytes = 0;
};

void require_lsps(Line &line, std::size_t count)
{
    if (line.at(1).speaker->totals().up != count || line.at(2).speaker->lsp_count() != count)
        throw std::runtime_error(fmt::format("the routers do not hold {} LSPs", count));
}

double seconds_for(std::uint32_t count)
{
    Line line;
    const std::vector<LspKey> keys = line.start(count);
    line.run(hold_time);
    require_lsps(line, count);
    line.stop(keys);
    line.run(1min);
    require_lsps(line, 0);
    return line.at(2).seconds;
}

double bytes_for(std::uint32_t count)
{
    Line line;
    line.start(count);
    line.run(1min);
    require_lsps(line, count);
    const std::size_t with_it = heap_bytes();
    line.at(2).speaker.reset();
    return static_cast<double>(with_it - heap_bytes());
}

ScaleCost cost_of(std::uint32_t count)
{
    ScaleCost cost{seconds_for(count), bytes_for(count)};
    for (int run = 1; run < runs; ++run)
        cost.seconds = std::min(cost.seconds, seconds_for(count));
    return cost;
}

} // namespace
} // namespace frrte::rsvp

int main()
{
    using frrte::rsvp::cost_of;
    const auto idle = cost_of(0);
    fmt::print(
        "| LSPs | processor microseconds each | bytes each | times the time | times the memory |\n"
        "| --- | --- | --- | --- | --- |\n");
    std::optional<frrte::rsvp::ScaleCost> before;
    for (const std::uint32_t count : {1'000, 10'000, 100'000}) {
        auto cost = cost_of(count);
        cost = {cost.seconds - idle.seconds, cost.bytes - idle.bytes};
        fmt::print("| {} | {:.1f} | {:.0f} | {} |\n", count, cost.seconds / count * 1e6,
                   cost.bytes / count,
                   before ? fmt::format("{:.1f} | {:.1f}", cost.seconds / before->seconds,
                                        cost.bytes / before->bytes)
                          : " | ");
        before = cost;
    }
}
