"""The errors that users see."""

from collections.abc import Iterable
from difflib import get_close_matches


class ParetoError(Exception):
    """The base of every error that pareto raises on purpose."""


class InputError(ParetoError, ValueError):
    """Bad usage or input. The command exits with 2."""


class NoAnswerError(ParetoError):
    """The problem is infeasible or unbounded, or could not be solved. The command exits with 1."""


class InfeasibleError(NoAnswerError):
    """No solution exists."""


class TooLargeError(NoAnswerError):
    """The front cannot be proven within the memory limit."""


class UnknownNameError(InputError):
    """A name is not among the valid ones."""


class UnavailableError(Exception):
    """This solver cannot take this model. The message says why."""


def unknown(what: str, given: object, valid: Iterable[str]) -> InputError:
    """The error for a name that is not among the valid ones."""
    names = list(valid)
    near = get_close_matches(str(given), names, n=1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    choices = f"Choose from: {', '.join(names)}." if names else "There are none to choose from."
    return UnknownNameError(f"Unknown {what} {given!r}.{hint} {choices}")
