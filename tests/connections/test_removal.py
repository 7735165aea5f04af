"""A model from which something is removed is the one that never had it."""

import numpy as np
import pytest

import tmm


def portal(with_extras):
    model = tmm.Model("space")
    model.section("s", E=2e8, nu=0.3, A=0.01, Iy=1e-4, Iz=2e-4, J=1e-5, Iw=1e-7, density=7.85)
    if with_extras:
        model.node("X", 3, -4, 0, support="fixed", mass=5)
    model.node("A", 0, 0, 0, support="fixed")
    model.node("B", 0, 0, 4, mass=2)
    if with_extras:
        model.member("strut", "X", "B", "s", element="thin_walled", axis={"type": "arc", "rise": 0.5})
        model.load(case="gone", member="strut", qx=lambda at: at)
        model.load(case="dead", node="X", uz=0.01)
        model.imperfection(bow=[0.01, 0], member="strut")
    model.chain("top", [[0, 0, 4], [3, 0, 4], [6, 0, 4]], "s", "B")
    model.node("D", 7, 0, 0, support="pinned")
    model.member("left", "A", "B", "s")
    model.member("right", "D", "top.2", "s", axis={"type": "parabola", "bow": 0.2})
    model.load(case="dead", member=["strut", "top"] if with_extras else ["top.0", "top.1"], qz=-10)
    model.load(case="dead", gravity=[0, 0, -9.81])
    model.load(case="wind", member="right", fx=5, at=0.3)
    model.load(case="wind", node="B", fy=3)
    model.imperfection(bow=[0.01, 0.02], member="left")
    model.probe("p", "top.1", at=0.5)
    model.path("deck", "top")
    return model


def test_a_member_and_its_node():
    edited, plain = portal(True), portal(False)
    before = edited.solve()
    edited.remove("member", "strut")
    edited.remove("node", "X")
    assert edited.to_dict() == plain.to_dict()
    for second_order in (False, True):
        found, expected = edited.solve(second_order), plain.solve(second_order)
        assert list(found.cases) == ["dead", "wind"]
        for case in expected.cases:
            np.testing.assert_allclose(found[case].end_forces, expected[case].end_forces, atol=1e-10)
            assert found[case].probe("p").My == pytest.approx(expected[case].probe("p").My)
    np.testing.assert_allclose(edited.modes(2).frequencies, plain.modes(2).frequencies)
    assert edited.influence("deck", "p", "My")(2.0) == pytest.approx(plain.influence("deck", "p", "My")(2.0))
    assert before["dead"].at("strut", 0.5).N  # an earlier result keeps its model
    edited.load(case="more", member="top", qz=-1)  # and the chain keeps its name


def test_a_part_of_a_chain():
    model = tmm.Model("plane")
    model.section("s", E=2e8, A=0.01, I=1e-4)
    model.chain("c", [[0, 0], [2, 0], [4, 0], [6, 0]], "s")
    model.support("c.0", "fixed")
    model.load(member="c", qy=-3)
    model.remove("member", "c.2")
    model.remove("node", "c.3")
    assert (model.members, model.nodes) == (("c.0", "c.1"), ("c.0", "c.1", "c.2"))
    assert model.solve().reaction("c.0").mz == pytest.approx(3 * 4**2 / 2)


@pytest.mark.parametrize(
    ("what", "name", "words"),
    [
        ("member", "top.1", "probe 'p' needs member 'top.1'"),
        ("member", "top.0", "path 'deck' needs member 'top.0'"),
        ("node", "A", "members end at node 'A'; first remove 'left'"),
        ("member", "lft", "'lft'"),
    ],
)
def test_what_is_in_use_stays(what, name, words):
    model = portal(False)
    with pytest.raises(tmm.ModelError, match=words):
        model.remove(what, name)
    assert model.to_dict() == portal(False).to_dict()
