"""Checks that the whole structure is in equilibrium.

Loads and bedding come from the model's definition. The solution gives only the reactions and the displacements.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss

from tmm._base.arrays import Array, times, transposed
from tmm._definition.geometry import Geometry, Track, groups
from tmm._definition.properties import Properties
from tmm._report.load_actions import Actions, load_actions, to_global
from tmm._results import noise
from tmm._results.response import Response
from tmm._results.view import case_of, snapshot_of

_BATCH = 5_000


@dataclass(frozen=True)
class Balance:
    """Resultants in the model's global components, with moments about the point `about`."""

    about: Array
    loads: Array
    reactions: Array
    foundations: Array
    sizes: Array  # what the terms add up to without their signs, alike for all forces and for all moments

    @property
    def residual(self) -> Array:
        """What the loads, the reactions and the foundations leave over, which is zero in equilibrium."""
        residual: Array = self.loads + self.reactions + self.foundations
        return residual

    @property
    def relative(self) -> Array:
        """The size of the residual, relative to that of its terms."""
        return np.abs(self.residual) / np.where(self.sizes > 0, self.sizes, 1)


class _Sum:
    """The resultant of some actions about a point, and what their terms add up to without their signs."""

    def __init__(self, about: Array, batches: Iterable[Actions]) -> None:
        self.total, self.size = np.zeros(6), np.zeros(6)
        for points, actions in batches:
            moved = actions.reshape(-1, 6).copy()
            moved[:, 3:] += np.cross(points.reshape(-1, 3) - about, moved[:, :3])
            # Along the last axis numpy sums in pairs, which keeps the digits of a million terms.
            self.total += np.ascontiguousarray(moved.T).sum(axis=1)
            self.size += np.abs(moved).sum(axis=0)


def balance(response: Response) -> Balance:
    """Returns the resultants of a case's loads, of its reactions, and of what its foundations exert."""
    snapshot, solved = snapshot_of(response), case_of(response)
    geometry, state, definition = snapshot.geometry, snapshot.state, snapshot.definition
    nodes = solved.supports.nodes
    about = geometry.coordinates[nodes[0] if len(nodes) else geometry.connections[0, 0]]
    loads = _Sum(about, load_actions(geometry, definition.loads, definition.static_cases()[response.name]))
    reactions = _Sum(about, [(geometry.coordinates[nodes], state.widened(solved.reactions(np.arange(len(nodes)))))])
    foundations = _Sum(about, _bedding(response))
    floor = noise.floors(case_of(response))[: state.size]
    size = loads.size + reactions.size + foundations.size
    force = max(size[:3].max(), size[3:].max() / geometry.size)
    # Where all forces are rounding, as under a free expansion, so is what they leave over.
    sizes = np.repeat([force, force * geometry.size], 3)[state.spatial] * (force > 100 * floor[0])
    totals = [part.total[state.spatial] * (sizes > 0) for part in (loads, reactions, foundations)]
    return Balance(about[: geometry.kind.dimensions], totals[0], totals[1], totals[2], sizes)


def _bedding(response: Response) -> Iterator[Actions]:
    """Yields what foundations, and elements that are tied to the ground, exert: minus stiffness times displacement."""
    geometry, solved = snapshot_of(response).geometry, case_of(response)
    state, layout = geometry.state, solved.layout
    # The displacement is a polynomial on each of the solution's panels.
    all_panels = layout.panels_of(_grounded_members(geometry))
    nodes, weights = leggauss(20)
    for start in range(0, len(all_panels), _BATCH):
        panels = all_panels[start : start + _BATCH]
        members, low = layout.members[panels], layout.low[panels, None]
        half = (layout.high(panels)[:, None] - low) / 2
        track = geometry.track(members, low + half * (nodes + 1))
        stiffness = _ground_stiffness(geometry, track)
        if stiffness[..., : state.base, :].any():
            moved = solved.at(members.repeat(len(nodes)), track.t.ravel())[:, state.size :].reshape(*track.t.shape, -1)
            local = -times(stiffness, times(transposed(state.rotations(track.frames)), moved))
            actions = to_global(track.frames, state.widened(local)) * (track.speed * half * weights)[..., None]
            yield geometry.starts(members)[:, None] + track.position, actions


def _grounded_members(geometry: Geometry) -> Array:
    """Returns the members that lie on a foundation, or whose element has a stiffness on the kind's displacements."""
    grounded = geometry.by_member([options.foundation > 0 for options in geometry.frame.option_sets])
    usual = set(geometry.state.displacements[: geometry.state.base])
    for number, members in groups(geometry.element_of):
        _, one_for_each_section = np.unique(geometry.section_of[members], return_index=True)
        examples = members[one_for_each_section]
        points = Properties(geometry, examples, geometry.track(examples, np.full((len(examples), 1), 0.5))).points()
        with np.errstate(all="ignore"):
            terms = geometry.elements[number].equation(points).stiffness
        grounded[members] |= any(usual.intersection(pair) for pair in terms)
    return grounded.nonzero()[0]


def _ground_stiffness(geometry: Geometry, track: Track) -> Array:
    """Returns the ground's stiffness per length, in local axes, as (members, places, size, size)."""
    state, option_sets = geometry.state, geometry.option_set_of[track.members]
    stiffness = np.zeros((*track.t.shape, state.size, state.size))
    properties = Properties(geometry, track.members, track)
    for number, rows in groups(geometry.element_of_option_set[option_sets]):
        with np.errstate(all="ignore"):
            terms = geometry.elements[number].equation(properties.points(rows)).stiffness
        for (first, second), value in terms.items():
            if first in state.index and second in state.index:
                i, j = state.index[first], state.index[second]
                stiffness[rows, :, i, j] = stiffness[rows, :, j, i] = value
    depth = geometry.kind.dofs.index(geometry.kind.up)
    foundations = np.array([options.foundation for options in geometry.frame.option_sets])
    stiffness[:, :, depth, depth] += foundations[option_sets, None]
    return stiffness
