"""What is drawn is read back from the figure, and compared with closed forms."""

import numpy as np
import pytest
from pytest import approx
from support.pictures import said, values, vertices, words
from support.small_models import STEEL, STEEL_IN_SPACE, frame, span

import tmm
from tmm import plot

PARABOLA = {"type": "parabola", "rise": 5}


def off_axis(points):
    return points[np.abs(points[:, 1]) > 1e-12]


@pytest.mark.parametrize("member", ["AB", "BA"])
def test_a_sagging_moment_hangs_below_the_beam_whichever_way_it_is_drawn(member):
    model = frame({"A": (0, 0), "B": (8, 0)}, member, {"A": "pinned", "B": "roller"}, {"member": member, "qy": -3})
    figure = model.solve().plot("M")
    x, y = off_axis(vertices(figure, "positive" if member == "AB" else "negative")).T
    assert len(x) > 50
    assert y.max() < 0
    assert y / y.min() == approx(x * (8 - x) / 16, abs=1e-12)
    assert [value for value, _ in values(figure)] == [24 if member == "AB" else -24]


def test_the_label_is_at_the_true_extreme_between_the_samples():
    figure = span(9, "pinned", "roller", {"qy": [0, -10]}).solve().plot("M")
    [(value, (x, _))] = values(figure)
    assert x == approx(9 / 3**0.5, rel=1e-12)
    assert value == approx(10 * 81 / (9 * 3**0.5), rel=1e-4)


def test_a_jump_is_upright_and_both_its_sides_are_labelled():
    figure = span(10, "pinned", "roller", {"mz": 50, "x": 3}).solve().plot("M")
    labelled = dict(values(figure))
    assert labelled.keys() == {15, -35}
    assert [x for x, _ in labelled.values()] == approx([3, 3])
    assert labelled[15][1] / labelled[-35][1] == approx(-15 / 35)
    assert vertices(figure, "positive")[:, 0].max() == approx(3)
    assert vertices(figure, "negative")[:, 0].min() == approx(3)


def test_ordinates_stand_square_to_a_curved_axis():
    """A two-hinged semicircle under a crown load has the thrust P / π, and its ordinates are radial."""
    arc, rigid = {"type": "arc", "rise": 5}, {"E": 1e7, "I": 1, "inextensible": True}
    figure = span(10, "pinned", "pinned", {"fy": -20, "at": 0.5}, section=rigid, axis=arc).solve().plot("M")
    assert np.hypot(*(vertices(figure, "axis") - (5, 0)).T) == approx(5)
    x, y = (np.concatenate([vertices(figure, "positive"), vertices(figure, "negative")]) - (5, 0)).T
    inward, angle = 5 - np.hypot(x, y), np.arctan2(y, np.abs(x))
    moment = 50 * (1 - np.cos(angle)) - 100 / np.pi * np.sin(angle)
    drawn = np.abs(inward) > 0.01
    assert drawn.sum() > 100
    assert (inward / inward.max())[drawn] == approx((moment / moment.max())[drawn], abs=1e-9)


@pytest.mark.parametrize(
    ("model", "what"),
    [
        (
            span(
                30,
                "fixed",
                "fixed",
                {"qy": -7, "per": "projection"},
                section=STEEL | {"inextensible": True},
                axis=PARABOLA,
            ),
            what,
        )
        for what in ("M", "V", "deflection")
    ]
    + [
        (span([7, 3], "pinned", "roller", load, section=STEEL | {"alpha": 1e-5, "h": 0.3}, axis=PARABOLA), what)
        for load in ({"temperature": 30, "temperature_difference": 10}, {"node": "B", "uy": -0.1})
        for what in ("N", "M")
    ],
)
def test_rounding_is_not_magnified(model, what):
    figure = model.solve().plot(what)
    assert "to rounding" in said(figure)
    assert not len(vertices(figure, "area"))
    assert not values(figure)


def test_a_small_but_real_moment_is_drawn():
    figure = span(10, "fixed", None, {"node": "B", "fx": -1e6, "fy": -1e-3}).solve().plot("M")
    assert [value for value, _ in values(figure)] == [-0.01]


def test_the_deflected_shape_has_the_stated_magnification():
    figure = span(4, "fixed", None, {"node": "B", "fy": -6}).solve().plot("deflection")
    factor = float(said(figure).split("× ")[1].split()[0].rstrip("."))
    x, y = vertices(figure, "displaced").T
    assert y == approx(-factor * 6 * x**2 * (12 - x) / (6 * 2e4), abs=1e-12)
    assert "uy = −0.0064" in words(figure)


def test_the_line_of_thrust_of_a_three_hinged_arch():
    """With a load at the crown it is straight from hinge to hinge, and leaves this rib."""
    half = {"axis": {"type": "parabola", "rise": 1.0}}
    members = {"AC": half | {"release_end": ["M"]}, "CB": half}
    nodes, supports = {"A": (0, 0), "C": (10, 4), "B": (20, 0)}, {"A": "pinned", "B": "pinned"}
    figure = frame(nodes, members, supports, {"node": "C", "fy": -9}, section=STEEL | {"h": 1}).solve().plot("thrust")
    x, y = vertices(figure, "thrust").T
    assert y == approx(0.4 * (10 - np.abs(x - 10)), abs=1e-10)
    assert 0 < len(vertices(figure, "outside")) < len(x)
    assert "outside the section" in said(figure)


