# SPDX-License-Identifier: GPL-2.0-or-later
"""RSVP-TE: admission, preemption, make-before-break, soft state and integrity."""

import signal
import socket
import struct
import subprocess

import pytest

from common import (DETOUR, DIRECT, assert_lossless, assert_tunnel_carries, lsps, reserved,
                    wait_until_kernels_are_clean)
from netlab.design import router_id
from netlab.waiting import hold, wait_for

ONLY_DIRECT = f"exclude {router_id(5)}"


def test_two_head_ends_race_for_one_link(lab):
    # r3 is held, so that neither head-end can hear of the other's reservation in time.
    lab[3].daemons["mplsted"].send_signal(signal.SIGSTOP)
    for head in (1, 2):
        lab.add_tunnel(head, "t", 6, "bandwidth 6M", "algorithm cspf", host=head + 1)
    wait_for("both Paths", lambda: lsps(lab[1]) and lsps(lab[2]), period=0.01)
    lab[3].daemons["mplsted"].send_signal(signal.SIGCONT)

    def both_up():
        states = [lab.tunnel(head, "t")["state"] for head in (1, 2)]
        if reserved(lab, 3, 4) > 10e6:
            pytest.fail("the link is overbooked")
        return states == ["up", "up"]

    wait_for("both tunnels", both_up, period=0.01)
    paths = [lab.path(head, "t") for head in (1, 2)]
    assert sorted(path[1:] for path in paths) == [DIRECT[1:], DETOUR[1:]]
    for path in paths:
        assert_tunnel_carries(lab, "t", path, path[0] + 1)
    # The race was real. A Path that is sent again is refused again.
    assert lab[3].show("counters")["refusals"] >= 1
    wait_for("flooded reservation", lambda: lab.flooded(6, 3, 4)["unreserved"][7] == 4e6)
    assert lab.flooded(6, 3, 4)["residual"] == 4e6


def test_a_request_waits_for_room_and_a_stronger_one_preempts(lab):
    lab.add_tunnel(1, "first", 6, "bandwidth 7M", ONLY_DIRECT, host=2)
    lab.wait_up(1, "first", DIRECT)
    lab.add_tunnel(2, "second", 6, "bandwidth 7M", ONLY_DIRECT, host=3)
    lab.wait_down(2, "second", "7M")
    lab[1].te("tunnel first", "bandwidth 2M")
    assert_tunnel_carries(lab, "second", [2, 3, 4, 6], 3)

    lab.add_tunnel(1, "strong", 6, "bandwidth 5M", "priority 1", ONLY_DIRECT, host=4)
    assert_tunnel_carries(lab, "strong", DIRECT, 4)
    lab.wait_down(2, "second")
    assert_tunnel_carries(lab, "first", DIRECT, 2)
    assert reserved(lab, 3, 4) == 7e6


def test_soft_preemption_and_a_drain_move_tunnels_without_loss(lab):
    lab.add_tunnel(1, "weak", 6, "bandwidth 6M", "soft-preemption", "algorithm cspf", host=2)
    lab.wait_up(1, "weak", DIRECT)
    flow = lab.tunnel_flow(1, 6, 1, host=2)
    lab.add_tunnel(2, "strong", 6, "bandwidth 6M", "priority 0", ONLY_DIRECT)
    assert_tunnel_carries(lab, "weak", DETOUR, 2)
    lab[5].te("link to-r4", "drain")
    wait_for("move", lambda: lab.trace(1, 6, 2)[2].interface == "to-r4b")
    assert_lossless(flow)


def test_twenty_moves_lose_no_packet(lab):
    # By measured load, it would now and then take the detour's other parallel link, and return.
    lab.add_tunnel(1, "t", 6, "bandwidth 8M", "algorithm cspf", host=2)
    lab.wait_up(1, "t", DIRECT)
    flow = lab.tunnel_flow(1, 6, 3, host=2)
    for path in [DETOUR, DIRECT] * 10:
        lab[1].te("tunnel t", "path 1 hops " + " ".join(map(router_id, path[1:])))
        lab.wait_up(1, "t", path)
        wait_for("end of the old LSP", lambda: len(lsps(lab[3])) == 1)
        assert lab.packet_path(1, 6, 2) == path
    assert_lossless(flow)
    assert lab.tunnel(1, "t")["reroutes"] == 20


