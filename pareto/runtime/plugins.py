"""What other packages add to pareto, by their entry points."""

from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from importlib.metadata import EntryPoints


@cache
def plugins(kind: str) -> "EntryPoints":
    """Those of the group `pareto.<kind>`. Looking them up reads every installed package's files."""
    from importlib.metadata import entry_points

    return entry_points(group=f"pareto.{kind}")
