"""Two runs never write one output, and the lock leaves nothing behind."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from pareto.errors import InputError
from pareto.files.locking import holding

HOLDER = """import pathlib, pareto.files.locking
with pareto.files.locking.holding(pathlib.Path("f.nc")):
    print(flush=True)
    input()
"""


def test_it_holds_across_temporary_folders_until_a_kill(run, tmp_path_factory):
    environment = os.environ | {"TMPDIR": str(tmp_path_factory.mktemp("other"))}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLDER], env=environment, **pipes) as holder:
        holder.stdout.readline()
        for command in ("sweep power", "evolve power", "study yu-electric"):
            result = run(*command.split(), "-o", "f.nc")
            assert result.exit_code == 2 and "f.nc: another run" in result.stderr
        holder.kill()
    assert run("sweep", "power", "-o", "f.nc").exit_code == 0
    assert list(Path().iterdir()) == [Path("f.nc")]


def test_it_follows_links_and_spares_other_outputs(tmp_path):
    (link := tmp_path / "link.nc").symlink_to("f.nc")
    with holding(tmp_path / "f.nc"), holding(tmp_path / f"{'g' * 250}.nc"):
        for _ in range(2):  # a refused run must not remove the lock
            with pytest.raises(InputError, match="another run"), holding(link):
                pass
    assert list(tmp_path.iterdir()) == [link]
