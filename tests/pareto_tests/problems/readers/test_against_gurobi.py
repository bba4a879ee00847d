"""Files that Gurobi writes from random models, read by our parsers and by Gurobi's.

Set PARETO_FUZZ_MODELS to try more than the quick slice.
"""

import os
import random
from collections import Counter

import gurobipy as gp
import numpy as np
import pytest

from pareto.problems.readers.lp import bulk as lp_bulk
from pareto.problems.readers.model_file import read_model_file

MODELS = int(os.environ.get("PARETO_FUZZ_MODELS", "30"))
_USUAL = "x y z flow[1,a] ship[New-York,2] p(3) a.b e1 E2x größe a_rather_long_name_0001 x#1 k"
_AWKWARD = """
    gas gas-ccs ccs-2 2030_gas 2040_gas 2030gas 1st 1-2 a->b u+v d+ d- x+ t* m*n w/o inf Inf
    infinity free gen bin end End st max min bounds Bounds Generals binary semi sos subject to
    general constraints MAX S1 RHS NAME Weight nan
"""
USUAL, AWKWARD = _USUAL.split(), _AWKWARD.split()
NUMBERS = [1, 1, 1, -1, 2, -7, 2.5, -0.125, 1e-5, -3e7, 1.5e12, 40]
BOUNDS = [(0, np.inf)] * 3 + [
    (-np.inf, np.inf),
    (-np.inf, -2),
    (-3, 4),
    (2, 2),
    (1, np.inf),
    (0, 7),
]


def random_model(seed, names):
    draw, model = random.Random(seed), gp.Model()
    x = []
    for name in draw.sample(names, draw.randint(3, 12)):
        kind = draw.choice("CCCCIIBSN")
        bounds = {"B": (0, 1), "S": (1, 5), "N": (2, 9)}.get(kind) or draw.choice(BOUNDS)
        x.append(model.addVar(*bounds, vtype=kind, name=name))
    switch, other = (model.addVar(vtype="B", name=name) for name in ("on", "off"))

    def terms(fewest=0):
        chosen = draw.sample(x, draw.randint(fewest, len(x)))
        return gp.LinExpr([draw.choice(NUMBERS) for _ in chosen], chosen)

    def side():
        return draw.choice("<>="), draw.choice([0, *NUMBERS])

    for row, name in enumerate(draw.sample(names, draw.randint(1, 9))):
        if draw.random() < 0.1:
            model.addRange(terms(1), -2, 6, f"range{row}")
        else:
            model.addLConstr(terms(), *side(), name).Lazy = draw.choice([0] * 9 + [1, 3])
    more = [
        lambda a, b, c: model.addQConstr(
            terms() + 3 * a * a - draw.choice(NUMBERS) * b * c, *side()
        ),
        lambda a, b, c: model.addSOS(draw.choice([1, 2]), [a, b, c], [-1, 2.5, 3]),
        lambda *_: model.addGenConstrIndicator(switch, draw.random() < 0.5, terms(1), *side()),
        lambda a, b, c: model.addGenConstrMax(a, [b, c], draw.choice([None, -2, 3.5])),
        lambda a, b, c: model.addGenConstrMin(a, [b, c], draw.choice([None, 4])),
        lambda a, b, _: model.addGenConstrAbs(a, b),
        lambda *_: model.addGenConstrOr(switch, [other]),
        lambda a, b, c: model.addGenConstrNorm(a, [b, c], draw.choice([1, 2, np.inf])),
        lambda a, b, _: model.addGenConstrPWL(a, b, [-1, 0, 2], [3, -0.5, 1]),
    ]
    for add in draw.choices(more, k=draw.choice([0, 0, 1, 4])):
        add(*draw.sample(x, 3))
    model.ModelSense = draw.choice([1, -1])
    for place in range(2):
        model.setObjectiveN(terms(), place, weight=draw.choice([1, -2]), name=f"f{place}")
    model.update()
    return model