def test_a_tie_has_no_line_of_thrust_and_a_grid_is_refused():
    assert "no line of thrust" in said(span(5, "fixed", None, {"node": "B", "fx": 4}).solve().plot("thrust"))
    grid = span(5, "fixed", None, {"qz": -1}, section={"E": 1, "G": 1, "I": 1, "J": 1}, kind="grid")
    with pytest.raises(tmm.ModelError, match="a grid has no axial force"):
        grid.solve().plot("thrust")


@pytest.mark.parametrize(("load", "quantity", "view"), [("fz", "My", (-90, 0)), ("fy", "Mz", (-90, 90))])
def test_moments_in_space_lie_on_the_tension_side(load, quantity, view):
    """In the elevation Z is up, and in the plan Y. A cantilever that is pushed down has its tension on top."""
    model = span(4, "fixed", None, {"node": "B", load: -5}, section=STEEL_IN_SPACE, kind="space")
    x, y = off_axis(vertices(model.solve().plot(quantity, view=view), "negative")).T
    assert y.min() > 0
    assert y / y.max() == approx(1 - x / 4)


def test_an_element_s_own_force_is_drawn():
    """The bimoment at the root of a twisted cantilever is T tanh(kL) / k."""
    section = {"E": 2e8, "G": 8e7, "I": 1e-4, "J": 1e-6, "Iw": 4e-7}
    model = span(3, "fixed", None, {"node": "B", "mx": 2}, section=section, kind="grid", element="thin_walled")
    assert "Bimoment B" in words(model.solve().plot())
    assert abs(values(model.solve().plot("B"))[0][0]) == approx(2 * np.tanh(3), rel=3e-4)


def test_an_influence_line_keeps_its_jump_and_its_units():
    model = span(10, "pinned", "roller")
    model.path("deck", ["AB"])
    model.probe("cut", "AB", x=3)
    figure = model.influence("deck", "cut", "V").plot()
    x, y = vertices(figure, "influence").T
    assert y[x == 3] == approx([-0.3, 0.7])
    inside = (x != 3) & (x > 0) & (x < 10)
    assert y[inside] == approx(((x > 3) - x / 10)[inside])
    assert {"0.7 at 3", "−0.3 at 3"} <= set(words(figure))


def test_an_envelope_shows_the_absolute_maximum_between_its_sections():
    """For two equal axles it is P (L − a / 2)² / 2L, at a / 4 from the middle."""
    model = span(10, "pinned", "roller")
    model.path("deck", ["AB"])
    model.traffic("pair", "deck", axles=[100, 100], spacings=[3.7])
    value, (x, _) = values(model.solve().envelope().plot("M"))[0]
    assert value == approx(100 * 8.15**2 / 20, rel=2e-4)
    assert abs(x - 5) == approx(3.7 / 4, abs=1e-3)
    assert sorted(value for value, _ in values(model.solve().envelope().plot("V"))) == [-163, 163]


def test_an_envelope_of_cases_keeps_their_jumps():
    model = span(10, "pinned", "roller", {"case": "a", "mz": 50, "x": 3}, {"case": "b", "fy": -4, "x": 5})
    assert {15, -35, 10} <= {value for value, _ in values(model.solve().envelope().plot("M"))}


def test_mode_and_buckling_shapes_are_sines():
    model = span(6, "pinned", "roller", {"node": "B", "fx": -1}, section=STEEL | {"density": 8, "inextensible": True})
    for found, title in (
        (model.modes(2), f"Mode 2 · {2 * np.pi / 36 * (2e4 / 0.08) ** 0.5:.4g} Hz"),
        (model.buckling(count=2), f"Buckling shape 2 · factor {4 * np.pi**2 * 2e4 / 36:.0f}"),
    ):
        figure = plot.shapes(found, 2)
        x, y = vertices(figure, "displaced").T
        assert np.abs(y) / y.max() == approx(np.abs(np.sin(np.pi * x / 3)), abs=1e-8)
        assert title in words(figure)


def test_a_shape_of_pure_twist_is_visible():
    model = span(4, "fixed", None, {"node": "B", "mx": 1}, section=STEEL_IN_SPACE, kind="space")
    ends = vertices(model.solve().plot("deflection", view=(0, 0)), "twist").reshape(-1, 2, 2)
    angles = np.arctan2(*(ends[:, 1] - ends[:, 0]).T[::-1])
    assert angles[-1] > 0.3
    assert angles == approx(np.linspace(0, angles[-1], len(angles)))


def test_a_mechanism_moves_rigidly():
    nodes, supports = {"A": (0, 0), "B": (2, 0), "C": (8, 0)}, {"A": "pinned", "C": "roller"}
    figure = plot.mechanism(frame(nodes, {"AB": {"release_end": ["M"]}, "BC": {}}, supports))
    x, y = vertices(figure, "displaced").T
    assert np.abs(y) / np.abs(y).max() == approx(np.minimum(x / 2, (8 - x) / 6), abs=1e-9)
    with pytest.raises(tmm.ModelError, match="no mechanism"):
        plot.mechanism(span(3, "fixed", None))


