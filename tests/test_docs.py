"""The README's and the manual's examples run, in the order written."""

import re
import shlex
from pathlib import Path

import pytest
from helpers import ROOT

TOPICS = "routing alternative-fuel electric bi-fuel soft-windows evolving comparing reports studies"
PAGES = [
    "README.md",
    *(f"docs/how-to/{topic}.md" for topic in f"{TOPICS} long-runs".split()),
    *(f"docs/tutorials/{topic}.md" for topic in ("planner", "analyst")),
]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / page).read_text(), re.S | re.M)


@pytest.mark.parametrize("page", PAGES)
def test_commands_and_snippets(run, page, capsys):
    results = []
    for language, block in blocks(page):
        if language == "python":
            exec(block, {})
            assert capsys.readouterr().out
        commands = [
            shlex.split(line, comments=True) for line in block.splitlines() if language == "sh"
        ]
        results += [run(*words[1:]) for words in commands if words[0].endswith("pareto")]
    assert results and [result.stderr for result in results if result.exit_code] == []


def test_the_example_instance(run):
    Path("example.json").write_text(dict(blocks("docs/reference/instances.md")[::-1])["json"])
    assert "the complete front" in run("sweep", "example.json", "--objectives", "cost,co2").stdout


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
