"""A planner's sheets as people save them: the right values, or the cell and the cause."""

import csv
import datetime
import io
import math
import re
from pathlib import Path

import openpyxl
import pytest
from helpers import shared, values

import pareto
from formulations import read_instance

STOPS = [
    ["name", "type", "latitude", "longitude", "demand_kg", "earliest", "latest", "service_min"],
    ["Köln depot", "depot", 50.9375, 6.9603, 0, "06:00", "18:00", 0],
    ["Bonn, Süd", "customer", 50.7374, 7.0982, 1450, "08:00", "13:30", 20],
    ["Düren", "customer", 50.8048, 6.4823, 620.5, "07:30", "12:00", 15],
    ["Brühl", "charger", 50.8256, 6.9047, 0, "06:00", "18:00", 5],
]
FLEET = [
    [
        "name",
        "fuel",
        "count",
        "capacity_kg",
        "battery_kwh",
        "charge_kw",
        "fixed_cost",
        "cost_per_km",
    ],
    ["Diesel", "diesel", 1, 3650, "", "", 90, 0.35],
    ["E", "electric", 2, 3000, 110, 120, 1500, 0.3],
]
NAMES = [row[0] for row in STOPS[1:]]
KM = [[0, 31, 45.5, 17], [30, 0, 56, 21], [44, 57, 0, 38], [16, 22, 39, 0]]
MINUTES = [[0, 30, 45, 20], [35, 0, 50, 25], [45, 55, 0, 40], [20, 25, 40, 0]]


def write(name, rows, delimiter=",", encoding="utf-8", cell=lambda value: value, above=""):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([list(map(cell, row)) for row in rows])
    Path(name).write_bytes((above + text.getvalue()).encode(encoding))
    return name


def changed(rows, **cells):
    """With the cells named as in a spreadsheet replaced."""
    rows = [list(row) for row in rows]
    for name, value in cells.items():
        rows[int(name[1:]) - 1][ord(name[0]) - 65] = value
    return rows


def facts(source="stops.csv", **settings):
    return read_instance(source, settings).model_dump(exclude={"name", "notes", "currency"})


def clean():
    return facts(write("clean.csv", STOPS), fleet=write("trucks.csv", FLEET))


def german(value):
    is_number = isinstance(value, int | float)
    return f"{value:,}".translate(str.maketrans(",.", ".,")) if is_number else value


def timed(form):
    def cell(value):
        is_time = re.fullmatch(r"\d\d:\d\d", str(value))
        return form(datetime.datetime.strptime(value, "%H:%M")) if is_time else value

    return cell


def test_the_clean_sheets_have_the_right_values():
    instance = read_instance(write("stops.csv", STOPS), {"fleet": write("fleet.csv", FLEET)})
    bonn, [_, electric] = instance.customers[0], instance.vehicles
    assert (bonn.name, bonn.demand_kg, bonn.earliest_min, bonn.latest_min) == (
        "Bonn, Süd",
        1450,
        480,
        810,
    )
    assert (instance.stations[0].fuels, instance.stations[0].refill_min) == (("electricity",), 5)
    assert (electric.count, electric.energy.battery_kwh, electric.fixed_cost) == (2, 110, 1500)
    north, east = 0.2001 * 111.195, 0.1379 * 111.195 * math.cos(math.radians(50.83745))
    assert instance.distance(0, 1) == pytest.approx(1.3 * math.hypot(north, east), rel=1e-5)