def test_the_old_lsp_stays_if_the_new_one_fails(lab):
    lab.add_tunnel(1, "t", 6, "bandwidth 2M", host=2)
    lab.wait_up(1, "t", DIRECT)
    lab[1].te("tunnel t", "bandwidth 20M")
    wait_for("warning", lambda: "20M" in lab.tunnel(1, "t")["warning"])
    assert lab.tunnel(1, "t")["bandwidth"] == 2e6
    assert_tunnel_carries(lab, "t", DIRECT, 2)


def test_the_state_of_a_dead_head_end_times_out(lab):
    for number in lab.te_numbers:
        lab[number].te("rsvp refresh-interval 1", "rsvp hello-interval 0", "restart-time 0")
    lab[6].te("rsvp explicit-null")
    lab.add_tunnel(1, "t", 6, "bandwidth 6M", host=2)
    assert assert_tunnel_carries(lab, "t", DIRECT, 2)[-1].labels == [0]
    assert len(lab[3].kernel_labels()) == 1

    lab[1].stop("mplsted", signal.SIGKILL)
    wait_for("timeout", lambda: not any(lsps(lab[number]) for number in DIRECT[1:]))
    assert lab[3].show("counters")["timeouts"] == 1 and reserved(lab, 3, 4) == 0
    wait_until_kernels_are_clean(lab)
    lab[1].start("mplsted")


def test_lsps_come_up_with_a_fifth_of_the_messages_lost(lab):
    rules = """table ip lossy {
        chain arriving {
            type filter hook prerouting priority -400
            ip protocol 46 numgen random mod 5 0 counter drop
        }
    }"""
    for number in DIRECT:
        lab[number].run(["nft", "-f", "-"], rules)
    for host in range(2, 12):
        lab.add_tunnel(1, f"t{host}", 6, "bandwidth 100k", host=host)
    for host in range(2, 12):
        assert_tunnel_carries(lab, f"t{host}", DIRECT, host)
    assert sum(lab[number].show("counters")["retransmissions"] for number in DIRECT) > 0
    for number in DIRECT:
        lab[number].run("nft delete table ip lossy")


def test_a_wrong_key_is_refused_and_all_that_is_sent_is_well_formed(lab, tmp_path):
    def set_key(number, port, secret):
        lab[number].configure("key chain rsvp", "key 1", f"key-string {secret}", "exit", "exit",
                              "router mpls-te", f"link {port}", "key-chain rsvp")

    capture = lab[3].spawn(["tcpdump", "-Z", "root", "-U", "--immediate-mode", "-i", "any", "-w",
                            str(tmp_path / "rsvp.pcap"), "ip proto 46"], stderr=subprocess.PIPE)
    while "listening" not in capture.stderr.readline():
        assert capture.poll() is None
    set_key(1, "to-r3", "right")
    set_key(3, "to-r1", "wrong")
    lab[3].te("rsvp refresh-interval 1")
    lab.add_tunnel(1, "t", 6, "bandwidth 1M", "hop-limit 3", "fast-reroute", host=2)
    wait_for("refusal", lambda: lab[3].show("counters")["dropped"]["unauthenticated"] > 2)
    hold("no LSP gets through", lambda: not lsps(lab[3], "t"), 1)

    set_key(3, "to-r1", "right")
    assert_tunnel_carries(lab, "t", DIRECT, 2)
    wait_for("summary refresh", lambda: lab[3].show("counters")["sent"]["srefresh"] > 0)
    lab[3].te("link to-r4", "drain")
    wait_for("reroute request", lambda: lab[1].show("counters")["received"]["pathErr"] > 0)
    lab[1].te("no tunnel t")
    wait_for("teardown", lambda: not lsps(lab[6]))
    capture.terminate()
    capture.communicate()

    dissected = subprocess.run(["tshark", "-n", "-r", tmp_path / "rsvp.pcap", "-V"], check=True,
                               capture_output=True, text=True).stdout
    for kind in ("PATH Message", "RESV Message", "PATH ERROR", "PATH TEAR", "SREFRESH", "HELLO",
                 "INTEGRITY", "Router Alert"):
        assert kind in dissected
    assert not any(word in dissected for word in ("Malformed", "[incorrect", "Expert Info (Err"))


