"""The words of a large text as arrays, with one Python string for each distinct word."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pareto.arrays import Flags, Ints

_WIDE_SPACE = re.compile(r"[^\S\x00-\x7f]|[\u200b\ufeff]")
_SHORT = 8  # a word of so many bytes is its own 64-bit key
_MASKS = np.array([256**size - 1 for size in range(_SHORT + 1)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Words:
    data: bytes  # the text, with a line break before it and spaces after it
    distinct: list[str]
    ids: Ints  # for each word of the text, its place in `distinct`
    offsets: Ints  # where it starts in `data`
    opens_line: Flags  # has one more entry, for the end of the text

    def line(self, offset: int) -> int:
        return self.data.count(b"\n", 0, offset)

    def indent(self, at: int) -> int:
        """Of the line that holds this word."""
        start = self.data.rfind(b"\n", 0, self.offsets[at]) + 1
        before = self.data[start : self.offsets[at]]
        return len(before) - len(before.lstrip())

    def __getitem__(self, at: int) -> str:
        return self.distinct[self.ids[at]] if 0 <= at < len(self.ids) else ""


def cut(text: str) -> Words:
    """Cut at white space and control characters."""
    plain = text if text.isascii() else _WIDE_SPACE.sub(" ", text)
    data = b"".join((b"\n", plain.encode(errors="replace"), b" " * _SHORT))
    codes = np.frombuffer(data, np.uint8)
    solid = codes > ord(" ")
    edges = np.flatnonzero(solid[1:] != solid[:-1])
    starts, sizes = edges[::2] + 1, edges[1::2] - edges[::2]
    distinct, ids = _numbered(data, starts, sizes)
    opens_line = np.ones(len(starts) + 1, bool)
    opens_line[:-1] = codes[starts - 1] == ord("\n")
    # A break that is followed by more white space opens the line of the next word.
    indented = np.flatnonzero((codes[:-1] == ord("\n")) & ~solid[1:])
    opens_line[np.searchsorted(starts, indented)] = True
    return Words(data, distinct, ids, starts, opens_line)


def _numbered(data: bytes, starts: Ints, sizes: Ints) -> tuple[list[str], Ints]:
    windows = np.ndarray(len(data) - _SHORT + 1, "<u8", data, strides=(1,))
    keys = windows[starts] & _MASKS.take(sizes, mode="clip")
    long = np.flatnonzero(sizes > _SHORT)
    keys[long] = 0
    distinct_keys, ids = _factorise(keys)
    spelled = np.zeros((len(distinct_keys), _SHORT + 1), np.uint8)
    spelled[:, :-1] = distinct_keys.astype("<u8").view(np.uint8).reshape(-1, _SHORT)
    spelled[distinct_keys == 0, 0] = ord("_")  # holds the place of the long words' key
    distinct = np.maximum(spelled, ord(" ")).tobytes().decode().split()
    spans = zip(starts[long].tolist(), (starts[long] + sizes[long]).tolist(), strict=True)
    seen: dict[bytes, int] = {}
    places = [seen.setdefault(data[start:end], len(seen)) for start, end in spans]
    ids[long] = len(distinct) + np.array(places, np.int64)
    distinct += b" ".join(seen).decode().split()
    return distinct, ids


def _factorise(keys: NDArray[np.uint64]) -> tuple[NDArray[np.uint64], Ints]:
    """The distinct keys, and each key's place among them. Hashing is faster than `np.unique`."""
    bits = max(len(keys).bit_length() - 2, 4)
    slots = ((keys * _MIXER) >> np.uint64(64 - bits)).view(np.int64)
    table, used = np.zeros(2**bits, np.uint64), np.zeros(2**bits, bool)
    table[slots], used[slots] = keys, True
    distinct, ids = table[used], (np.cumsum(used) - 1)[slots]
    collided = np.flatnonzero(table[slots] != keys)
    more, places = np.unique(keys[collided], return_inverse=True)
    ids[collided] = len(distinct) + places
    return np.concatenate((distinct, more)), ids