def named(expression):
    pairs = (
        (expression.getVar(k).VarName, expression.getCoeff(k)) for k in range(expression.size())
    )
    return frozenset(pair for pair in pairs if pair[1])


def plain(value):
    if isinstance(value, list | tuple):
        return tuple(map(plain, value))
    if isinstance(value, gp.LinExpr):
        return named(value)
    return value.VarName if isinstance(value, gp.Var) else value


def beyond(model):
    found = [plain(model.getSOS(each)) for each in model.getSOSs()]
    for row in model.getQConstrs():
        q = model.getQCRow(row)
        products = frozenset(
            (frozenset(plain([q.getVar1(k), q.getVar2(k)])), q.getCoeff(k)) for k in range(q.size())
        )
        found.append((products, named(q.getLinExpr()), row.QCSense, row.QCRHS))
    for row in model.getGenConstrs():
        kinds = ("Indicator", "Max", "Min", "Abs", "Or", "Norm", "PWL")
        kind = next(
            k for k in kinds if getattr(gp.GRB, f"GENCONSTR_{k.upper()}") == row.GenConstrType
        )
        found.append((kind, plain(getattr(model, f"getGenConstr{kind}")(row))))
    return Counter(found)


def as_gurobi_has_it(model):
    objectives = []
    for place in range(2):
        model.Params.ObjNumber = place
        sense = "min" if model.ModelSense * model.ObjNWeight > 0 else "max"
        objectives.append((model.ObjNName, sense, named(model.getObjective(place))))
    columns = {v.VarName: (v.LB, v.UB, v.VType in "BIN", v.VType in "SN") for v in model.getVars()}
    rows = {
        row.ConstrName: (
            named(model.getRow(row)),
            -np.inf if row.Sense == "<" else row.RHS,
            np.inf if row.Sense == ">" else row.RHS,
        )
        for row in model.getConstrs()
    }
    return objectives, columns, rows, beyond(model)


def as_we_have_it(model):
    def terms(values):
        return frozenset(pair for pair in zip(model.variables, values, strict=True) if pair[1])

    objectives = [(o.name, o.sense, terms(model.costs[k])) for k, o in enumerate(model.objectives)]
    columns = zip(model.lower, model.upper, model.integer, model.semi, strict=True)
    rows = zip(map(terms, model.matrix.toarray()), model.row_lower, model.row_upper, strict=True)
    return (
        objectives,
        dict(zip(model.variables, columns, strict=True)),
        dict(zip(model.rows, rows, strict=True)),
        beyond(model.native.model) if model.native else Counter(),
    )


def written_and_read(model, path):
    model.write(str(path))
    return as_we_have_it(read_model_file(path, path.read_text(encoding="utf-8"), None))


@pytest.fixture(params=[".lp", "-bulk.lp", ".mps"])
def path(request, tmp_path, monkeypatch):
    """An LP file is read once by the loop alone, and once with arrays wherever they apply."""
    monkeypatch.setattr(lp_bulk, "FEWEST_TOKENS", 1 if "bulk" in request.param else 10**9)
    return tmp_path / f"model{request.param}"


def test_we_read_what_gurobi_reads(path):
    for seed in range(MODELS):
        with random_model(seed, USUAL) as model:
            ours = written_and_read(model, path)
        with gp.read(str(path)) as theirs:
            assert ours == as_gurobi_has_it(theirs), seed


def test_awkward_names_come_back_as_they_were_written(path, caplog):
    """Gurobi's own reader refuses many of these files, so the model itself is the reference.

    Beside a variable `gas`, a plain `2030gas` may be a term that a person added. That is warned of.
    """
    for seed in range(MODELS):
        with random_model(seed, USUAL + AWKWARD) as model:
            caplog.clear()
            if written_and_read(model, path) != as_gurobi_has_it(model):
                assert "read as '2030 gas'" in caplog.text or "read as '1 st'" in caplog.text, seed
