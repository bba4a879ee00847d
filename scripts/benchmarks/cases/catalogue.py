"""Every case, by the kind of work that it stands for."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.cases import readers
from benchmarks.cases.case import Case, Files, Kind
from benchmarks.cases.commitment import commitment
from benchmarks.cases.expansion import expansion
from benchmarks.cases.lot_sizing import lot_sizing
from benchmarks.cases.model import Model
from benchmarks.cases.plant_location import plant_location
from benchmarks.measure import DATA


def _public(pattern: str, kind: Kind, read: Callable[[Path], Model]) -> list[Case]:
    return [
        Case(p.stem, kind, partial(read, p), next(p.parent.glob(f"{p.stem}.front.*"), None))
        for p in sorted(DATA.glob(pattern))
        if ".front" not in p.suffixes
    ]


def _power(pattern: str, row: str) -> list[Case]:
    return [
        Case(p.name.partition(".")[0], "lp", Files(p, ("--objectives", f"1,{row}"), p, row))
        for p in (DATA / "power").glob(pattern)
    ]


LP = [
    *_power("ac-dc-meshed.lp", "co2_limit"),
    *(Case(f"expansion-{hours}", "lp", partial(expansion, hours)) for hours in (168, 720, 1100)),
]
MIXED = [
    Case("commitment-10x24", "mixed", partial(commitment, 10, 24)),
    Case("lot-sizing-6x12", "mixed", partial(lot_sizing, 6, 12)),
    Case("plants-25x100", "mixed", partial(plant_location, 25, 100)),
    *_public("location/F*.txt", "integer", readers.location),
    *_public("mixed/C*.txt", "mixed", readers.mixed_general),
    *_public("mixed/F*.txt", "mixed", readers.mixed_location),
]
# Every packing instance has over 400 rows, and no covering or assignment instance has.
WIDE = _public("packing/*.dat", "integer", readers.packing)
NARROW = [
    *_public("covering/*.dat", "integer", readers.covering),
    *_public("assignment/*.txt", "integer", readers.assignment),
]
LARGE = [
    *_public("location/H*.txt", "integer", readers.location),
    *_power("scigrid-de.lp.gz", "co2"),
]
CASES = {case.name: case for case in (*LP, *MIXED, *WIDE, *NARROW, *LARGE)}
