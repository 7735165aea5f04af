"""`up` says which way a section faces."""

import itertools

import numpy as np
import pytest
from numpy.polynomial.legendre import leggauss

import tmm

E, G, A, IY, IZ, J = 2e8, 8e7, 0.01, 4e-4, 5e-5, 1e-4


def cantilever(tip, force, **options):
    model = tmm.Model("space")
    model.section("s", E=E, G=G, A=A, Iy=IY, Iz=IZ, J=J, density=7.85)
    model.node("A", 0, 0, 0, support="fixed")
    model.node("B", *tip)
    if "points" in options:
        model.chain("m", options.pop("points"), "s", "A", "B", **options)
    else:
        model.member("m", "A", "B", "s", **options)
    model.load(node="B", **dict(zip(("fx", "fy", "fz"), force, strict=True)))
    return model


def tip_movement(model):
    found = model.solve().displacement("B")
    return np.array([found.ux, found.uy, found.uz])


def by_unit_loads(points, tangents, ds, tip, force, up, roll=0.0):
    """The tip's movement, from the work of N, T, My and Mz at these points of the axis."""
    x = tangents / np.linalg.norm(tangents, axis=1, keepdims=True)
    z = up - (x @ up)[:, None] * x
    z /= np.linalg.norm(z, axis=1, keepdims=True)
    y, angle = np.cross(z, x), np.radians(roll) * np.ones((len(x), 1))
    y, z = np.cos(angle) * y + np.sin(angle) * z, np.cos(angle) * z - np.sin(angle) * y

    def forces(load):
        moment = np.cross(tip - points, load)
        return np.stack([x @ load, *((moment * axis).sum(axis=1) for axis in (x, y, z))], axis=1)

    strains = forces(force) / [E * A, G * J, E * IY, E * IZ]
    return np.array([ds @ (strains * forces(unit)).sum(axis=1) for unit in np.eye(3)])


NODES, WEIGHTS = (leggauss(60)[0] + 1) / 2, leggauss(60)[1] / 2


@pytest.mark.parametrize("seed", range(6))
def test_a_straight_member(seed):
    tip, force, up = np.random.default_rng(seed).normal(size=(3, 3)) * 3
    tip = np.array([0, 0, 4.0]) if seed == 0 else tip
    roll = [0, 0] if seed < 2 else [25, 25] if seed < 4 else [25, 80]
    rolls = (roll[0] + (roll[1] - roll[0]) * NODES)[:, None]
    ds = np.linalg.norm(tip) * WEIGHTS
    expected = by_unit_loads(NODES[:, None] * tip, np.tile(tip, (60, 1)), ds, tip, force, up, rolls)
    np.testing.assert_allclose(tip_movement(cantilever(tip, force, up=up, roll=roll)), expected, rtol=1e-10)


@pytest.mark.parametrize(("up", "roll"), [([0.2, 1, 0.5], 0), ([0.3, 0.1, 1], 30)])
def test_a_curved_member(up, roll):
    t, tip, force = NODES, np.array([10.0, 0, 0]), np.array([3.0, -2, 5])
    points = np.stack([10 * t, 0 * t, 8 * t * (1 - t)], axis=1)
    tangents = np.stack([10 + 0 * t, 0 * t, 8 - 16 * t], axis=1)
    expected = by_unit_loads(
        points, tangents, np.linalg.norm(tangents, axis=1) * WEIGHTS, tip, force, np.array(up), roll
    )
    model = cantilever(tip, force, up=up, roll=roll, axis={"type": "parabola", "rise": 2})
    np.testing.assert_allclose(tip_movement(model), expected, rtol=1e-10)


def test_each_member_of_a_chain_faces_it():
    corners, force, up = np.array([[0, 0, 0], [0, 0, 3], [2, 1, 4], [5, -1, 4.0]]), np.ones(3), np.array([1, 2, 0.5])
    expected = sum(
        by_unit_loads(
            a + NODES[:, None] * (b - a),
            np.tile(b - a, (60, 1)),
            np.linalg.norm(b - a) * WEIGHTS,
            corners[-1],
            force,
            up,
        )
        for a, b in itertools.pairwise(corners)
    )
    np.testing.assert_allclose(
        tip_movement(cantilever(corners[-1], force, points=corners, up=up)), expected, rtol=1e-10
    )


def test_it_is_a_roll_in_every_analysis():
    """A plumb member that points up has y = +Y and z = −X, so that z = −Y is a roll of 90 degrees."""
    answers = []
    for options in ({"up": [0, -1, 7]}, {"roll": 90}):
        model = cantilever([0, 0, 4], [3, 2, -400], **options)
        model.load(member="m", qy=2, axes="local")
        model.imperfection(bow=[0.01, 0.02], member="m")
        answers.append(
            [*model.solve(True).end_forces[0, 0], *model.modes(2).frequencies, *model.buckling(count=2).factors]
        )
    np.testing.assert_allclose(*answers, rtol=1e-9, atol=1e-10)


def test_it_mends_a_column_off_plumb():
    assert cantilever([0, 0.002, 4], [1, 0, 0]).check().warnings
    assert not cantilever([0, 0.002, 4], [1, 0, 0], up=[-1, 0, 0]).check().warnings


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"up": [0, 0, 0]}, "give a direction"),
        ({"up": [-1, 0.001, 0]}, "along the member"),
        ({"up": [1, 0, 0.3], "axis": {"type": "parabola", "rise": 2}}, "runs along it.* near at = 0.3"),
        ({"up": [0, 0, 1], "points": [[0, 0, 0], [0, 0, 2], [10, 0, 0]]}, "along the member"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(tmm.ModelError, match=f"'m': up is .*{words}"):
        cantilever([10, 0, 0], [1, 1, 1], **options)
