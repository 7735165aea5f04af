"""Stable and unstable structures whose first-order forces, or weak springs, mislead a search."""

import numpy as np
import pytest
from support.small_models import close, frame, span

import tmm

TUBE = {"E": 2.1e8, "shape": "tube", "d": 0.1143, "t": 0.005}
TUBE_EI = 2.1e8 * np.pi / 64 * (0.1143**4 - 0.1043**4)


@pytest.mark.parametrize("spring", [1e2, 1e-1, 1e-4, 1e-7])
def test_a_spreader_on_slings_buckles_as_euler_says_however_weakly_it_is_kept_from_swinging(spring):
    model = tmm.Model("plane")
    model.section("tube", **TUBE)
    model.section("sling", E=1e8, A=4e-4)
    model.node("hook", 0, 4, support="pinned")
    model.node("L", -4, 0, support={"springs": {"ux": spring}})
    model.node("R", 4, 0)
    model.member("spreader", "L", "R", "tube")
    for end in "LR":
        model.member(f"sling {end}", "hook", end, "sling", element="bar")
        model.load(node=end, fy=-100)
    force = -model.solve().at("spreader", 0.5).N
    assert force == close(100, 1e-3)
    assert model.buckling().factors[0] == close(np.pi**2 * TUBE_EI / 8**2 / force, 1e-7)


def test_a_strut_is_found_beside_a_pendulum():
    nodes = {"A": (0, 0), "B": (8, 0), "C": (0, 9), "D": (0, 5)}
    supports = {"A": "pinned", "B": "roller", "C": "pinned", "D": {"springs": {"ux": 1e-13}}}
    loads = {"node": "B", "fx": -1}, {"node": "D", "fy": -1}
    model = frame(nodes, {"AB": {}, "CD": {"element": "bar"}}, supports, *loads, section=TUBE)
    assert model.buckling().factors[0] == close(np.pi**2 * TUBE_EI / 8**2, 1e-7)


def test_where_the_search_ends_it_gives_a_bound_and_claims_no_proof():
    """A bar in compression, which a longer one in more tension holds straight under any factor."""
    nodes = {"A": (0, 0), "B": (4, 0), "C": (6, 0)}
    supports = {"A": "pinned", "B": {"springs": {"uy": 10}}, "C": "pinned"}
    bars = {name: {"element": "bar"} for name in ("AB", "BC")}
    model = frame(nodes, bars, supports, {"node": "B", "fx": -1}, section=TUBE)
    with pytest.raises(tmm.ModelError, match=r"no factor below \S+ where the search ends") as caught:
        model.buckling()
    assert "cannot" not in str(caught.value)


@pytest.mark.parametrize("q", [0.01, 0.04])
def test_a_tie_rod_in_space_is_stable_though_its_first_order_moments_are_not(q):
    rod = {"E": 2.1e8, "nu": 0.3, "shape": "circle", "d": 0.01}
    forks = {"fix": ["ux", "uy", "uz", "rx"]}, {"fix": ["uy", "uz", "rx"]}
    length, N = 20, 2.0
    model = span(length, *forks, {"node": "B", "fx": N}, {"qz": -q}, section=rod, kind="space")
    assert model.buckling().factors[0] < 1
    k = np.sqrt(N / (2.1e8 * np.pi * 0.01**4 / 64))
    sag = q * length**2 / (8 * N) - q / (N * k**2) * (1 - 1 / np.cosh(k * length / 2))
    assert model.solve(second_order=True).at("AB", 0.5).uz == close(-sag, 1e-9)


def test_a_portal_just_beyond_its_sway_load_is_not_answered_with_a_huge_sway():
    def portal(force):
        nodes = {"A": (0, 0), "B": (0, 4), "C": (3, 4), "D": (3, 0)}
        loads = {"node": "B", "fx": 0.01 * force, "fy": -force}, {"node": "C", "fy": -force}
        return frame(nodes, "AB BC CD", dict.fromkeys("AD", "pinned"), *loads, section=TUBE)

    with pytest.raises(tmm.ModelError, match="beyond the critical load"):
        portal(1.01 * portal(1).buckling().factors[0]).solve(second_order=True)


@pytest.mark.parametrize("members", [1, 9])
def test_a_short_stretch_in_compression_is_not_passed_over(members):
    """A hanging cantilever, whose tip is pushed up: Airy's equation, with the first zero of Ai'."""
    model = tmm.Model("plane")
    model.section("s", E=2e8, A=1e-3, I=1e-6)
    for i in range(members):
        model.node(f"top{i}", i, 10, support="fixed")
        model.node(f"tip{i}", i, 0)
        model.member(i, f"top{i}", f"tip{i}", "s")
    model.load(member=0, qy=-1)
    model.load(node="tip0", fy=0.02)
    assert model.buckling().factors[0] == close(1.018792971647471**3 * 200 / 0.02**3, 1e-8)