FORMS = {
    "mark": {"encoding": "utf-8-sig"},
    "unicode text": {"encoding": "utf-16", "delimiter": "\t"},
    "utf-16 unmarked": {"encoding": "utf-16-le"},
    "german": {"encoding": "cp1252", "delimiter": ";", "cell": german},
    "quoted decimal commas": {"cell": german},
    "thousands": {"cell": lambda v: f"{v:,}" if isinstance(v, int) else v},
    "french": {"delimiter": ";", "cell": lambda v: german(v).replace(".", "\u202f")},
    "sep line": {"delimiter": ";", "above": "sep=;\r\n"},
    "title": {"above": "Orders, week 12\r\n\r\n,,,\r\n"},
    "spaces": {"cell": lambda v: f" {v}\xa0"},
    "short times": {"cell": timed(lambda t: f"{t.hour}:{t:%M}")},
    "seconds": {"cell": timed(lambda t: f"{t:%H:%M:%S}")},
    "am and pm": {"cell": timed(lambda t: f"{t:%I:%M %p}".lstrip("0"))},
    "8h30": {"cell": timed(lambda t: f"{t.hour}h{t:%M}")},
    "day fractions": {"cell": timed(lambda t: f"{(t.hour + t.minute / 60) / 24:.9f}")},
    "dates": {"cell": timed(lambda t: f"2026-03-02 {t:%H:%M}")},
    "day zero": {"cell": timed(lambda t: f"1899-12-30 {t:%H:%M:%S}")},
}


@pytest.mark.parametrize("form", FORMS)
def test_ways_to_save_the_same_sheets(form):
    assert (
        facts(write("stops.csv", STOPS, **FORMS[form]), fleet=write("f.csv", FLEET, **FORMS[form]))
        == clean()
    )


@pytest.mark.parametrize(
    "header",
    [
        "NAME,Type,LAT,Lng,Demand (kg),Earliest,Latest,Service Time",
        "Stop,Kind,Latitude,Long,Weight [kg],Open,Close,ServiceMinutes",
        "Kunde,Typ,Breitengrad,Längengrad,Gewicht,von,bis,Servicezeit",
    ],
)
def test_other_headings_and_extra_columns(header):
    rows = [["notes", *header.split(",")], [], *(["ring 1.5", *row] for row in STOPS[1:]), ["", ""]]
    assert facts(write("stops.txt", rows, "\t"), fleet=write("f.csv", FLEET)) == clean()


def test_a_row_of_totals_is_no_vehicle():
    trucks = write("f.csv", [*FLEET, ["Total", "", 3, 6650]])
    assert facts(write("stops.csv", STOPS), fleet=trucks) == clean()


def test_a_stray_western_byte_in_utf8():
    data = Path(write("stops.csv", STOPS)).read_bytes()
    Path("stops.csv").write_bytes(data.replace("Dü".encode(), "Dü".encode("cp1252")))
    assert list(read_instance("stops.csv").places) == NAMES


def test_units_in_headings():
    rows = [["name", "type", "x_m", "y_m", "demand (t)", "earliest_h", "service_s"]]
    rows += [["a", "depot", 0, 0, "", 6, ""], ["b", "", 3000, 4000, 1.5, 8.5, 90]]
    instance = read_instance(write("stops.csv", rows), {"road_factor": 1})
    [stop] = instance.customers
    assert (instance.distance(0, 1), stop.demand_kg, stop.earliest_min, stop.service_min) == (
        5,
        1500,
        510,
        1.5,
    )


@pytest.mark.parametrize(
    ("page", "names"),
    [("cp1250", ["Łódź", "Częstochowa", "Wrocław"]), ("cp1251", ["Москва", "Подольск", "Коломна"])],
)
def test_other_code_pages(page, names):
    rows = changed(STOPS[:4], A2=names[0], A3=names[1], A4=names[2])
    instance = read_instance(write("stops.csv", rows, encoding=page))
    assert [stop.name for stop in instance.stops] == names
    assert page in instance.notes[0]