def test_loads_are_told_with_their_factors_and_units():
    model = tmm.Model("plane", units={"force": "kN", "length": "m"})
    model.section("s", **STEEL, alpha=1e-5)
    model.node("A", 0, 0, support="fixed")
    model.node("B", 9, 0, support="roller")
    model.member("beam", "A", "B", "s")
    model.load(case="g", member="beam", qy=-10)
    model.load(case="q", member="beam", qy=-4)
    model.load(case="q", member="beam", qy=[-2, -6], x=[1, 4])
    model.load(case="q", member="beam", mz=8, x=7)
    model.load(case="g", member="beam", temperature=20)
    model.load(case="g", node="B", uy=-0.01)
    model.combination("both", g=1.35, q=1.5)
    told = {"19.5 kN/m", "3 kN/m", "9 kN/m", "12 kN·m", "ΔT = 27", "uy = −0.0135 m", "A", "B", "beam"}
    assert told <= set(words(model.plot("both")))
    assert not told & set(words(model.plot(names=False)))


def test_a_hundred_thousand_members_keep_their_peak_in_a_few_thousand_vertices():
    model = tmm.Model("plane")
    model.section("s", **STEEL)
    model.chain("beam", np.linspace((0, 0), (10, 0), 100_001), "s")
    model.support("beam.0", "pinned")
    model.support("beam.100000", "roller")
    model.load(node="beam.31417", fy=-100)
    figure = model.solve().plot("M")
    assert len(vertices(figure, "positive")) < 5_000
    [(value, (x, _))] = values(figure)
    assert (value, x) == (approx(10 * 3.1417 * 6.8583, rel=3e-4), approx(3.1417))


def test_members_too_dense_for_ordinates_are_shaded():
    """Cantilevers side by side, each more heavily loaded than the last."""
    model = tmm.Model("plane")
    model.section("s", **STEEL)
    for i in range(120):
        model.chain(i, [(10 * (i % 12), 10 * (i // 12)), (10 * (i % 12) + 1, 10 * (i // 12))], "s")
        model.support(f"{i}.0", "fixed")
        model.load(node=f"{i}.1", fy=-i)
    figure = model.solve().plot("M")
    assert (-119, (110, 90)) in values(figure)
    assert len(vertices(figure, "shade")) >= 240
    assert not len(vertices(figure, "area"))


@pytest.mark.parametrize(("fibre", "sign"), [("stress_top", -1), ("stress_bottom", 1)])
def test_the_peak_stress_of_a_tapered_cantilever_is_where_its_depth_has_doubled(fibre, sign):
    model = tmm.Model("plane", units={"force": "kN", "length": "m"})
    model.section("s", E=3e7, shape="rectangle", b=0.5, h=[0.2, 0.9])
    model.node("A", 0, 0)
    model.node("B", 7, 0, support="fixed")
    model.member("m", "A", "B", "s")
    model.load(node="A", fy=10)
    figure = model.solve().plot(fibre)
    value, (x, _) = max(values(figure), key=lambda label: abs(label[0]))
    assert value == sign * round(6 * 10 * 2 / (0.5 * 0.4**2))
    assert x == approx(2, abs=1e-3)
    assert "fibre [kN/m²]" in said(figure)
    assert value in [label for label, _ in values(model.solve().envelope().plot(fibre))]


def test_a_truss_has_a_value_on_each_bar_and_no_empty_pictures():
    model = tmm.Model("plane")
    model.section("s", E=2e8, A=1e-3)
    for name, x, y, support in (("A", 0, 0, "pinned"), ("B", 4, 0, None), ("C", 8, 0, "roller"), ("D", 4, 3, None)):
        model.node(name, x, y, support=support)
    for ends in ("AB", "BC", "AD", "DC", "BD"):
        model.member(ends, *ends, "s", element="bar")
    model.load(node="B", fy=-60)
    assert sorted(value for value, _ in values(model.solve().plot("N"))) == [-50, -50, 40, 40, 60]
    assert "Bending" not in said(model.solve().plot())


def test_a_stress_diagram_finds_a_short_weak_patch():
    inertia = {"at": [0, 0.4101, 0.4101, 0.4111, 0.4111, 1], "values": [0.02, 0.02, 0.014, 0.014, 0.02, 0.02]}
    model = span(40, "pinned", "roller", {"case": "dead", "qy": -5}, section=STEEL | {"h": 1.6, "I": inertia})
    model.path("deck", ["AB"])
    model.traffic("axle", "deck", axles=[100])
    result = model.solve()
    for drawn in (result.envelope("axle"), result):  # both have the moment 4000 a (1 − a)
        largest = max(value for value, _ in values(drawn.plot("stress_bottom")))
        assert largest == approx(4000 * 0.4111 * 0.5889 * 0.8 / 0.014, rel=1e-3)
