"""Each part of a Pyomo model is taken over rightly, or refused by its name."""

import io
import math

import pyomo.environ as pyo
import pytest
from helpers import assert_points, values
from pyomo import dae, gdp, mpec

import pareto


@pytest.fixture
def m():
    """Its front is (0, 0), (1, 1), (2, 2), (3, 3)."""
    m = pyo.ConcreteModel("toy")
    m.x, m.y = (pyo.Var(within=pyo.NonNegativeIntegers, bounds=(0, 3)) for _ in "xy")
    m.link = pyo.Constraint(expr=m.y <= m.x)
    m.cost, m.gain = pyo.Objective(expr=m.x), pyo.Objective(expr=m.y, sense=pyo.maximize)
    return m


def front_of(model, objectives=None):
    return values(pareto.sweep(model, objectives, tree=False))


def printed(model):
    model.pprint(text := io.StringIO())
    return text.getvalue()


def test_a_pyaugmecon_model_needs_no_argument_and_is_left_as_it_was(solver):
    m = pyo.ConcreteModel()
    m.a, m.b = pyo.Var(bounds=(0, 20)), pyo.Var(bounds=(0, 40), initialize=7)
    m.room = pyo.Constraint(expr=5 * m.a + 4 * m.b <= 200)
    m.obj_list = pyo.ObjectiveList()
    for expression in (m.a, 3 * m.a + 4 * m.b):
        m.obj_list.add(expression, sense=pyo.maximize).deactivate()
    before = printed(m)
    front = pareto.sweep(m, solver=solver)
    assert_points(front, [(8, 184), (20, 160)])
    assert front["objective"].values.tolist() == ["obj_list[1]", "obj_list[2]"]
    assert printed(m) == before


def test_of_three_objectives_the_two_active_or_named_ones_count(m):
    m.spare = pyo.Objective(expr=10 - 2 * m.x)
    with pytest.raises(pareto.InputError, match=r"3 objectives \(cost, gain, spare\)"):
        pareto.sweep(m)
    m.gain.deactivate()
    assert front_of(m) == [(0, 10), (1, 8), (2, 6), (3, 4)]
    assert front_of(m, "gain,1") == [(0, 0), (1, 1), (2, 2), (3, 3)]


def test_an_objective_keeps_its_sense_and_name_unless_others_are_given(m):
    front = pareto.sweep(m, [m.cost, m.gain])
    assert front["objective"].values.tolist() == ["cost", "gain"]
    assert front["sense"].values.tolist() == ["min", "max"]
    assert front_of(m, {"a": m.cost, "b": (m.gain, "min")}) == [(0, 0)]
    assert front_of(m, {"a": (m.cost, pyo.maximize), "b": (m.gain, pyo.minimize)}) == [(3, 0)]


def test_an_expression_a_row_or_a_variable_can_be_named(m):
    m.base = pyo.Var(initialize=4)
    m.base.fix()
    m.waste = pyo.Expression(expr=7 - 2 * m.y)
    m.cap = pyo.Constraint(expr=m.base + 3 - 2 * m.y >= 5)
    assert front_of(m, "cost,waste") == [(0, 7), (1, 5)]
    assert front_of(m, "cost,cap") == [(0, 7), (1, 5), (2, 3), (3, 1)]
    assert front_of(m, "x,y:max") == [(0, 0), (1, 1)]


def test_what_is_deactivated_has_no_force_but_its_variables_remain(m):
    m.off = pyo.Block()
    m.off.z = pyo.Var(bounds=(0, 2))
    m.off.rule, m.off.aim = pyo.Constraint(expr=m.x == 0), pyo.Objective(expr=m.x**2)
    m.off.deactivate()
    m.curve = pyo.Constraint(expr=m.x * m.y <= 0)
    m.curve.deactivate()
    m.uses = pyo.Constraint(expr=m.y <= m.off.z)
    assert front_of(m) == [(0, 0), (1, 1), (2, 2)]


def test_fixed_variables_and_parameters_count_as_they_are_now(m):
    m.rate, m.top = pyo.Var(within=pyo.Binary), pyo.Param(mutable=True, initialize=9)
    m.rate.fix(0.5, skip_validation=True)
    m.y.setub(m.top)
    m.product = pyo.Constraint(expr=m.y <= m.rate * m.x + m.rate**2)
    m.noise = pyo.Constraint(expr=0.2 * m.rate + 0.2 == 0.3)
    m.more_noise = pyo.Constraint(expr=0.4 * m.rate**2 + 0.2 == 0.3)
    front = pareto.sweep(m)
    assert (values(front), pareto.solution(front, 1)) == (
        [(0, 0), (2, 1)],
        {"x": 2, "y": 1, "rate": 0.5},
    )
    m.top = 0
    assert front_of(m) == [(0, 0)]


