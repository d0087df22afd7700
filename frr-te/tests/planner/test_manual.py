# SPDX-License-Identifier: GPL-2.0-or-later
"""The man page and docs/planner.md against the program."""

import re

OPTION = r"--[a-z][a-z-]+"


def test_the_man_page_has_every_option_and_the_docs_invent_none(planner, top):
    helps = [planner.run(*command, "--help").stdout
             for command in ([], ["plan"], ["simulate"], ["chart"], ["lab"])]
    options = set(re.findall(OPTION, "".join(helps)))
    man_page = (top / "packaging/frr-te.1").read_text().replace("\\-", "-")
    assert set(re.findall(OPTION, man_page)) == options
    assert set(re.findall(OPTION, (top / "docs/planner.md").read_text())) <= options


def test_help_has_groups_and_an_example_of_its_own_options(planner):
    for command in ("plan", "simulate", "chart", "lab"):
        options, example = planner.run(command, "--help").stdout.split("Example:")
        assert len(re.findall(r"^[A-Z][a-z ]+:$", options, re.M)) >= 5
        assert f"frr-te {command} " in example
        assert set(re.findall(OPTION, example)) <= set(re.findall(OPTION, options))
        assert max(map(len, options.splitlines())) <= 100
