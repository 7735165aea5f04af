"""The keys of a model complete in an editor, are checked by a type checker, and are generated from one declaration."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import jedi
import pytest

import tmm
from tmm._files.schema import entry_schemas

ROOT = Path(__file__).parents[2]
START = 'import tmm\nmodel = tmm.Model("space")\n'

RIGHT = """
from typing import Any
import numpy as np
own: dict[str, Any] = {"slip_modulus": 5.0}
numbers: dict[str, float] = {"E": 2e8, "A": 0.01}
word: str = "local"
model.section("s", E="210 GPa", A=np.float32(1), Iy=[1, 2], Iz=lambda at: 1 + at, J={"at": [0, 1], "values": [1, 2]})
model.section(1, E=2e8, shape="rectangle", b=1, h=np.ones(3), inextensible=True, **own)
model.section("t", **numbers)
model.node("A", 0, "4500 mm", 0, support={"fix": "pinned"}, mass=2)
model.node(np.int64(2), np.zeros(3))
model.member("m", "A", 2, "s", release_end=["My"], release_start={"Mz": 5e3}, roll=(0, 30), element=None)
model.member("n", nodes=["A", 2], section="s", axis={"type": "arc", "rise": 1})
model.chain("c", [[0, 0, 0], [1, 0, 0]], ["s"], start="A", foundation=5)
model.support("A", "pinned", springs={"rz": 2e6}, angle=30)
model.mass("A", uy=2, rz=0.5)
model.load(node="A", fz=-1, bimoment=2, **own)
model.load(case=2, member=model.members, qz=[0, -1], qt=np.sin, axes=word, per="projection")
model.load(gravity=(0, 0, -9.81), member="m")
model.combination("u", {"dead load": 1.35}, live=1.5)
model.probe("p", "m", at=0.5, side="before")
model.path("deck", ["m", "n"], transfer="nodes")
model.traffic("truck", "deck", axles=[35, 145], spacings=[4.3], lane=9.3)
model.traffic("code", path="deck", vehicle="LM1")
model.imperfection(member="m", bow=[0.01, 0])
"""
MISSPELT = [
    'model.section("s", E=1, Ix=1)',
    'model.node("A", 0, 0, suport="fixed")',
    'model.member("m", "A", "B", "s", relase_end=["M"])',
    'model.chain("c", [[0, 0], [1, 0]], "s", fondation=1)',
    'model.support("A", spring={"uy": 1})',
    'model.mass("A", uw=1)',
    'model.load(member="m", qw=-1)',
    'model.load(node="A", qz=-1)',
    'model.probe("p", "m", t=0.5)',
    'model.path("deck", "m", transfers="nodes")',
    'model.traffic("truck", "deck", axle=[100])',
    "model.imperfection(swey=0.005)",
    "model.plot(name=True)",
]


def test_what_is_generated_is_up_to_date():
    """This runs in a process of its own, since other tests define elements."""
    run = subprocess.run([sys.executable, ROOT / "tools/regenerate.py", "--check"], capture_output=True, text=True)
    assert run.returncode == 0, f"run `python tools/regenerate.py`, for these are stale:\n{run.stdout}{run.stderr}"


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("model.load(q", {"qx", "qy", "qz", "qt", "qmx", "qmy", "qmz"}),
        ('model.load(node="A", bi', {"bimoment"}),
        ('model.section("s", I', {"I", "Iy", "Iz", "Ip", "Iw"}),
        ('model.member("m", "A", "B", "s", rel', {"release_start", "release_end"}),
        ('model.chain("c", points, "s", fo', {"foundation"}),
        ('model.support("A", sp', {"springs"}),
        ('model.mass("A", r', {"rx", "ry", "rz"}),
        ('model.probe("p", "m", si', {"side"}),
        ('model.path("deck", "m", tr', {"transfer"}),
        ('model.traffic("truck", "deck", ve', {"vehicle"}),
        ("model.imperfection(am", {"amplitude"}),
    ],
)
def test_an_editor_completes_the_keywords(typed, offered):
    script = jedi.Script(START + typed, project=jedi.Project(ROOT), environment=jedi.InterpreterEnvironment())
    assert offered <= {found.name[:-1] for found in script.complete() if found.name.endswith("=")}


def test_a_type_checker_refuses_misspelt_keywords_and_nothing_else(tmp_path):
    lines = [*(START + RIGHT).splitlines(), *MISSPELT]
    (tmp_path / "script.py").write_text("\n".join(lines), encoding="utf-8")
    # Only the files that declare the calls are followed, which takes a fraction of the time.
    (tmp_path / "mypy.ini").write_text(
        f"[mypy]\nmypy_path = {ROOT}\nfollow_imports = skip\n"
        "[mypy-tmm,tmm._model.*,tmm._definition.axis,tmm._definition.element,tmm._definition.laws,numpy.*]\n"
        "follow_imports = silent\n",
        encoding="utf-8",
    )
    run = subprocess.run([sys.executable, "-m", "mypy", "script.py"], cwd=tmp_path, capture_output=True, text=True)
    errors = dict(re.findall(r"^script.py:(\d+): error: (.*)", run.stdout, re.MULTILINE))
    assert [lines[int(number) - 1] for number in errors] == MISSPELT, (errors, run.stderr)


def test_help_shows_the_keywords():
    assert {"case", "qy", "curvature", "bimoment", "keys"} <= inspect.signature(tmm.Model.load).parameters.keys()


def test_the_schema_describes_every_key():
    for entry in entry_schemas().values():
        for key, value in entry.get("anyOf", [entry])[-1].get("properties", {}).items():
            assert value["description"], key


def test_a_keyword_that_is_none_is_left_out():
    model = tmm.models.continuous_beam(spans=8, section={"E": 1, "A": 1, "I": 1}, ends=["fixed", "free"])
    model.support("S1", "roller", angle=None)
    model.mass("S1", ux=None, uy=2)
    model.path("lane", "span1", transfer=None)
    tables = model.to_dict()
    assert (tables["supports"]["S1"], tables["masses"]["S1"], tables["paths"]["lane"]) == (
        "roller",
        {"uy": 2},
        ["span1"],
    )
