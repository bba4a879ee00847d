"""`--param` reaches the solver, unless it would weaken a proof."""

import pytest

import pareto
from pareto.solvers.gurobi import Gurobi
from pareto.solvers.highs import Highs


@pytest.mark.parametrize(
    ("solver", "kind", "name", "read"),
    [
        ("gurobi", Gurobi, "seed", lambda solver: solver._model.Params.Seed),
        ("highs", Highs, "random_seed", lambda s: s._highs.getOptionValue("random_seed")[1]),
    ],
)
def test_every_solve_has_the_parameter(run, monkeypatch, solver, kind, name, read):
    solve, seen = kind.solve, set()

    def spy(self, query):
        answer = solve(self, query)
        seen.add(read(self))
        return answer

    monkeypatch.setattr(kind, "solve", spy)
    result = run("sweep", "power", "--solver", solver, "--param", f"{name}=17")
    assert result.exit_code == 0 and seen == {17}


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("MIPGap=0.1", "Use --within"),
        ("mip_rel_gap=0.1", "Use --within"),
        ("timelimit=5", "Use --time-limit"),
        ("FeasibilityTol=0.01", "tolerances"),
        ("MIPFokus=1", "Did you mean 'MIPFocus'"),
        ("MIPFocus=fast", "does not take that value"),
        ("MIPFocus", "MIPFocus"),
    ],
)
@pytest.mark.parametrize("given_input", [("retrofit",), ("amer12", "--formulation", "compact")])
def test_bad_ones_are_refused(run, given_input, given, words):
    result = run("sweep", *given_input, "--solver", "gurobi", "--param", given)
    assert result.exit_code == 2 and words in result.stderr


def test_one_that_no_solver_reads_is_warned_of(caplog):
    pareto.sweep("power", solver="highs", params={"MIPFocus": 1})
    assert caplog.text.count("MIPFocus is not used, because the solver is HiGHS") == 1
    pareto.sweep("bakery", params={"MIPFocus": 1})
    assert "--param is not used" in caplog.text
