"""The quadratic, SOS, indicator and general constraints of an MPS file, written out afresh."""

from collections.abc import Callable

from pareto.errors import InputError
from pareto.problems.readers.draft import OF_A_LIST, OF_A_PAIR, Draft, Rewritten, alias
from pareto.problems.readers.lp.lexicon import is_number


class Beyond:
    def __init__(
        self, draft: Draft, error: Callable[[str], InputError], number: Callable[[str], float]
    ) -> None:
        self._draft, self._error, self._number = draft, error, number
        self._result = Rewritten(".mps")
        self.rows: dict[str, str] = {}  # those that are no linear rows, with their aliases
        self._lines: dict[str, list[str]] = {
            section: [] for section in ("SOS", "QCMATRIX", "INDICATORS", "GENCONS")
        }
        self._members = self._indent = self._taken = 0
        self._function = ""

    def rewritten(self, rows: dict[str, tuple[str, float, dict[int, float]]]) -> Rewritten | None:
        """`rows` gives the kind, the side and the linear terms of each of our `rows`."""
        if not any(self._lines.values()):
            return None
        entries = [[f" {alias(column)} none 0"] for column in range(len(self._draft.columns))]
        for name, (_, _, terms) in rows.items():
            for column, value in terms.items():
                use = self._result.variable(column)
                entries[column].append(f" {use} {self.rows[name]} {value!r}")
        lines = ["NAME", "ROWS", " N none"]
        lines += [f" {kind} {self.rows[name]}" for name, (kind, _, _) in rows.items()]
        lines += ["COLUMNS", *(line for each in entries for line in each), "RHS"]
        lines += [f" side {self.rows[name]} {side!r}" for name, (_, side, _) in rows.items()]
        for section, body in self._lines.items():
            lines += [section, *body] if body and section != "QCMATRIX" else body
        self._result.text = "\n".join([*lines, "ENDATA", ""])
        return self._result

    def _variable(self, name: str) -> str:
        if name not in self._draft.columns:
            raise self._error(f"the column {name[:40]!r} is not listed under COLUMNS.")
        return self._result.variable(self._draft.columns[name])

    def _row(self, name: str) -> str:
        if name in self.rows:
            raise self._error(f"the row {name[:40]!r} is already quadratic or an indicator's.")
        self.rows[name] = self._result.constraint(name)
        return self.rows[name]

    def open_matrix(self, row: str) -> None:
        self._lines["QCMATRIX"].append(f"QCMATRIX {self._row(row)}")

    def product(self, fields: list[str]) -> None:
        one, other = map(self._variable, fields[:2])
        self._lines["QCMATRIX"].append(f" {one} {other} {self._number(fields[2])!r}")

    def indicator(self, fields: list[str]) -> None:
        if fields[0].upper() != "IF" or (value := self._number(fields[3])) not in (0, 1):
            raise self._error(f"expected IF, a row, a column and 0 or 1, found {fields[-1]!r}.")
        row, column = self._row(fields[1]), self._variable(fields[2])
        self._lines["INDICATORS"].append(f" IF {row} {column} {value:.0f}")

    def member(self, fields: list[str]) -> None:
        lines, columns = self._lines["SOS"], self._draft.columns
        is_weighted = len(fields) == 2 and fields[0] in columns and is_number(fields[1])
        if fields[0].upper() in ("S1", "S2") and not (lines and is_weighted):
            lines.append(f" {fields[0].upper()} s{len(lines)}")
            self._members = 0
            return
        if not lines or len(fields) > 3:
            raise self._error(f"expected S1, S2 or a column and its weight, found {fields[0]!r}.")
        self._members += 1
        name, *weight = fields[-2:]  # the set's name may come first
        value = self._number(weight[0]) if weight else self._members
        lines.append(f"    {self._variable(name)} {value!r}")

    def general(self, fields: list[str], indent: int) -> None:
        lines, word, function = self._lines["GENCONS"], fields[0].upper(), self._function
        is_node = function == "NL" and len(fields) == 3 and is_number(fields[2])
        is_operand = is_node or all(field in self._draft.columns for field in fields)
        if word in (*OF_A_LIST, *OF_A_PAIR, "NL") and (
            not function or indent < self._indent or not is_operand
        ):
            kept = 2 if word == "NORM" else 1
            name = self._result.constraint(" ".join(fields[kept:]))
            lines.append(" " + " ".join([word, *fields[1:kept], name]))
            self._function, self._taken = word, 0
            return
        if not function:
            raise self._error(f"expected a kind of general constraint, found {fields[0][:40]!r}.")
        self._indent = indent
        if word == "OPTIONS" and len(fields) > 2:
            lines.append("    " + " ".join(fields))
            return
        if self._taken and function in ("MAX", "MIN") and is_number(fields[0]):
            if fields[0] in self._draft.columns:
                raise self._error(f"{fields[0]!r} is both a number and a column. Rename it.")
        elif not self._taken or function in OF_A_LIST:
            fields = [self._variable(field) for field in fields]
        elif word == "VARIABLE" and fields[1:]:
            fields[1] = self._variable(fields[1])
        self._taken += 1
        lines.append("    " + " ".join(fields))
