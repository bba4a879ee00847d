"""The quadratic, SOS, indicator and general constraints of an LP file, written out afresh."""

import math
import re
from collections.abc import Iterator

from pareto.problems.readers.draft import OF_A_LIST, OF_A_PAIR, Rewritten, alias
from pareto.problems.readers.lp.lexicon import DIGITS, INFINITY, is_name, is_number
from pareto.problems.readers.lp.names import pieces, rejoined
from pareto.problems.readers.lp.sections import Section
from pareto.problems.readers.lp.source import Source

Product = tuple[int, int, float]

_SET = re.compile(r"(?:[^\s:]+\s*:\s*)?[Ss]([12])\s*::\s*")
_MEMBER = re.compile(rf"(\S+?)\s*:\s*([+-]?{DIGITS})(?:\s+|$)")
_PUNCTUATION = re.compile(r"(\[[^\]\s]*\])|([(),=:])")


class Beyond:
    def __init__(self, source: Source) -> None:
        self._source, self._draft = source, source.draft
        self._result = Rewritten(".lp")
        self.rows: list[str] = []
        self._sets: list[str] = []
        self._general: list[str] = []

    def rewritten(self) -> Rewritten | None:
        if not (self.rows or self._sets or self._general):
            return None
        every = (f" + 0 {alias(column)}" for column in range(len(self._draft.columns)))
        lines = ["Minimize", *every, "Subject To", *self.rows]
        lines += ["SOS", *self._sets] if self._sets else []
        lines += ["General Constraints", *self._general] if self._general else []
        self._result.text = "\n".join([*lines, "End", ""])
        return self._result

    def add_row(
        self,
        name: str,
        condition: tuple[int, int] | None,
        terms: list[tuple[int, float]],
        products: list[Product],
        lower: float,
        upper: float,
    ) -> None:
        use = self._result.variable
        words = [f"{use(condition[0])} = {condition[1]} ->"] if condition else []
        words += [f"{_signed(value)} {use(column)}" for column, value in terms]
        if products:
            words.append("+ [" if terms else "[")
            for one, other, value in products:
                second = "^ 2" if one == other else f"* {use(other)}"
                words.append(f"{_signed(value)} {use(one)} {second}")
            words.append("]")
        sides = [("=", lower)] if lower == upper else [(">=", lower), ("<=", upper)]
        for sense, side in [each for each in sides if math.isfinite(each[1])] or sides[-1:]:
            self.rows.append(
                f" {self._result.constraint(name)}: {' '.join(words)} {sense} {side!r}"
            )

    def read_sets(self, section: Section) -> None:
        words, at = self._source.words, 0
        start = int(words.offsets[section.start])
        text = words.data[start : words.offsets[section.stop]].decode()
        while at < len(text):
            if match := _SET.match(text, at):
                self._sets.append(f" s{len(self._sets)}: S{match[1]} ::")
            elif self._sets and (match := _MEMBER.match(text, at)) and self._may_name(match[1]):
                self._sets.append(f"  {self._variable(match[1])}:{match[2]}")
            else:
                raise self._draft.error(
                    words.line(start) + text.count("\n", 0, at),
                    "expected `name: S1 ::`, `name: S2 ::` or `variable:weight`, "
                    f"found {text[at : at + 40].splitlines()[0]!r}.",
                )
            at = match.end()

    def read_general(self, section: Section) -> None:
        """Each is `name: ( options ) result = FUNCTION ( arguments )`. Gurobi checks the rest."""
        found = list(self._tokens(section))
        tokens = [token for _, token in found] + ["", "", ")"]
        function, depth, groups, name = "", 0, 0, ""
        options: list[str] = []
        at = 0
        while at < len(found):
            token, after = tokens[at], tokens[at + 1]
            if token == "(" and tokens[at + 2] == "=" and not depth:
                stop = tokens.index(")", at)
                options = [" ".join(tokens[at : stop + 1]).replace(" = ", "=")]
                at = stop
            elif not depth and after == ":" and token != ")":
                name, at = token, at + 1
            elif not depth and after == "=" and self._may_name(token):
                function, groups, at = tokens[at + 2].upper(), 0, at + 2
                self._check_function(tokens[at], found[at - 1][0])
                label = self._result.constraint(name) + ":"
                self._general.append(
                    " ".join(["", label, *options, self._variable(token), "=", tokens[at]])
                )
                name, options = "", []
            elif function and (depth or token in ("(", ":")):
                depth += (token == "(") - (token == ")")
                groups += token == "("
                if function == "NL":
                    is_variable = tokens[at - 2].upper() == "VARIABLE" and tokens[at - 3] == "("
                else:
                    is_variable = not (function == "NORM" and groups == 1) and (
                        token in self._draft.columns
                        or (self._may_name(token) and token.lower() not in INFINITY)
                    )
                self._general[-1] += f" {self._variable(token) if is_variable else token}"
            else:
                raise self._source.error(
                    found[at][0],
                    f"expected a general constraint such as `y = MAX ( a , b )`, found {token!r}.",
                )
            at += 1

    def _check_function(self, name: str, at: int) -> None:
        base = name.upper().removeprefix("LOG_")
        if name.upper() not in (*OF_A_LIST, *OF_A_PAIR, "NL") and not is_number(base):
            cause = f"expected a function such as MAX, ABS or PWL, found {name[:40]!r}."
            raise self._source.error(at, cause)

    def _tokens(self, section: Section) -> Iterator[tuple[int, str]]:
        words, columns = self._source.words, self._draft.columns
        for at in range(section.start, section.stop):
            word = words[at]
            if word.endswith(":") and len(word) > 1 and words.opens_line[at]:
                parts = [word[:-1], ":"]
            elif word in columns or (
                self._source.by_gurobi
                and words[at - 1] in "(,"
                and words[at + 1] in "),"
                and "=" not in word
            ):
                parts = [word]
            else:
                spaced = _PUNCTUATION.sub(lambda match: match[1] or f" {match[2]} ", word)
                parts = [
                    piece
                    for part in spaced.split()
                    for piece in ([part] if is_number(part.lstrip("-")) else pieces(part))
                ]
                parts = rejoined(parts, columns)
                if word[0] in "+-" and word[1:].lower() in INFINITY:
                    parts = [word]
            yield from ((at, part) for part in parts)

    def _may_name(self, word: str) -> bool:
        return word in self._draft.columns or not (
            is_number(word) or word in "(),:=+-^*" or (word[0] in "+-" and is_name(word[1:]))
        )

    def _variable(self, name: str) -> str:
        return self._result.variable(self._draft.column(name))


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {abs(value)!r}"
