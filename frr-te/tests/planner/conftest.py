# SPDX-License-Identifier: GPL-2.0-or-later
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from browser import Browser

SQUARE = "from,to,capacity\nA,B,10 Gbps\nB,D,10 Gbps\nA,C,10 Gbps\nC,E,10 Gbps\nE,D,10 Gbps\n"


class Planner:
    """Runs frr-te in a folder that has a small network, and a demand that the IGP cannot carry."""

    def __init__(self, folder):
        self.folder = folder
        self.write("net.csv", SQUARE)
        self.write("demands.csv", "source,destination,bandwidth\nA,D,12.5G\nB,D,2.5G\n")

    def write(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def read(self, name):
        return (self.folder / name).read_text()

    def run(self, *arguments):
        return subprocess.run(["frr-te", *map(str, arguments)], cwd=self.folder, text=True,
                              capture_output=True, timeout=120)

    def json(self, *arguments):
        result = self.run(*arguments, "--json")
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    def plan(self, *options):
        return self.json("plan", "net.csv", "demands.csv", *options)

    def warnings(self, *arguments):
        result = self.run(*arguments)
        assert result.returncode == 0, result.stderr
        return re.sub(r"^frr-te: (read|assumed): .*\n", "", result.stderr, flags=re.M)

    def refusal(self, *arguments):
        result = self.run(*arguments)
        assert (result.returncode, result.stdout) == (2, "")
        return result.stderr


@pytest.fixture
def planner(tmp_path):
    return Planner(tmp_path)


@pytest.fixture
def samples(planner):
    """The same, in a folder that has the files of files/. Most are a triangle: A-B-C at 10G, which
    the IGP takes, and A-C at 1G."""
    shutil.copytree(Path(__file__).with_name("files"), planner.folder, dirs_exist_ok=True)
    return planner


@pytest.fixture
def outside_data():
    """Gives the path of a file in FRR_TE_DATA, or skips the test."""
    def find(name):
        folder = os.environ.get("FRR_TE_DATA")
        if not folder or not Path(folder, name).exists():
            pytest.skip(f"FRR_TE_DATA does not hold {name}")
        return Path(folder, name).resolve()
    return find


@pytest.fixture
def top():
    return Path(__file__).parents[3]


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    running = Browser(tmp_path_factory.mktemp("profile"))
    yield running
    running.close()


@pytest.fixture
def device():
    """A test may have this as a parameter instead."""
    return "desktop"


@pytest.fixture
def page_of(planner, browser, device):
    """Runs a command with --report, and opens the page."""
    def open_page(*arguments, scripts=True):
        planner.json(*arguments, "--report", "report.html")
        page = planner.read("report.html")
        ours = re.sub(r'<script id="library">.*?</script>', "", page, flags=re.S)
        assert not re.search(r"<script[^>]* src|https?:|\bnan\b|\binf\b", ours)
        browser.become(device)
        browser.open((planner.folder / "report.html").as_uri(), scripts)
        return browser
    yield open_page
    assert browser.errors() == []
