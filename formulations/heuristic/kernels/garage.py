"""The whole fleet's arrays, and the weights under which it is priced."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formulations.exact.routes.kernels.forward_labels import Walk
from formulations.network.arrays import Kind
from pareto.arrays import Flags, Floats, Ints

COST, PER_KG, MINUTES = range(3)  # the columns of `Tariff.legs`


class Garage(NamedTuple):
    kinds: Sequence[Kind]
    counts: Ints
    must_drive: Floats  # 1 where every vehicle of a kind must be used
    is_direct: Flags
    needs_detours_only: Flags  # it stops at a station or reloads only where it must
    is_large: bool  # too large to try every detour
    skips: Floats  # [stop, objective], for leaving it out; infinite where it must be served
    handy: NDArray[np.int16]  # [kind, from, to]: the stations nearest that leg, or -1 for all
    labelling: Ints  # holds the address of `label_sequence`
    # Working space.
    walk: Walk  # its tally gives the most labels that one site may have
    heads: Ints  # the lists of labels at the last stop, at each station and at the next stop
    ahead: Floats  # for each leg of the sequence


class Tariff(NamedTuple):
    """A weighted sum of the objectives, and what it charges at least from stop to stop."""

    weights: Floats
    legs: Floats  # [kind, from, to, column]
    penalty: float  # for a customer left out; more than any route costs
    salt: int  # tells these weights from others in the memory of prices
