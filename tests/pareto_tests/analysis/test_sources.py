"""What `compare` reads, what it refuses, and what the command prints."""

import json
from pathlib import Path

import numpy as np
import pytest
from helpers import THREE, shared
from pymoo.core.result import Result

import pareto
from pareto.analysis.sources import line_up


def read(text, *beside, encoding="utf-8"):
    Path("p.csv").write_text(text, encoding=encoding)
    return line_up([*beside, "p.csv"])


def points(lineup):
    return lineup.fronts["p.csv"]["value"].values.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "1200.5,3\n2000,-0.25\n",
        "\ufeffa,b\r\n\r\n1200.5, 3\r\n,\r\n2e3,\u22120.25",
        "a;b\n1200,5;3\n2000;-0,25\n",
        "sep=;\nMy front, final\n\na;b;\n1.200,5;3;\n2.000;-0,25;\n",
        'a,b\n"1,200.5",3\n"2,000",-.25\n',
        "a\tb\n1200,5\t3\n2000\t-0,25\n",
        "# a b\n1.2005e+03   3\n  2000 -0.25\n",
        "a,b,remarks\n1200.5,3,checked\n2000,-0.25,\n",
        ",0,1\n0,1200.5,3\n1,2000,-0.25\n",
        "point,a,b\n0,1200.5,3\n1,2000,-0.25\n",
    ],
)
def test_ways_to_write_the_same_points(text):
    assert points(read(text)) == [[1200.5, 3], [2000, -0.25]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b\n1,3\n\n2,x\n", "line 4: 'x' is not"),
        ("a,b\n#DIV/0!,3\n2,2\n", "line 2: '#DIV/0!' is not"),
        ("#N/A,3\n2,2\n", "line 1: '#N/A' is not"),
        ("1,x\n2,2\n", "line 1: 'x' is not"),
        ("a,b\nx,y\n2,2\n", "line 2: 'x' is not"),
        ("a,b\n1,3\n2\n", "line 3: a value is missing"),
        ("nan,nan\n1,2\n", "line 1: 'nan' is not"),
        ("1,2\n1e999,0\n", "line 2: '1e999' is not"),
        ("a,b\n1,5,3,5\n", "line 2: 4 cells"),
        ("a;b\n1.200;3\n", "line 2: '1.200' may hold thousands or decimals"),
        ("a;b\n1,5;3\n2.5;1\n", "line 3: '2.5' .* decimal mark"),
        ("1,2,3\n", "has 3 columns"),
        ("a,b,c\n1,2,3\n", r"has 3 columns \(a, b, c\)"),
        ("1\n2\n", "has 1 column,"),
        ("# nothing\n", "holds no points"),
    ],
)
def test_nothing_is_misread(text, cause):
    with pytest.raises(pareto.InputError, match=f"p.csv.*{cause}"):
        read(text)


def test_a_file_takes_the_senses_and_the_order_of_a_stored_front(front):
    stored = front([(1, 1)], ("max", "min"))
    for text in "a,b\n1,2", "B,A\n2,1", "b (kg),other\n2,1", "1,2", "c,b,a\n7,2,1":
        lineup = read(text, stored)
        assert points(lineup) == [[1, 2]]
        assert lineup.notes == ["p.csv is read as a (max) against b (min), like toy, sampled."]
        assert bool(lineup.warnings) == ("other" in text)
    with pytest.raises(pareto.InputError, match=r"p.csv is a front of a \(min\)"):
        read("a (min),b\n1,2", stored)


def test_alone_a_file_is_minimised_unless_it_says_otherwise():
    assert [each.sense for each in read("a (EUR, max),b\n1,1\n2,2").objectives] == ["max", "min"]
    assert read("a,b\n1,1\n2,2").warnings == ["p.csv: 1 of its 2 points are dominated or repeated."]


def test_an_export_keeps_its_lines_and_its_status(run):
    run("sweep", "power", "-o", "f.nc")
    run("export", "f.nc", "-o", "f.csv")
    result = pareto.compare("f.nc", "f.csv")
    assert result["status"].values.tolist() == ["complete"] * 2
    assert result["share"].values.tolist() == [1, 1] and not result["beats_complete"].any()


def test_a_published_front():
    path = shared("data/models/2kp50.front.csv")
    assert pareto.compare(path)["points"] == len(path.read_text().split()) - 1


def test_pymoo_holds_a_maximised_objective_negated(front):
    found, nothing = Result(), Result()
    found.F, found.CV = np.array([[-3.0, 2], [-9, 0]]), np.array([[0], [1.0]])
    found.exec_time = 7.0
    result = pareto.compare(front([(1, 1)], ("max", "min")), found, nothing, reference=(0, 4))
    assert result["hypervolume"].values.tolist() == [3, 6, 0]
    assert result["seconds"][1] == 7 and "infeasible" in result.attrs["warnings"]


def test_other_objectives_are_refused_and_other_inputs_warned_of(front):
    ours = front(THREE)
    for other in front(THREE, names="ac", input="x"), front(THREE, ("min", "max"), input="x"):
        with pytest.raises(pareto.InputError, match="x, sampled is a front of"):
            pareto.compare(ours, other)
    ours, other = (ours.assign_coords(unit=("objective", ["km", unit])) for unit in ("kg", "t"))
    warnings = line_up([ours, other.assign_attrs(input="x", input_hash="2")]).warnings
    assert "x, sampled has b in t" in warnings[0] and "another input" in warnings[1]


def test_objectives_in_the_other_order_are_turned(front):
    ours, turned = (
        front([(0, 4), (2, 0)], joins=[0]),
        front([(0, 2), (4, 0)], joins=[0], names="ba"),
    )
    assert pareto.compare(ours, turned, reference=(2, 4))["hypervolume"].values.tolist() == [4, 4]


@pytest.mark.parametrize("given", [[(1, 2, 3)], [(1, np.nan)], {"a": 1}, None, "absent.csv"])
def test_what_is_no_front(given):
    with pytest.raises(pareto.InputError):
        pareto.compare(given)


def test_the_command(run, front, evolved):
    pareto.save_front(front(THREE, status="complete"), "exact.nc")
    pareto.save_front(evolved(THREE, [THREE, [(2, 2)], [(1, 3), (3, 1)]]), "evolved.nc")
    Path("none.csv").write_text("a,b\n")
    Path("better.csv").write_text("1,1\n")
    files = ["exact.nc", "evolved.nc", "none.csv", "better.csv"]
    result = run("compare", *files, "--reference", "4,4", "--json")
    document = json.loads(result.stdout, parse_constant=pytest.fail)
    volumes = {each["name"]: each["hypervolume"] for each in document["fronts"]}
    assert volumes == dict(zip(files, [6, 5, 0, 9], strict=True))
    assert "better.csv BEATS THE COMPLETE FRONT exact.nc" in result.stderr
    table = run("compare", *files).stdout
    assert all(words in table for words in ("median of 3 seeds", "3.2", "is read as", "BEATS"))
    assert (
        run("compare", "none.csv").exit_code == run("compare", "none.csv", "--json").exit_code == 0
    )
    assert run("compare", "exact.nc", "--reference", "4").exit_code == 2
