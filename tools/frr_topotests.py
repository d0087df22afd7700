# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs topotests of FRR's tree on the daemons built from it, and writes down each outcome.

Usage: frr_topotests.py OUTCOMES-FILE FOLDER...
"""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import pytest

DAEMONS = Path("/usr/lib/frr")


class Outcomes:
    def __init__(self) -> None:
        self.lines: list[str] = []

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call" or not report.passed:
            self.lines.append(f"{report.outcome} {report.nodeid} {report.when}\n")


def main(outcomes_file: Path, folders: list[str]) -> int:
    tree = Path(os.environ["FRR_TE_FRR_TREE"])
    os.chdir(tree / "tests/topotests")
    sys.path.insert(0, os.getcwd())

    # This virtual machine forgets the mount, and the folder.
    DAEMONS.mkdir(exist_ok=True)
    subprocess.run(["mount", "--bind", tree.parent / "lib/frr", DAEMONS], check=True)

    topogen = importlib.import_module("lib.topogen")
    # It insists on gdb, and on daemons such as ripd that these tests never start.
    setattr(topogen, "diagnose_env", lambda _: True)

    outcomes = Outcomes()
    status = pytest.main(["-p", "no:cacheprovider", "--tb=line", "--show-capture=no",
                          f"--rundir={os.environ['TMPDIR']}/topotests", *folders], [outcomes])
    outcomes_file.write_text("".join(outcomes.lines))
    return 0 if status in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED) else status


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
