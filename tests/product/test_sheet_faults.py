"""Each folder of ../shared/faults/sheets gives the answer in its file `expected`."""

import csv
import re
import shutil
from pathlib import Path

import pytest
from helpers import shared, values

import pareto
from formulations import plan_of

SWEEP = "sweep stops.csv --fleet fleet.csv --objectives cost,co2 -o front.nc"
CHECK = "check stops.csv plan.csv --fleet fleet.csv"


@pytest.fixture
def command(run, request):
    """Runs commands among the files of the folder that the test is named after."""
    folder = request.node.originalname.removeprefix("test_").replace("_", "-")
    for path in shared(f"faults/sheets/{folder}").iterdir():
        shutil.copyfile(path, path.name)

    def command(line, exit_code=0):
        result = run(*line.split())
        assert result.exit_code == exit_code, result.output
        return result

    return command


def total(result, name):
    return float(re.search(rf"^{name} +([\d.]+)", result.stdout, re.MULTILINE)[1])


def cheapest():
    front = pareto.open_front("front.nc")
    assert front.status == "complete"
    return values(front)[0][0], plan_of(front, 0).routes


def test_every_folder_has_its_test():
    folders = {path.name.replace("-", "_") for path in shared("faults/sheets").iterdir()}
    assert {f"test_{folder}" for folder in folders} <= set(globals())


def test_distance_limit_is_time(command):
    command("sweep t.vrp --set speeds=90 -o front.nc")
    km, routes = cheapest()
    assert (km, len(routes)) == (40, 2)


def test_driver_sheet_minutes(command):
    command(SWEEP)
    shown = command("pick front.nc --knee -o sheet.csv").stdout
    first, second, _ = csv.DictReader(Path("sheet.csv").read_text("utf-8-sig").splitlines())
    assert (first["arrives"], first["starts"], second["arrives"]) == ("06:13", "14:00", "14:18")
    assert (first["window"], first["drop_kg"]) == ("14:00-16:00", "100")
    assert "14:18" in shown and "858" not in shown


def test_late_departure_drops_windows(command):
    command(f"{SWEEP} --set departure=free")
    assert len(cheapest()[1]) == 2
    warnings = command(f"{SWEEP} --set late_departure=true").stderr
    assert "windows soft" in warnings and "departure=free" in warnings


def test_limits_only_noted(command):
    verdict = command(CHECK, exit_code=1).stdout
    assert "8 pallets, but holds 5" in verdict and "shift is at most 9 h" in verdict
    assert "is valid" not in verdict


def test_osrm_units_km_hours(command):
    result = command(f"{CHECK} --distances d.csv --times t.csv")
    assert total(result, "distance") == pytest.approx(54.4)
    assert total(result, "duration") == pytest.approx(1.34, abs=0.005)


def test_paid_wait_from_opening(command):
    assert re.search(r"paid .*waiting.*--set departure=free", command(SWEEP).stderr)
    assert "waiting" not in command(f"{SWEEP} --set departure=free").stderr
    cost, [route] = cheapest()
    assert cost == pytest.approx(18.63, abs=0.005)
    assert route.departure_min == pytest.approx(13 * 60 + 47)


def test_plan_sequence_ignored(command):
    shown = command(CHECK).stdout
    assert re.search(r"^B .*08:00.*\nA .*10:00", shown, re.MULTILINE)
    assert "The plan is valid." in shown


def test_routing_no_road_blurs(command):
    fronts = []
    for stand_in in ("999", "1e9", "1e12"):
        command(f"sweep {stand_in}.json --objectives cost,co2 -o front.nc")
        fronts.append(pareto.open_front("front.nc"))
        assert (fronts[-1].status, fronts[-1].sizes["point"]) == ("complete", 170)
        assert fronts[-1]["value"].values == pytest.approx(fronts[0]["value"].values)


def test_unreachable_mirrored(command):
    assert "from 'A' to 'B'" in command(f"{SWEEP} --distances d.csv").stderr
    cost, [route] = cheapest()
    assert (cost, route.stops) == (pytest.approx(39.27, abs=0.005), ("B", "A"))


def test_van_energy(command):
    shown = command(CHECK).stdout
    litres = float(re.search(r"^A .*? ([\d.]+) l", shown, re.MULTILINE)[1])
    kwh = float(re.search(r"^B .*? ([\d.]+) kWh", shown, re.MULTILINE)[1])
    assert litres == pytest.approx(11, rel=0.15) and 30 <= kwh <= 40
    assert 1 - 0.38 * kwh / (2.57 * litres) == pytest.approx(0.53, abs=0.08)


def test_vrplib_comment(command):
    command("sweep t.vrp -o front.nc")
    assert cheapest()[0] == 40


def test_xy_degrees(command):
    question = command(CHECK, exit_code=2).stderr
    assert "degrees" in question and "longitude and latitude" in question


def test_zero_minute_leg_refused(command):
    result = command(f"{CHECK} --distances d.csv")
    assert total(result, "distance") == pytest.approx(28.3)
    assert "The plan is valid." in result.stdout


def test_zero_road_accepted(command):
    refusal = command(f"{SWEEP} --distances d.csv", exit_code=2).stderr
    assert "d.csv" in refusal and "from 'A' to 'B' is 0" in refusal and "21.6 km" in refusal
