"""A customer that no vehicle can reach is named, with the cause."""

import json
from pathlib import Path

from helpers.routing_cases import line

import pareto


def test_a_customer_out_of_reach_is_left_out_only_when_asked(run):
    far = {"name": "Peak", "x_km": 85, "y_km": 0}
    Path("line.json").write_text(json.dumps(line(customers=[*line()["customers"], far])))
    refused = run("sweep", "line.json")
    assert refused.exit_code == 1
    assert "customer Peak is out of range" in refused.stderr and "112%" in refused.stderr
    result = run("sweep", "line.json", "--set", "skip_unreachable=true", "-o", "f.nc")
    assert "Left out: Peak." in result.stdout
    assert pareto.open_front("f.nc").left_out == "Peak"
