"""At a kink in a member's axis, the forces and the local axes must come from the same side."""

import numpy as np
import pytest

import tmm

POINTS = [[0, 0, 0], [5, 2, 0], [10, 4, 0], [15, 2, 0], [20, 0, 0]]
KINKED = {"type": "nurbs", "degree": 2, "knots": [0, 0, 0, 0.5, 0.5, 1, 1, 1], "points": POINTS}


def cantilever(in_one):
    model = tmm.Model("space")
    model.section("s", E=3e7, G=1.2e7, A=1, Iy=0.1, Iz=0.3, J=0.05)
    model.node("A", 0, 0, 0, support="fixed")
    model.node("B", 20, 0, 0)
    if in_one:
        model.member("whole", "A", "B", "s", axis=KINKED)
    else:
        model.node("K", 10, 4, 0)
        model.member("first", "A", "K", "s")
        model.member("second", "K", "B", "s")
    model.load(node="B", fz=-100)
    model.path("deck", model.members)
    return model


@pytest.mark.parametrize("side, member, at", [("before", "first", 1), ("after", "second", 0)])
def test_second_order_forces_are_those_of_two_straight_members(side, member, at):
    found = cantilever(True).solve(second_order=True).at("whole", 0.5, side=side)
    expected = cantilever(False).solve(second_order=True).at(member, at)
    for force in ("N", "Vy", "Vz", "T", "My", "Mz"):
        assert found[force] == pytest.approx(expected[force], abs=1e-7)


def test_a_place_within_rounding_of_the_kink_is_read_on_one_side():
    """Just after the kink, the worst moment is that of a straight cantilever with the axle at its tip."""
    model = cantilever(True)
    model.traffic("axle", "deck", axles=[100])
    envelope = model.solve().envelope("axle")
    near, exact = (envelope.along("whole", at=[at], quantities=("My", "T")) for at in (0.5 - 5e-13, 0.5))
    np.testing.assert_allclose([near.min.My, near.max.T], [exact.min.My, exact.max.T], atol=1e-7)
    np.testing.assert_allclose(near.min.My, -100 * np.hypot(10, 4), rtol=1e-10)
