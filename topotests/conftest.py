# SPDX-License-Identifier: GPL-2.0-or-later
"""Labs take long to start, so the modules that need no special one share `lab`."""

import contextlib
import dataclasses

import pytest

from common import FISH, reset
from netlab.lab import Lab

FISH_WITHOUT_LABELS = dataclasses.replace(FISH, switches_labels=False)


class SharedLab:
    """At most one lab runs at a time: two would starve each other."""

    current = None

    def get(self, design):
        if self.current and self.current.design is not design:
            self.close()
        if not self.current:
            self.current = Lab(design, hurried=True)
        return self.current

    def close(self):
        if self.current:
            self.current.close()
            self.current = None


@pytest.fixture(scope="session")
def shared_lab():
    shared = SharedLab()
    yield shared
    shared.close()


@pytest.fixture
def no_lab(shared_lab):
    shared_lab.close()


@pytest.fixture
def lab(request, shared_lab):
    """The lab of the module's DESIGN, with no tunnel and no traffic."""
    running = shared_lab.get(design_of(request.node))
    slow = request.node.get_closest_marker("default_timers")
    if slow:
        running.hurry(False)
    failures = request.session.testsfailed
    yield running
    crashes = running.crashes()
    if crashes or request.session.testsfailed > failures:
        for number in running.te_numbers:
            print(f"--- mplsted on r{number}\n{running[number].log()[-1500:]}")
            with contextlib.suppress(OSError, AssertionError):
                print(running[number].ask("show mpls-te history")[-1500:])
        shared_lab.close()
    else:
        with contextlib.ExitStack() as on_error:
            on_error.callback(shared_lab.close)  # the next test must not inherit the fault
            if slow:
                running.hurry(True)
            reset(running)
            on_error.pop_all()
    assert not crashes, "\n".join(crashes)


def design_of(test):
    if test.get_closest_marker("any_kernel"):
        return FISH_WITHOUT_LABELS
    marker = test.get_closest_marker("design")
    return marker.args[0] if marker else getattr(test.module, "DESIGN", FISH)


def pytest_collection_modifyitems(items):
    """Tests of one design run in a row, so that each lab starts once."""
    designs = [FISH, *map(design_of, items)]
    items.sort(key=lambda test: designs.index(design_of(test)) if "lab" in test.fixturenames
               else len(designs))