def test_a_study_can_vary_a_fixed_variable_unless_it_is_part_of_a_coefficient(m):
    m.most = pyo.Var(initialize=1)
    m.most.fix()
    m.limit = pyo.Constraint(expr=m.y <= m.most)
    assert pareto.study(m, grid={"most": [0, 2]})["points"].values.tolist() == [1, 3]
    assert pareto.study(m, grid={"limit": [0, 2]})["points"].values.tolist() == [2, 4]
    for row in (m.most * m.y <= 3, pyo.inequality(0, m.y, m.most)):
        m.limit.set_value(row)
        with pytest.raises(pareto.InputError, match="'most' is fixed inside a product"):
            pareto.study(m, grid={"most": [0, 2]})


@pytest.mark.parametrize("rule", [lambda m: m.x - m.x >= 1, lambda m: pyo.Constraint.Infeasible])
def test_a_row_with_no_terms_can_make_the_model_infeasible(m, rule, solver):
    m.never = pyo.Constraint(rule=rule)
    with pytest.raises(pareto.NoAnswerError, match="infeasible"):
        pareto.sweep(m, solver=solver)


def test_a_long_chain_of_named_expressions_is_followed(m):
    m.stock = pyo.Expression(range(1500))
    for hour in m.stock:
        m.stock[hour] = m.stock[hour - 1] + m.y if hour else m.y
    m.room = pyo.Constraint(expr=m.stock[1499] <= 3000)
    assert front_of(m) == [(0, 0), (1, 1), (2, 2)]


def test_names_are_pyomos_own(m):
    m.part = pyo.Block(["a b", 2])
    for block in m.part.values():
        block.v = pyo.Var([(1, "x,y"), (1.5, "1"), (True, "Köln")], bounds=(0, 1))
        block.w = pyo.Var([None, 1.0], bounds=(0, 1))
    m.again = pyo.Reference(m.part[:].v[...])
    expected = [each.name for each in m.component_data_objects(pyo.Var)]
    assert sorted(pareto.sweep(m)["variable_name"].values) == sorted(expected)


def test_templated_rows_are_expanded(m, monkeypatch):
    monkeypatch.setattr("pyomo.core.base.constraint.TEMPLATIZE_CONSTRAINTS", True, raising=False)
    m.places = pyo.RangeSet(2)
    m.z = pyo.Var(m.places, bounds=lambda m, k: (0, k))
    m.under = pyo.Constraint(m.places, rule=lambda m, k: m.y <= m.z[k])
    assert front_of(m) == [(0, 0), (1, 1)]


def test_a_disjunction_is_refused_until_it_is_transformed(m):
    m.either = gdp.Disjunction(expr=[[m.x == 0], [m.x >= 2]])
    with pytest.raises(pareto.InputError, match=r"'either.*Disjunct.*gdp.bigm"):
        pareto.sweep(m)
    pyo.TransformationFactory("gdp.bigm").apply_to(m)
    front = pareto.sweep(m)
    assert values(front) == [(0, 0), (2, 2), (3, 3)]
    pareto.restore(m, front, 1)
    assert [each.indicator_var.value for each in m.either.disjuncts] == [False, True]


def piecewise(m, form):
    m.z = pyo.Var()
    curve = {"pw_pts": [0, 1, 2, 3], "f_rule": [0, 5, 1, 7], "pw_constr_type": "EQ"}
    return pyo.Piecewise(m.z, m.x, pw_repn=form, **curve)


def test_a_piecewise_function_of_binaries_is_linear(m):
    m.curve = piecewise(m, "INC")
    assert_points(pareto.sweep(m, "x,z:max"), [(0, 0), (1, 5), (3, 7)], 1e-6)


OTHER = pyo.ConcreteModel()
OTHER.x = pyo.Var()


def with_part(m, name, part):
    m.add_component(name, part)
    return part


def sos_suffix(m):
    m.sosno = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.sosno[m.x] = m.sosno[m.y] = 1
    return pyo.Block()


def fixed_at_nothing(m):
    m.x.fix()
    return pyo.Block()


def derivative(m):
    m.t = dae.ContinuousSet(bounds=(0, 1))
    return dae.DerivativeVar(with_part(m, "level", pyo.Var(m.t)))


