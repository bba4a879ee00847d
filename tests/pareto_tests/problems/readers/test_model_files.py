"""LP, MPS and MOP files. Where Gurobi reads a form rightly, it is the reference."""

import contextlib
import gzip
import random

import gurobipy as gp
import numpy as np
import pytest
from helpers import THREE, values
from hypothesis import given, settings
from hypothesis import strategies as st

import pareto
from pareto.api.loading import load_problem
from pareto.problems.readers.gurobipy_model import read_live
from pareto.problems.readers.lp.parser import parse_lp
from pareto.problems.readers.mps.parser import parse_mps

ROWS = "Subject To\n one: x + y + z = 1\nBinaries\n x y z\nEnd\n"
LP = "Minimize multi-objectives\n a:\n x + 2 y + 3 z\n b:\n 3 x + 2 y + z\n" + ROWS
MOP = """NAME pick
ROWS
 N a
 N b
 E one
COLUMNS
 M 'MARKER' 'INTORG'
 x a 1 b 3
 x one 1
 y a 2 b 2
 y one 1
 z a 3 b 1
 z one 1
 M 'MARKER' 'INTEND'
RHS
 rhs one 1
ENDATA
"""
FULL = "Priority=1 Weight={} AbsTol=0 RelTol=1e-06"


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


def fixed(*fields):
    starts, line = (1, 4, 14, 24, 39, 49), ""
    for start, field in zip(starts, fields, strict=False):
        line = line.ljust(start) + field
    return line + "\n"


FIXED = (
    "NAME\nROWS\n N  a\n N  b\n E  pick one\nCOLUMNS\n"
    + "".join(
        fixed("", f"item {k}", "a", str(k), "b", str(4 - k))
        + fixed("", f"item {k}", "pick one", "1")
        for k in (1, 2, 3)
    )
    + "RHS\n"
    + fixed("", "", "pick one", "1")
    + "BOUNDS\n"
    + "".join(fixed("BV", "bounds", f"item {k}") for k in (1, 2, 3))
    + "ENDATA\n"
)

