# SPDX-License-Identifier: GPL-2.0-or-later
"""`frr-te lab`"""

import json

import jsonschema
import yaml


def test_a_lab_has_the_planned_tunnels_at_its_own_speed(planner):
    planner.json("lab", "net.csv", "demands.csv", "--top-speed", "10M")
    config = (planner.folder / "net-lab/A.conf").read_text()
    assert "path 2 weight 2 hops" in config
    assert "  bandwidth 12.5M\n" in config and "  max-bw 1250000\n" in config
    assert "--force" in planner.refusal("lab", "net.csv")


def test_names_lose_their_accents_and_avoid_those_of_containerlab(samples):
    samples.write("host.csv", samples.read("host.csv") + "Zürich,Łódź,10G\n")
    lab = yaml.safe_load(samples.read(samples.json("lab", "host.csv")["file"]))
    assert list(lab["topology"]["nodes"]) == ["router", "host-router", "Zurich", "Lodz"]


def test_labs_are_valid_containerlab_files(planner, outside_data, top):
    schema = json.loads(outside_data("reference/clab.schema.json").read_text())
    written = planner.json("lab", "net.csv", "demands.csv", "--top-speed", "10M")["file"]
    for file in [planner.folder / written, *top.glob("labs/*/*.clab.yml")]:
        jsonschema.validate(yaml.safe_load(file.read_text()), schema)
