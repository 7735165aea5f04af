"""The report's own sums of the loads, against closed forms; and that the check can fail."""

import ast
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support.random_models import random_model
from support.small_models import STEEL, span

import tmm
from tmm._definition.loads.distributed import DistributedLoads
from tmm._definition.loads.on_node import NodeLoads
from tmm._definition.loads.point_load import PointLoads
from tmm._definition.loads.self_weight import SelfWeights
from tmm._engine.recovery.solved_case import SolvedCase
from tmm._report import equilibrium, load_actions
from tmm._report.equilibrium import balance


def only(model, **options):
    [response] = model.solve(**options).cases.values()
    return response


def test_loads_on_a_semicircle():
    """Self weight acts on π r, snow on the span, and a pressure has the resultant of its chord."""
    loads = {"qy": -2, "per": "projection"}, {"qy": -3, "axes": "local", "at": [0, 0.5]}, {"gravity": [0, -10]}
    model = span(10, "pinned", "pinned", *loads, section=STEEL | {"density": 7}, axis={"type": "arc", "rise": 5})
    found, weight = balance(only(model)), 0.7 * 5 * np.pi
    assert found.loads == approx([15, -20 - 15 - weight, -100 - 75 - 5 * weight], rel=1e-13)
    assert found.relative.max() < 1e-13


def test_a_foundation_carries_what_no_support_does():
    model = span(12, {"fix": ["ux"]}, None, {"fy": -40, "x": 3}, {"qy": [0, -6]}, foundation=5e3)
    found = balance(only(model))
    assert found.foundations == approx([0, 76, 120 + 36 * 8], rel=1e-12, abs=1e-12)
    assert found.reactions == approx([0, 0, 0], abs=1e-12)


def test_in_second_order_the_moments_leave_the_load_times_its_sway():
    response = only(span([0, 5], "fixed", None, {"node": "B", "fx": 3, "fy": -900}), second_order=True)
    k = (900 / 2e4) ** 0.5
    sway = 3 / 900 * (np.tan(5 * k) / k - 5)
    assert balance(response).residual == approx([0, 0, 900 * sway], rel=1e-9, abs=1e-9)


def test_a_free_expansion_has_nothing_to_balance():
    model = span([7, 3], "pinned", "roller", {"temperature": 30}, section=STEEL | {"alpha": 1e-5})
    assert not balance(only(model)).relative.any()


@pytest.mark.parametrize("kind", ["plane", "grid", "space"])
def test_random_models_balance(kind):
    for seed in range(12):
        model = tmm.Model.from_dict(random_model(seed, kind))
        for response in model.solve().cases.values():
            assert balance(response).relative.max() < 1e-10, seed


def test_wrong_reactions_are_reported(monkeypatch, tmp_path):
    result, true = span(8, "pinned", "roller", {"qy": -3}).solve(), SolvedCase.reactions
    monkeypatch.setattr(SolvedCase, "reactions", lambda field, rows: 1.000001 * true(field, rows))
    result.report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "NOT IN EQUILIBRIUM" in page
    assert "Warning: case &#x27;default&#x27; is not in equilibrium" in page


@pytest.mark.parametrize(
    ("owner", "step", "load"),
    [
        (DistributedLoads, "values", {"qy": [-3, -1], "per": "projection"}),
        (SelfWeights, "directions", {"gravity": [0, -10]}),
        (NodeLoads, "vectors", {"node": "B", "fx": 5}),
        (PointLoads, "checked", {"fy": -5, "at": 0.3}),
    ],
)
def test_a_load_that_the_solver_gets_wrong_is_reported(owner, step, load, monkeypatch, tmp_path):
    true = getattr(owner, step)

    def corrupted(*arguments):
        found = true(*arguments)
        return found.scaled(1.000001) if step == "checked" else 1.000001 * found

    monkeypatch.setattr(owner, step, corrupted)
    model = span(8, "pinned", "roller", load, section=STEEL | {"density": 7}, axis={"type": "arc", "rise": 2})
    result = model.solve()
    assert result.error < 1e-12  # the solver's own check sees nothing
    result.report(tmp_path / "report.html", modes=0, buckling=0)
    assert "NOT IN EQUILIBRIUM" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("module", [equilibrium, load_actions])
def test_the_check_imports_nothing_of_the_engine(module):
    nodes = ast.walk(ast.parse(Path(module.__file__).read_text("utf-8")))
    imports = [ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)]
    assert imports and not [line for line in imports if "_engine" in line]


def test_steps_in_a_load_and_in_the_weight():
    section = STEEL | {"density": 2, "A": {"at": [0, 0.001, 0.001, 1], "values": [500, 500, 1, 1]}}
    loads = {"qy": lambda at: np.where(at < 0.7, -np.sin(at), 0)}, {"gravity": [-1, 0]}
    found = balance(only(span(10, "pinned", "roller", *loads, section=section)))
    moment = -100 * (np.sin(0.7) - 0.7 * np.cos(0.7))
    assert found.loads == approx([-20 * (0.5 + 0.999), 10 * (np.cos(0.7) - 1), moment], rel=1e-12)
