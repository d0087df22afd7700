# SPDX-License-Identifier: GPL-2.0-or-later
"""Test traffic between two routers of a lab."""

import json
import os
import subprocess
import time
from dataclasses import dataclass

from netlab.router import Router


@dataclass
class Count:
    sent: int
    lost: int  # of the packets up to the newest that has arrived
    received: int
    longest_gap_ms: float  # since the count before


class Flow:
    """A UDP stream, from udp-flow. It ends by itself after `seconds`, or with this process."""

    def __init__(self, source: Router, sink: Router, addresses: tuple[str, str], mbps: float,
                 *options: str, seconds: int = 600) -> None:
        self.process = subprocess.Popen(
            ["udp-flow", source.network_path, sink.network_path, *addresses, f"seconds={seconds}",
             *options], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.set_rate(mbps)

    def _ask(self, request: str) -> Count:
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(request + "\n")
        self.process.stdin.flush()
        return Count(**json.loads(self.process.stdout.readline()))

    def set_rate(self, mbps: float) -> None:
        """The rate is that of Ethernet frames, without labels."""
        self._ask(str(mbps * 1e6))

    def hasten(self) -> None:
        """A sender that waited for a processor would send less, and so hide some of an outage."""
        for thread in os.listdir(f"/proc/{self.process.pid}/task"):
            os.sched_setscheduler(int(thread), os.SCHED_RR, os.sched_param(3))

    def count(self) -> Count:
        return self._ask("count")

    def finish(self) -> Count:
        """Stop sending, wait for what is on its way, and count all that is missing as lost."""
        self.set_rate(0)
        deadline = time.monotonic() + 2
        while (last := self.count()).received < last.sent and time.monotonic() < deadline:
            time.sleep(0.1)
        self.stop()
        last.lost = last.sent - last.received
        return last

    def stop(self) -> None:
        self.process.kill()
        self.process.communicate()
