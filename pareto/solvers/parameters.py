"""The user's own parameters for Gurobi or HiGHS, as `--param` gives them."""

import logging
from collections.abc import Callable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from pareto.errors import InputError, UnknownNameError

log = logging.getLogger("pareto")

# Those that would end a solve early or loosen it, and those that a sweep sets for each solve.
_REFUSED = {
    "Use --within, which says how good the whole front is": "MIPGap MIPGapAbs mip_rel_gap "
    "mip_abs_gap Cutoff BestObjStop BestBdStop objective_bound objective_target",
    "Use --time-limit": "TimeLimit time_limit WorkLimit NodeLimit SolutionLimit IterationLimit "
    "BarIterLimit mip_max_nodes mip_max_leaves mip_max_stall_nodes mip_max_improving_sols "
    "simplex_iteration_limit ipm_iteration_limit",
    "Use --workers": "Threads threads",
    "The sweep sets the tolerances that its proof needs": "FeasibilityTol OptimalityTol IntFeasTol "
    "BarQCPConvTol mip_feasibility_tolerance primal_feasibility_tolerance "
    "dual_feasibility_tolerance small_matrix_value kkt_tolerance infinite_bound infinite_cost",
    "It would change the problem that is solved": "solve_relaxation LazyConstraints PoolSearchMode "
    "SolutionTarget ObjScale user_objective_scale user_bound_scale",
}


def _gurobi_names() -> list[str]:
    with suppress(ImportError):
        from gurobipy import GRB

        return [name for name in dir(GRB.Param) if name[0] != "_"]
    return []


def _highs_names(given: Mapping[str, Any]) -> list[str]:
    """Its class of options lists only the common ones."""
    import highspy

    highs: Any = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    known = [n for n in given if highs.getOptionType(n.lower())[0] == highspy.HighsStatus.kOk]
    return [name for name in dir(highspy.HighsOptions) if name[0] != "_"] + known


def check_parameters(given: Mapping[str, Any]) -> None:
    if not given:
        return
    known = {name.lower(): name for name in (*_highs_names(given), *_gurobi_names())}
    for name in given:
        for remedy, names in _REFUSED.items():
            if name.lower() in names.lower().split():
                raise InputError(f"--param {name} would weaken or upset the proof. {remedy}.")
        if name.lower() not in known:
            near = " or ".join(repr(known[each]) for each in get_close_matches(name.lower(), known))
            hint = f" Did you mean {near}?" if near else ""
            raise UnknownNameError(f"Neither Gurobi nor HiGHS has a parameter {name!r}.{hint}")


def apply_parameters(
    given: Mapping[str, Any], solver: str, set_one: Callable[[str, Any], bool], is_first: bool
) -> None:
    """`set_one` says whether the solver took the value."""
    if not given:
        return
    own = {name.lower() for name in (_highs_names(given) if solver == "HiGHS" else _gurobi_names())}
    for name, value in given.items():
        if name.lower() not in own:
            if is_first:
                log.warning(f"--param {name} is not used, because the solver is {solver}.")
        elif not set_one(name, value):
            raise InputError(f"--param {name}={value}: {solver} does not take that value.")