def test_a_workbook_with_excels_own_times_and_both_tables():
    book, as_time = openpyxl.Workbook(), timed(datetime.datetime.time)
    squares = (
        [["", *NAMES], *([n, *row] for n, row in zip(NAMES, t, strict=True))] for t in (KM, MINUTES)
    )
    sheets = dict(zip(("Distances", "Travel times"), squares, strict=True))
    for title, rows in (sheets | {"Lkw": FLEET, "Stops": [["Week 12"], [], *STOPS]}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if cell == "" else as_time(cell) for cell in row])
    book.save("all.xlsx")
    tables = {"distance_km": tuple(map(tuple, KM)), "travel_time_min": tuple(map(tuple, MINUTES))}
    assert facts("all.xlsx") == clean() | tables | {"speeds_kmh": None, "road_factor": 1}
    book["Stops"]["E5"] = "=700+750"
    book.save("all.xlsx")
    with pytest.raises(pareto.InputError, match=r"sheet Stops, row 5, cell E5 .*=700"):
        facts("all.xlsx")


def pairs(header, labels, *tables):
    places = [(i, j) for i in range(4) for j in range(4) if i != j]
    return [header, *([labels[i], labels[j], *(t[i][j] * k for t, k in tables)] for i, j in places)]


@pytest.mark.parametrize(
    "rows",
    [
        KM,
        [[1000 * km for km in row] for row in KM],
        [
            ["metres", *NAMES[::-1]],
            *(
                [n.upper(), *(1000 * k for k in row[::-1])]
                for n, row in zip(NAMES, KM, strict=True)
            ),
        ],
        [["", 0, 1, 2, 3], *([k, *row] for k, row in enumerate(KM))],
        [NAMES, *KM],
        pairs(["from", "to", "km"], NAMES, (KM, 1)),
        pairs(["origin_id", "destination_id", "distance_miles"], [1, 2, 3, 4], (KM, 1 / 1.609344)),
        pairs(["Origin", "Destination", "Distance", "Duration"], NAMES, (KM, 1000), (MINUTES, 60)),
    ],
)
def test_tables_of_distances(rows):
    found = facts(write("stops.csv", STOPS), distances=write("roads.csv", rows))
    assert found["distance_km"] == tuple(pytest.approx(row) for row in KM)
    if "Duration" in rows[0]:
        assert found["travel_time_min"] == tuple(pytest.approx(row) for row in MINUTES)


def test_a_table_follows_the_sheet_when_the_depot_is_not_first():
    order = [2, 3, 0, 1]
    stops = write("stops.csv", [STOPS[0], *(STOPS[k + 1] for k in order)])
    instance = read_instance(
        stops, {"distances": write("d.csv", [[KM[i][j] for j in order] for i in order])}
    )
    assert instance.distance(0, instance.places["Düren"]) == 45.5


IN_LEEDS = changed(STOPS[:4], C2=-1.51, D2=53.78, C3=-1.54, D3=53.99, C4=-1.08, D4=53.96)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (changed(STOPS, C3=7.0982, D3=50.7374), "cell C3 .*swapped"),
        (changed(STOPS, C3=117.1), "cell C3 .*swapped"),
        (IN_LEEDS, "columns of latitude and longitude look swapped"),
        (changed(STOPS, C3=0, D3=0), "cell C3 .*km from the others"),
        (changed(STOPS, A4="bonn,  süd"), "cell A4 .*duplicate .* row 3"),
        (changed(STOPS, B2="customer"), "no depot"),
        (changed(STOPS, B3="custmer"), "cell B3 .*Did you mean 'customer'"),
        (changed(STOPS, F3=8), "cell F3 .*not clearly a time"),
        (changed(STOPS, F3="8.30"), "cell F3 .*not clearly a time"),
        (changed(STOPS, F3="8:00-12:00"), "cell F3 .*not clearly a time"),
        (changed(STOPS, G3="7:00"), "cell G3 .*before the earliest"),
        (changed(STOPS, F3="2026-03-02 8:00", G3="2026-03-03 9:00"), "cell G3 .*another day"),
        (changed(STOPS, E3=-5), "cell E3 .*not between"),
        (changed(STOPS, E3="1,5"), "cell E4 .*decimal mark"),
        (changed(STOPS, E1="demnad_kg"), "cell E1.*Call it demand_kg"),
        (changed(STOPS, E1="demand (pallets)"), "cell E1.*unit"),
        (changed(STOPS, E1="demand_pallets"), "cell E1.*Call it demand_kg"),
        (changed(STOPS, D1="place"), "column longitude is missing"),
        (changed(STOPS, D4=""), "cell D4 .*is empty"),
        ([*STOPS, [*STOPS[2], 9]], "cell I6.*beyond the header"),
        (STOPS[1:], "no row names the columns"),
        ([STOPS[0], *[STOPS[2]] * 5001], "limit of 5000"),
    ],
)
def test_mistakes_are_named_with_their_cell(rows, words):
    with pytest.raises(pareto.InputError, match=words):
        facts(write("stops.csv", rows))


