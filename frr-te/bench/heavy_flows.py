# SPDX-License-Identifier: GPL-2.0-or-later
"""Live tunnels that fill any one path: with more UDP than it carries, and with bulk TCP."""

import contextlib
import socket
import threading
import time
from collections.abc import Sequence

from agreement import DESIGN, TAIL, rest
from measure import print_table
from netlab.design import router_id
from netlab.lab import Lab
from twin import live_shares, paths_text

SETTLING = 15
WATCHED = 45
TCP_MINUTES = 2


class BulkTransfer:
    """One TCP connection that sends as fast as it can, for so many seconds."""

    def __init__(self, lab: Lab, head: int, seconds: float) -> None:
        with lab[TAIL].inside():
            listener = socket.create_server((f"172.16.{TAIL}.{head + 1}", 0))
        with listener, lab[head].inside():
            self.sender = socket.create_connection(listener.getsockname(), 10, (router_id(head), 0))
            self.receiver = listener.accept()[0]
        self.received = 0
        self.end = time.monotonic() + seconds
        self.threads = [threading.Thread(target=work) for work in (self._send, self._receive)]
        for thread in self.threads:
            thread.start()

    def _send(self) -> None:
        with self.sender, contextlib.suppress(OSError):
            while time.monotonic() < self.end:
                self.sender.sendall(bytes(65536))

    def _receive(self) -> None:
        with self.receiver:
            while data := self.receiver.recv(65536):
                self.received += len(data)


def udp_row(lab: Lab, signalling: str) -> Sequence[object]:
    rest(lab)
    lab.add_tunnel(3, "t", TAIL, f"signalling {signalling}", host=4)
    lab.wait_up(3, "t")
    flow = lab.flow(3, TAIL, 14, "ports=400", host=4)
    time.sleep(SETTLING)
    early = flow.count()
    time.sleep(WATCHED)
    paths = paths_text(live_shares(lab, 3, "t"))
    total = flow.finish()
    lab[3].te("no tunnel t")
    return [signalling, paths, f"{early.lost} of {early.sent}",
            f"{total.lost - early.lost} of {total.sent - early.sent}"]


def tcp_row(lab: Lab, heads: Sequence[int], connections: int) -> Sequence[object]:
    def changes() -> int:
        return sum(entry["event"] in ("move", "split", "shift", "merge")
                   for head in heads for entry in lab[head].show("history")["decisions"])

    rest(lab)
    for head in heads:
        lab.add_tunnel(head, "t", TAIL, host=head + 1)
        lab.wait_up(head, "t")
    transfers = [BulkTransfer(lab, head, 60 * TCP_MINUTES + 1)
                 for head in heads for _ in range(connections)]
    marks = [(changes(), 0)]
    for _ in range(2 * TCP_MINUTES):
        time.sleep(30)
        marks.append((changes(), sum(transfer.received for transfer in transfers)))
    paths = paths_text({path: share for head in heads
                        for path, share in live_shares(lab, head, "t").items()})
    for transfer in transfers:
        for thread in transfer.threads:
            thread.join()
    for head in heads:
        lab[head].te("no tunnel t")
    periods = list(zip(marks, marks[1:]))
    return [len(heads), connections, paths,
            ", ".join(str(after[0] - before[0]) for before, after in periods),
            ", ".join(f"{(after[1] - before[1]) * 8 / 30e6:.1f}" for before, after in periods)]


def main() -> None:
    with Lab(DESIGN) as lab:
        print_table("14 Mbit/s of 400 UDP flows in one tunnel",
                    ["signalling", "paths", f"packets lost in {SETTLING} s",
                     f"in the next {WATCHED} s"],
                    (udp_row(lab, signalling) for signalling in ("rsvp-te", "segment-routing")))
        print_table("Bulk TCP, by half minutes",
                    ["tunnels", "connections in each", "paths at the end",
                     "changes of paths or weights", "Mbit/s delivered"],
                    (tcp_row(lab, heads, count) for heads, count in (((1, 2), 1), ((3,), 8))))


if __name__ == "__main__":
    main()
