"""scripts/pareto says why it cannot set itself up, and repairs a set-up that did not finish."""

import os
import shutil
import subprocess
import sys

import pytest
from helpers import ROOT

# It notes its arguments and its index, and installs a command that only says hello.
FAKE_UV = """#!/usr/bin/env bash
echo "$* index=${UV_INDEX_URL:-}" >>asked
if [ -e offline ]; then echo "error: no index answers" >&2; exit 1; fi
if [ -e interrupt ]; then kill -INT 0; fi
for name in pareto pytest; do
    printf '#!/bin/sh\\necho hello\\n' >.venv/bin/$name
    chmod +x .venv/bin/$name
done
"""
TOOLS = "bash dirname readlink cat cksum rm sed tail awk paste chmod"


@pytest.fixture
def script(tmp_path):
    """Runs a script of a checkout that holds nothing else, with no index in reach."""
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    for name in ("pyproject.toml", "requirements.lock", "requirements-test.lock"):
        shutil.copy(ROOT / name, tmp_path)
    (tools := tmp_path / "tools").mkdir()
    for name in TOOLS.split():
        (tools / name).symlink_to(shutil.which(name))
    (tools / "uv").write_text(FAKE_UV)
    (tools / "uv").chmod(0o755)

    def run(name="pareto", **variables):
        env = {"PATH": str(tools), "PYTHON": sys.executable, "PIP_CONFIG_FILE": os.devnull}
        return subprocess.run(
            [tmp_path / "scripts" / name, "-q"],
            cwd=tmp_path,
            env=env | variables,
            capture_output=True,
            text=True,
            start_new_session=True,
        )

    return run


def test_without_python_it_says_which_it_needs(script):
    result = script(PYTHON="")
    assert result.returncode == 2 and "needs Python 3.11" in result.stderr


@pytest.mark.parametrize(
    ("mishap", "words"), [("offline", "the package index"), ("interrupt", "interrupted")]
)
def test_the_next_run_repairs_a_set_up_that_failed(script, tmp_path, mishap, words):
    (tmp_path / mishap).touch()
    failed = script()
    assert failed.returncode and words in failed.stderr and not failed.stdout
    (tmp_path / mishap).unlink()
    repaired = script()
    assert repaired.stdout == "hello\n" and "did not finish" in repaired.stderr


def test_it_installs_once_from_pips_index_and_the_test_tools_only_for_tests(script, tmp_path):
    first = script(PIP_INDEX_URL=tmp_path.as_uri())
    assert first.stdout == "hello\n" and len(first.stderr.splitlines()) == 1
    assert [bool(script(name).stderr) for name in ("pareto", "test", "pareto")] == [0, 1, 0]
    to_run, to_test = (tmp_path / "asked").read_text().splitlines()
    assert "requirements.lock" in to_run and f"index={tmp_path.as_uri()}" in to_run
    assert "requirements-test.lock" in to_test
