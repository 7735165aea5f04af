"""tmm import --split. The joints are known from the equations of the curves."""

import math
from itertools import combinations

import numpy as np
import pytest
from support.drawings import ends, points


def nodes(model):
    return np.array(sorted(model.to_dict()["nodes"].values(), key=lambda point: np.round(point, 5).tolist()))


def test_ends_and_crossings_of_lines(space, imported):
    for line in (((0, 0), (8, 0)), ((2, 1e-5), (6, 4)), ((6, 0), (2, 4 + 1e-5))):
        space.add_line(*line)
    model, notices = imported()
    assert (len(model.members), "--split ends" in notices) == (3, True)
    model, notices = imported("--split ends")
    assert (len(model.members), len(model.nodes), "warning" in notices) == (5, 6, False)
    model, _ = imported("--split crossings")
    assert len(model.members) == 7
    assert nodes(model) == pytest.approx(np.array([(0, 0), (2, 0), (2, 4), (4, 2), (6, 0), (6, 4), (8, 0)]), abs=1e-5)


def test_lines_that_pass_in_space_do_not_cross(space, imported):
    for line in (((0, 0, 0), (4, 0, 0)), ((1, -1, 1), (1, 1, 1)), ((3, -1, -1), (3, 1, 1))):
        space.add_line(*line)
    assert len(imported("--split crossings")[0].members) == 5


@pytest.mark.parametrize("origin", [(0, 0), (512_000, 5_412_000)])
def test_hangers_cut_an_arch_which_stays_a_circle(space, imported, origin):
    origin = np.array(origin)
    space.add_arc(origin, 5, 0, 180)
    space.add_line(origin - (5, 0), origin + np.array((5, 0)))
    for x, y in ((-3, 4), (0, 5), (4, 3)):
        space.add_line(origin + np.array((x, 0)), origin + np.array((x, y)))
    model, _ = imported("--split ends")
    assert (len(model.members), len(model.nodes)) == (11, 8)
    on_arch = points(model, np.linspace(0, 1, 5))[:4, :, :2] - origin
    assert np.linalg.norm(on_arch, axis=2) == pytest.approx(5, rel=1e-9)
    assert on_arch[:, -1, 0] == pytest.approx([4, 0, -3, -5], abs=1e-8)


@pytest.mark.parametrize("tolerance", ["", "--tolerance 0"])
def test_a_deck_crosses_a_parabola_twice(space, imported, tolerance):
    space.add_open_spline([(-2, 0), (0, 8), (2, 0)], degree=2)
    space.add_line((-3, 2), (3, 2))
    model, _ = imported(f"--split crossings {tolerance}")
    assert (len(model.members), len(model.nodes)) == (6, 6)
    x, y, _ = points(model, np.linspace(0, 1, 5))[:3].T
    assert y == pytest.approx(4 - x**2, abs=1e-12)
    assert x[-1] == pytest.approx([-(2**0.5), 2**0.5, 2], rel=1e-12)


def test_a_circle_crosses_an_ellipse(space, imported):
    space.add_circle((0, 0), 2)
    space.add_ellipse((0, 0), (3, 0), 1 / 3)
    model, _ = imported("--split crossings")
    assert (len(model.members), len(model.nodes)) == (14, 10)
    crossing = np.isclose(np.abs(nodes(model)), [math.sqrt(27 / 8), math.sqrt(5 / 8)], rtol=1e-11, atol=0)
    assert crossing.all(axis=1).sum() == 4


@pytest.mark.parametrize("gap", [0, 5e-5, -5e-5])
def test_a_deck_that_grazes_the_crown_gets_one_joint(space, imported, gap):
    space.add_arc((0, 0), 5, 10, 180)
    space.add_line((-5, 5 + gap), (6, 5 + gap))
    model, _ = imported("--split crossings")
    assert (len(model.members), len(model.nodes)) == (4, 5)
    assert nodes(model)[2] == pytest.approx([0, 5], abs=1e-6)


def test_overlaps_are_taken_once_and_smooth_joints_are_left_alone(space, imported):
    space.add_line((5, -6), (5, 0))
    space.add_line((5, -9), (5, -2))
    space.add_arc((0, 0), 5, 0, 120)
    space.add_arc((0, 0), 5, 90, 180)
    model, notices = imported("--split crossings")
    assert (len(model.members), len(model.nodes)) == (6, 7)
    assert model._snapshot().geometry.lengths.sum() == pytest.approx(9 + 5 * math.pi)
    assert notices.count("repeats another") == 2


def test_random_lines_cross_as_often_as_their_ends_straddle_each_other(space, imported):
    generator = np.random.default_rng(3)
    lines = generator.uniform(0, 10, (40, 1, 2)) + generator.normal(size=(40, 2, 2)) * generator.uniform(
        0, 5, (40, 1, 1)
    )
    for line in lines:
        space.add_line(*line)

    def straddles(a, b):
        return np.linalg.det([a[1] - a[0], b[0] - a[0]]) * np.linalg.det([a[1] - a[0], b[1] - a[0]]) < 0

    count = sum(straddles(a, b) and straddles(b, a) for a, b in combinations(lines, 2))
    model, _ = imported("--split crossings --tolerance 1e-9")
    assert (len(model.nodes), len(ends(model))) == (80 + count, 40 + 2 * count)
    assert count > 20
