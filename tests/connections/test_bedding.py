"""Foundations in every direction, which may vary, and what the ground exerts."""

import json
import math

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.polynomial.legendre import leggauss

import tmm
from tmm._report.equilibrium import balance

PILE = {"E": 3e7, "nu": 0.2, "A": 0.3, "Iy": 0.008, "Iz": 0.005, "J": 0.01, "density": 2.5}
SLAB = {"E": 3e7, "A": 0.5, "I": 0.01, "density": 2.5}


def pile(foundation, **units):
    model = tmm.Model("space", **units)
    model.section("s", **PILE)
    model.node("head", 0, 0, 0, support={"fix": ["rz"]})
    model.node("toe", 0, 0, -12)
    model.member("pile", "head", "toe", "s", foundation=foundation)
    model.load(node="head", fx=100, fy=60, fz=-900)
    return model


def slab(foundation, length=10, **options):
    model = tmm.Model("plane")
    model.section("s", **SLAB)
    model.node("A", 0, 0, support={"fix": ["ux"]})
    model.node("B", length, 0)
    model.member("m", "A", "B", "s", foundation=foundation, **options)
    return model


def in_stiffening_ground(EI, n, force, length=12):
    """The power series of EI w'''' + n s w = 0, with free ends and a force at s = 0."""
    series = np.zeros((4, 120))
    series[:, :4] = np.eye(4)
    for k in range(115):
        series[:, k + 5] = -n / EI * series[:, k] / ((k + 2) * (k + 3) * (k + 4) * (k + 5))
    shapes = [Polynomial(row) for row in series]
    conditions = [[shape.deriv(order)(s) for shape in shapes] for s in (0, length) for order in (2, 3)]
    return Polynomial(np.linalg.solve(conditions, [0, force / EI, 0, 0]) @ series)


@pytest.mark.parametrize(
    "stiffness",
    [[0, 72000], {"at": [0, 0.3, 1], "values": [0, 21600, 72000]}, lambda at: 72000 * at, ["0 MPa", "72 MPa"]],
)
def test_a_pile_in_ground_that_stiffens_with_depth(stiffness):
    model = pile({"stiffness": stiffness, "across": [0, 36000], "along": 4e4}, units={"force": "kN", "length": "m"})
    result, s = model.solve(), np.linspace(0, 12, 7)
    x, y = in_stiffening_ground(2.4e5, 6000, 100), in_stiffening_ground(1.5e5, 3000, 60)
    decay = math.sqrt(4e4 / 9e6)
    found, ground = result.at("pile", s=s), result.bedding("pile", s=s)
    np.testing.assert_allclose([found.ux, found.uy], [x(s), y(s)], atol=1e-13)
    np.testing.assert_allclose(found.N, -900 * np.sinh(decay * (12 - s)) / np.sinh(12 * decay), atol=1e-9)
    np.testing.assert_allclose([ground.qz, ground.qy], [-6000 * s * x(s), -3000 * s * y(s)], atol=1e-8)
    np.testing.assert_allclose(ground.qx, -900 * decay * np.cosh(decay * (12 - s)) / np.sinh(12 * decay), rtol=1e-11)
    assert balance(result["default"]).relative.max() < 1e-12
    assert not model.check().warnings


def test_a_step_in_the_ground_is_two_members_in_every_analysis():
    one = slab({"stiffness": {"at": [0, 0.4, 0.4, 1], "values": [0, 0, 3e4, 3e4]}})
    two = tmm.Model("plane")
    two.section("s", **SLAB)
    for name, x in (("A", 0), ("K", 4), ("B", 10)):
        two.node(name, x, 0, support={"fix": ["ux"]} if name == "A" else None)
    two.member("free", "A", "K", "s")
    two.member("m", "K", "B", "s", foundation=3e4)
    answers = []
    for model in (one, two):
        model.load(member=model.members, qy=-10)
        model.load(node="B", fx=-2000)
        model.path("deck", model.members)
        model.probe("p", "m", x=6)
        first, second = model.solve(), model.solve(second_order=True)
        answers.append(
            [
                *(result.bedding("m", x=4, side="after").qy for result in (first, second)),
                second.probe("p").M,
                *model.modes(3).frequencies,
                *model.buckling(count=2).factors,
                *model.influence("deck", "p", "M")([1.0, 4.0, 9.0]),
            ]
        )
    np.testing.assert_allclose(*answers, rtol=1e-9)
    assert one.solve().bedding("m", x=4, side="before").qy == 0


