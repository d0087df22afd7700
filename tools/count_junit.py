# SPDX-License-Identifier: GPL-2.0-or-later
"""Prints how many tests of a JUnit report passed, failed and were skipped.

It appends each failure, in one line, to a second file.
"""

import sys
from xml.etree import ElementTree


def main(report: str, failures: str) -> None:
    # A test whose teardown fails too has two entries.
    outcomes: dict[str, dict[str, str]] = {}
    for case in ElementTree.parse(report).iter("testcase"):
        outcomes.setdefault(f"{case.get('classname')}::{case.get('name')}", {}).update(
            (child.tag, child.get("message", "")) for child in case)
    failed = {name: tags.get("failure", tags.get("error", "")) for name, tags in outcomes.items()
              if tags.keys() & {"failure", "error"}}
    skipped = {name for name, tags in outcomes.items() if "skipped" in tags} - failed.keys()
    print(len(outcomes) - len(failed) - len(skipped), len(failed), len(skipped))
    with open(failures, "a") as summary:
        for name, message in failed.items():
            print(f"{name}: {' '.join(message.split())[:400]}", file=summary)


if __name__ == "__main__":
    main(*sys.argv[1:])
