# SPDX-License-Identifier: GPL-2.0-or-later
"""Twenty minutes of random faults and changes. The argument is an mplsted with sanitizers."""

import os
import random
import signal
import sys
import time
from collections import Counter
from pathlib import Path

from netlab.design import Design, links, router_id
from netlab.lab import Lab
from netlab.waiting import wait_for

DESIGN = Design(links("1-2 2-3 3-4 4-5 5-1 2-5 2-4"), hello_and_dead=(1, 15))
SECONDS = float(os.environ.get("CHAOS_SECONDS", 1200))
OPTIONS = ("signalling segment-routing", "bandwidth 300k", "bandwidth auto maximum 500k",
           "fast-reroute", "standby", "priority 2", "soft-preemption", "algorithm d-ppl",
           "algorithm mira", "path 2 weight 2", "class ef", "hop-limit 4")


class Chaos:
    """All tunnels together fit on any one link, so in the mended network all are feasible."""

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self.random = random.Random(1)
        self.tunnels: dict[tuple[int, int], list[str]] = {}  # by head and tail
        self.down: list[tuple[int, ...]] = []

    def config_of(self, head: int) -> str:
        return "".join(f"{line}\n" for line in ["router mpls-te", *(
            line for (owner, tail), lines in self.tunnels.items() if owner == head
            for line in (f"tunnel to-{tail}", *lines, "exit")), "exit"])

    def change_tunnel(self) -> None:
        head, tail = self.random.sample(DESIGN.numbers, 2)
        option = self.random.choice(OPTIONS)
        lines = self.tunnels.setdefault(
            (head, tail), [f"destination {router_id(tail)}", f"route 172.16.{tail}.2/32"])
        lines.append(option if self.random.random() < 0.7 else f"no {option}")
        self.lab[head].te(f"tunnel to-{tail}", *lines)

    def remove_tunnel(self) -> None:
        head, tail = self.random.sample(DESIGN.numbers, 2)
        self.tunnels.pop((head, tail), None)
        self.lab[head].te(f"no tunnel to-{tail}")

    def toggle_link(self) -> None:
        ends = self.down[0] if len(self.down) == 2 else self.random.choice(DESIGN.links).ends
        self.lab.set_link(ends[0], ends[1], "up" if ends in self.down else "down")
        if ends in self.down:
            self.down.remove(ends)
        else:
            self.down.append(ends)

    def send_burst(self) -> None:
        head, tail = self.random.sample(DESIGN.numbers, 2)
        self.lab.stop_flows()
        self.lab.flow(head, tail, self.random.choice((1, 3, 9.5)), host=2, seconds=12)

    def restart_mplsted(self) -> None:
        number = self.random.choice(DESIGN.numbers)
        how = self.random.choice((signal.SIGKILL, signal.SIGTERM))
        status = self.lab[number].stop("mplsted", how)
        assert how == signal.SIGKILL or status == 0, self.lab[number].log()[-4000:]
        self.lab[number].start("mplsted", self.config_of(number))

    def restart_ospfd(self) -> None:
        router = self.lab[self.random.choice(DESIGN.numbers)]
        router.stop("ospfd", signal.SIGKILL)
        router.start("ospfd")

    def run(self) -> Counter[str]:
        actions = {self.change_tunnel: 12, self.remove_tunnel: 2, self.toggle_link: 4,
                   self.send_burst: 2, self.restart_mplsted: 1, self.restart_ospfd: 0.4}
        done: Counter[str] = Counter()
        deadline = time.monotonic() + SECONDS
        while time.monotonic() < deadline:
            action = self.random.choices(list(actions), list(actions.values()))[0]
            action()
            done[action.__name__] += 1
            assert not self.lab.crashes(), self.lab.crashes()
            time.sleep(self.random.uniform(0, 3))
        self.lab.stop_flows()
        for one, other in self.down:
            self.lab.set_link(one, other, "up")
        return done

    def check_kernel(self, number: int) -> bool:
        router = self.lab[number]
        tunnels = router.show("tunnel").values()
        assert all(tunnel["state"] == "up" for tunnel in tunnels), tunnels
        labels = {tunnel["bindingLabel"] for tunnel in tunnels} | {
            lsp[key] for lsp in router.show("lsp")["lsps"] if lsp["role"] == "transit"
            for key in ("inLabel", "spareLabel") if key in lsp}
        assert labels == {int(entry["dst"]) for entry in router.kernel_labels()}, labels
        assert ({route["prefix"] for tunnel in tunnels for route in tunnel["routes"]}
                == {route + "/32" for route in router.kernel_routes()})
        return all(self.lab.packet_path(head, tail, 2)
                   for head, tail in self.tunnels if head == number)


def main(program: Path) -> None:
    os.environ["PATH"] = f"{program.parent}:{os.environ['PATH']}"
    # The daemon has dropped the privileges that LeakSanitizer needs.
    os.environ["ASAN_OPTIONS"] = "detect_leaks=0"
    with Lab(DESIGN) as lab:
        chaos = Chaos(lab)
        done = chaos.run()
        print(f"In {SECONDS:.0f} s: {dict(done)}")
        lab.converge()
        for number in DESIGN.numbers:
            wait_for(f"order on r{number}", lambda: chaos.check_kernel(number), 240, 2)
        reports = [name for name, router in lab.routers.items()
                   if "Sanitizer" in router.log() or "runtime error" in router.log()]
        assert not reports and not lab.crashes(), reports
    print(f"No sanitizer report. All {len(chaos.tunnels)} tunnels are up and carry packets, and "
          "every kernel matches its daemon.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
