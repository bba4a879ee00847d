"""What a route earns under some prices, and routes in the form that a linear program takes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pareto.arrays import Flags, Floats, Ints


class Prices(NamedTuple):
    legs: Floats  # [from, to]
    kinds: Floats  # for each route of a kind
    members: Ints  # [stop, word]: the triples that hold a stop and have a penalty
    memory: Ints  # [from, to, word]
    penalties: Floats  # for visiting two customers of a triple


class Columns(NamedTuple):
    kind: Ints
    stops: Ints  # [column, place]: the depot, the customers, and the depot to the end of the row
    costs: Floats
    tag: Ints  # for whoever made the column

    def at(self, places: Ints | Flags) -> "Columns":
        return Columns(self.kind[places], self.stops[places], self.costs[places], self.tag[places])

    @staticmethod
    def none() -> "Columns":
        nothing = np.zeros(0, np.int64)
        return Columns(nothing, np.zeros((0, 2), np.int64), np.zeros(0), nothing)

    @staticmethod
    def joined(parts: Sequence["Columns"]) -> "Columns":
        ends = np.cumsum([len(part.kind) for part in parts])
        stops = np.zeros((ends[-1], max(part.stops.shape[1] for part in parts)), np.int64)
        for part, end in zip(parts, ends, strict=True):
            stops[end - len(part.kind) : end, : part.stops.shape[1]] = part.stops
        kind, _, costs, tag = zip(*parts, strict=True)
        stops = stops[:, : stops.any(axis=0).sum() + 2]
        return Columns(np.concatenate(kind), stops, np.concatenate(costs), np.concatenate(tag))


def padded(sequences: Sequence[Sequence[int] | Ints]) -> Ints:
    """Rows of customers in the form of `Columns.stops`."""
    stops = np.zeros((len(sequences), 2 + max(map(len, sequences), default=0)), np.int64)
    for row, sequence in zip(stops, sequences, strict=True):
        row[1 : 1 + len(sequence)] = sequence
    return stops


def words_of(flags: Flags) -> Ints:
    """The last axis as bits, 64 to a word."""
    packed = np.zeros((*flags.shape[:-1], 8 * -(-flags.shape[-1] // 64)), np.uint8)
    packed[..., : -(-flags.shape[-1] // 8)] = np.packbits(flags, axis=-1, bitorder="little")
    return packed.view(np.int64) if packed.size else packed.astype(np.int64)


def flags_of(words: Ints, count: int) -> Flags:
    bits = np.ascontiguousarray(words).view(np.uint8)
    return np.unpackbits(bits, axis=-1, count=count, bitorder="little").view(bool)
