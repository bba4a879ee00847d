"""Every parser, on mutations of a valid file and past its limits: a result or a clear error."""

import gzip
import random
import re
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path

import h5netcdf
import pytest
from helpers import ROOT, SAMPLES

import pareto
from formulations import read_instance
from formulations.readers.plans import read_plan
from pareto.analysis.sources import line_up
from pareto.api.loading import load_problem
from pareto.studies.definition import read_definition

PIECES = [
    *',;\t\n"=-.:#[]{}\0',
    "",
    "nan",
    "1e999",
    "-1",
    "0",
    "9" * 400,
    "é",
    "true",
    "25:61",
    "\r",
]
SQUARE = "km,a,b\na,0,5\nb,6,0\n"
PAIRS = "from,to,distance_m,duration\na,b,5000,0:06\nb,a,6000,0:07\n"


def instance():
    return read_instance(SAMPLES / "instance_v1.json")


def two_stops(**settings):
    Path("two.csv").write_text("name,type,x,y\na,depot,0,0\nb,,3,3\n")
    return read_instance("two.csv", settings)


READERS = {
    "stops.csv": (ROOT / "instances/template/stops.csv", read_instance),
    "fleet.csv": (ROOT / "instances/template/fleet.csv", lambda path: two_stops(fleet=path)),
    "square.csv": (SQUARE, lambda path: two_stops(distances=path)),
    "pairs.csv": (PAIRS, lambda path: two_stops(distances=path)),
    "plan.csv": (
        "route,stop,speed\n1,Mill,50\n1,Farm,50\n",
        lambda p: read_plan(p, instance(), None),
    ),
    "plan.json": (SAMPLES / "plan_v1.json", lambda path: read_plan(path, instance(), None)),
    "plan.sol": ("Route #1: 1 2\nCost 5\n", lambda path: read_plan(path, instance(), None)),
    "points.csv": ("a,b (max),joins_next\n1.5,2,true\n3,4,false\n", lambda path: line_up([path])),
    "study.toml": (
        ROOT / "instances/manavizadeh-fuels.toml",
        lambda p: read_definition(p).checked_objectives(),
    ),
    "instance.json": (ROOT / "instances/mixed.json", read_instance),
    "model.lp": (ROOT / "instances/retrofit.lp", lambda path: load_problem(path, None, {})),
    "model.mop": (ROOT / "instances/power.mop", lambda path: load_problem(path, None, {})),
}


def mutated(text, draw):
    for _ in range(draw.randint(1, 3)):
        parts = re.split(draw.choice([r"(\W)", r"(\n)"]), text)
        here, there = draw.randrange(len(parts)), draw.randrange(len(parts))
        parts[here] = draw.choice(
            [draw.choice(PIECES), parts[there], parts[here] + draw.choice(PIECES)]
        )
        text = "".join(parts[: here + 1] if draw.random() < 0.1 else parts)
    return text


@pytest.mark.parametrize("name", READERS)
def test_mutations(name):
    source, read = READERS[name]
    text, path, draw = (
        source if isinstance(source, str) else source.read_text(),
        Path(name),
        random.Random(name),
    )
    path.write_text(text)
    assert read(path)
    refused = 0
    for _ in range(250):
        path.unlink()  # or ext4 would wait for the disk, as it does when a file is overwritten
        path.write_text(mutated(text, draw))
        try:
            read(path)
        except pareto.InputError:
            refused += 1
    assert refused


def test_mutations_inside_a_workbook_and_of_a_stored_front(run):
    run("instances", "template", "-o", "whole.xlsx")
    draw, stored = random.Random(0), (SAMPLES / "front_v1.nc").read_bytes()
    with zipfile.ZipFile("whole.xlsx") as whole:
        parts = {name: whole.read(name).decode() for name in whole.namelist()}
    assert read_instance("whole.xlsx").customers
    for _ in range(40):
        victim = draw.choice([name for name in parts if name.startswith("xl/")])
        with zipfile.ZipFile("hurt.xlsx", "w") as hurt:
            for name, text in parts.items():
                hurt.writestr(name, mutated(text, draw) if name == victim else text)
        with suppress(pareto.InputError):
            read_instance("hurt.xlsx")
        Path("hurt.nc").write_bytes(stored[: draw.randrange(len(stored))])
        with pytest.raises(pareto.InputError):
            pareto.open_front("hurt.nc")


def test_limits_are_refused_at_once(run, monkeypatch):
    with Path("huge.lp").open("wb") as file:
        file.truncate(2**30 + 1)
    with h5netcdf.File("bomb.nc", "w") as file:
        file.dimensions = {"point": 2**30}
        file.create_variable("value", ("point",), float, chunks=(1024,))
    Path("deep.json").write_text('{"a":' + "[" * 10**5)
    Path("deep.toml").write_text("a = " + "[" * 10**5)
    Path("packed.csv.gz").write_bytes(gzip.compress(b"," * 2**21))
    run("instances", "template", "-o", "book.xlsx")
    shutil.copy("book.xlsx", "old.xls")
    monkeypatch.setattr("pareto.files.tables.sheets.MOST_SHEET_BYTES", 2**20)
    monkeypatch.setattr("pareto.files.tables.sheets.MOST_UNPACKED_BYTES", 1000)
    for arguments, words in {
        "sweep huge.lp": "limit of 1 GiB",
        "export bomb.nc -o a.csv": "limit of 4 GiB",
        "sweep deep.json": "nested too deeply",
        "study deep.toml": "nested too deeply",
        "sweep packed.csv.gz": "limit of 1 MiB",
        "sweep book.xlsx": "unpacks to more than",
        "sweep old.xls": "save it as .xlsx",
    }.items():
        result = run(*arguments.split())
        assert result.exit_code == 2 and words in result.stderr
