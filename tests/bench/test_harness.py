"""The race, on a clock that the test moves; and the command."""

import json
import sys

import pytest

import tmm
from tmm._cli.main import main
from tmm.benchmarks._timing import page, process, race, runner, tables
from tmm.benchmarks._timing.workload import Problem, Side, Target
from tmm.benchmarks._timing.workloads import WORKLOADS


@pytest.fixture
def job(monkeypatch):
    """Makes runs that take so many seconds and return an error; `job.log` has their order."""
    now = [0.0]
    monkeypatch.setattr(race, "perf_counter", lambda: now[0])

    def make(name, seconds, error=0.0):
        def run():
            now[0] += seconds
            make.log.append(name)
            return error

        return run

    make.log = []
    return make


def test_sides_alternate_and_keep_their_fastest_setting(job):
    theirs = {"slow": job("slow", 8), "broken": lambda: 1 / 0, "fast": job("fast", 4, 1e-3)}
    sides = [Side("tmm", {"": job("tmm", 2)}, float), Side("peer", theirs, float, tidy=job("tidy", 100))]
    ours, peer, cold = race.race(Problem([*sides, Side("cold", {"": job("cold", 16)}, float, once=True)]))
    assert [name for name in job.log if name != "tidy"] == ["tmm", "slow", "fast", "cold", *["tmm", "fast"] * 3]
    assert (ours.seconds, peer.seconds, cold.seconds) == (2, 4, 16)
    assert (peer.setting, peer.error, peer.problem) == ("fast", 1e-3, None)
    assert peer.tried == {"slow": 8, "broken": None, "fast": 4}


def test_a_mesh_must_reach_its_tolerance_before_speed_counts(job):
    meshes = {"coarse": job("", 2, 1e-5), "enough": job("", 4, 9e-7), "fine": job("", 8, 1e-8)}
    assert race.race(Problem([Side("peer", meshes, float, tolerance=1e-6)]))[0].setting == "enough"


def test_missing_and_failing_peers_get_no_time(job, monkeypatch):
    monkeypatch.setitem(sys.modules, "pycba", None)
    sides = [Side("PyCBA", {"": job("ran", 1)}, float, peer="PyCBA"), Side("nan", {"": job("", 1, "nan")}, float)]
    missing, failed = race.race(Problem(sides))
    assert (missing.status, missing.seconds, failed.status, failed.seconds) == ("missing", None, "failed", None)
    assert "pip install pycba" in missing.problem
    assert "ran" not in job.log


@pytest.mark.parametrize(
    ("measure", "bound", "met"),
    [("faster", 0.2, True), ("faster", 2, False), ("slower", 5, True), ("slower", 2, False), ("seconds", 2, False),
     ("error", 1e-12, True), ("process_mb", 500, None)],
)  # fmt: skip
def test_targets(measure, bound, met):
    side = {"ratio": 0.25, "seconds": 3.0, "error": 1e-15, "process_mb": None}
    assert runner.judged(Target("peer", measure, bound), side)["met"] is met


def test_sizes():
    assert [workload.name for workload, _ in runner.plan([], None)] == list(WORKLOADS)
    assert [size for _, size in runner.plan(["frame"], [9, 3, 9])] == [3, 9]
    assert all(workload.size in workload.sizes for workload, _ in runner.plan([], []))


def test_a_crash_of_the_process_is_reported(monkeypatch):
    python = process.python
    monkeypatch.setattr(process, "python", lambda *_: python("-S", "-c", "raise SystemExit('out of memory')"))
    row = runner.measure(WORKLOADS["small"], 12)
    assert runner.failed(row)
    assert "out of memory" in row["notes"][0]


def test_the_command_without_the_peers(tmp_path, monkeypatch, capfd):
    """The command's processes inherit the path, on which a noisy package stands in front of any real OpenSees."""
    (tmp_path / "openseespy.py").write_text("import os\nos.write(1, b'chatter')\nraise ModuleNotFoundError\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert main(["bench", "polygon", "--sizes", "40", "--json", "-o", "out.json", "-o", "out.svg"]) == 0
    report = json.loads(capfd.readouterr().out)
    assert report == json.loads((tmp_path / "out.json").read_text())
    assert "SciPy banded" in (tmp_path / "out.svg").read_text()
    (row,) = report["workloads"]
    ours, opensees, baseline = row["sides"]
    assert (row["size"], opensees["status"], opensees["seconds"]) == (40, "missing", None)
    assert ours["error"] < 1e-13
    assert baseline["ratio"] == baseline["seconds"] / ours["seconds"]
    assert sys.platform == "win32" or 0 <= ours["added_mb"] < ours["process_mb"]
    assert "OpenSees is not installed" in tables.text(report)

    row["size"] = WORKLOADS["polygon"].size
    baseline |= {"ratio": 0.25, "targets": [{"measure": "faster", "bound": 50, "met": False}]}
    (tmp_path / "images").mkdir()
    (tmp_path / "page.md").write_text(f"before\n{page.BEGIN}\nstale\n{page.END}\nafter")
    page.refresh(tmp_path / "page.md", report)
    text = (tmp_path / "page.md").read_text()
    assert all(part in text for part in ("before", "4x slower", "after"))
    assert "50x" not in text and "target" not in text
    assert "stale" not in text
    assert (tmp_path / "images" / "page.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("polygn", "did you mean 'polygon'"),
        ("polygon --sizes 0", "the number of members is 0; give a whole number from 4"),
        ("--sizes 10", "name one"),
        ("small -o out.txt", "ends in one of"),
        ("small -o nowhere/out.json", "cannot write"),
        ("absent.toml", "absent.toml"),
        ("held.json --sizes 5", "a model file has one size"),
        ("held.json -o held.json", "it is the model file"),
        ("loose.json", "mechanism"),
    ],
)
def test_bad_input_is_refused(words, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    model = tmm.Model("plane")
    model.section("s", E=1, A=1, I=1)
    model.chain("m", [[0, 0], [1, 0]], "s")
    model.support("m.0", "pinned")
    model.load(node="m.1", fy=1)
    model.write("loose.json")
    model.support("m.1", "roller")
    model.write("held.json")
    assert main(["bench", *words.split()]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert message in err
