"""A file means the same whichever parts it holds, and whichever program named its variables."""

import math
import random

import gurobipy as gp
import pytest
from helpers import values

import pareto
from pareto.problems.readers.lp import bulk as lp_bulk
from pareto.problems.readers.model_file import read_model_file

GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
PULP = "\\* plan *\\\n"


@pytest.fixture(params=["loop", "arrays"])
def read(request, monkeypatch, tmp_path):
    monkeypatch.setattr(lp_bulk, "FEWEST_TOKENS", 1 if request.param == "arrays" else 10**9)
    return lambda text: read_model_file(tmp_path / "m.lp", text, None)


@pytest.fixture
def front(tmp_path):
    def front(text):
        (tmp_path / "m").write_text(text)
        return sorted(values(pareto.sweep(tmp_path / "m", tree=False)))

    return front


def lp(rows, rest="", a="x", b="y"):
    return f"Maximize\n f: {a}\n g: {b}\nSubject To\n {rows}\n{rest}End\n"


WHOLE = "Bounds\n x <= 5\n y <= 5\nBinaries\n b\nGenerals\n x y\n"
IDLE_PARTS = {
    "none": ("", ""),
    "indicator": ("\n b = 1 -> x <= 1", ""),
    "quadratic": ("\n [x^2+y^2]<=99", ""),
    "sos": ("", "SOS\n s: S2:: x:1 y:2\n"),
    "general": ("", "General Constraints\n top=MAX(x,y,-1)\n"),
}


@pytest.mark.parametrize("part", IDLE_PARTS)
@pytest.mark.parametrize("row", ["2x + 3y <= 6", "4+2x+3y<=10", "-1 <= 2x+3y <= 6"])
def test_an_idle_part_does_not_change_a_linear_row(front, part, row):
    more, section = IDLE_PARTS[part]
    assert front(lp(f"cap: {row}{more}", WHOLE + section)) == [(0, 2), (1, 1), (3, 0)]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("b = 1\n on:b=1->3x+2y+1<=7", [(0, 3), (1, 1), (2, 0)]),
        ("b = 0\n b = 0 -> 1 <= x+y <= 2", [(0, 2), (1, 1), (2, 0)]),
        ("q: 1 + [2x^2+2y^2] <= 11", [(1, 2), (2, 1)]),
        ("q: 2x - [ -x*y ] + y <= 4", [(0, 4), (1, 1), (2, 0)]),
        ("q: [ x ^ 2 + y ^ 2 ] / 2 <= 4", [(2, 2)]),
    ],
)
def test_touching_terms_and_constants_count_in_the_other_parts_too(front, rows, expected):
    assert front(lp(rows, WHOLE)) == expected


def test_an_mps_file_keeps_its_defaults_and_ranges_beside_an_indicator(read):
    text = (
        "NAME\nROWS\n N f\n N g\n L idle\n E r\nCOLUMNS\n b idle 0\n x f 1 r 1\n x idle 1\n"
        " y g 1 r 1\nRHS\n R r 1\nRANGES\n R r 2\nBOUNDS\n BV B b\n UP B x -1\n"
        "INDICATORS\n IF idle b 1\nENDATA\n"
    )
    model = read(text)
    assert (model.variables, model.rows) == (["b", "x", "y"], ["r"])
    assert (model.lower[1], model.upper[1]) == (-math.inf, -1)
    with model.native.model.copy() as copy:
        for sense, end in ((gp.GRB.MINIMIZE, 1), (gp.GRB.MAXIMIZE, 3)):
            copy.setObjective(copy.getVarByName("x") + copy.getVarByName("y"), sense)
            copy.optimize()
            assert copy.ObjVal == end


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_names_in_a_nonlinear_constraint_are_ours_too(read):
    nodes = "( PLUS , -1 , -1 ) ( VARIABLE , PLUS , 0 )\n ( CONSTANT , -2 , 0 )"
    model = read(lp("x + y + PLUS <= 4", f"General Constraints\n n: y = NL : {nodes}\n"))
    (row,) = model.native.model.getGenConstrs()
    result, _, data, _ = model.native.model.getGenConstrNLAdv(row)
    assert (row.GenConstrName, result.VarName, data[1].VarName, data[2]) == ("n", "y", "PLUS", -2)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_function_keeps_its_options(read):
    text = lp("x <= 4", "General Constraints\n p: ( FuncPieces=10 ) y = POW ( x ^ 2.5 )\n")
    model = read(GUROBI + text).native.model
    (row,) = model.getGenConstrs()
    assert (row.FuncPieces, model.getGenConstrPow(row)[2]) == (10, 2.5)


