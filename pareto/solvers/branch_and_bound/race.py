"""Two searches that take turns on the same zones, until one is done.

Which is faster depends on the model, by factors of a hundred either way. The one that has won
before gets most of the time, and each takes over the solutions that the other finds.
"""

from pareto.arrays import Floats, Ints
from pareto.solvers.branch_and_bound.findings import Findings, TreeSearch

_TURN_SECONDS = 0.03
_ODDS_FOR_A_WIN, _LONGEST_ODDS = 4.0, 32.0


class Race:
    def __init__(self, searches: tuple[TreeSearch, TreeSearch], odds: float, halt: Ints) -> None:
        """The first search begins with `odds` seconds for each one of the second."""
        self._searches, self._odds, self._halt = searches, odds, halt
        self._task: tuple[Floats, Floats]
        self._spent: dict[int, float] = {}  # by each search that has begun on these zones
        self._progress = [0.0, 0.0]

    @property
    def widths(self) -> tuple[int, int]:
        return self._searches[self._odds <= 1].widths

    def search(
        self, corners: Floats, weights: Floats, steps: Floats, seconds: float, most_zones: int
    ) -> Findings:
        self._task, self._spent = (weights, steps), {}
        self._progress = [0.0, 0.0]
        return self.resume(corners, seconds, most_zones)

    def resume(self, corners: Floats, seconds: float, most_zones: int) -> Findings:
        total = Findings()
        while True:
            place = min((0, 1), key=self._due)
            search = self._searches[place]
            if place in self._spent:
                turn = search.resume(corners, _TURN_SECONDS, most_zones)
            else:
                turn = search.search(corners, *self._task, _TURN_SECONDS, most_zones)
            self._spent[place] = self._spent.get(place, 0.0) + turn.seconds
            self._progress[place] = turn.progress
            total.solutions += turn.solutions
            total.seconds += turn.seconds
            if turn.unfinished is None:
                if turn.empty is not None and len(self._spent) == 2:
                    odds = self._odds * _ODDS_FOR_A_WIN ** (1 - 2 * place)
                    self._odds = min(max(odds, 1 / _LONGEST_ODDS), _LONGEST_ODDS)
                total.empty, total.outgrown = turn.empty, turn.outgrown
                return total
            corners = turn.unfinished
            if total.seconds > seconds or self._halt[0]:
                total.unfinished, total.progress = corners, max(self._progress)
                return total

    def _due(self, place: int) -> float:
        return (self._spent.get(place, 0.0) + _TURN_SECONDS) * self._odds**place
