"""Mistakes in tanks, stations and their objectives are explained."""

import json
from pathlib import Path

import pytest
from helpers.routing_cases import line


@pytest.mark.parametrize(
    ("changes", "arguments", "code", "message"),
    [
        (
            {},
            ["--set", "battery_kwh=-5"],
            2,
            "'van', energy, battery_kwh: should be greater than 0",
        ),
        (
            {"stations": [line()["stations"][0] | {"fuels": ["steam"]}]},
            [],
            2,
            "'Plug', fuels[0]: should be 'alternative', 'electricity', 'cng' or 'gasoline'",
        ),
        (
            {"stations": [line()["stations"][0] | {"fuels": ["cng"]}]},
            [],
            1,
            "No vehicle can use the station Plug",
        ),
        ({}, ["--set", "chargers=Shed"], 2, "Unknown stop in --set chargers, 'Shed'"),
        ({}, ["--objectives", "cost,carbon"], 2, "no fuel has a carbon cost"),
        ({}, ["--objectives", "cost,service"], 0, "windows are made soft"),
    ],
)
def test_input_is_explained(run, changes, arguments, code, message):
    Path("line.json").write_text(json.dumps(line(**changes)))
    result = run("sweep", "line.json", *arguments)
    assert message in result.stderr
    assert result.exit_code == code
