"""The reference pages that are made from the code: the command, and the Python interface."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click
from pydantic import BaseModel

import formulations
import pareto
from pareto.cli import main as command_line

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "reference"
_WIDTH = 100

_COMMAND_OPENING = """\
# The `pareto` command

This page lists every command with its options, as `pareto COMMAND --help` does. `pareto --version`
prints the version. The [guides](../README.md#how-to-guides) show the commands at work, and one of
them lists the [exit codes](../how-to/sweeping.md#exit-codes-and-errors).

`scripts/make-reference` writes this page from the code, so change the code and run that script."""

_PYTHON_OPENING = """\
# The Python interface

This page lists every public name of the packages `pareto` and `formulations`. Anything else in them
may change. For worked examples, see the [tutorial for models](../tutorials/analyst.md) and
[routing in Python](../how-to/routing.md#in-python).

`scripts/make-reference` writes this page from the code, so change the code and run that script."""

_SECTION = re.compile(r"^(Args|Returns|Raises):\n", re.MULTILINE)
_COLUMNS = {"Args": ("argument", "meaning"), "Raises": ("error", "when it is raised")}


def pages() -> dict[Path, str]:
    return {FOLDER / "command.md": command_page(), FOLDER / "python.md": python_page()}


def command_page() -> str:
    parts = [_COMMAND_OPENING]
    for name, command in command_line.commands.items():
        parts += _command(f"pareto {name}", command)
    return "\n\n".join(parts) + "\n"


def _command(name: str, command: click.Command) -> list[str]:
    context = click.Context(command, info_name=name)
    description, _, examples = inspect.cleandoc(command.help or "").partition("\b\nExample:\n")
    usage = " ".join([name, *command.collect_usage_pieces(context)])
    options = (each for each in command.params if isinstance(each, click.Option))
    records = filter(None, (option.get_help_record(context) for option in options))
    parts = [f"## `{name}`", _code("text", usage), description.strip()]
    parts.append(_table(("option", "meaning"), records))
    if examples:
        parts += ["For example:", _code("console", textwrap.dedent(examples))]
    return parts


def python_page() -> str:
    parts = [_PYTHON_OPENING]
    for package in (pareto, formulations):
        parts.append(f"## `{package.__name__}`")
        members = {name: getattr(package, name) for name in package.__all__}
        for name in sorted(members, key=lambda name: (inspect.isclass(members[name]), name)):
            member = members[name]
            parts.append(f"### `{package.__name__}.{name}`")
            parts.append(_code("text", (_class if inspect.isclass(member) else _function)(member)))
            parts += _docstring(member.__doc__ or "")
    return "\n\n".join(parts) + "\n"


def _function(function: Callable[..., Any]) -> str:
    """The signature as the source has it. Evaluated types would differ between library versions."""
    source = inspect.getsource(function)
    [definition] = ast.parse(source).body
    assert isinstance(definition, ast.FunctionDef)
    head = source.splitlines()[definition.lineno - 1 : definition.body[0].lineno - 1]
    return "\n".join(head).strip().removeprefix("def ").removesuffix(":")


def _class(kind: type) -> str:
    if not issubclass(kind, BaseModel):
        return f"class {kind.__name__}({', '.join(base.__name__ for base in kind.__bases__)})"
    fields = (name + "=..." * (not each.is_required()) for name, each in kind.model_fields.items())
    call = f"{kind.__name__}(*, {', '.join(fields)})"
    return textwrap.fill(call, _WIDTH, subsequent_indent="    ")


def _docstring(docstring: str) -> list[str]:
    opening, *sections = _SECTION.split(inspect.cleandoc(docstring))
    parts = [opening.strip()] if opening else []
    for title, indented in zip(sections[::2], sections[1::2], strict=True):
        body = textwrap.dedent(indented).strip()
        if title in _COLUMNS:
            entries = (entry.partition(": ") for entry in re.split(r"\n(?=\S)", body))
            parts.append(_table(_COLUMNS[title], ((name, text) for name, _, text in entries)))
        else:
            parts.append(f"**{title}:** {body}")
    return parts


def _code(language: str, text: str) -> str:
    return f"```{language}\n{text.strip()}\n```"


def _table(headings: tuple[str, str], rows: Iterable[tuple[str, str]]) -> str:
    def line(*cells: str) -> str:
        return "| " + " | ".join(" ".join(c.split()).replace("|", r"\|") for c in cells) + " |"

    body = (line(f"`{name}`", text) for name, text in rows)
    return "\n".join([line(*headings), "|---|---|", *body])


if __name__ == "__main__":
    for path, page in pages().items():
        path.write_text(page, encoding="utf-8")
        print(f"Wrote {path}.")
