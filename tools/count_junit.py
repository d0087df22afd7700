# SPDX-License-Identifier: GPL-2.0-or-later
"""Prints how many tests of a JUnit report passed, failed and were skipped."""

import sys
from xml.etree import ElementTree


def main(report: str) -> None:
    # A test whose teardown fails too has two entries.
    outcomes: dict[tuple[str, str], set[str]] = {}
    for case in ElementTree.parse(report).iter("testcase"):
        name = (case.get("classname", ""), case.get("name", ""))
        outcomes.setdefault(name, set()).update(child.tag for child in case)
    failed = {name for name, tags in outcomes.items() if tags & {"failure", "error"}}
    skipped = {name for name, tags in outcomes.items() if "skipped" in tags} - failed
    print(len(outcomes) - len(failed) - len(skipped), len(failed), len(skipped))


if __name__ == "__main__":
    main(sys.argv[1])
