# SPDX-License-Identifier: GPL-2.0-or-later
"""What the benchmarks share: running frr-te, outside data, and tables."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

# The measured Abilene week counts hundreds of bytes in five minutes; this makes bit/s of them.
ABILENE_UNIT = 800 / 300


def frr_te(*arguments: object, given: str = "") -> Any:
    """Its answer as JSON, with `given` as its standard input."""
    result = subprocess.run(["frr-te", *map(str, arguments), "--json"], input=given, text=True,
                            capture_output=True, check=False)
    if result.returncode != 0:
        sys.exit(result.stderr or f"frr-te ended with status {result.returncode}")
    return json.loads(result.stdout)


def outside_data(name: str) -> Path:
    """Without the file, the rest of the benchmark is skipped."""
    folder = os.environ.get("FRR_TE_DATA")
    if not folder or not Path(folder, name).exists():
        print(f"Skipped: FRR_TE_DATA does not hold {name}")
        sys.exit()
    return Path(folder, name)


def print_table(title: str, headings: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, as docs/measurements.md has it."""
    print(f"\n{title}\n")
    for row in chain([headings, ["---"] * len(headings)], rows):
        print("| " + " | ".join(map(str, row)) + " |")
