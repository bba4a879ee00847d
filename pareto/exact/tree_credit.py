"""How much time the tree gets.

The tree is far faster than the solver on some models and hopeless on others, and only trying tells
which. So it lives on credit: it earns the time that the solver would have needed for what it
settles, and a share of the solver's own time, and it runs only while it has some left.
"""

import math

_FIRST_SECONDS = 0.5
_FIRST_SOLVES = 3  # what the tree may spend, in the solver's longest solves, before it has to earn
_SHARE_OF_SOLVER_TIME = 0.15
_SOLVER_SECONDS_A_COEFFICIENT = 3e-5
_TRUST_IN_THE_GUESS = 0.5
_LEAST_PATIENCE_SECONDS, _PATIENCE = 1.0, 3
_SPARE_SECONDS = 5.0
_MOST_SOLVES_SAVED, _SOLVES_BETWEEN_TIMINGS = 50, 15


class TreeCredit:
    def __init__(self, coefficients: int, retimes_solver: bool) -> None:
        self._retimes_solver = retimes_solver
        # A running mean of the solver's time for a query, begun with a guess from the size.
        self.solve_seconds = 0.02 + _SOLVER_SECONDS_A_COEFFICIENT * coefficients
        self._longest = min(self.solve_seconds, 1.0)
        self._balance = _FIRST_SECONDS
        self._is_measured = False
        self._since_timing = 0.0  # the tree's seconds since the solver last ran

    def allowance(self, solves_ahead: int = 0) -> float:
        """The seconds that the tree may spend on its next search; 0 if it should not start.

        It gets its share of the solves that lie ahead in advance, when winning is worth the most.
        """
        if self._since_timing > _SPARE_SECONDS + _SOLVES_BETWEEN_TIMINGS * self.solve_seconds:
            return 0.0  # the solver may have become the faster one
        advance = _SHARE_OF_SOLVER_TIME * solves_ahead * self.solve_seconds * self._is_measured
        credit = self._balance + _FIRST_SOLVES * self._longest + advance
        if credit < max(min(self.solve_seconds / 2, 0.5), 0.02):
            return 0.0
        return min(credit, max(0.5, 3 * self.solve_seconds))

    def patience(self) -> float:
        """The seconds after which a solve should give its core back, for the tree to try again."""
        if self._balance == -math.inf:
            return math.inf
        return max(_LEAST_PATIENCE_SECONDS, _PATIENCE * self._longest)

    def tree_ran(self, seconds: float, solves_saved: float) -> None:
        worth = self.solve_seconds * (1.0 if self._is_measured else _TRUST_IN_THE_GUESS)
        most = _SPARE_SECONDS + _MOST_SOLVES_SAVED * self.solve_seconds
        self._balance = min(self._balance + solves_saved * worth - seconds, most)
        self._since_timing += seconds * self._retimes_solver

    def solver_is_running(self, seconds: float) -> None:
        self._longest = max(self._longest, seconds)

    def solver_ran(self, seconds: float, cut_short: bool) -> None:
        self._balance += _SHARE_OF_SOLVER_TIME * seconds
        self._since_timing = 0.0
        self._longest = max(self._longest, seconds)
        if cut_short:
            self.solve_seconds = max(self.solve_seconds, seconds)
        else:
            self.solve_seconds += 0.3 * (seconds - self.solve_seconds)
        self._is_measured |= not cut_short or seconds >= self.solve_seconds

    def end(self) -> None:
        self._balance = -math.inf
