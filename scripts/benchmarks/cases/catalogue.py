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
from benchmarks.data import DATA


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
    Case("commitment-8x12", "mixed", partial(commitment, 8, 12)),
    Case("commitment-6x24", "mixed", partial(commitment, 6, 24)),
    Case("lot-sizing-6x4", "mixed", partial(lot_sizing, 6, 4)),
    Case("lot-sizing-3x8", "mixed", partial(lot_sizing, 3, 8)),
    Case("plants-15x80", "mixed", partial(plant_location, 15, 80)),
    *_public("location/F*.txt", "integer", readers.location),
    *_public("mixed/C*.txt", "mixed", readers.mixed_general),
    *_public("mixed/F*.txt", "mixed", readers.mixed_location),
]
# With a gap of 1%, the loop can take on larger ones too.
WITHIN = [
    *MIXED,
    Case("commitment-10x24", "mixed", partial(commitment, 10, 24)),
    Case("lot-sizing-4x8", "mixed", partial(lot_sizing, 4, 8)),
    Case("plants-20x100", "mixed", partial(plant_location, 20, 100)),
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
CASES = {case.name: case for case in (*LP, *WITHIN, *WIDE, *NARROW, *LARGE)}
