"""A frame as plain numbers, from which every program, and the independent answer, builds its own model."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from tmm._base.arrays import Array

DOFS = {"plane": [0, 1, 5], "grid": [2, 3, 4], "space": [0, 1, 2, 3, 4, 5]}
DISPLACEMENTS = ("ux", "uy", "uz", "rx", "ry", "rz")
LOADS = ("fx", "fy", "fz", "mx", "my", "mz")
PROPERTIES = ("E", "G", "A", "J", "Iy", "Iz")
# From what the nodes exert on a member, in its local axes, to section forces at its start and its end.
_SIGNS = np.array([[-1, 1, 1, -1, 1, -1], [1, -1, -1, 1, -1, 1]])


Nodal = list[tuple[int, tuple[float, ...]]]  # node, six components


@dataclass(frozen=True)
class Case:
    nodal: Nodal = field(default_factory=list)
    uniform: list[tuple[list[int], tuple[float, ...]]] = field(default_factory=list)  # members, global load per length


@dataclass(frozen=True)
class Frame:
    """Straight prismatic members. Arrays have all three dimensions, whatever the kind."""

    kind: str
    points: Array  # (nodes, 3)
    ends: Array  # (members, 2)
    sections: Array  # (sections, PROPERTIES); those that the kind does not use are any positive number
    section: Array  # (members,)
    supports: dict[int, list[int]]  # the fixed displacements of each node
    cases: list[Case]
    bars: tuple[int, ...] = ()  # the sections whose members are hinged, and carry an axial force only
    density: float = 0.0

    @property
    def dofs(self) -> list[int]:
        return DOFS[self.kind]

    @cached_property
    def is_bar(self) -> Array:
        return np.isin(self.section, self.bars)

    @cached_property
    def chords(self) -> Array:
        """In extended precision, where the platform has it."""
        points = self.points.astype(np.longdouble)
        chords: Array = points[self.ends[:, 1]] - points[self.ends[:, 0]]
        return chords

    @cached_property
    def lengths(self) -> Array:
        lengths: Array = np.sqrt((self.chords**2).sum(axis=1))
        return lengths

    @cached_property
    def axes(self) -> Array:
        """(members, local axis, global component): y is Z × x, or +Y on a vertical member."""
        x = self.chords / self.lengths[:, None]
        y = np.cross([0, 0, 1], x)
        vertical = (y**2).sum(axis=1) < 1e-12
        y[vertical] = [0, 1, 0] - x[vertical] * x[vertical, 1:2]
        y /= np.sqrt((y**2).sum(axis=1, keepdims=True))
        return np.stack([x, y, np.cross(x, y)], axis=1)

    def section_forces(self, local: Array) -> Array:
        """(cases, members, 2, components), from the nodes' forces on each member with three or six components."""
        local = np.asarray(local).reshape(len(self.cases), len(self.ends), 2, -1)
        forces: Array = (local[..., self.dofs] if local.shape[-1] == 6 else local) * _SIGNS[:, self.dofs]
        return forces


def divided(frame: Frame, cuts: Sequence[float], section: int | None = None) -> tuple[Frame, Array]:
    """The frame with its beams, or those of one section, cut at these fractions; and each member's two end parts."""
    whole = frame.is_bar if section is None else frame.is_bar | (frame.section != section)
    points, ends, parts = frame.points.tolist(), list[tuple[int, int]](), list[range]()
    for (start, end), uncut in zip(frame.ends.tolist(), whole.tolist(), strict=True):
        inner = [] if uncut else [(1 - cut) * frame.points[start] + cut * frame.points[end] for cut in cuts]
        nodes = [start, *range(len(points), len(points) + len(inner)), end]
        parts.append(range(len(ends), len(ends) + len(inner) + 1))
        points += inner
        ends += pairwise(nodes)
    cases = [
        Case(case.nodal, [([part for member in group for part in parts[member]], q) for group, q in case.uniform])
        for case in frame.cases
    ]
    sections = np.repeat(frame.section, [len(own) for own in parts])
    mesh = replace(frame, points=np.array(points), ends=np.array(ends), section=sections, cases=cases)
    return mesh, np.array([(own[0], own[-1]) for own in parts])


def force_error(kind: str, found: Array, exact: Array, shortest: float = 0.0, extent: float = np.inf) -> float:
    """The largest error of a force over the largest force, or of a moment over the largest moment.

    The two lengths give each a scale from the other, for structures that have only one of them.
    """
    moments = np.array(DOFS[kind]) > 2
    wrong = np.abs(np.asarray(found).reshape(exact.shape) - exact)
    force, moment = np.abs(exact[..., ~moments]).max(), np.abs(exact[..., moments]).max()
    scales = np.where(moments, max(moment, force * shortest), max(force, moment / extent))
    return float((wrong / np.where(scales > 0, scales, 1.0)).max())


def polygon(points: Array, sections: Array, node: int) -> Frame:
    """A plane chain, fixed at both ends, with a unit downward load at one node; one section, or one a member."""
    count = len(points) - 1
    return Frame(
        "plane",
        np.column_stack([points, np.zeros(count + 1)]),
        np.arange(count)[:, None] + [0, 1],
        sections,
        np.arange(count) % len(sections),
        {0: DOFS["plane"], count: DOFS["plane"]},
        [Case([(node, (0.0, -1.0, 0.0, 0.0, 0.0, 0.0))])],
    )


def joined(starts: Array, ends: Array) -> Array:
    """The ends of members between two like arrays of node numbers."""
    return np.column_stack([starts.ravel(), ends.ravel()])


def plane_sections(E: float, A: float | Array, I: float | Array) -> Array:
    return np.column_stack(np.broadcast_arrays(E, E, A, I, I, I))