def test_axial_springs_add_to_the_square_of_a_frequency():
    model = slab({"stiffness": 1e9, "along": 5e4})
    mass = 2.5 * 0.5
    omega = math.sqrt((math.pi / 20) ** 2 * 3e7 * 0.5 / mass + 5e4 / mass)
    assert model.modes(1).frequencies[0] == pytest.approx(omega / math.tau, rel=1e-10)


def test_the_ground_under_a_curved_member_balances_the_loads():
    model = slab({"stiffness": [1e4, 5e4], "along": lambda at: 1e4 * at**2}, axis={"type": "parabola", "rise": -1})
    model.remove("support", "A")
    model.load(node="A", fx=30, fy=-200)
    x, weights = leggauss(60)
    x = 5 * (x + 1)
    slope, ground = -0.4 + 0.08 * x, model.solve().bedding("m", x=x)
    total = 5 * weights @ np.stack([ground.qx - slope * ground.qy, slope * ground.qx + ground.qy], axis=1)
    np.testing.assert_allclose(total, [-30, 200], rtol=1e-10)


def test_ground_that_holds_nothing_is_a_mechanism():
    for foundation in ({"stiffness": [0, 0]}, {"along": 1e4}):
        with pytest.raises(tmm.MechanismError):
            slab(foundation).indeterminacy()


def test_a_changed_function_is_asked_again():
    size = [1e4]
    model = slab({"stiffness": lambda at: size[0] + 0 * at})
    model.load(member="m", qy=-10)
    assert model.solve().displacement("B").uy == pytest.approx(-1e-3)
    size[0] = 2e4
    model.probe("p", "m", at=0.5)
    assert model.solve().displacement("B").uy == pytest.approx(-5e-4)


def test_check_points_out_ground_that_pulls():
    """A stiff footing lifts once the load leaves its middle third."""
    for place, pulls in ((0.4, False), (0.25, True)):
        model = slab(1e3, length=2)
        model.load(member="m", fy=-10, at=place)
        assert any("the ground pulls member 'm' down" in text for text in model.check().warnings) == pulls
    model.load(case="dead", member="m", qy=-20)
    model.combination("both", default=1, dead=1)
    assert not model.check().warnings


def test_the_picture_has_the_true_extremes():
    model = slab({"stiffness": [0, 3e3]}, length=1)
    model.load(member="m", fy=-10, at=0.5)
    # A rigid body gives the pressure 60 x (1 − x), whose peak is 15.
    assert any(
        "Max 15," in text.get_text() for text in model.solve().plot("bedding").findobj(lambda a: hasattr(a, "get_text"))
    )


@pytest.mark.parametrize(
    ("foundation", "words"),
    [
        ({"stiffness": [1, -1]}, "stiffness is -1"),
        ({"across": 5}, "across is 5; a plane model"),
        ({"stifness": 5}, "stifness"),
        ({}, "give its stiffness"),
        ([0, 5], "a table if it varies"),
    ],
)
def test_refusals(foundation, words):
    with pytest.raises(tmm.ModelError, match=f"member 'm'.*{words}"):
        slab(foundation)


def test_a_table_of_members_gives_a_foundation_by_columns(tmp_path):
    (tmp_path / "m.csv").write_text('name,start,end,section,foundation.stiffness,foundation.along\nm,A,B,s,"[1,2]",5\n')
    (tmp_path / "m.json").write_text(json.dumps(slab(1).to_dict() | {"members": "m.csv"}))
    assert tmm.read(tmp_path / "m.json").to_dict() == slab({"stiffness": [1, 2], "along": 5}).to_dict()