def fixed(m):
    m.y.fix(1)
    return m.y


def unset(m):
    return with_part(m, "p", pyo.Param(mutable=True))


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (lambda m: pyo.Constraint([7], rule=lambda m, _: m.x * m.y <= 2), r"'odd\[7\]' is not lin"),
        (lambda m: pyo.Constraint(expr=abs(m.x - 1) <= 2), "'odd' is not linear"),
        (lambda m: pyo.Constraint(expr=pyo.Expr_if(m.x >= 1, 1, m.y) <= 2), "'odd' is not linear"),
        (lambda m: pyo.Constraint(expr=pyo.inequality(m.x, m.y, 3)), "constraint 'odd'"),
        (lambda m: pyo.Constraint(expr=m.x + OTHER.x <= 2), "'odd' uses a variable that is not in"),
        (lambda m: pyo.Constraint(expr=fixed(m) * OTHER.x <= 2), "'odd' uses a variable that"),
        (lambda m: pyo.Constraint(expr=math.nan * m.x + m.y <= 2), "'odd'.* of 'x' is nan"),
        (lambda m: pyo.Constraint(expr=m.x + math.nan <= 2), "'odd' has the constant nan"),
        (lambda m: pyo.Constraint(expr=m.x <= math.nan), "constraint 'odd'.*nan"),
        (lambda m: pyo.Constraint(expr=unset(m) * m.x <= 2), "constraint 'odd'.*Param"),
        (lambda m: pyo.Var(bounds=(0, unset(m))), "a bound of 'odd'"),
        (lambda m: pyo.Var(bounds=(0, math.nan)), "'odd'.*nan"),
        (lambda m: pyo.Var(within=with_part(m, "s", pyo.Set(initialize=[1, 3, 7]))), "of 'odd'"),
        (lambda m: pyo.Var(within=with_part(m, "s", pyo.RangeSet(0, 6, 2))), "domain of 'odd'"),
        (lambda m: pyo.SOSConstraint(var=with_part(m, "z", pyo.Var([1, 2])), sos=1), "'odd'.*SOS"),
        (lambda m: piecewise(m, "SOS2"), "'odd.*SOS"),
        (sos_suffix, "'sosno' states SOS"),
        (lambda m: pyo.LogicalConstraint(expr=with_part(m, "b", pyo.BooleanVar())), "'odd'.*Logic"),
        (lambda m: mpec.Complementarity(expr=mpec.complements(m.x >= 0, m.y >= 0)), "'odd'"),
        (derivative, r"'odd\[0\]' is of the kind DerivativeVar"),
        (fixed_at_nothing, "'x' is fixed, but has no value"),
    ],
)
def test_a_part_that_cannot_be_taken_is_named(m, part, message):
    m.odd = part(m)
    with pytest.raises(pareto.InputError, match=message):
        pareto.sweep(m)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (lambda m: m.x**2, "'b' is not linear"),
        (lambda m: m.y + OTHER.x, "'b' uses a variable that is not in it, 'x'"),
        (lambda m: m.clone().gain, "'b' uses a variable that is not in it"),
        (lambda m: m.x <= 2, "'b' must be one linear Pyomo expression"),
        (lambda m: m.link, "'b' must be one linear Pyomo expression"),
        (lambda m: with_part(m, "z", pyo.Var([1, 2])), "not a IndexedVar"),
        (lambda m: with_part(m, "z", pyo.Expression()), "'b'"),
        (lambda m: math.inf * m.x, "'b' has a coefficient that is not finite"),
    ],
)
def test_a_bad_objective_is_named(m, expression, message):
    with pytest.raises(pareto.InputError, match=message):
        pareto.sweep(m, {"a": m.cost, "b": expression(m)})


def test_a_model_with_no_data_or_no_force_is_refused(m):
    with pytest.raises(pareto.InputError, match=r"'plants' is an abstract model.*create_instance"):
        pareto.sweep(pyo.AbstractModel(name="plants"))
    m.deactivate()
    with pytest.raises(pareto.InputError, match="deactivated as a whole"):
        pareto.sweep(m, {"a": m.x, "b": m.y})


def test_restoring_never_moves_a_fixed_variable(m):
    front = pareto.sweep(m)
    m.y.fix(1)
    with pytest.raises(pareto.InputError, match="'y' is fixed at 1, but is 3"):
        pareto.restore(m, front, 3)
    assert (m.x.value, m.y.value) == (None, 1)
