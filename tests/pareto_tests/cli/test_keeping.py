"""What has been solved is stored or printed, whatever fails afterwards."""

import itertools
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import SAMPLES

import pareto
from pareto.errors import NoAnswerError

STUDY = 'input = "depots"\n[grid]\ntowns = [3, 4, 5]\n'


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.fixture
def study(studies_in_process):
    Path("s.toml").write_text(STUDY)
    return studies_in_process


def fill_disk(monkeypatch, saves):
    write, count = Path.write_bytes, itertools.count()

    def filling(path, data):
        if path.suffix == ".nc" and next(count) < saves:
            raise OSError(28, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", filling)


@pytest.mark.parametrize(("failures", "code"), [(1, 0), (99, 2)])
def test_a_study_outlives_failed_saves(run, study, monkeypatch, failures, code):
    fill_disk(monkeypatch, failures)
    result = run("study", "s.toml", "-o", "s.nc")
    assert result.exit_code == code and "3 scenarios: 3 complete" in result.stdout
    assert "goes on" in result.stderr and ("Stored" in result.stderr) == (not code)
    assert len(list(Path().iterdir())) == 1 + (not code)


def test_a_study_that_loses_its_scheduler_prints_what_it_has(run, study, monkeypatch):
    def lost(*given):
        yield next(study(*given))
        raise NoAnswerError("The scheduler is gone.")

    monkeypatch.setattr("pareto.studies.running._solved", lost)
    result = run("study", "s.toml")
    assert result.exit_code == 1 and "2 pending, 1 complete" in result.stdout


def test_a_sweep_prints_a_front_that_netcdf_refuses(run, monkeypatch):
    monkeypatch.setattr("h5netcdf.File.create_variable", failing(MemoryError()))
    result = run("sweep", "power", "-o", "f.nc")
    assert "complete front" in result.stdout and "f.nc: cannot be written (out of" in result.stderr


@pytest.mark.parametrize("error", [MemoryError(), KeyError("x"), KeyboardInterrupt()])
def test_a_report_that_fails_says_where_its_front_is(run, no_evolution, monkeypatch, error):
    Path("r.front.nc").write_text("the user's own")
    monkeypatch.setattr("pareto.reports.page.vega_library", failing(error))
    result = run("report", "power", "-o", "r.html")
    assert result.exit_code == 1 and "stored in r.front1.nc" in result.stderr
    assert pareto.open_front("r.front1.nc").status == "complete"
    assert Path("r.front.nc").read_text() == "the user's own"


def test_a_report_keeps_a_study_too(run, study, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_text", failing(OSError(28, "No space left on device")))
        result = run("report", "s.toml", "-o", "r.html")
    assert result.exit_code == 2 and "stored in r.study.nc" in result.stderr
    assert run("report", "r.study.nc", "-o", "r.html").exit_code == 0


@pytest.mark.parametrize(("failures", "words"), [(1, "spare/r.front.nc"), (2, "complete front")])
def test_a_report_on_a_full_disk(run, no_evolution, monkeypatch, failures, words):
    Path("spare").mkdir()
    monkeypatch.setattr("tempfile.tempdir", "spare")
    fill_disk(monkeypatch, failures)
    result = run("report", "power", "--today", "1,x", "-o", "r.html")
    assert result.exit_code == 2 and words in result.output
    assert list(Path().iterdir()) == [Path("spare")]


def test_a_written_report_leaves_only_its_page(run, no_evolution):
    assert run("report", "power", "-o", "r.html").exit_code == 0
    assert list(Path().iterdir()) == [Path("r.html")]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
@pytest.mark.parametrize(("name", "code"), [("p.html", 0), ("p.png", 1)])
def test_a_plot_under_a_limit_on_address_space(tmp_path, name, code):
    plot = [sys.executable, "-m", "pareto", "plot", SAMPLES / "front_v1.nc", "-o", name]
    limited = ["sh", "-c", 'ulimit -v 6000000; exec "$@"', "sh", *plot]
    result = subprocess.run(limited, cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, len(result.stderr.splitlines())) == (code, 1)
    assert ("ulimit -v" in result.stderr) == bool(code) != bool(list(tmp_path.iterdir()))
