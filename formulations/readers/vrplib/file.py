"""The layout of a VRPLIB file: `KEY : value` lines, and sections of numbered rows."""

import re
from collections.abc import Collection
from pathlib import Path

from formulations.readers.benchmark import Line, is_number, lines_of
from pareto.errors import InputError

_COMMENT = re.compile(r"#.*")


class File:
    def __init__(self, path: Path, text: str, known: Collection[str]) -> None:
        self.path = path
        self.keys: dict[str, Line] = {}  # with the value as the line's words
        self.rows: dict[str, list[Line]] = {}
        key = ""
        for line in lines_of(path, _COMMENT.sub("", text).replace(":", " ")):
            if key.endswith("_SECTION") and is_number(line.words[0]):
                self.rows[key].append(line)
            elif (key := line.words[0].upper()) == "EOF":
                break
            elif key not in known:
                raise line.error(f"{line.words[0][:40]!r} is not supported here.")
            elif key in self.keys and key != "COMMENT":
                raise line.error(f"{key} is given twice.")
            else:
                self.keys[key], self.rows[key] = line._replace(words=line.words[1:]), []
                if key.endswith("_SECTION") and line.words[1:] and is_number(line.words[1]):
                    self.rows[key].append(self.keys[key])  # its first row shares the heading's line

    def __contains__(self, key: str) -> bool:
        return key in self.keys

    def __getitem__(self, key: str) -> Line:
        self.require(key)
        return self.keys[key]

    def require(self, key: str) -> None:
        if key not in self:
            raise InputError(f"{self.path}: {key} is missing. Is the file cut off?")

    def one_of(self, *rivals: str) -> str | None:
        """Of keys that say the same thing, the one that the file has."""
        given = [key for key in rivals if key in self]
        if len(given) > 1:
            raise self[given[1]].error(f"{given[1]} says what {given[0]} does. Keep one of them.")
        return given[0] if given else None

    def word(self, key: str, default: str = "") -> str:
        return default if default and key not in self else "".join(self[key].words[:1]).upper()

    def number(self, key: str) -> float:
        return self[key].numbers(1, key)[0]

    def numbered(self, section: str, size: int, width: int | None, what: str) -> list[Line]:
        """A section's rows in the order of the nodes or vehicles, without their own numbers."""
        count = None if width is None else width + 1
        rows = [(row.numbers(count, f"a row of {section}")[0], row) for row in self.rows[section]]
        rows.sort()
        if [number for number, _ in rows] != list(range(1, size + 1)):
            raise self[section].error(
                f"{section} has {len(rows)} rows, "
                f"but must list each of the {what} 1 to {size} once."
            )
        return [row._replace(words=row.words[1:]) for _, row in rows]