STYLES = {
    "gurobi": GUROBI + "Minimize multi-objectives\n  f: Priority=0 Weight=1 AbsTol=0 RelTol=0\n"
    "   3 gas + 5 @\n  g: Priority=0 Weight=1 AbsTol=0 RelTol=0\n   @\nSubject To\n"
    " need: gas + @ >= 1\nBounds\n -infinity <= @ <= 4\nGenerals\n @ gas\nEnd\n",
    "pulp": PULP + "Minimize\nf: 3 gas + 5 @\ng: @\nSubject To\nneed: gas + @ >= 1\n"
    "Bounds\n -inf <= @ <= 4\nGenerals\n@\ngas\nEnd\n",
    "pyomo": "\\* Source Pyomo model name=unknown *\\\n\nmin \nf:\n+3 gas\n+5 @\ng:\n+1 @\n\n"
    "s.t.\n\nc_l_need_:\n+1 gas\n+1 @\n>= 1\n\nbounds\n   0 <= gas <= +inf\n   -inf <= @ <= 4\n"
    "general\n  @\n  gas\nend\n",
    "mip": "\\Problem name: \n\nMinimize\nOBJROW: 3 gas + 5 @\ng: @\nSubject To\n"
    "need:  gas + @ >= 1\nBounds\n@ <= 4\n @ Free\nIntegers\ngas @ \nEnd\n",
}
NAMES = "2030_gas 3rd 2030#3 e1 inf free gen bin semi end st max bounds sos x(a-b)#0 y[a-b]".split()  # noqa: SIM905


@pytest.mark.parametrize("style", STYLES)
def test_awkward_names_in_each_writers_style(read, caplog, style):
    for name in NAMES:
        model = read(STYLES[style].replace("@", name))
        assert model.variables == ["gas", name]
        assert model.costs.tolist() == [[3, 5], [0, 1]], name
        assert model.matrix.toarray().tolist() == [[1, 1]], name
        assert (list(model.lower), list(model.upper)) == ([0, -math.inf], [math.inf, 4]), name
        assert model.integer.all(), name
    assert not caplog.text


@pytest.mark.parametrize("name", ["gas-ccs", "gas-2", "2030_gas", "2030gas", "gas+", "a->b", "1-2"])
def test_gurobis_names_need_no_bound_or_declaration(read, caplog, name):
    model = read(GUROBI + lp(f"gas + {name} >= 2", a=f"3 gas + 5 {name}", b=f"4 gas + {name}"))
    assert (model.variables, model.costs.tolist()) == (["gas", name], [[3, 5], [4, 1]])
    assert not caplog.text


@pytest.mark.parametrize("opening", [PULP, ""])
@pytest.mark.parametrize("name", ["gen", "bin", "general", "semi", "end", "bounds", "min"])
def test_a_binary_named_like_a_heading(read, opening, name):
    text = f"Minimize\na: 3 {name} + 5 wind\nb: - 2 {name}\nSubject To\n_C1: {name} + wind <= 4\n"
    model = read(f"{opening}{text}Binaries\n{name}\nwind\nEnd\n")
    assert (list(model.integer), list(model.upper)) == ([True, True], [1, 1])


def test_terms_that_a_person_adds_to_a_written_file_may_touch(read):
    model = read(GUROBI + lp("c: x + y <= 9\n d: 3 x<=2\n e: 2x + x-3 y <= 1", b="2x -y"))
    assert model.costs.tolist() == [[1, 0], [2, -1]]
    assert model.matrix.toarray().tolist() == [[1, 1], [3, 0], [3, -3]]


def test_a_number_that_ends_a_statement_is_no_coefficient_of_the_next(read):
    model = read(lp("x + y >= - 7\n x + y <= 3\n 2 y <= 1", a="Weight=-4\n x + y"))
    assert model.costs[0].tolist() == [1, 1]
    assert model.matrix.toarray().tolist() == [[1, 1], [1, 1], [0, 2]]


