"""Lets a bar enter the junctions' matrix as a stiffness, by eliminating what only the bar itself knows.

A bar cannot bend, so its flexibility is singular, and its end force would have to stay an unknown. But it has as many
hinges as rigid directions. The equations of fit in those directions, L x = u0, therefore give the jumps j at its
hinges from the other values x of its two ends:

    j = L_j⁻¹ u0 − L_j⁻¹ L_x x = q + T x

The equilibrium of the hinges then gives the forces in those directions: L_jᵀ f = (loads − M x)_j, where M is the
bar's matrix on all the values of its ends. What is left is positive definite if the structure is stable.
"""

from dataclasses import dataclass

import numpy as np

from tmm._base.arrays import Array, transposed
from tmm._base.kinds import StateLayout
from tmm._kernels.records import MergedStrands, StrandEnds


@dataclass(frozen=True, eq=False)
class Bars:
    """The eliminated bars. `width` counts the values of both ends of a strand, and `hinges` those that are jumps."""

    strands: Array  # (bars,): their numbers among the merged strands
    columns: Array  # (bars, width): the number of each value, or -1
    jumps: Array  # (hinges,): the positions of the jumps among those
    inverse: Array  # (bars, hinges, hinges): L_j⁻¹
    T: Array  # (bars, hinges, width), with zeros in the columns of the jumps
    M: Array  # (bars, width, width)

    def reduced_matrices(self) -> Array:
        """Returns each bar's stiffness on the values of its ends, with the jumps eliminated."""
        P = np.tile(np.eye(self.M.shape[1]), (len(self.M), 1, 1))
        P[:, self.jumps] = self.T
        reduced: Array = transposed(P) @ self.M @ P
        return reduced

    def reduced_loads(self, loads: Array, u0: Array) -> tuple[Array, Array]:
        """Returns the loads (cases, values) with those on the hinges passed on, and q for the bars' u0."""
        q = _each_times(self.inverse, u0[:, self.strands, 1 : 1 + len(self.jumps)])
        added = -_each_times(self.M[:, :, self.jumps], q)
        added += _each_times(transposed(self.T), loads[:, self.columns[:, self.jumps]] + added[..., self.jumps])
        count, values = loads.shape
        places = np.arange(count)[:, None, None] * (values + 1) + self.columns % (values + 1)  # -1 goes to a spare one
        sums = np.bincount(places.ravel(), added.ravel(), count * (values + 1)).reshape(count, -1)
        return loads + sums[:, :-1], q

    def recover(self, loads: Array, q: Array, x: Array, forces: Array) -> None:
        """Fills in the jumps in x (cases, values), and the rigid components in `forces` (cases, strands, size)."""
        at_hinges = self.columns[:, self.jumps]
        of_ends = x[:, self.columns] * (self.columns >= 0)
        of_ends[..., self.jumps] = x[:, at_hinges] = q + _each_times(self.T, of_ends)
        unbalance = loads[:, at_hinges] - _each_times(self.M[:, self.jumps], of_ends)
        forces[:, self.strands, 1 : 1 + len(self.jumps)] = _each_times(transposed(self.inverse), unbalance)


def hinge_positions(state: StateLayout) -> Array:
    """Returns where a bar's jumps lie among the values of its two ends: moments at both, and twist at the end."""
    n, forces = state.size, state.kind.forces
    at_start = [n + i for i, force in enumerate(forces) if force[0] == "M"]
    return np.array(at_start + [3 * n + i for i, force in enumerate(forces) if force[0] in "MT"])


def find_bars(state: StateLayout, merged: MergedStrands, ends: StrandEnds, singular: Array) -> Array:
    """Returns the `singular` strands that stretch but are otherwise rigid, and have just the hinges of a bar."""
    n, strands = state.size, singular.nonzero()[0]
    is_jump = np.zeros(4 * n, bool)
    is_jump[hinge_positions(state)] = True
    hinged = ((ends.columns[strands, :, n:] >= 0) == is_jump.reshape(2, 2 * n)[:, n:]).all(axis=(1, 2))
    C = merged.C[strands]
    bars: Array = strands[hinged & (C[:, 0, 0] > 0) & ~C[:, 1 : state.base].any(axis=(1, 2))]
    return bars


def eliminated(state: StateLayout, strands: Array, columns: Array, L: Array, M: Array) -> Bars:
    """Eliminates the hinges of these bars. L (bars, size, width) gives their fit, and M is their matrix."""
    jumps, rigid = hinge_positions(state), L[:, 1 : state.base]
    inverse = np.linalg.inv(rigid[:, :, jumps])
    T = -inverse @ rigid
    T[:, :, jumps] = 0
    return Bars(strands, columns, jumps, inverse, T, M)


def _each_times(matrices: Array, vectors: Array) -> Array:
    """Returns matrices (bars, r, c) times vectors (cases, bars, c), with one product for all the cases of a bar."""
    product: Array = (vectors.swapaxes(0, 1) @ transposed(matrices)).swapaxes(0, 1)
    return product
