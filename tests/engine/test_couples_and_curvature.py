"""Couples per length and imposed curvatures, against statics and closed forms, in each analysis."""

import numpy as np
import pytest
from support.small_models import STEEL, STEEL_IN_SPACE, close, frame, span

import tmm
from tmm._report.equilibrium import balance

EI = 2e4
GRID = {"E": 2e8, "nu": 0.3, "I": 1e-4, "J": 1e-4}
THICK = {"E": 2e8, "G": 8e7, "A": 0.01, "Iy": 1e-4, "Iz": 4e-5, "J": 5e-5, "Asz": 0.004}


def test_an_even_couple_on_a_simple_span_gives_shear_without_moment():
    forks = {"fix": ["ux", "uy", "uz", "rx"]}, {"fix": ["uy", "uz"]}
    result = span(6, *forks, {"qmy": 5}, section=THICK, kind="space").solve()
    found = result.at("AB", s=2)
    assert (result.reaction("B").fz, found.Vz, found.ry) == close((5, -5, 5 / (8e7 * 0.004)))
    assert (found.My, found.uz) == close((0, 0), zero=1e-12)


def test_a_growing_couple_on_a_sloping_cantilever_in_global_and_local_axes():
    def solved(**keys):
        return span((3, 0, 4), "fixed", None, {"qmz": [2, 8], "s": [1, 4], **keys}, section=THICK, kind="space").solve()

    result = solved()
    assert (result.reaction("A").mz, result.at("AB", s=2).T, result.at("AB", s=2).Mz) == close((-15, 9.6, 7.2))
    assert result.displacement("B").rz == close(42 * (0.8**2 / 4e3 + 0.6**2 / 8e3))
    result = solved(qmx=3, axes="local")
    assert (result.at("AB", s=2).T, result.displacement("B").uy) == close((6, (5 * 42 - 127.5 / 2) / 8e3))


@pytest.mark.parametrize("axes", ["global", "local"])
def test_couples_on_a_curve_are_the_limit_of_many_point_couples(axes):
    nodes, weights = np.polynomial.legendre.leggauss(16)
    options = {"section": STEEL_IN_SPACE, "kind": "space", "axis": {"type": "arc", "bow": 2}}
    length = 5 * 2 * np.arcsin(4 / 5)
    points = [
        {"at": (x + 1) / 2, "mx": 3 * w * length / 2, "my": (2 + x) * w * length / 2, "axes": axes}
        for x, w in zip(nodes.tolist(), weights.tolist(), strict=True)
    ]
    spread = span(8, "fixed", "pinned", {"qmx": 3, "qmy": [1, 3], "axes": axes}, **options).solve()
    lumped = span(8, "fixed", "pinned", *points, **options).solve()
    assert dict(spread.reaction("A")) == close(dict(lumped.reaction("A")), 1e-11, zero=1e-11)
    assert balance(spread["default"]).relative.max() < 1e-12


def test_a_couple_across_a_bar_passes_to_its_ends_and_a_torque_is_refused():
    def bar(**couples):
        return span((3, 4, 0), "pinned", "pinned", couples, section=STEEL_IN_SPACE, kind="space", element="bar")

    assert bar(qmx=-4, qmy=3).solve().reaction("B").fz == close(5)
    with pytest.raises(tmm.ModelError, match=r"'AB'.*torque"):
        bar(qmx=1).solve()
    with pytest.raises(tmm.ModelError, match=r"'AB'.*stays straight"):
        bar(curvature_y=1e-3).solve()


@pytest.mark.parametrize(
    ("kind", "section", "key", "moment", "deflection", "stiffness"),
    [
        ("plane", STEEL, "curvature", "M", "uy", EI),
        ("grid", GRID, "curvature", "M", "uz", EI),
        ("space", STEEL_IN_SPACE, "curvature_y", "My", "uz", 1.6e4),
        ("space", STEEL_IN_SPACE, "curvature_z", "Mz", "uy", 2e3),
    ],
)
def test_a_curvature_has_the_sign_of_the_moment(kind, section, key, moment, deflection, stiffness):
    free = span(8, "fixed", None, {key: 1e-3}, section=section, kind=kind).solve()
    assert free.displacement("B")[deflection] == close(1e-3 * 8**2 / 2)
    held = span(8, "fixed", "fixed", {key: 1e-3}, section=section, kind=kind).solve()
    assert held.at("AB", 0.3)[moment] == close(-stiffness * 1e-3)


def test_both_work_in_second_order():
    push, k = {"node": "B", "fx": -1250}, 0.25
    bent = span(8, "pinned", "roller", push, {"curvature": 1e-3}).solve(second_order=True)
    assert bent.at("AB", 0.5).uy == close(-1e-3 / k**2 * (1 / np.cos(4 * k) - 1), 1e-11)
    # On a cantilever, EI w''' + P w' = −m, as under a force m across its tip.
    turned = span(4, "fixed", None, push, {"qmz": 2}).solve(second_order=True)
    assert turned.displacement("B").uy == close(2 / 1250 * (np.tan(4 * k) / k - 4), 1e-11)


def test_the_force_that_a_held_curvature_causes_can_buckle_a_frame():
    """A propped cantilever's reaction is 3 EI κ / 2L, which here presses on a pinned strut."""
    nodes, hinged = {"A": (0, 0), "B": (8, 0), "C": (8, -4)}, {"release_end": ["M"]}
    strut = hinged | {"section": {"E": 2e8, "I": 1e-6, "inextensible": True}}
    model = frame(nodes, {"AB": {}, "CB": strut}, {"A": "fixed", "C": "pinned"}, {"member": "AB", "curvature": -1e-3})
    assert model.buckling().factors[0] == close(np.pi**2 * 200 / 4**2 / (3 * EI * 1e-3 / 16), 1e-9)


def test_both_are_factored_written_drawn_and_given_back_by_an_extreme(tmp_path):
    model = tmm.Model("plane", units={"force": "kN", "length": "m"})
    model.section("s", **STEEL)
    model.node("A", 0, 0, support="fixed")
    model.node("B", 8, 0, support="roller")
    model.member("m", "A", "B", "s")
    model.load(case="g", member="m", qmz="2000 Nm/m", curvature="1e-6 1/mm")
    model.path("deck", "m")
    model.traffic("lane", "deck", lane=1)
    model.combination("c", g=1.5, lane=1)
    model.write(tmp_path / "model.toml")
    result = tmm.read(tmp_path / "model.toml").solve()
    # The prop takes −m for the couple and −3 EI κ / 2L for the curvature, and the lane adds 3 q L / 8.
    most = result.envelope("c").reaction("B").max.fy
    assert most.value == close(1.5 * (-2 - 3 * EI * 1e-3 / 16) + 3)
    for load in most.loads("again"):
        model.load(**load)
    assert model.solve()["again"].reaction("B").fy == close(most.value)
    labels = {text.get_text() for text in model.plot("g").axes[0].texts}
    assert {"qmz = 2 kN·m/m", "curvature = 0.001"} <= labels
    assert model.transfer_matrices("m", "g").fields["m"][2, -1] == close(1e-3 * 8 - 2 * 8**2 / 2 / EI)
