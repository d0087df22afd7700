# SPDX-License-Identifier: GPL-2.0-or-later
"""Polling, in place of sleeping."""

import time
from collections.abc import Callable
from typing import Any


def wait_for(what: str, probe: Callable[[], Any], seconds: float = 60, period: float = 0.1) -> Any:
    """Return the first true result of `probe`. A failed assertion in it counts as false."""
    deadline = time.monotonic() + seconds
    while True:
        last: object
        try:
            last = result = probe()
            if result:
                return result
        except (AssertionError, OSError, LookupError) as error:
            last = error
        if time.monotonic() > deadline:
            raise AssertionError(f"no {what} after {seconds} s; last seen: {last!r}")
        time.sleep(period)


def hold(what: str, probe: Callable[[], object], seconds: float, period: float = 0.5) -> None:
    """Check that `probe` stays true for this long."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        if not probe():
            raise AssertionError(f"it did not hold that {what}")
        time.sleep(period)