def test_a_point_that_may_set_off_thousands_is_not_guessed():
    with pytest.raises(pareto.InputError, match=r"cell E3 .*thousands or decimals"):
        facts(write("stops.csv", changed(STOPS, E3="1.450", E4=620), ";"))


def test_all_mistakes_come_at_once(run):
    write("stops.csv", changed(STOPS, E3="lots", F4="noon", B2="customer"))
    write("fleet.csv", changed(FLEET, B2="coal", C3=1.5, D3=""))
    result = run("sweep", "stops.csv", "--fleet", "fleet.csv")
    assert result.exit_code == 2 and "6 mistakes" in result.stderr
    assert re.findall(r"cell (\w+)", result.stderr) == ["E3", "F4", "B2", "D3", "C3"]


def test_a_table_that_lacks_a_stop_or_a_plausible_unit():
    write("stops.csv", STOPS)
    with pytest.raises(pareto.InputError, match=r"'Dueren' is no stop.* to 'Düren'"):
        facts(
            distances=write(
                "d.csv", pairs(["from", "to", "km"], [*NAMES[:2], "Dueren", NAMES[3]], (KM, 1))
            )
        )
    with pytest.raises(pareto.InputError, match="Give the unit"):
        facts(distances=write("d.csv", [[km / 1.609 for km in row] for row in KM]))


def test_assumptions_are_printed_once_and_stored(run):
    write("stops.csv", STOPS)
    result = run("report", "stops.csv", "--objectives", "cost,co2", "-o", "r.html")
    stored = pareto.sweep("stops.csv", "cost,co2")["instance"].item()
    for words in (
        "great-circle distances times 1.3",
        "default truck",
        "drive 60 km/h",
        "hour costs 8",
    ):
        assert result.stderr.count(words) == 1
        assert words in stored and words in Path("r.html").read_text()


def test_the_shared_example_in_german_excel_gives_the_same_front():
    for name in ("stops", "fleet"):
        text = shared(f"data/planner/{name}.csv").read_text()
        Path(f"{name}.csv").write_text(text.replace(",", ";").replace(".", ","), "utf-16")
    given = pareto.sweep(
        shared("data/planner/stops.csv"), "cost,co2", fleet=shared("data/planner/fleet.csv")
    )
    assert given.status == "complete" and given.sizes["point"] > 1
    assert values(pareto.sweep("stops.csv", "cost,co2", fleet="fleet.csv")) == values(given)


def test_a_plan_typed_by_hand(run):
    write("stops.csv", STOPS)
    write("plan.csv", [["Route", "Stop"], [1, "düren"], ["", "Bonn, Süd"]], ";")
    assert "The plan is valid" in run("check", "stops.csv", "plan.csv").stdout


def test_the_template_as_a_workbook_and_in_a_study(run, studies_in_process):
    run("instances", "template")
    run("instances", "template", "-o", "all.xlsx")
    assert facts("all.xlsx") == facts(fleet="fleet.csv")
    assert run("instances", "template").exit_code == 2
    write("small.csv", FLEET[:2])
    Path("s.toml").write_text('input = "stops.csv"\n[grid]\nfleet = ["fleet.csv", "small.csv"]')
    assert "1 complete, 1 infeasible" in run("study", "s.toml", "--workers", 1).stdout
