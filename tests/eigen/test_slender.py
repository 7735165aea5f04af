"""Rods in strong tension and members that hardly warp, whose panels are graded, against closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq
from support.small_models import STEEL, close, frame, span

import tmm
from tmm._engine.members import resolution

E, G = 2.1e8, 8e7
FORKS = {"fix": ["ux", "uy", "uz", "rx"]}, {"fix": ["uy", "uz", "rx"]}
THIN = {"element": "thin_walled"}


def open_section(kL, length):
    return {"E": E, "G": G, "A": 0.01, "Iy": 1e-4, "Iz": 2e-5, "J": 3e-6, "Iw": G * 3e-6 / E * (length / kL) ** 2}


@pytest.mark.parametrize("kind", ["plane", "space"])
@pytest.mark.parametrize("d", [0.05, 0.005, 0.0005])
def test_a_taut_wire_with_clamped_ends(kind, d):
    """kL is 48, 4,825 and 482,500."""
    section, EI = {"E": E, "nu": 0.3, "shape": "circle", "d": d}, E * np.pi * d**4 / 64
    slides = {"fix": ["uy", "rz"] if kind == "plane" else ["uy", "uz", "rx", "ry", "rz"]}
    model = span(100, "fixed", slides, {"node": "B", "fx": 15}, {"qy": -0.006}, section=section, kind=kind)
    result, k = model.solve(second_order=True), np.sqrt(15 / EI)
    assert result.at("AB", 0.5).uy == close(-0.006 / 15 * (100**2 / 8 - 50 * np.tanh(25 * k) / k), 1e-11)
    s = np.array([0, 0.3, 2, 9]) / k
    moments = 0.006 / k**2 * (1 - 50 * k * (np.exp(-k * s) + np.exp(-k * (100 - s))) / (1 - np.exp(-100 * k)))
    assert result.at("AB", s=s)["M" if kind == "plane" else "Mz"] == close(moments, zero=1e-9 * abs(moments[0]))


def test_a_point_load_on_a_taut_rod_has_layers_of_its_own():
    k, rod = 200, {"E": E, "A": 1e-3, "I": 50 / 200**2 / E}
    result = span(10, "pinned", "roller", {"node": "B", "fx": 50}, {"fy": -2, "s": 3}, section=rod).solve(True)
    assert result.at("AB", s=3).uy == close(-2 / 50 * (3 * 7 / 10 - 1 / (2 * k)), 1e-12)
    assert close(2 / (2 * k) * np.exp([0, -2]), 1e-9) == result.at("AB", s=[3, 3.01]).M


@pytest.mark.parametrize("kL", [60, 3e3, 1e7])
def test_a_cantilever_that_hardly_warps(kL):
    model = span(6, "fixed", None, {"node": "B", "mx": 2}, section=open_section(kL, 6), kind="space", **THIN)
    result, k = model.solve(), kL / 6
    assert result.displacement("B").rx == close(2 / (G * 3e-6) * (6 - 1 / k), 1e-12)
    assert close(-2 / k * np.exp([0, -1]), 1e-8) == result.at("AB", s=[0, 1 / k]).B


@pytest.mark.parametrize("kL", [60, 1e4])
def test_it_buckles_sideways_and_vibrates_as_the_closed_forms_say(kL):
    section = open_section(kL, 6) | {"density": 7.85}
    model = span(6, *FORKS, {"node": "A", "my": 1}, {"node": "B", "my": -1}, section=section, kind="space", **THIN)
    waves = np.pi / 6 * np.arange(1, 3)
    torsion = G * 3e-6 + E * section["Iw"] * waves**2
    assert model.buckling(count=2).factors == close(waves * np.sqrt(E * 2e-5 * torsion), 1e-10)
    twisting = waves[0] * np.sqrt(torsion[0] / (7.85 * 1.2e-4)) / (2 * np.pi)
    assert np.abs(model.modes(5).frequencies / twisting - 1).min() < 1e-10


def test_an_influence_line_on_such_a_member_is_right_beside_its_section():
    model = span(6, "fixed", None, {"qt": 1}, section=open_section(200, 6), kind="space", **THIN)
    model.path("deck", "AB")
    model.probe("root", "AB", at=0)
    model.solve()
    k, s = 200 / 6, np.array([0.01, 0.05, 3])
    assert model.influence("deck", "root", "B", load="torque")(s) == close(-(1 - np.exp(-k * s)) / k, 1e-10)


@pytest.mark.parametrize("inertia", [1e-8, 1e-12])
def test_a_strut_that_a_thin_tie_holds(inertia):
    """The tie goes on from the strut's end. Its end moment is EI k θ / (1 − 1 / k L), as tanh k L is 1."""
    nodes, supports = {"A": (0, 0), "B": (8, 0), "C": (16, 0)}, {"A": "pinned", "B": "roller", "C": "roller"}
    loads = {"node": "B", "fx": -2}, {"node": "C", "fx": 1}
    model = frame(nodes, {"AB": {}, "BC": {"section": STEEL | {"I": inertia}}}, supports, *loads)

    def stiffness_at_the_joint(factor):
        u, v = 8 * np.sqrt(factor / 2e4), 8 * np.sqrt(factor / (2e8 * inertia))
        return 2e4 * u**2 * np.sin(u) / (np.sin(u) - u * np.cos(u)) + 2e8 * inertia * v**2 / (v - 1)

    assert model.buckling().factors[0] == close(brentq(stiffness_at_the_joint, 3000, 4000, rtol=1e-15), 1e-11)


