"""Cutting an LP file into sections and tokens.

CPLEX lets terms touch, as in `3x-y<=4`. Gurobi separates them by spaces, and so allows names such
as `ship[New-York,2]` and `north-east`. Both are read.
"""

import re
from dataclasses import dataclass, field

from pareto.readers.draft import Draft

_HEADINGS = {
    "min": r"minimi[sz]e|minimum|min",
    "max": r"maximi[sz]e|maximum|max",
    "rows": r"subject\s+to:?|such\s+that|s\.t\.|st\.?|lazy\s+constraints",
    "cuts": r"user\s+cuts",
    "beyond": r"sos|pwlobj|general\s+constr(?:aints?|s)|gencons|g\.c\.",
    "scenario": r"scenario",
    "bounds": r"bounds?",
    "binary": r"binary|binaries|bin",
    "integer": r"generals?|gen|integers?",
    "semi": r"semi-continuous|semis?",
    "end": r"end",
}
_HEADING = re.compile(
    r"\s*(?:" + "|".join(f"(?P<{k}>{v})" for k, v in _HEADINGS.items()) + r")(?:\s+(?=\S)|\s*$)",
    re.IGNORECASE,
)
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_LETTER = r"[^\s\d+\-*^<>=:\[\]]"
_NAME = rf"{_LETTER}(?:\[[^\]\s]*\]|[^\s+\-*^<>=:\[])*"
_TOKEN = re.compile(rf"{_NUMBER}|<=|=<|>=|=>|->|{_NAME}|\S")
_SPACED_NAME = re.compile(rf"{_LETTER}[^\s+<>=:]*[^\s+\-<>=:]")
is_number = re.compile(_NUMBER, re.ASCII).fullmatch
is_name = re.compile(_LETTER).match


@dataclass
class Section:
    kind: str
    line: int
    text: list[tuple[int, list[str]]] = field(default_factory=list)  # line numbers and words
    tokens: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # of each token


def sections(text: str, draft: Draft) -> list[Section]:
    found: list[Section] = []
    number = 0
    for number, whole in enumerate(text.rstrip().split("\n"), 1):
        line = whole.partition("\\")[0]
        if (heading := _HEADING.match(line)) and _is_heading(heading, found):
            found.append(Section(str(heading.lastgroup), number))
            line = line[heading.end() :]
        if not (words := line.split()):
            continue
        if not found:
            raise draft.error(number, f"expected Minimize or Maximize, found {words[0][:40]!r}.")
        if found[-1].kind == "end":
            raise draft.error(number, f"{words[0][:40]!r} comes after End.")
        found[-1].text.append((number, words))
    if not found or found[-1].kind != "end":
        raise draft.error(number, "the file stops without End. Is it cut off?")
    _tokenise(found)
    return found


def _is_heading(match: re.Match[str], before: list[Section]) -> bool:
    """A keyword that starts a line may also be a variable, such as `bin` in `bin <= 3`."""
    rest = match.string[match.end() :]
    if not rest or not before:
        return True
    if match.lastgroup in ("min", "max") and rest.lower().startswith("multi-objective"):
        return True
    if rest[0] in ":<>=+-" or rest.lower().strip() == "free":
        return False
    return not match.string[0].isspace() or " " in match.group().strip()


def _tokenise(found: list[Section]) -> None:
    pieces = {word: [""] for section in found for _, words in section.text for word in words}
    for word in pieces:
        pieces[word] = _TOKEN.findall(word)
    listed = {
        word
        for section in found
        if section.kind in ("binary", "integer", "semi")
        for _, words in section.text
        for word in words
    }
    doubtful = {w for w, parts in pieces.items() if len(parts) > 1 and _SPACED_NAME.fullmatch(w)}
    plain = {part for word, parts in pieces.items() if word not in doubtful for part in parts}
    for word, parts in pieces.items():
        if word.endswith(":") and len(parts) > 2:
            pieces[word] = [word[:-1], ":"]
        elif word in doubtful and (word in listed or parts[0] not in plain):
            pieces[word] = [word]
    for section in found:
        for number, words in section.text:
            tokens = [token for word in words for token in pieces[word]]
            section.tokens += tokens
            section.lines += [number] * len(tokens)