FORMS = {
    "cplex.lp": (LP, THREE),
    "gurobi.lp": (LP.replace(":\n", f": {FULL.format(1)}\n"), THREE),
    "some_attributes.lp": (LP.replace("b:", "b: abstol = 0.1 PRIORITY=2"), THREE),
    "weight_is_not_applied.lp": (LP.replace("b:", "b: Weight=5"), THREE),
    "negative_weight.lp": (LP.replace("b:", f"b: {FULL.format(-1)}"), [(1, 3)]),
    "negative_weight_of_max.lp": (
        LP.replace("Minimize", "Maximize").replace("b:", "b: Weight=-2"),
        [(3, 1)],
    ),
    "two_sections.lp": ("min\n a: x + 2 y + 3 z\nmin\n b: 3 x + 2 y + z\n" + ROWS, THREE),
    "bare_constant.lp": (LP.replace("3 z", "3 z + 10"), [(11, 3), (12, 2), (13, 1)]),
    "touching_terms.lp": (
        "min multi-objectives\na:x+2y+3z\nb:3x+2y+z\nst\n-x-y-z=-1\nbin x y z\nend",
        THREE,
    ),
    "brackets.lp": (LP.replace(" x", " x[0]").replace(" y", " y[New-York,1]"), THREE),
    "hyphens.lp": (LP.replace(" x", " north-east"), THREE),
    "keyword_names.lp": (LP.replace(" x", " bin").replace(" y", " min"), THREE),
    "ranged_row.lp": (LP.replace("x + y + z = 1", "1 <= x + y + z + 0.5 <= 2"), THREE),
    "lazy_rows.lp": (
        LP.replace("Binaries", "Lazy Constraints\n y <= 0\nBinaries"),
        [(1, 3), (3, 1)],
    ),
    "comments.lp": ("\\ End\n" + LP.replace("3 z", "3 z \\ + 7"), THREE),
    "upper_case.lp": (LP.upper(), THREE),
    "windows.lp": (b"\xef\xbb\xbf" + LP.replace("\n", "\r\n").encode(), THREE),
    "utf16.lp": (LP.encode("utf-16"), THREE),
    "packed.lp.gz": (gzip.compress(LP.encode()), THREE),
    "no_suffix": (LP, THREE),
    "plain.mop": (MOP, THREE),
    "mop_named.mps": (MOP, THREE),
    "packed.mop.gz": (gzip.compress(MOP.encode()), THREE),
    "fixed.mps": (FIXED, THREE),
    "negative_weight.mps": (
        MOP.replace("N a", "N a 0 1 0 0").replace("N b", "N b 0 -1 0 0"),
        [(1, 3)],
    ),
    "constant.mps": (MOP.replace("rhs one 1", "rhs one 1 b -10"), [(1, 13), (2, 12), (3, 11)]),
    **{
        f"{name}.mop": (MOP.replace("ROWS", f"{sense}\nROWS").replace("b 1", "b 3"), [(3, 3)])
        for name, sense in (
            ("maximise", "OBJSENSE\n MAX"),
            ("indented_sense", " OBJSENSE MAX"),
            ("short_sense", "OBJSENS MAX"),
        )
    },
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_its_front(write, solver, name):
    content, expected = FORMS[name]
    assert values(pareto.sweep(write(name, content), solver=solver)) == expected


BROKEN = {
    "empty.lp": (" \n", "is empty"),
    "binary.lp": (bytes(range(256)), "binary data"),
    "cut.lp": (LP[:-12], "line 8: the file stops without End"),
    "cut.mop": (MOP[:-8], "without ENDATA"),
    "cut.lp.gz": (gzip.compress(LP.encode())[:-9], "cut off or damaged"),
    "prose.txt": ("Dear reader", "not an LP, MPS"),
    "prose.lp": ("Dear reader", "line 1: expected Minimize or Maximize"),
    "one.lp": ("Minimize\n cost: x\n" + ROWS, "only one objective, 'cost'"),
    "one.mps": ("ROWS\n N cost\nCOLUMNS\n x cost 1\nENDATA", "only one objective"),
    "three.lp": (LP.replace(" b:", " c: x\n b:"), r"3 objectives \(a, c, b\)"),
    "same_name.lp": (LP.replace(" b:", " a:"), "same name"),
    "missing_sign.lp": (LP.replace("x + y", "x y"), "line 7: expected .*found 'y'"),
    "variable_on_the_right.lp": (LP.replace("= 1", "= 1 - z >= 0"), "line 7: .*belong on the left"),
    "decimal_comma.lp": (LP.replace("3 z", "3,5 z"), "line 3"),
    "quadratic_objective.lp": (LP.replace("3 z", "[ z ^ 2 ] / 2"), "line 3: expected a linear"),
    "huge.lp": (LP.replace("3 z", "1e999 z"), "line 3: expected a coefficient"),
    "after_end.lp": (LP + "x <= 0", "line 11: 'x' comes after End"),
    "unknown_row.mop": (MOP.replace("y one", "y two"), "line 11: the row 'two' is not listed"),
    "not_a_number.mop": (MOP.replace("b 2", "b nan"), "line 10: expected a finite number"),
    "unknown_section.mop": (MOP.replace("RHS", "SIDES"), "line 15: .*'SIDES'"),
}


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_file_is_named_with_its_defect(write, name):
    content, message = BROKEN[name]
    with pytest.raises(pareto.InputError, match=f"{name}.*{message}"):
        pareto.sweep(write(name, content))


def test_two_of_three_objectives_are_picked_by_name_or_number(write):
    path = write("three.lp", LP.replace(" b:", " c: 5 x + 9 y + 4 z\n b:"))
    assert values(pareto.sweep(path, ["c", "a"])) == [(4, 3), (5, 1)]
    assert values(pareto.sweep(path, "1,3")) == THREE
    with pytest.raises(pareto.InputError, match=r"Unknown objective 'd'.*a, c, b"):
        pareto.sweep(path, "a,d")


def varied_model(seed):
    draw, model = random.Random(seed), gp.Model()
    bounds = [(0, np.inf), (-np.inf, np.inf), (-np.inf, -2), (-3, 4), (2, 2), (1, np.inf), (0, 7)]
    x = [model.addVar(*draw.choice(bounds), vtype=draw.choice("CI")) for _ in range(9)]
    x += [model.addVar(vtype="B", name="b[1,a]"), model.addVar(1, 5, vtype=draw.choice("SN"))]

    def expression():
        return gp.LinExpr([draw.choice([1, -1, 2.5, -1e-5, 3e7]) for _ in x], x)

    for _ in range(5):
        model.addLConstr(expression(), draw.choice("<>="), draw.randint(-5, 5))
    model.ModelSense = draw.choice([1, -1])
    for k in range(2):
        model.setObjectiveN(expression(), k, weight=draw.choice([1, -2]), name=f"f{k}")
    return model


@pytest.mark.parametrize("suffix", [".lp", ".mps", ".lp.gz"])
@pytest.mark.parametrize("seed", range(8))
def test_what_gurobi_writes_is_read_as_the_same_model(tmp_path, seed, suffix):
    model = varied_model(seed)
    model.write(str(path := tmp_path / f"model{suffix}"))
    assert load_problem(path, None, {}).digest() == read_live(model, None).digest()


def test_mps_defaults_and_ranges_agree_with_highs(write):
    import highspy

    path = write(
        "ranges.mps",
        "NAME\nROWS\n N a\n N b\n L l\n G g\n E up\n E down\nCOLUMNS\n M 'MARKER' 'INTORG'\n"
        " i a 1 l 1\n j b 1 g 1\n M 'MARKER' 'INTEND'\n m up 1\n p down 1\n"
        "RHS\n r l 5 g 1\n r up 2 down 3\nRANGES\n s l -2 g 4\n s up 1 down -1\n"
        "BOUNDS\n LO B j 2\n MI B m\n LI B p -1\nENDATA\n",
    )
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    theirs, ours = highs.getLp(), load_problem(path, None, {}).model
    assert (list(ours.lower), list(ours.upper)) == (theirs.col_lower_, theirs.col_upper_)
    assert (list(ours.row_lower), list(ours.row_upper)) == (theirs.row_lower_, theirs.row_upper_)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("kind", ["quadratic", "SOS", "indicator", "max"])
def test_parts_beyond_linear_are_solved_by_gurobi_and_refused_by_highs(tmp_path, suffix, kind):
    model = gp.Model()
    x, y, top = (model.addVar(vtype="B", name=name) for name in ("x", "y[0]", "top"))
    add = {
        "quadratic": lambda: model.addConstr(x * y <= 0),
        "SOS": lambda: model.addSOS(1, [x, y]),
        "indicator": lambda: model.addConstr((x == 1) >> (y <= 0)),
        "max": lambda: (model.addGenConstrMax(top, [x, y]), model.addConstr(x + y <= top)),
    }
    add[kind]()
    model.setObjectiveN(-x + 5, 0, name="a")
    model.setObjectiveN(y, 1, weight=-1, name="b")
    model.write(str(path := tmp_path / f"model{suffix}"))
    assert values(pareto.sweep(path)) == [(4, 0), (5, 1)]
    with pytest.raises(pareto.InputError, match=f"HiGHS cannot represent .*{kind}"):
        pareto.sweep(path, solver="highs")


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(
    st.booleans(), st.integers(0, 200), st.integers(0, 9), st.text(" \n:+-=<[]1e.xN'", max_size=4)
)
def test_a_damaged_file_gives_a_model_or_a_clear_error(is_lp, place, cut, inserted):
    text, parse = (LP, parse_lp) if is_lp else (MOP, parse_mps)
    with contextlib.suppress(pareto.InputError):
        draft = parse(text[:place] + inserted + text[place + cut :], "damaged")
        assert np.isfinite(draft.model(None).costs).all()
