"""Road tables as routing services and people give them: gaps, units, zeros and OSRM's replies."""

import copy
import json
import random
from pathlib import Path

import pytest

from formulations import read_instance
from pareto import InputError

NAMES = ["Depot", "A", "B", "C"]
POSITIONS = [(11.58, 48.14), (11.70, 48.20), (11.45, 48.10), (11.60, 48.25)]
METRES = [
    [0, 14000, 13500, 15000],
    [14200, 0, 27000, 11000],
    [13400, 27100, 0, 25000],
    [15100, 11200, 25300, 0],
]
SECONDS = [[0, 1320, 1260, 1380], [1380, 0, 2280, 960], [1200, 2340, 0, 2100], [1440, 900, 2160, 0]]
KM = [[metres / 1000 for metres in row] for row in METRES]
MINUTES = [[seconds / 60 for seconds in row] for row in SECONDS]
ALL = [(i, j) for i in range(4) for j in range(4) if i != j]


def write(name, rows):
    Path(name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    return name


def square(table, corner="", name="d.csv"):
    return write(name, [[corner, *NAMES], *([n, *r] for n, r in zip(NAMES, table, strict=False))])


def listed(distances, times, pairs=ALL):
    rows = ([NAMES[i], NAMES[j], distances[i][j], times[i][j]] for i, j in pairs)
    return write("d.csv", [["from", "to", "distance_km", "duration_min"], *rows])


def reply(order=range(4), **changes):
    points = [{"location": POSITIONS[k], "distance": 4.2, "name": ""} for k in order]
    data = {"code": "Ok", "sources": points, "destinations": points}
    for key, table in (("distances", METRES), ("durations", SECONDS)):
        data[key] = [[table[i][j] for j in order] for i in order]
    kept = {key: value for key, value in (data | changes).items() if value is not None}
    Path("table.json").write_text(json.dumps(kept))
    return "table.json"


def read(placed=True, order=range(4), **settings):
    rows = [[NAMES[k], "" if k else "depot", *POSITIONS[k]] for k in order]
    rows = [row[: 4 if placed else 2] for row in [["name", "type", "lon", "lat"], *rows]]
    return read_instance(write("stops.csv", rows), settings)


def having(table, value, *legs):
    table = copy.deepcopy(table)
    for start, end in legs:
        table[start][end] = value
    return table


def close_to(table):
    return tuple(pytest.approx(tuple(row)) for row in table)


@pytest.mark.parametrize(
    "mark", ["", "-", "null", "NaN", "inf", "#N/A", 99999, 999999.9, 1e6, 2147483647, 1.79e308]
)
@pytest.mark.parametrize("table", [METRES, KM], ids=["metres", "km"])
def test_ways_to_say_no_road(table, mark):
    instance = read(distances=square(having(table, mark, (1, 3), (2, 3), (3, 2))))
    assert instance.distance_km == close_to(having(KM, None, (1, 3), (2, 3), (3, 2)))
    assert "no road from 'A' to 'C', between 'B' and 'C'." in " ".join(instance.notes)


@pytest.mark.parametrize("mark", [999, 9999, 10_000, 123_456])
def test_smaller_numbers_are_no_road_in_km(mark):
    assert read(distances=square(having(KM, mark, (0, 1)))).distance_km[0][1] is None


def test_nines_are_a_real_road_where_they_are_in_line(caplog):
    assert read(distances=square(having(METRES, 9999, (1, 3)))).distance_km[1][3] == 9.999
    wide = [[4 * metres for metres in row] for row in METRES]
    instance = read(distances=square(having(wide, 99999, (1, 2), (1, 3))))
    assert instance.distance_km[1][2:] == (pytest.approx(99.999), None)
    assert "cell D3: 99999 could be a real leg" in caplog.text


def test_the_unit_is_found_though_most_legs_have_no_road():
    closed = [leg for leg in ALL if leg not in ((0, 1), (1, 2), (2, 3), (3, 0))]
    instance = read(distances=square(having(METRES, 99999, *closed)))
    assert instance.distance_km == close_to(having(KM, None, *closed))


@pytest.mark.parametrize("filler", ["", 0, "NaN"])
@pytest.mark.parametrize("side", [min, max])
@pytest.mark.parametrize("has_names", [True, False])
def test_a_triangle_is_mirrored(filler, side, has_names):
    half = having(KM, filler, *(leg for leg in ALL if side(leg) != leg[0]))
    instance = read(distances=square(half) if has_names else write("d.csv", half))
    assert all(instance.distance(i, j) == KM[i][j] for i, j in ALL if side(i, j) == i)
    assert all(instance.distance(i, j) == instance.distance(j, i) for i, j in ALL)


def test_a_list_with_each_pair_once_is_mirrored_with_its_gaps():
    once = [(0, 1), (2, 0), (0, 3), (1, 2), (3, 1), (2, 3)]
    instance = read(distances=listed(having(KM, "", (1, 2)), MINUTES, once))
    assert instance.distance_km[1] == (14, 0, None, 11.2)
    assert instance.travel_time_min[2] == (20, None, 0, 35)


def test_a_row_that_a_whole_list_lacks_is_named():
    instance = read(distances=listed(KM, MINUTES, ALL[1:]))
    assert instance.distance(0, 1) == 14.2
    assert "has no row from 'Depot' to 'A'" in " ".join(instance.notes)


def test_a_leg_that_either_table_lacks_is_closed():
    instance = read(distances=listed(having(KM, "", (1, 2)), having(MINUTES, "null", (3, 0))))
    assert instance.distance_km == close_to(having(KM, None, (1, 2), (3, 0)))
    assert instance.travel_time_min == close_to(having(MINUTES, None, (1, 2), (3, 0)))
    assert "times have no road from 'C' to 'Depot', though the distances" in str(instance.notes)


def test_a_misspelt_row_does_not_pass_for_half_a_table():
    table = Path(square(KM))
    table.write_text(table.read_text().replace("\nB,", "\nBee,"))
    with pytest.raises(InputError, match="no row for the stop 'B', but one for 'bee'"):
        read(distances=table)


def test_an_accent_may_be_stored_apart_from_its_letter():
    Path("s.csv").write_text("name,type\nK\u00f6ln,depot\nA,\n", encoding="utf-8")
    Path("d.csv").write_text("from,to,km\nKo\u0308ln,A,7\n", encoding="utf-8")
    assert read_instance("s.csv", {"distances": "d.csv"}).distance(1, 0) == 7


def test_a_stop_with_no_road_is_named(caplog):
    read(distances=square(having(KM, "null", *(leg for leg in ALL if 2 in leg))))
    assert "d.csv: no road leads to or from 'B'" in caplog.text


@pytest.mark.parametrize("placed", [True, False])
@pytest.mark.parametrize("distances", [METRES, KM], ids=["metres", "km"])
@pytest.mark.parametrize("times", [SECONDS, MINUTES], ids=["seconds", "minutes"])
def test_units_that_can_be_told(placed, distances, times):
    instance = read(placed, distances=square(distances), times=square(times, name="t.csv"))
    assert instance.distance_km == close_to(KM)
    assert instance.travel_time_min == close_to(MINUTES)


def test_a_unit_that_cannot_be_told_is_asked_for():
    tenth = square([[metres / 10 for metres in row] for row in METRES])
    with pytest.raises(InputError, match=r"^d.csv: .*2710 km or metres\? .*--set distances_in="):
        read(False, distances=tenth, times=square(MINUTES, name="t.csv"))
    assert read(False, distances=tenth, distances_in="m").distance(0, 1) == pytest.approx(1.4)
    timed = read(False, distances=tenth, times=square(SECONDS, name="t.csv"), times_in="min")
    assert timed.distance(0, 1) == 1400


def test_a_wrong_heading_is_blamed_on_its_own_file():
    tables = {"distances": square(METRES, "km"), "times": square(SECONDS, name="t.csv")}
    with pytest.raises(InputError, match=r"^d.csv: .*look like metres"):
        read(**tables)
    assert read(**tables, distances_in="m").travel_time_min == close_to(MINUTES)


@pytest.mark.parametrize(
    ("placed", "distances", "times", "message"),
    [
        (True, having(KM, 0, (1, 2)), MINUTES, r"cell C6: .*'A' to 'B' is 0, .*21.6 km apart"),
        (False, having(KM, 0, (3, 0)), MINUTES, r"cell C11: .*the way back is 15.0 km"),
        (True, KM, having(MINUTES, 0, (0, 3)), r"cell D4: the time .*the road is 15.0 km long"),
        (True, having(KM, -1, (0, 1)), MINUTES, r"cell C2 .*below 0. Write null"),
    ],
)
def test_a_zero_on_a_long_leg_is_refused(placed, distances, times, message):
    with pytest.raises(InputError, match=message):
        read(placed, distances=listed(distances, times))


def test_neighbours_may_be_no_time_and_no_distance_apart():
    km = having(having(KM, 0.1, (1, 2)), 0, (2, 1))
    instance = read(False, distances=listed(km, having(MINUTES, 0, (1, 2), (2, 1))))
    assert (instance.distance(1, 2), instance.travel_time_min[1][2]) == (0.1, 0)


@pytest.mark.parametrize("flag", ["distances", "times"])
@pytest.mark.parametrize("placed", [True, False])
def test_an_osrm_reply_gives_both_tables_in_the_sheets_order(flag, placed):
    order = [1, 2, 0, 3]
    instance = read(placed, order, **{flag: reply(order)})
    assert instance.distance_km == close_to(KM)
    assert instance.travel_time_min == close_to(MINUTES)


def test_a_reply_for_more_stops_in_another_order_is_matched_by_position():
    instance = read(order=range(3), distances=reply([3, 2, 0, 1]))
    assert instance.distance_km == close_to(row[:3] for row in KM[:3])


def test_a_replys_nulls_close_a_leg():
    nulls = {"distances": having(METRES, None, (1, 2)), "durations": having(SECONDS, None, (1, 2))}
    assert read(distances=reply(**nulls)).distance_km == close_to(having(KM, None, (1, 2)))


def test_a_reply_with_durations_only_needs_positions():
    instance = read(distances=reply(distances=None))
    assert (instance.distance_km, instance.travel_time_min) == (None, close_to(MINUTES))
    with pytest.raises(InputError, match=r"^table.json: has no distances.*annotations=distance"):
        read(False, distances="table.json")


def test_a_replys_guesses_are_warned_of(caplog):
    points = [{"location": position} for position in POSITIONS]
    points[2] = {"location": (11.45, 48.12), "distance": 2224}
    read(distances=reply(sources=points, fallback_speed_cells=[[1, 2]]))
    assert "moved 'B' by 2.2 km" in caplog.text and "no road for 1 of the legs" in caplog.text


BAD_REPLIES = {
    r"error TooBig \(Too many\).*--max-table-size": {"code": "TooBig", "message": "Too many"},
    'has no "durations" or "distances"': {"durations": None, "distances": None},
    "has 1 sources, but the sheet has 4 stops": {"distances": METRES[:1]},
    r"durations\[1\] has 1 entries": {"durations": [SECONDS[0], [5]]},
    r'distances\[2\]\[1\] is "far"': {"distances": having(METRES, "far", (2, 1))},
    "'B' to 'A' is 0": {"distances": having(METRES, -3.1, (2, 1))},
    "none of its sources lies at the stop 'B'": {"order": [0, 1, 1, 3]},
    "longitude before latitude": {"sources": [{"location": each[::-1]} for each in POSITIONS]},
}


@pytest.mark.parametrize(("message", "changes"), BAD_REPLIES.items(), ids=BAD_REPLIES)
def test_a_bad_reply_is_named(message, changes):
    with pytest.raises(InputError, match=rf"^table.json.*{message}"):
        read(distances=reply(**changes))


def test_a_damaged_reply_gives_an_instance_or_a_clear_error():
    text, draw = Path(reply()).read_text(), random.Random(0)
    whole, refused = json.loads(text), 0
    for _ in range(60):
        data = holder = copy.deepcopy(whole)
        key = draw.choice(list(data))
        while isinstance(inner := holder[key], list | dict) and draw.random() < 0.8:
            holder, key = inner, draw.choice(list(inner if type(inner) is dict else range(2)))
        holder[key] = draw.choice([None, [], [[]], {}, "x", True, -1, 0, 1e99, 10**400])
        Path("table.json").write_text(json.dumps(data))
        try:
            read(distances="table.json")
        except InputError:
            refused += 1
    assert 0 < refused < 60


def _list_with_renamed(renamed):
    """Each of `renamed` is a leg, one of its ends, and the name to write there."""
    rows = {leg: [NAMES[leg[0]], NAMES[leg[1]], KM[leg[0]][leg[1]]] for leg in ALL}
    for leg, end, name in renamed:
        rows[leg][end] = name
    return write("d.csv", [["from", "to", "distance_km"], *rows.values()])


@pytest.mark.parametrize(
    ("renamed", "words"),
    [
        ([((1, 0), 1, "Depto")], "row 5: 'Depto' is no stop, .* from 'A' to 'Depot'"),
        ([((2, 3), 0, "Bb")], "row 10: 'Bb' is no stop, .* from 'B' to 'C'"),
        ([((3, k), 0, "Cc") for k in range(3)], "row 11: 'Cc' is no stop, .* from 'C' to 'Depot'"),
    ],
)
def test_a_misspelt_stop_does_not_get_the_way_back(renamed, words):
    with pytest.raises(InputError, match=words):
        read(distances=_list_with_renamed(renamed))


def test_a_place_of_a_larger_list_is_no_misspelling():
    further = [row for name in NAMES for row in (["Z", name, 30], [name, "Z", 31])]
    rows = [[NAMES[i], NAMES[j], KM[i][j]] for i, j in ALL if (i, j) != (1, 0)]
    instance = read(distances=write("d.csv", [["from", "to", "distance_km"], *rows, *further]))
    assert instance.distance(1, 0) == KM[0][1]
