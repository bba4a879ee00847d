"""`pareto evolve` as a command: its options, and what a stop keeps."""

import pytest
from helpers.stopping import press_ctrl_c

import pareto
from pareto.evolution.archive import Archive

# The first offer to the archive leaves a file, so that the test knows when to press Ctrl-C.
WATCHED = """
import pathlib, pareto.cli, pareto.evolution.archive as a
add = a.Archive.add
a.Archive.add = lambda *given: (add(*given), pathlib.Path("under_way").touch())[0]
pareto.cli.main()
"""


@pytest.mark.parametrize("seeds", [1, 2])
def test_ctrl_c_keeps_the_archive(seeds):
    arguments = f"evolve bakery --time-limit 500 --seeds {seeds} --workers 2 -o f.nc".split()
    code = press_ctrl_c("-c", WATCHED, *arguments)
    front = pareto.open_front("f.nc")
    assert (code, front.status, front.stopped) == (0, "heuristic", "interrupted")
    assert front.sizes["point"]


@pytest.fixture
def time_ends_with_the_first_plan(skip_time, monkeypatch):
    """A day passes whenever evolution offers a solution to its archive."""
    add = Archive.add

    def slowly(*given):
        is_added = add(*given)
        skip_time(86_400)
        return is_added

    monkeypatch.setattr(Archive, "add", slowly)


def test_the_time_limit_keeps_the_archive(run, time_ends_with_the_first_plan):
    result = run("evolve", "bakery", "--time-limit", 3600, "--generations", 10**6, "-o", "f.nc")
    assert result.exit_code == 0 and "a heuristic front" in result.stdout
    assert pareto.open_front("f.nc").stopped == "time limit"
    assert "The plan is valid" in run("check", "bakery", "f.nc", "--point", 0).stdout


def test_no_time_at_all(run):
    result = run("evolve", "bakery", "--time-limit", 0)
    assert result.exit_code == 1 and "no feasible solution was found" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--algorithm nsga3", "Did you mean 'nsga2'"),
        ("--without splt", "Did you mean 'split'"),
        ("--seeds 0", "--seeds must be"),
        ("--seed -1", "--seed must be"),
        ("--population 1", "--population must be"),
        ("-o front.csv", "must end in .nc"),
    ],
)
def test_bad_options(run, arguments, words):
    result = run("evolve", "bakery", *arguments.split())
    assert result.exit_code == 2 and words in result.stderr
