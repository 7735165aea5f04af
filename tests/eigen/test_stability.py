"""Buckling, second order and imperfections against closed forms, and what is refused."""

import re

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import airy
from support.small_models import STEEL_IN_SPACE, close, frame, span

import tmm
from tmm._analysis.eigen.search import EigenSearch
from tmm._engine.panels.subdivision import TooManyPanelsError
from tmm.elements import Arc, Beam, Element, Parabola

EI, L = 2e4, 8.0
EULER = np.pi**2 * EI / L**2
STRUT = {"E": 2e8, "I": 1e-4, "inextensible": True}
BAR = {"element": "bar"}
FORKS = {"fix": ["ux", "uy", "uz", "rx"]}, {"fix": ["uy", "uz", "rx"]}


def column(force, *loads, section=STRUT, **options):
    return span(L, "pinned", "roller", {"node": "B", "fx": -force}, *loads, section=section, **options)


def test_shapes_are_sines_of_unit_height():
    at = np.linspace(0, 1, 13)
    for n, shape in enumerate(column(1).buckling(count=3).shapes, 1):
        assert np.abs(shape.at("AB", at).uy) == close(np.abs(np.sin(n * np.pi * at)), zero=1e-9)
        assert shape.at("AB", at).M / (n**2 * EULER) == close(-shape.at("AB", at).uy, zero=1e-9)


@pytest.mark.parametrize("force", [1e-12, 1, 1e15])
def test_the_size_of_the_load_does_not_matter(force):
    assert column(force).buckling(count=2).factors * force == close([EULER, 4 * EULER], 1e-10)


@pytest.mark.parametrize("GAs", [1e5, 1e2])
def test_shear_strain_follows_engesser(GAs):
    section, euler = STRUT | {"G": 8e7, "As": GAs / 8e7}, EULER * np.arange(1, 4) ** 2
    critical = euler / (1 + euler / GAs)
    assert column(1, section=section).buckling(count=3).factors == close(critical, 1e-9)
    force = critical[0] / 2
    k = np.sqrt(force / (EI * (1 - force / GAs)))
    result = column(force, {"qy": -1}, section=section).solve(second_order=True)
    assert close(EI / force * (1 / np.cos(k * L / 2) - 1), 1e-10) == result.at("AB", 0.5).M


@pytest.mark.parametrize("kL", [1e-3, 30, 800])
def test_a_tie_from_slack_to_taut(kL):
    k = kL / L
    result = column(-EI * k**2, {"qy": -1}).solve(second_order=True)
    sag = -(np.expm1(-kL / 2) ** 2) / (1 + np.exp(-kL))  # sech(kL / 2) − 1
    assert close(-sag / k**2, 1e-10) == result.at("AB", 0.5).M
    assert close(L / 2, 1e-10) == result.at("AB", 0).V


def test_a_hair_below_the_critical_load():
    force = EULER * (1 - 1e-5)
    k = np.sqrt(force / EI)
    assert (
        close((1 / np.cos(k * L / 2) - 1) / k**2, 1e-8)
        == column(force, {"qy": -1}).solve(second_order=True).at("AB", 0.5).M
    )


@pytest.mark.parametrize("inertia", [1e-5, 1e-6, 1e-7])
def test_a_slender_tie_does_not_hide_the_strut(inertia):
    members = {"AB": {}, "CD": {"section": STRUT | {"I": inertia}}}
    supports = {"A": "pinned", "B": "roller", "C": "pinned", "D": "roller"}
    nodes = {"A": (0, 0), "B": (L, 0), "C": (0, 1), "D": (L, 1)}
    model = frame(nodes, members, supports, {"node": "B", "fx": -1}, {"node": "D", "fx": 1}, section=STRUT)
    assert model.buckling(count=2).factors == close([EULER, 4 * EULER], 1e-9)


def test_a_slender_strut_with_a_slight_force_beside_a_heavy_tie():
    members = {"AB": {"section": STRUT | {"I": 1e-12}}, "CD": {}}
    supports = {"A": "pinned", "B": "roller", "C": "pinned", "D": "roller"}
    nodes = {"A": (0, 0), "B": (L, 0), "C": (0, 1), "D": (L, 1)}
    model = frame(nodes, members, supports, {"node": "B", "fx": -1e-4}, {"node": "D", "fx": 1e4}, section=STRUT)
    assert model.buckling().factors == close([1e-4 * EULER], 1e-8)


