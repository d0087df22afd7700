# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs a command in QEMU as if it ran here: same files, environment, streams and exit status.

Usage: boot.py KERNEL-FOLDER CHECKOUT CMD...

Each stream, and the exit status, has a virtio port of its own, so that the kernel's messages
never mix with the command's. On a terminal the command gets a virtio console instead.
"""

import contextlib
import ctypes
import os
import shlex
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

STDIN, STDOUT, STDERR, STATUS = PORTS = (1, 2, 3, 4)
KVM_PROBE_SECONDS = 10
PR_SET_PDEATHSIG = 1
SETTLE = Path(__file__).resolve().with_name("settle.sh")

# Without address randomisation, QEMU can reuse translated code from one process in the next.
# A processor that is stuck for over a minute stops the machine, so that no test waits for ever.
KERNEL_OPTIONS = (
    "console=ttyS0 quiet panic=-1 mitigations=off norandmaps nokaslr init_on_alloc=0 audit=0 "
    "tsc=reliable no_timer_check cryptomgr.notests rcupdate.rcu_expedited=1 nowatchdog "
    "hostname=frr-te sysctl.kernel.panic_on_rcu_stall=1 sysctl.kernel.max_rcu_stall_to_panic=2"
)


def qemu_command(kernel: Path, accelerator: str, job: str = "") -> list[str]:
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2**20
    cpu = ["-cpu", "host"] if accelerator == "kvm" else []
    return [
        "qemu-system-x86_64", "-nodefaults", "-no-reboot", "-display", "none", "-nic", "none",
        "-accel", accelerator, *cpu, "-smp", str(min(len(os.sched_getaffinity(0)), 8)),
        "-m", str(min(memory // 2, 6144)),
        "-kernel", str(kernel / "kernel"), "-initrd", str(kernel / "initrd"),
        "-append", f"{KERNEL_OPTIONS} job={job}",
    ]


def kvm_works(kernel: Path) -> bool:
    """Some nested hosts offer /dev/kvm but cannot run a stock kernel on it, so try it once."""
    if not os.access("/dev/kvm", os.R_OK | os.W_OK):
        return False
    verdict = kernel.parent / f"kvm-on-{os.uname().release}"
    if not verdict.exists():
        try:
            probe = subprocess.run(qemu_command(kernel, "kvm"), stdin=subprocess.DEVNULL,
                                   capture_output=True, timeout=KVM_PROBE_SECONDS)
            verdict.write_text("yes" if probe.returncode == 0 else "no")
        except subprocess.TimeoutExpired:
            verdict.write_text("no")
    return verdict.read_text() == "yes"


def job_script(command: list[str], on_terminal: bool) -> str:
    environment = [f"{name}={value}" for name, value in os.environ.items()]
    run = shlex.join(["env", "-i", "-C", os.getcwd(), *environment, *command])
    port = "/dev/vport*p"
    if on_terminal:
        columns, rows = os.get_terminal_size()
        run = f"stty -F /dev/hvc0 rows {rows} cols {columns}; setsid -cw {run} <>/dev/hvc0 >&0 2>&0"
    else:
        # A port can be opened only once, but a pipe can be opened again as /dev/stdout.
        run = (f"{{ {run} < <(exec cat {port}{STDIN} 2>&- 3>&-) 2>&3 3>&- | cat >{port}{STDOUT}; }}"
               f" 3>&1 | cat >{port}{STDERR}")
    return f"""
        set -o pipefail
        {shlex.quote(str(SETTLE))} || exit
        until [ -e {port}{STATUS} ]; do sleep 0.05; done
        {run}
        status=$?
        sync
        echo $status >{port}{STATUS}
        exec sleep infinity
    """


def share(tag: str, path: str, options: str = "") -> list[str]:
    path = path.replace(",", ",,")
    return ["-virtfs",
            f"local,path={path},mount_tag={tag},security_model=none,multidevs=remap{options}"]


def copy(source: int, destination: int) -> None:
    while data := os.read(source, 65536):
        while data:
            data = data[os.write(destination, data):]


def feed_input(port: socket.socket) -> None:
    with contextlib.suppress(OSError):
        if not os.isatty(0):
            copy(0, port.fileno())
    port.shutdown(socket.SHUT_WR)


def pass_output(port: socket.socket, destination: int, qemu: "subprocess.Popen[bytes]") -> None:
    try:
        copy(port.fileno(), destination)
    except OSError:
        qemu.terminate()


def end_with_parent() -> None:
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def run_machine(arguments: list[str], on_terminal: bool, log: Path) -> int | None:
    """Returns the command's exit status, or None if the machine stopped without one."""
    ours, theirs = {}, {}
    arguments += ["-device", "virtio-serial-pci,max_ports=5"]
    for port in PORTS:
        ours[port], theirs[port] = socket.socketpair()
        arguments += ["-chardev", f"socket,id=port{port},fd={theirs[port].fileno()}",
                      "-device", f"virtserialport,chardev=port{port},nr={port}"]
    if on_terminal:
        arguments += ["-chardev", "stdio,id=terminal,signal=off",
                      "-device", "virtconsole,chardev=terminal,nr=0"]

    stream = None if on_terminal else subprocess.DEVNULL
    with log.open("a") as errors:
        qemu = subprocess.Popen(arguments, stdin=stream, stdout=stream, stderr=errors,
                                pass_fds=[end.fileno() for end in theirs.values()],
                                preexec_fn=end_with_parent)
    for end in theirs.values():
        end.close()
    threading.Thread(target=feed_input, args=(ours[STDIN],), daemon=True).start()
    outputs = [threading.Thread(target=pass_output, args=(ours[port], destination, qemu))
               for port, destination in ((STDOUT, 1), (STDERR, 2))]
    for output in outputs:
        output.start()
    try:
        status = ours[STATUS].makefile().readline()
    finally:
        qemu.terminate()
        qemu.wait()
        for output in outputs:
            output.join()
    return int(status) if status else None


def main(kernel: Path, checkout: str, command: list[str]) -> int:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    on_terminal = all(os.isatty(stream) for stream in (0, 1, 2))
    accelerator = "kvm" if kvm_works(kernel) else "tcg,thread=multi"

    with tempfile.TemporaryDirectory(prefix="job-", dir=kernel) as folder:
        job = Path(folder)
        (job / "checkout").write_text(checkout)
        (job / "modules").write_text(str((kernel / "lib/modules").resolve()))
        (job / "run").write_bytes(os.fsencode(job_script(command, on_terminal)))
        log = job / "console"
        arguments = qemu_command(kernel, accelerator, folder)
        arguments += share("host", "/", ",readonly=on") + share("checkout", checkout)
        arguments += ["-chardev", f"file,id=log,path={log},append=on", "-serial", "chardev:log"]
        status = run_machine(arguments, on_terminal, log)
        if status is None:
            print("dev: the virtual machine stopped before the command ended:", file=sys.stderr)
            print(log.read_text(errors="replace")[-4000:], file=sys.stderr)
            return 125
        return status


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2], sys.argv[3:]))