DOUBTS = [
    (lp("x-y <= 2"), ["x", "y"], "line 5: 'x-y' is read as 'x - y'"),
    (GUROBI + lp("x-y + x + y <= 2"), ["x", "y", "x-y"], "line 6: 'x-y' is read as one name"),
    (lp("x + x-ccs + y <= 2", b="y + x-ccs"), ["x", "y", "x-ccs"], "'x-ccs' is read as one name"),
    (lp("x + y + 2030gas <= 2"), ["x", "y", "gas"], "'2030gas' is read as '2030 gas'"),
    (GUROBI + lp("x + y <= 2", b="y + 2x"), ["x", "y"], "line 4: '2x' is read as '2 x'"),
    (PULP + lp("7 + x + y <= 2"), ["x", "y"], "line 6: '7' is read as a constant"),
    (lp("x + y <= 2", "Bounds\n x <= 1\n x free\n"), ["x", "y"], "line 8: `free` lifts"),
    (lp("x + y <= 2", b="y + 2 yy"), ["x", "y", "yy"], "'yy' occurs only in an objective"),
    (
        "ROWS\n N a\n N b\nCOLUMNS\n x a 1\n y b 1\nBOUNDS\n UP B x 1\nENDATA",
        ["x", "y"],
        ": 'y' oc",
    ),
]


@pytest.mark.parametrize(("text", "variables", "warning"), DOUBTS)
def test_a_doubtful_reading_is_warned_of(read, caplog, text, variables, warning):
    assert read(text).variables == variables
    assert [warning in record.message for record in caplog.records] == [True]
    assert caplog.records[0].name == "pareto"


@pytest.mark.parametrize("rest", ["Bounds\n y <= 1\n", "Binaries\n y\n", "SOS\n S1:: x:1 y:2\n"])
def test_a_variable_that_occurs_anywhere_else_is_no_slip(read, caplog, rest):
    read(lp("x <= 2", rest, b="y + 0 unused"))
    assert not caplog.text


REFUSED = [
    (lp("x + gen <= 1", "binaries\nx\ngen\ny\n"), "line 8: 'gen' is a variable, but .* Indent"),
    (lp("x + 2 2030 <= 1"), "line 5: .*'2030'.* rename it"),
    (lp("x <= 1", "Generals\n 7\n"), "line 7: .*'7'.* rename it"),
    (lp("x + y <= 1", "Bounds\n 2x <= 4\n"), "line 7: .* in '2x'"),
    (lp("2 (x + y) <= 1"), "line 5: .*parentheses"),
    (GUROBI + lp("x + a\\b + y <= 1"), "line 6: the backslash in 'a"),
    (lp("x + y = 1 -> x <= 1"), "line 5: expected `variable = 0`"),
    (lp("[ x ^ 3 ] <= 1"), r"line 5: expected \^ 2"),
    (lp("x <= 1", "SOS\n s: S1 ::\n x 1\n"), "line 8: expected .*'x 1'"),
    (lp("x <= 1", "General Constraints\n x + y <= 1\n"), "line 7: expected a general constraint"),
    (lp("x <= 1", "General Constraints\n x = MOST ( y )\n"), "line 7: .*'MOST'"),
    (lp("x + y <= 1\n " * 60 + "x + + <= 1"), "line 65: expected a linear term"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED)
def test_what_cannot_be_told_is_refused_by_name_and_line(read, text, message):
    with pytest.raises(pareto.InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("opening", "sense", "warns"),
    [
        ("*SENSE:Maximize\nNAME p\n", "max", False),
        ("*SENSE:Minimize\nNAME p\n", "min", False),
        ("* It makes no sense: maximize\nNAME p\n", "min", False),
        ("OBJSENSE\n MAX\nNAME p\n", "max", False),
        ("*SENSE:Maximize\nNAME p\nOBJSENSE\n MIN\n", "min", True),
    ],
)
def test_pulps_sense_comment_counts(read, caplog, opening, sense, warns):
    model = read(f"{opening}ROWS\n N a\n N b\nCOLUMNS\n x a 1 b 2\nBOUNDS\n BV B x\nENDATA\n")
    assert [each.sense for each in model.objectives] == [sense, sense]
    assert ("line 1: this comment and OBJSENSE disagree" in caplog.text) == warns


def test_damage_to_any_part_gives_a_model_or_a_clear_error(read):
    rows, sections = map("".join, zip(*IDLE_PARTS.values(), strict=True))
    text, draw = lp(f"c: 2x + gen - a-b <= 6{rows}", WHOLE + sections), random.Random(0)
    refused = 0
    for _ in range(120):
        at = draw.randrange(len(text))
        damage = "".join(draw.choices(" \n:+-=<[]()^*1e.x", k=draw.randint(0, 3)))
        try:
            read(text[:at] + damage + text[at + draw.randint(0, 6) :])
        except pareto.InputError:
            refused += 1
    assert 0 < refused < 120
