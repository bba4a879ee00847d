"""The table that the terminal shows."""

from helpers import pick_one

import pareto
from pareto.presentation.terminal import front_table


def test_a_long_table_can_be_abridged_but_keeps_its_ends():
    front = pareto.sweep(*pick_one(*((k, 100 - k) for k in range(90))))
    rows = front_table(front, abridge=True).split("\n\n")[0].splitlines()[1:]
    assert (len(rows), rows[0].split()[1], rows[-1].split()[1]) == (40, "0", "89")
    assert "90 points: the complete front" in front_table(front, abridge=True)
