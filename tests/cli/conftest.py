import json
from dataclasses import dataclass

import ezdxf
import pytest

import tmm
from tmm._cli.main import main

BEAM = """\
kind = "plane"
title = "Beam"
sections.s = { E = 200, A = 50, I = 2, density = 0.1, alpha = 1e-3, h = 1 }
nodes = { A = [0, 0], B = [10, 0] }
members.m = { nodes = ["A", "B"], section = "s" }
supports = { A = "pinned", B = "roller" }
probes.p = { member = "m", x = 4 }
paths.deck = ["m"]
loads = [{ case = "dead", member = "m", qy = -3 }, { case = "push", node = "B", fx = -5 }]
"""


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def rows(self):
        return [" ".join(line.split()) for line in self.out.splitlines()]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        outcome = Outcome(main(line.split()), *capsys.readouterr())
        assert outcome.status == status, outcome.err
        return outcome

    return run


@pytest.fixture
def beam(tmp_path):
    """Writes beam.toml, a simple span, with lines added and text replaced."""

    def beam(more="", *changes):
        text = BEAM + more
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "beam.toml").write_text(text, encoding="utf-8")
        return tmp_path / "beam.toml"

    beam()
    return beam


@pytest.fixture
def space():
    """The model space of a new drawing in metres."""
    return ezdxf.new(units=6).modelspace()


@pytest.fixture
def imported(run, space):
    """Imports that drawing, and gives the model and the notices."""

    def imported(options=""):
        space.doc.saveas("d.dxf")
        notices = run(f"import d.dxf --force {options}").err
        return tmm.read("d.toml"), notices

    return imported
