"""The text of an LP file without its comments, and what it tells of the program that wrote it."""

import re

from pareto.errors import InputError
from pareto.problems.readers.draft import Draft
from pareto.problems.readers.lp.lexicon import Lexicon
from pareto.problems.readers.lp.words import cut

RENAME = "Rename the variable, or write the model as an MPS file."

_COMMENT = re.compile(r"\\.*")
_OPENING = re.compile(r"(?:\s*\\.*)*")
_INNER_BACKSLASH = re.compile(r"\\(?<=[^\s\\]\\)(?=[^\s\\])")


class Source:
    def __init__(self, text: str, draft: Draft) -> None:
        self.draft = draft
        opening = match.group() if (match := _OPENING.match(text)) else ""
        # These programs put spaces between all terms, and write nearly any name as it is.
        self.by_gurobi = "\\ LP format - for model browsing" in opening
        self.by_pulp = bool(re.match(r"\s*\\\* .* \*\\", opening))  # Pyomo opens in the same way
        self.by_cbc = "\\Problem name:" in opening or "\nOBJROW:" in text[:1000]  # python-mip
        if self.by_gurobi or self.by_pulp:
            self._refuse_backslashes(text)
        self.words = cut(_COMMENT.sub("", text) if "\\" in text else text)
        self.lexicon = Lexicon(self.words.distinct)

    def line(self, at: int) -> int:
        """Of the word at this place."""
        return self.words.line(int(self.words.offsets[at]))

    def error(self, at: int, cause: str) -> InputError:
        return self.draft.error(self.line(at), cause)

    def _refuse_backslashes(self, text: str) -> None:
        for match in _INNER_BACKSLASH.finditer(text):
            before = text[text.rfind("\n", 0, match.start()) + 1 : match.start()]
            if "\\" not in before and not re.search(r"[<>=]\s*\S+$", before):
                name = before.split()[-1] + text[match.start() : match.start() + 40].split()[0]
                raise self.draft.error(
                    text.count("\n", 0, match.start()) + 1,
                    f"the backslash in {name!r} starts a comment. If it is meant to, put a space "
                    "before it. Otherwise change the name, or write the model as an MPS file.",
                )
