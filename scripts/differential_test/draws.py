"""Random numbers of the kind that people type: a few digits at some power of ten."""

import math
import random
from collections.abc import Iterable
from fractions import Fraction

from .model import Number, Terms


def ten_to(exponent: int) -> Fraction:
    return Fraction(10) ** exponent


def rounded(number: Number, digits: int) -> Fraction:
    """To so many significant digits."""
    if not number:
        return Fraction()
    unit = ten_to(math.floor(math.log10(abs(number))) + 1 - digits)
    return round(number / unit) * unit


class Draws(random.Random):
    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def power(self, low: int, high: int) -> Fraction:
        return ten_to(self.randint(low, high))

    def between(self, low: float | Number, high: float | Number, digits: int = 3) -> Fraction:
        return rounded(Fraction(self.uniform(float(low), float(high))), digits)

    def amount(self, low: int, high: int) -> Fraction:
        """One to four digits, with the first at a power of ten from `low` to `high`."""
        return self.between(1, 9.4, self.randint(1, 4)) * self.power(low, high)

    def sign(self, negative: float = 0.5) -> int:
        return -1 if self.chance(negative) else 1

    def terms(self, names: Iterable[str], low: int, high: int, negative: float = 0) -> Terms:
        return {name: self.sign(negative) * self.amount(low, high) for name in names}

    def whole_terms(self, names: Iterable[str], most: int, negative: float = 0) -> Terms:
        return {name: Fraction(self.sign(negative) * self.randint(1, most)) for name in names}

    def some(self, names: list[str], least: int = 2) -> list[str]:
        chosen = self.sample(names, self.randint(min(least, len(names)), len(names)))
        return [name for name in names if name in chosen]
