"""The three kinds of model, and the state vector that each one has."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from tmm._base.arrays import Array

DISPLACEMENTS = ("ux", "uy", "uz", "rx", "ry", "rz")
LOADS = ("fx", "fy", "fz", "mx", "my", "mz")
# Section force = sign × the component that acts on the cut face looking along +x.
_SIGNS = (1.0, -1.0, -1.0, 1.0, -1.0, 1.0)


@dataclass(frozen=True)
class Kind:
    """A kind of model, with the displacements and section forces that it has."""

    name: str
    dofs: tuple[int, ...]  # positions in DISPLACEMENTS
    forces: tuple[str, ...]
    dimensions: int
    up: int  # the global axis that points up, and the local one along a section's depth


KINDS = {
    "plane": Kind("plane", (0, 1, 5), ("N", "V", "M"), 2, 1),
    "grid": Kind("grid", (2, 3, 4), ("V", "T", "M"), 2, 2),
    "space": Kind("space", (0, 1, 2, 3, 4, 5), ("N", "Vy", "Vz", "T", "My", "Mz"), 3, 2),
}


def kinds_with(displacement: str) -> tuple[str, ...]:
    """Returns the names of the kinds of model that have this one of `ux` ... `rz`."""
    return tuple(kind.name for kind in KINDS.values() if DISPLACEMENTS.index(displacement) in kind.dofs)


@dataclass(frozen=True)
class State:
    """A state pair that an element adds to the usual ones. It does not turn with the axes.

    `displacement` is its name in supports and results, `load` that of its work partner in nodal loads and reactions,
    and `force` that of the section force, which is `sign` times the partner on the face looking along the member.
    The displacement has the dimension of length to the power `length_power`.
    """

    displacement: str
    load: str
    force: str
    sign: float = 1.0
    length_power: int = 0


class StateLayout:
    """The components of a model's state: those of its kind, then those that its elements add."""

    def __init__(self, kind: Kind, extras: tuple[State, ...]) -> None:
        self.kind, self.extras = kind, extras
        self.base = len(kind.dofs)
        self.size = self.base + len(extras)
        # Kernels take this tuple: its length is a constant to the compiler, so their small loops unroll.
        self.dofs = kind.dofs + tuple(range(6, 6 + len(extras)))
        self.displacements = tuple(DISPLACEMENTS[i] for i in kind.dofs) + tuple(e.displacement for e in extras)
        self.loads = tuple(LOADS[i] for i in kind.dofs) + tuple(e.load for e in extras)
        self.forces = kind.forces + tuple(e.force for e in extras)
        self.quantities = self.forces + self.displacements
        self.signs = np.array([_SIGNS[i] for i in kind.dofs] + [e.sign for e in extras])
        self.length_powers = np.array([float(i < 3) for i in kind.dofs] + [e.length_power for e in extras])
        self.translations = np.array([dof < 3 for dof in self.dofs])
        self.index = {name: i for i, name in enumerate(self.displacements)}
        self.numbers, self.identity = np.arange(self.size), np.eye(self.size)
        row, column = np.maximum.outer(self.numbers, self.numbers), np.minimum.outer(self.numbers, self.numbers)
        self.packed = row * (row + 1) // 2 + column  # where a symmetric matrix's entries lie in its lower triangle
        self.spatial = np.array(kind.dofs)
        self._same_triple = (self.spatial[:, None] // 3 == self.spatial // 3).astype(float)
        self._axis = self.spatial % 3

    def rotations(self, frames: Array) -> Array:
        """Returns the matrices that turn a state from local axes, given as the columns of frames (..., 3, 3)."""
        turned: Array = frames[..., self._axis[:, None], self._axis] * self._same_triple
        return self._padded(turned)

    def shifts(self, arms: Array) -> Array:
        """Returns the matrices that carry a rigid motion along the vectors arms (..., 3)."""
        whole = np.zeros((*arms.shape[:-1], 6, 6))
        whole[..., range(6), range(6)] = 1
        whole[..., [0, 1, 2], [4, 5, 3]] = arms[..., [2, 0, 1]]
        whole[..., [0, 1, 2], [5, 3, 4]] = -arms[..., [1, 2, 0]]
        return self._padded(whole[..., self.spatial[:, None], self.spatial])

    def widened(self, vectors: Array) -> Array:
        """Returns states (..., size) as vectors of all six components in space."""
        whole = np.zeros((*vectors.shape[:-1], 6))
        whole[..., self.spatial] = vectors[..., : self.base]
        return whole

    def narrowed(self, whole: Array) -> Array:
        """Returns vectors of all six components in space as states (..., size)."""
        vectors = np.zeros((*whole.shape[:-1], self.size))
        vectors[..., : self.base] = whole[..., self.spatial]
        return vectors

    def _padded(self, matrices: Array) -> Array:
        if not self.extras:
            return matrices
        whole = np.zeros((*matrices.shape[:-2], self.size, self.size))
        whole[..., :, :] = np.eye(self.size)
        whole[..., : self.base, : self.base] = matrices
        return whole


@cache
def layout(kind: str, extras: tuple[State, ...] = ()) -> StateLayout:
    return StateLayout(KINDS[kind], extras)