@pytest.mark.parametrize("kind", ["plane", "space"])
def test_graded_panels_agree_with_even_ones_on_a_guyed_mast(kind, monkeypatch):
    def solved():
        flat = kind == "plane"
        model = tmm.Model(kind)
        model.section("mast", E=E, G=G, shape="tube", d=0.4, t=0.01, density=7.85, alpha=1e-5)
        model.section("guy", E=E, G=G, shape="circle", d=[0.03, 0.035], density=7.85, alpha=1e-5)
        model.node("foot", [0, 0] if flat else [0, 0, 0], support="fixed")
        model.node("top", [0, 14] if flat else [0, 0, 14])
        model.member("mast", "foot", "top", "mast")
        for i, anchor in enumerate([[9, 0], [-8, 1]] if flat else [[9, 0, 0], [-5, 7, 1], [-4, -8, 0]]):
            model.node(i, anchor, support="fixed")
            model.member(i, *((i, "top") if i else ("top", i)), "guy")
            model.load(member=i, temperature=-90)
        model.load(member=0, fx=0.05, at=0.3)
        model.load(gravity=[0, -10] if flat else [0, 0, -10])
        model.load(node="top", fx=10)
        model.imperfection(member=1, bow=0.01 if flat else [0.01, 0.02])
        result = model.solve(second_order=True)
        return np.array(list(result.at(0, np.linspace(0, 1, 11)).values())), model.buckling(count=2).factors

    monkeypatch.setattr(resolution, "_SLENDER", 10.0)
    graded, graded_factors = solved()
    monkeypatch.setattr(resolution, "_SLENDER", np.inf)
    even, even_factors = solved()
    assert graded_factors == close(even_factors, 1e-9)
    assert (np.abs(graded - even).max(axis=1) < 1e-8 * np.abs(even).max(axis=1)).all()


def test_work_beyond_the_allowed_memory_is_refused_naming_its_member(monkeypatch):
    monkeypatch.setenv("TMM_MEMORY_GB", "0.06")
    rail = span(8000, "pinned", "roller", {"qy": -1}, foundation=3e4)
    with pytest.raises(tmm.ModelError, match=r"GB of memory.*TMM_MEMORY_GB.*'AB'"):
        rail.solve()


def test_too_many_cases_for_the_memory_are_refused(monkeypatch):
    monkeypatch.setenv("TMM_MEMORY_GB", "0.06")
    model = tmm.Model("plane")
    model.section("s", **STEEL)
    model.chain("beam", np.linspace([0, 0], [10, 0], 20_000), "s")
    model.support("beam.0", "fixed")
    for case in range(100):
        model.load(case=case, node="beam.7", fy=-1)
    with pytest.raises(tmm.ModelError, match=r"100 cases.*GB of memory.*fewer cases"):
        model.solve()


@pytest.mark.parametrize("kL", [300, 5e3, 1e6])
def test_torsional_buckling_loads_that_crowd_together(kL):
    section = open_section(kL, 1)
    model = span(1, *FORKS, {"node": "B", "fx": -1}, section=section, kind="space", **THIN)
    loads = (G * 3e-6 + E * section["Iw"] * (np.pi * np.arange(1, 3)) ** 2) * 0.01 / 1.2e-4
    assert model.buckling(count=2).factors == close(loads, 1e-10)
