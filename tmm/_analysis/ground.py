"""What the ground exerts on members: minus its stiffness times their displacement.

The ground is a member's foundation, and any stiffness with which its element ties it down.
"""

import numpy as np

from tmm._base.arrays import Array, times, transposed
from tmm._definition.geometry import Geometry, Track, groups
from tmm._definition.properties import Properties, foundation_stiffness
from tmm._engine.recovery.case import CaseState
from tmm._numerics import chebyshev

_TERMS = 32  # a panel's stiffness and its displacement each have at most 20, the last of which are rounding


def grounded_members(geometry: Geometry) -> Array:
    """Returns the members that lie on a foundation, or whose element has a stiffness on the kind's displacements."""
    grounded = geometry.bedded.copy()
    usual = set(geometry.state.displacements[: geometry.state.base])
    for number, members in groups(geometry.element_of):
        _, one_for_each_section = np.unique(geometry.section_of[members], return_index=True)
        examples = members[one_for_each_section]
        points = Properties(geometry, examples, geometry.track(examples, np.full((len(examples), 1), 0.5))).points()
        with np.errstate(all="ignore"):
            terms = geometry.elements[number].equation(points).stiffness
        grounded[members] |= any(usual.intersection(pair) for pair in terms)
    return grounded.nonzero()[0]


def actions(case: CaseState, track: Track) -> Array:
    """Returns the ground's forces and couples per length along a track, in local axes: (rows, places, 6).

    The track's places must lie inside the case's panels, where nothing jumps.
    """
    state = case.geometry.state
    moved = case.at(track.members.repeat(track.t.shape[1]), track.t.ravel())[:, state.size :]
    return _against(case.geometry, track, moved.reshape(*track.t.shape, state.size))


def forces_at(case: CaseState, members: Array, t: Array, side: int) -> Array:
    """Returns the ground's forces per length along local x, y and z, (places, 3). `side` is as in `CaseState.at`."""
    geometry = case.geometry
    inside = case.layout.inside(case.layout.on_side(members, t, side), t, margin=1e-13)  # the ground may have a step
    moved = case.at(members, t, side)[:, None, geometry.state.size :]
    return _against(geometry, geometry.track(members, inside[:, None]), moved)[:, 0, :3]


def series(case: CaseState, panels: Array) -> Array:
    """Returns the ground's forces per length along these panels, as Chebyshev series (panels, 3, terms)."""
    layout, rule = case.layout, chebyshev.gauss(_TERMS)
    low, high = layout.low[panels, None], layout.high(panels)[:, None]
    track = case.geometry.track(layout.members[panels], low + (high - low) * rule.fractions)
    return rule.series(actions(case, track)[..., :3])


def _against(geometry: Geometry, track: Track, moved: Array) -> Array:
    """Returns what the ground exerts against these global displacements (rows, places, size)."""
    state = geometry.state
    return state.widened(-times(_stiffness(geometry, track), times(transposed(state.rotations(track.frames)), moved)))


def _stiffness(geometry: Geometry, track: Track) -> Array:
    """Returns the ground's stiffness per length, in local axes, as (rows, places, size, size)."""
    state = geometry.state
    stiffness = np.zeros((*track.t.shape, state.size, state.size))
    properties = Properties(geometry, track.members, track)
    for number, rows in groups(geometry.element_of[track.members]):
        with np.errstate(all="ignore"):
            terms = geometry.elements[number].equation(properties.points(rows)).stiffness
        for (first, second), value in terms.items():
            if first in state.index and second in state.index:
                i, j = state.index[first], state.index[second]
                stiffness[rows, :, i, j] = stiffness[rows, :, j, i] = value
    moving = state.translations.nonzero()[0]
    stiffness[..., moving, moving] += foundation_stiffness(geometry, track)
    return stiffness
