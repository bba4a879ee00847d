"""The README's and the manual's examples run."""

import re
import shlex
from pathlib import Path

import pytest
from helpers import ROOT

TOPICS = (
    "routing",
    "alternative-fuel",
    "electric",
    "bi-fuel",
    "soft-windows",
    "evolving",
    "comparing",
    "reports",
    "studies",
)
PAGES = ["README.md", *(f"docs/{topic}.md" for topic in TOPICS)]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.S | re.M)


@pytest.mark.parametrize("page", PAGES)
def test_commands_and_snippets(run, page, capsys):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    commands = [shlex.split(line, comments=True) for line in lines]
    results = [run(*words[1:]) for words in commands if words[0].endswith("pareto")]
    assert results and [result.stderr for result in results if result.exit_code] == []
    for snippet in blocks(page, "python"):
        exec(snippet, {})
        assert capsys.readouterr().out


def test_the_example_instance(run):
    Path("example.json").write_text(blocks("docs/instances.md", "json")[0])
    assert "the complete front" in run("sweep", "example.json", "--objectives", "cost,co2").stdout
