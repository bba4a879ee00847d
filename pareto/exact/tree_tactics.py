"""How many zones the tree searches at once, and when it looks for better solutions first.

Zones in one window share the top of their tree. That saves most of the work where the known points
are already the front's, and multiplies it where they are poor.
"""

from pareto.solvers.branch_and_bound.findings import Findings

SCOUTING_TURN_SECONDS = 0.15
_FEWEST_ZONES = 3
_SLOW_ZONE_SECONDS = 0.03  # below this, neither wide windows nor scouting pay
_ZONES_TO_JUDGE_BY = 10
_SHARE_FOR_SCOUTING, _MOST_FOR_SCOUTING = 0.05, 1.5  # of the time spent on windows
_WORTH_OF_A_POINT = 0.1  # as a share of the time that a zone takes
_MOST_TURNS_SAVED = 3
_WIDEST_FOR_SCOUTING = 8  # a tree that needs wider windows has too dear a root for small searches


class TreeTactics:
    def __init__(self) -> None:
        self._width = _FEWEST_ZONES
        self._widths = (_FEWEST_ZONES, _FEWEST_ZONES)  # the range that the last search asked for
        self._seconds, self._zones_closed = 0.0, 0
        self._scouting_credit = self._scouting_seconds = 0.0

    @property
    def _zone_seconds(self) -> float:
        return self._seconds / (self._zones_closed + _ZONES_TO_JUDGE_BY)

    @property
    def _is_slow(self) -> bool:
        return self._zone_seconds > _SLOW_ZONE_SECONDS

    def width(self, open_zones: int) -> int:
        """The zones for the next window. Half of those open are left for another worker."""
        fewest, most = self._widths
        self._width = max(min(self._width if self._is_slow else 0, most), fewest, _FEWEST_ZONES)
        return max(min(self._width, (open_zones + 1) // 2), _FEWEST_ZONES)

    def searched(self, findings: Findings, solutions: int, widths: tuple[int, int] | None) -> None:
        """Take note of a turn, in a window that has given this many solutions in all."""
        self._seconds += findings.seconds
        self._widths = widths or self._widths
        self._scouting_credit += _SHARE_FOR_SCOUTING * findings.seconds * self._is_slow
        closed = 0 if findings.empty is None else len(findings.empty)
        self._zones_closed += closed
        if findings.outgrown or solutions > closed > 0:
            self._width //= 2
        elif 2 * solutions < closed:
            self._width *= 2

    def starts_scouting(self) -> bool:
        """Whether a turn is due. If so, it is paid for."""
        is_due = self._scouting_credit > 0 and self._is_slow
        is_due &= self._widths[0] <= _WIDEST_FOR_SCOUTING
        if is_due := is_due and self._scouting_seconds < _MOST_FOR_SCOUTING * self._seconds:
            self._scouting_credit -= SCOUTING_TURN_SECONDS
        return is_due

    def scouted(self, findings: Findings) -> None:
        saved = _WORTH_OF_A_POINT * self._zone_seconds * len(findings.solutions)
        credit = self._scouting_credit + SCOUTING_TURN_SECONDS - findings.seconds + saved
        self._scouting_credit = min(credit, _MOST_TURNS_SAVED * SCOUTING_TURN_SECONDS)
        self._scouting_seconds += findings.seconds
        if len(findings.solutions) <= 1:
            self._width = self._widths[1]