def test_a_column_that_is_compressed_only_near_its_foot():
    """N runs from −1 to 9 along a cantilever, so that the slope is an Airy function."""

    def determinant(factor):
        c = (10 * factor / (EI * L)) ** (1 / 3)
        foot, top = airy(-c * L / 10), airy(0.9 * c * L)
        return foot[0] - foot[2] * top[1] / top[3]

    guess = (2.338 * 10 / L) ** 3 * EI * L / 10
    model = span(L, "fixed", None, {"node": "B", "fx": 9}, {"qx": -10 / L}, section=STRUT)
    assert model.buckling().factors == close([brentq(determinant, 0.9 * guess, 1.1 * guess, rtol=1e-14)], 1e-9)


def test_a_bar_on_a_spring_has_one_factor():
    model = span(L, "pinned", {"springs": {"uy": 50.0}}, {"node": "B", "fx": -1}, **BAR)
    assert model.buckling(count=3).factors == close([50 * L], 1e-10)


def test_asking_for_more_factors_than_there_are_beside_a_beam_in_tension():
    nodes = {"A": (0, 0), "B": (L, 0), "C": (0, 1), "D": (L, 1)}
    supports = {"A": "pinned", "B": {"springs": {"uy": 50.0}}, "C": "pinned", "D": "roller"}
    model = frame(nodes, {"AB": BAR, "CD": {}}, supports, {"node": "B", "fx": -1}, {"node": "D", "fx": 1})
    assert model.buckling(count=3).factors == close([50 * L], 1e-10)


def test_a_leaning_column_draws_on_its_neighbour():
    nodes, supports = {"A": (0, 0), "B": (0, L), "C": (3, L), "D": (3, 0)}, {"A": "fixed", "D": "pinned"}
    model = frame(nodes, {"AB": {}, "BC": BAR, "CD": BAR}, supports, {"node": "C", "fy": -1}, section=STRUT)
    assert model.buckling().factors == close([3 * EI / L**2], 1e-10)


def test_a_rigid_arm_on_a_spring_and_a_flexible_joint():
    arm = span(L + 2, "fixed", None, {"node": "B", "fx": -1}, section=STRUT, offset_end=[-2, 0])
    joint = span(L, "fixed", None, {"node": "B", "fx": -1}, section=STRUT, release_start={"M": EI / 2})
    k = brentq(lambda k: 2 * k * np.tan(k * L) - 1, 0.01, 0.19, xtol=1e-15)
    assert [arm.buckling().factors[0], joint.buckling().factors[0]] == close([EI * k**2] * 2, 1e-10)


def test_a_cantilever_tips_sideways_at_prandtls_load_and_sooner_when_loaded_on_top():
    section = STEEL_IN_SPACE | {"Iy": 1e-2}
    critical = 4.012599343578901 * np.sqrt(2e3 * 2e2 / 2.6) / L**2  # twice the first zero of J(−1/4)
    load = {"node": "B", "fz": -1}
    assert span(L, "fixed", None, load, section=section, kind="space").buckling().factors == close([critical], 1e-9)
    high = span((L, 0, 1e-3), "fixed", None, load, section=section, kind="space", offset_end=[0, 0, -1e-3])
    assert 1 - high.buckling().factors[0] / critical == close(1e-3 / L * np.sqrt(26), 0.03)  # Timoshenko's estimate


def test_a_clamped_shaft_buckles_at_greenhills_torque():
    section, guide = STEEL_IN_SPACE | {"Iy": 1e-5}, {"fix": ["uy", "uz", "ry", "rz"]}
    model = span(L, "fixed", guide, {"node": "B", "mx": 1}, section=section, kind="space")
    assert model.buckling(count=2).factors == close([2 * 4.493409457909064 * 2e3 / L] * 2, 1e-9)


def test_a_thin_walled_column_buckles_by_twisting():
    section = STEEL_IN_SPACE | {"Iy": 1e-3, "Iz": 1e-3, "Iw": 2e-6}
    model = span(L, *FORKS, {"node": "B", "fx": -1}, section=section, kind="space", element="thin_walled")
    k = np.array([1, 2]) * np.pi / L
    assert model.buckling(count=2).factors == close(0.005 / 2e-3 * (200 / 2.6 + 400 * k**2), 1e-9)


def test_an_arc_under_uniform_moment_buckles_out_of_its_plane():
    """Timoshenko's quadratic, for the moment that closes the arc and for that which opens it."""
    R, angle, B, C = 6.0, 1.2, 2e3, 200 / 2.6
    root = np.sqrt(((B - C) / (2 * R)) ** 2 + B * C * (np.pi / (R * angle)) ** 2)
    ends = {"fix": ["ux", "uy", "uz", "rx"], "along": "AB"}, {"fix": ["uy", "uz", "rx"], "along": "AB"}
    loads = [
        {"case": sign, "node": node, "my": sign * turn} for sign in (1, -1) for node, turn in (("A", 1), ("B", -1))
    ]
    axis = Arc(rise=R * (1 - np.cos(angle / 2)))
    model = span(2 * R * np.sin(angle / 2), *ends, *loads, section=STEEL_IN_SPACE, kind="space", axis=axis)
    found = sorted(model.buckling(sign).factors[0] for sign in (1, -1))
    assert found == close([root - (B + C) / (2 * R), root + (B + C) / (2 * R)], 1e-9)


