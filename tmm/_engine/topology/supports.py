"""The supports as arrays."""

import math
from dataclasses import dataclass

import numpy as np

from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._definition.geometry import Geometry
from tmm._definition.support import Support


@dataclass(frozen=True, eq=False)
class Supports:
    """The supports, with one row for each, in the order of the model. Each is described in its own axes."""

    nodes: Array  # (supports,)
    row: dict[int, int]  # of each supported node
    fixed: Array  # (supports, size): which displacements are held rigidly
    springs: Array  # (supports, size, size): the stiffness
    axes: Array  # (supports, size, size): turn a state from the support's axes to global ones
    sprung: bool  # whether any support has a spring
    turned: bool  # whether any has axes that are not the global ones

    def held(self) -> Array:
        """Returns, for each support, vectors (size, size) that span the directions which it resists."""
        vectors: Array = self.springs + self.fixed[:, :, None] * np.eye(self.fixed.shape[1])
        return vectors


def supports_of(geometry: Geometry) -> Supports:
    """Lays out the supports of a geometry's frame."""
    state, given = geometry.state, geometry.frame.supports
    count, n = len(given), state.size
    fixed = np.array([support.mask(state) for support in given.values()], bool).reshape(count, n)
    springs, axes = np.zeros((count, n, n)), np.empty((count, n, n))
    axes[:] = state.identity
    sprung = turned = False
    for row, (node, support) in enumerate(given.items()):
        if support.springs:
            springs[row], sprung = support.stiffness(state), True
        if support.angle or support.along is not None:
            axes[row], turned = state.rotations(_frame(geometry, node, support)), True
    rows = {node: row for row, node in enumerate(given)}
    return Supports(np.array(list(given), np.intp), rows, fixed, springs, axes, sprung, turned)


def _frame(geometry: Geometry, node: int, support: Support) -> Array:
    """Returns the axes of a turned support, as three global unit vectors in columns."""
    if support.along is None:
        # Whole right angles are exact, so that a turned roller holds nothing in its free direction.
        quarters, rest = divmod(support.angle, 90)
        turn = complex(math.cos(math.radians(rest)), math.sin(math.radians(rest))) * (1, 1j, -1, -1j)[int(quarters % 4)]
        return np.array([[turn.real, -turn.imag, 0], [turn.imag, turn.real, 0], [0, 0, 1]])
    member = geometry.frame.members.index(support.item, support.along, "along")
    ends = geometry.connections[member, :2].tolist()
    if node not in ends and geometry.turning[member]:
        raise ModelError(
            f"{support.item}: along is {support.along!r}, which turns and does not end at this node; name one that does"
        )
    frame: Array = geometry.track(np.array([member]), np.array([[float(node == ends[1])]])).frames[0, 0]
    return frame
