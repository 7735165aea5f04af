"""Reactions and movements in a support's own axes."""

import math

import pytest

import tmm


def test_a_roller_on_a_slope():
    model = tmm.Model("plane")
    model.section("s", E=2e8, A=0.01, I=1e-4)
    model.node("A", 0, 0, support="pinned")
    model.node("B", 6, 0, support={"fix": ["uy"], "angle": 30})
    model.node("C", 7, 0)
    model.member("m", "A", "B", "s")
    model.member("bar", "B", "C", "s")
    model.load(member="m", qy=-10)
    result, slope = model.solve(), math.radians(30)
    reaction, moved = result.reaction("B", axes="local"), result.displacement("B", axes="local")
    assert (reaction.fx, reaction.fy) == pytest.approx((0, 30 / math.cos(slope)), abs=1e-11)
    shortening = 30 * math.tan(slope) * 6 / 2e6
    assert (moved.ux, moved.uy) == pytest.approx((-shortening / math.cos(slope), 0), abs=1e-16)
    with pytest.raises(tmm.ModelError, match="node 'C' has no support"):
        result.displacement("C", axes="local")
    with pytest.raises(tmm.ModelError, match="axes is 'own'"):
        result.reaction("B", axes="own")