@pytest.mark.parametrize("form", [{"bow": 0.02, "member": "AB"}, {"mode": 1, "amplitude": 0.02}])
@pytest.mark.parametrize("share", [0.6, -3.0])
def test_a_crooked_column_is_amplified(form, share):
    model = column(share * EULER)
    if "mode" in form:
        model.load(case="shape", node="B", fx=-1)
    model.imperfection(**form, **({"shape_of": "shape"} if "mode" in form else {}))
    middle = model.solve(second_order=True)["default"].at("AB", 0.5)
    assert (middle.uy, middle.M) == close((0.02 * share / (1 - share), -0.02 * share * EULER / (1 - share)), 1e-9)
    assert close(0) == model.solve()["default"].at("AB", 0.5).M


def test_the_second_mode_as_an_imperfection():
    model = column(0.5 * EULER)
    model.imperfection(mode=2, amplitude=0.02)
    assert abs(model.solve(second_order=True).at("AB", 0.25).uy) == close(0.02 / 7, 1e-9)


def test_a_bow_in_space_has_two_parts():
    model = span(L, *FORKS, {"node": "B", "fx": -100}, section=STEEL_IN_SPACE, kind="space")
    model.imperfection(member="AB", bow=[1e-7, -3e-7])
    middle = model.solve(second_order=True).at("AB", 0.5)
    assert (middle.uy, middle.uz) == close((1e-7 / (EULER / 1000 - 1), -3e-7 / (EULER * 0.008 - 1)), 1e-8)


def test_a_bowed_beam_twists_under_uniform_moment():
    critical = np.pi / L * np.sqrt(2e3 * 200 / 2.6)
    loads = {"node": "A", "my": critical / 2}, {"node": "B", "my": -critical / 2}
    model = span(L, *FORKS, *loads, section=STEEL_IN_SPACE | {"Iy": 1e5}, kind="space")
    model.imperfection(member="AB", bow=[1e-6, 0])
    middle = model.solve(second_order=True).at("AB", 0.5)
    assert (middle.uy, abs(middle.rx)) == close((1e-6 / 3, 4e-6 / 3 * critical / 2 / (200 / 2.6)), 1e-7)


@pytest.mark.parametrize("arm", [0.0, 2.0])
def test_a_leaning_cantilever(arm):
    force, k = 300, np.sqrt(300 / EI)
    model = span((0, L + arm), "fixed", None, {"node": "B", "fy": -force}, section=STRUT, offset_end=[0, -arm])
    model.imperfection(sway=0.005)
    result, t = model.solve(second_order=True), np.tan(k * L)
    assert result.reaction("A").mz == close(force * 0.005 * (t / k + arm) / (1 - k * arm * t), 1e-10)
    assert result.reaction("A").fx == close(0)


def test_an_imperfection_may_belong_to_one_combination():
    model = column(EULER / 4)
    model.combination("double", default=2)
    model.imperfection(case="double", member="AB", bow=0.02)
    result = model.solve(second_order=True)
    assert result["default"].at("AB", 0.5).uy == close(0)
    assert result["double"].at("AB", 0.5).uy == close(0.02, 1e-9)


@pytest.mark.parametrize("share", [1, 1.001, 2, 5, 1e9])
def test_the_unstable_equilibrium_is_never_returned(share):
    with pytest.raises(tmm.ModelError, match="critical") as caught:
        column(share * EULER, {"qy": -1}).solve(second_order=True)
    assert float(re.search(r"factor is ([\d.e-]+),", str(caught.value))[1]) == close(1 / share, 1e-5)


def test_a_clamped_member_that_buckles_with_its_nodes_at_rest_is_refused_too():
    model = span(L, "fixed", "fixed", {"strain": 4.4 * EULER / 2e6}, {"qy": -1})
    with pytest.raises(tmm.ModelError, match=r"0\.90909"):
        model.solve(second_order=True)


def shallow_truss(share):
    """The load is this share of its buckling load. In second order it can carry a quarter of that."""
    critical = 2 * 2e6 * 0.28**3 / 0.96**2
    nodes, supports = {"A": (0, 0), "B": (24, 7), "C": (48, 0)}, dict.fromkeys("AC", "pinned")
    return frame(nodes, {"AB": BAR, "BC": BAR}, supports, {"node": "B", "fy": -share * critical})