@pytest.mark.any_kernel
def test_a_path_over_the_mtu_is_passed_on_in_fragments(lab):
    head, tail = (socket.inet_aton(router_id(number)) for number in (1, 4))
    hop, near, far = (socket.inet_aton(lab.design.address(*ends))
                      for ends in ((1, 3), (3, 1), (4, 3)))
    objects = {
        0x0107: tail + struct.pack("!I", 1) + head,  # SESSION
        0x0301: hop + bytes(4),
        0x0501: struct.pack("!I", 30_000),
        0x1401: b"".join(b"\x01\x08" + address + b"\x20\0" for address in (near, far)),
        0x1301: struct.pack("!I", 0x0800),  # LABEL_REQUEST
        0xfc01: bytes(2000),  # unknown, and to be passed on
        0x0b07: head + struct.pack("!I", 1),  # SENDER_TEMPLATE
        0x0c02: struct.pack("!IIIfffII", 7, 0x01000006, 0x7f000005, 0, 1500, 0, 20, 1500),
    }
    body = b"".join(struct.pack("!HH", 4 + len(data), kind) + data
                    for kind, data in objects.items())
    with lab[1].inside(), socket.socket(socket.AF_INET, socket.SOCK_RAW, 46) as sender:
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_TTL, 255)
        sender.sendto(struct.pack("!BBHBxH", 0x10, 1, 0, 255, 8 + len(body)) + body,
                      (lab.design.address(3, 1), 0))
    wait_for("LSP at its tail", lambda: [lsp["role"] for lsp in lsps(lab[4])] == ["tail"])


def test_bad_messages_are_counted_shown_and_dropped(lab):
    with lab[1].inside():
        sender = socket.socket(socket.AF_INET, socket.SOCK_RAW, 46)
    with sender:
        for message in (b"\x10", b"\x10\x01\0\0\xff\0\0\x0c\0\0\x01\x07", bytes(range(200))):
            sender.sendto(message, (lab.design.address(3, 1), 0))
    wait_for("drops", lambda: lab[3].show("counters")["dropped"]["malformed"] == 3)
    assert lab[3].show("counters")["lastDrop"]["interface"] == "to-r1"

    lab[3].te("rsvp max-lsps 1")
    lab.add_tunnel(1, "first", 6, host=2)
    assert_tunnel_carries(lab, "first", DIRECT, 2)
    lab.add_tunnel(1, "second", 6)
    lab.wait_down(1, "second", "too many LSPs")


@pytest.mark.any_kernel
def test_rsvp_that_passes_through_by_links_without_te_is_forwarded(lab):
    for other, subnet in ((5, "192.0.2"), (6, "198.51.100")):
        lab.add_cable(("r1", f"side{other}"), (f"r{other}", "side"))
        lab.wire()
        for number, port in ((1, f"side{other}"), (other, "side")):
            lab[number].run(f"ip address add {subnet}.{number}/24 dev {port}; "
                            f"ip link set {port} up")
    lab[5].run("ip route add 198.51.100.6 via 192.0.2.1")
    with lab[5].inside():
        sender = socket.socket(socket.AF_INET, socket.SOCK_RAW, 46)
    with lab[6].inside():
        receiver = socket.socket(socket.AF_INET, socket.SOCK_RAW, 46)
    with sender, receiver:
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_OPTIONS, b"\x94\x04\0\0")  # Router Alert
        receiver.bind(("198.51.100.6", 0))
        receiver.settimeout(10)
        sender.sendto(b"a customer's Path", ("198.51.100.6", 0))
        assert receiver.recv(100).endswith(b"a customer's Path")
    lab[1].run("ip link del side5; ip link del side6")
