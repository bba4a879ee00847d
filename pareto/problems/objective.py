"""An objective's name, sense and unit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Objective:
    name: str
    sense: str = "min"
    unit: str = ""

    @property
    def sign(self) -> float:
        """The factor that turns it into an objective to minimise."""
        return 1.0 if self.sense == "min" else -1.0