def test_the_prestress_is_that_of_the_deflected_structure():
    model = shallow_truss(0.24)
    assert model.buckling().factors == close([1 / 0.24], 1e-10)
    # The force grows by a, where a (1 − 0.24 a) = 1.
    assert close(model.solve().at("AB", 0.5).N * 5 / 3, 1e-10) == model.solve(second_order=True).at("AB", 0.5).N


@pytest.mark.parametrize(("share", "words"), [(0.3, "no stable equilibrium"), (0.25, "does not converge")])
def test_an_iteration_that_finds_no_equilibrium_says_so(share, words):
    with pytest.raises(tmm.ModelError, match=words):
        shallow_truss(share).solve(second_order=True)


class Static(Element):
    equation = Beam.equation


def imperfect(model, **keys):
    model.imperfection(**keys)
    return model.solve(second_order=True)


GRID = {"E": 3e7, "nu": 0.2, "I": 0.004, "J": 0.003}
REFUSED = {
    "tension": (lambda: column(-1).buckling(), "cannot buckle"),
    "bending alone": (lambda: span((3, 4), "fixed", None, {"qy": 2, "axes": "local"}).buckling(), "cannot buckle"),
    "free expansion": (
        lambda: span(L, "pinned", "roller", {"strain": 1e-3}, axis=Parabola(rise=2)).buckling(),
        "cannot buckle",
    ),
    "a guided bar": (lambda: column(1, **BAR).buckling(), "cannot buckle"),
    "a grid": (lambda: span(L, "fixed", None, {"qz": -1}, section=GRID, kind="grid").buckling(), "space model"),
    "no load": (lambda: span(L, "fixed", None).buckling(), "load"),
    "an unknown case": (lambda: column(1).buckling("defualt"), "defualt.*default"),
    "a count of zero": (lambda: column(1).buckling(count=0), "count"),
    "no terms to buckle": (lambda: column(1, element=Static).buckling(), "'AB'.*'Static'.*prestress"),
    "no terms for second order": (lambda: column(1, element=Static).solve(second_order=True), "'Static'.*prestress"),
    "a bowed bar": (lambda: imperfect(column(1, **BAR), member="AB", bow=0.1), "'AB'"),
    "two forms at once": (lambda: imperfect(column(1), sway=0.1, mode=1), "one of"),
    "an imperfection of no case": (lambda: imperfect(column(1), sway=0.1, case="wind"), "wind"),
    "the shape of a case in tension": (lambda: imperfect(column(-1), mode=1, amplitude=0.1), "cannot buckle"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(name):
    call, words = REFUSED[name]
    with pytest.raises(tmm.ModelError, match=words):
        call()


@pytest.mark.parametrize("count", [1, 3])
def test_a_long_rail_whose_factors_crowd_together(count):
    """Neighbours differ by parts in ten thousand."""
    k = np.arange(1, 200) * np.pi / 200
    model = span(200, "pinned", "roller", {"node": "B", "fx": -1}, section=STRUT, foundation=3e4)
    buckling, at = model.buckling(count=count), np.linspace(0, 1, 57)
    loads = EI * k**2 + 3e4 / k**2
    assert buckling.factors == close(np.sort(loads)[:count], 1e-11)
    assert np.abs(buckling.shapes[0].at("AB", at).uy) == close(np.abs(np.sin(k[loads.argmin()] * 200 * at)), zero=1e-7)


def test_a_factor_that_lies_beyond_what_a_taut_tie_allows_is_bounded_from_below(monkeypatch):
    nodes = {"A": (0, 0), "B": (L, 0), "C": (0, 1), "D": (L, 1)}
    supports = {"A": "pinned", "B": "roller", "C": "pinned", "D": "roller"}
    model = frame(nodes, "AB CD", supports, {"node": "B", "fx": -1e-8}, {"node": "D", "fx": 1}, section=STRUT)
    assert model.buckling().factors == close([1e8 * EULER], 1e-10)
    solver = EigenSearch._solver

    def short_of_panels(search, plan, *form):
        if plan.factor > 0.9e8 * EULER:
            raise TooManyPanelsError("no more")
        return solver(search, plan, *form)

    monkeypatch.setattr(EigenSearch, "_solver", short_of_panels)
    with pytest.raises(tmm.ModelError, match=r"no factor below.*too taut") as caught:
        model.buckling()
    assert float(re.search(r"below ([\d.e+]+),", str(caught.value))[1]) < 1e8 * EULER
