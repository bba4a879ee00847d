"""The docs' examples run in the order written, their links hold, and their reference is current."""

import re
import runpy
import shlex
from functools import cache
from pathlib import Path

import pytest
from helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```", re.S | re.M)


def name_of(page):
    return str(page.relative_to(ROOT))


def blocks(page):
    return BLOCK.findall(page.read_text())


def prose(page):
    return BLOCK.sub("", page.read_text())


def commands(block):
    """The arguments of each line that calls pareto."""
    lines = (shlex.split(line, comments=True) for line in block.splitlines())
    return [words[1:] for words in lines if words and words[0].endswith("pareto")]


def has_examples(page):
    return any(
        kind == "python" or (kind == "sh" and commands(text)) for kind, _, text in blocks(page)
    )


@cache
def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each local link, with the file and the anchor that it names."""
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield link, (page.parent / path).resolve() if path else page, anchor


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=name_of)
def test_commands_and_snippets(run, studies_in_process, page, capsys):
    for language, file, block in blocks(page):
        if file:
            Path(file).write_text(block)
        elif language == "python":
            exec(block, {})
            assert capsys.readouterr().out
        elif language == "sh":
            for arguments in commands(block):
                result = run(*arguments)
                assert result.exit_code == 0, f"{shlex.join(arguments)}: {result.stderr}"


def test_links_lead_to_a_file_and_a_heading():
    broken = [
        f"{name_of(page)}: {link}"
        for page in PAGES
        for link, target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    listed = {target for _, target, _ in links(index)} | {index, ROOT / "README.md"}
    assert [name_of(page) for page in PAGES if page not in listed] == []


def test_the_files_that_pages_name_exist():
    """A path may start at the root, or inside either package."""
    roots = (ROOT, ROOT / "pareto", ROOT / "formulations")
    missing = [
        f"{name_of(page)}: {path}"
        for page in PAGES
        for path in re.findall(r"`(\w+/[\w/.-]*)`", prose(page))
        if any((root / path.partition("/")[0]).is_dir() for root in roots)
        and not any((root / path).exists() for root in roots)
    ]
    assert missing == []


def test_the_reference_is_up_to_date():
    pages = runpy.run_path(str(ROOT / "scripts/reference_pages.py"))["pages"]()
    for path, page in pages.items():
        assert path.read_text() == page, "Run scripts/make-reference."
