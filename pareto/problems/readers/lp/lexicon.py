"""What each distinct word of an LP file is, as far as its spelling tells."""

import math
import re

import numpy as np

# A COMPOUND word is either terms that touch, as in `3x-y<=4`, or a name such as `north-east`.
NAME, NUMBER, SIGNED, SIGN, SENSE, LABEL, ENDLESS, SYMBOL, COMPOUND, END = range(10)
SENSES = {"<": -1.0, "<=": -1.0, "=<": -1.0, ">": 1.0, ">=": 1.0, "=>": 1.0, "=": 0.0}
INFINITY = ("inf", "infinity")

DIGITS = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
LETTER = r"(?!\.[0-9])[^\s0-9+\-*^<>=:\[\]]"
_NAME = rf"{LETTER}(?:\[[^\]\s]*\]|\([^()\s]*\)|[^\s+\-*^<>=:\[])*"
PIECE = re.compile(rf"{DIGITS}|<=|=<|>=|=>|->|{_NAME}|\S")
is_number = re.compile(rf"[+-]?{DIGITS}").fullmatch
is_name = re.compile(_NAME).fullmatch

_DIGIT, _NUMERIC, _OPERATOR, _COLON, _OTHER = 1, 2, 4, 8, 16
_TRAITS = np.full(256, _OTHER, np.uint8)
for _characters, _traits in (
    (b"0123456789.", _DIGIT),
    (b"eE", _NUMERIC),
    (b"+-", _NUMERIC | _OPERATOR),
    (b"*^<>=[]", _OPERATOR | _OTHER),
    (b":", _COLON | _OTHER),
    (b" ", 0),
):
    _TRAITS[list(_characters)] = _traits


def classify(word: str) -> tuple[int, float]:
    """The kind, and the value of a number, a sign or a sense."""
    if is_number(word):
        return SIGNED if word[0] in "+-" else NUMBER, float(word)
    opens_group = word[0] == "(" and ")" not in word
    if is_name(word) and word.count("]") <= word.count("[") and not opens_group:
        return NAME, math.inf if word.lower() in INFINITY else 1.0
    if word in SENSES:
        return SENSE, SENSES[word]
    if word in ("+", "-"):
        return SIGN, float(word + "1")
    if word[0] in "+-" and word[1:].lower() in INFINITY:
        return ENDLESS, float(word)
    if len(word) == 1 or word == "->":
        return SYMBOL, 1.0
    return LABEL if word.endswith(":") else COMPOUND, 1.0


class Lexicon:
    """Words with their kinds and values: `classify`, in bulk where the spelling is plain."""

    def __init__(self, words: list[str]) -> None:
        self.words = words
        spelled = np.frombuffer(" ".join([*words, ""]).encode(), np.uint8)
        ends = np.flatnonzero(spelled == ord(" "))
        starts = np.concatenate(([0], ends + 1))[:-1]
        self.initials, self.sizes = spelled[starts], ends - starts
        traits = np.bitwise_or.reduceat(_TRAITS[spelled], starts)
        lettered = _TRAITS[self.initials] & (_DIGIT | _OPERATOR | _COLON) == 0
        lettered &= self.initials != ord("(")
        self.kinds = np.full(len(words), END, np.uint8)
        self.values = np.ones(len(words))
        may_be_inf = (self.initials | 32 == ord("i")) & np.isin(self.sizes, (3, 8))
        self.kinds[lettered & ~may_be_inf & (traits & (_OPERATOR | _COLON) == 0)] = NAME
        self.kinds[(spelled[ends - 1] == ord(":")) & (self.sizes > 1)] = LABEL
        numeric = np.flatnonzero(~lettered & (traits & _OTHER == 0) & (traits & _DIGIT > 0))
        try:
            self.values[numeric] = [float(words[each]) for each in numeric.tolist()]
            signed = _TRAITS[self.initials[numeric]] != _DIGIT
            self.kinds[numeric] = np.where(signed, SIGNED, NUMBER)
        except ValueError:
            pass  # one of them is a word such as `1-2`, so each is classified below
        rest = np.flatnonzero(self.kinds == END)
        found = np.array([classify(words[each]) for each in rest.tolist()]).reshape(-1, 2)
        self.kinds[rest], self.values[rest] = found.T

    def extend(self, entries: list[tuple[str, int, float]]) -> None:
        self.words += [word for word, _, _ in entries]
        self.kinds = np.append(self.kinds, np.array([kind for _, kind, _ in entries], np.uint8))
        self.values = np.append(self.values, [value for _, _, value in entries])
