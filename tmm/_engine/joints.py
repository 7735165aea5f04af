"""The values at the junctions, and how the ends of the strands follow from them.

The values are each junction's displacements in its support's axes, and then the jump at each release. End e of
strand s moves, in its member's own axes, by maps[s, e] times the values numbered columns[s, e].
"""

import numpy as np

from tmm._base.arrays import Array, norm, transposed
from tmm._definition.makeup import lacking
from tmm._engine.strands import Strands
from tmm._engine.supports import Supports
from tmm._kernels import sparse

Triplets = tuple[Array, Array, Array]

NO_TRIPLETS: Triplets = (np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


def blocks(rows: Array, columns: Array, matrices: Array) -> Triplets:
    """Matrices (count, r, c) with their row and column numbers, less the zeros and the numbers -1."""
    places, values = np.empty((2, matrices.size + 1), np.intp), np.empty(matrices.size + 1)
    rows, columns = np.ascontiguousarray(rows, np.intp), np.ascontiguousarray(columns, np.intp)
    count = sparse.list_entries(rows, columns, np.ascontiguousarray(matrices), places, values)
    return places[0, :count], places[1, :count], values[:count]


def joined(parts: list[Triplets]) -> Triplets:
    parts = [part for part in parts if len(part[2])]
    if len(parts) < 2:
        return parts[0] if parts else NO_TRIPLETS
    rows, columns, values = (np.concatenate(column) for column in zip(*parts, strict=True))
    return rows, columns, values


class Joints:
    def __init__(self, strands: Strands, supports: Supports) -> None:
        self.strands, self.supports = strands, supports
        self.geometry = geometry = strands.mesh.geometry
        n = geometry.state.size
        self.nodes = strands.is_junction.nonzero()[0]
        self.members = members = strands.end_members
        self.ends = self.junctions(geometry.connections[members, (0, 1)])
        self.size = len(self.nodes) * n
        self.columns = self.values_at(self.ends)
        self.maps = transposed(geometry.own_axes(members.ravel())).reshape(-1, 2, n, n)
        self.arms = geometry.offsets[geometry.style_of[members], (0, 1)]
        if geometry.has_offsets:
            self.maps = self.maps @ geometry.state.shifts(self.arms)
        self.support_rows = strands.is_junction[supports.nodes].nonzero()[0]
        self.supported = self.junctions(supports.nodes[self.support_rows])
        self.axes = np.empty((len(self.nodes), n, n))  # from each junction's axes to global ones
        self.axes[:] = geometry.state.identity
        if supports.turned:
            self.axes[self.supported] = supports.axes[self.support_rows]
            self.maps = self.maps @ self.axes[self.ends]
        self.springs: list[Triplets] = []
        if supports.sprung:
            values = self.values_at(self.supported)
            self.springs.append(blocks(values, values, supports.springs[self.support_rows]))
        self.powers = (
            geometry.state.length_powers[None].repeat(len(self.nodes), 0).ravel()
        )  # of length, in each value's dimension
        # Each strand end's local axes in its own, and the stiffness of each force's release: inf if there is none.
        self.end_axes: Array | None = None
        self.releases = np.full((len(members), 2, n), np.inf)
        if geometry.state.extras or any(any(style.releases) for style in geometry.frame.styles):
            self._release()
        self.maps = np.ascontiguousarray(self.maps)
        self.fixed = np.zeros(self.size, bool)
        self.fixed[self.values_at(self.supported)] = supports.fixed[self.support_rows]
        self.loose, self.undefined = self._undefined()

    def junctions(self, nodes: Array) -> Array:
        return np.asarray(self.nodes.searchsorted(nodes))

    def values_at(self, junctions: Array) -> Array:
        n = self.geometry.state.size
        values: Array = junctions[..., None] * n + self.geometry.state.numbers
        return values

    def _release(self) -> None:
        geometry, state = self.geometry, self.geometry.state
        styles = geometry.frame.styles
        style = geometry.style_of[self.members]
        table = [[[end.get(force, np.inf) for force in state.forces] for end in s.releases] for s in styles]
        self.releases = np.array(table)[style, (0, 1)]
        # A state that the element lacks is not joined to the node; nor is a bar's twist, which means nothing.
        self.detached = lacking(geometry, self.members.ravel()).reshape(self.releases.shape)
        self.releases[self.detached] = np.inf
        if "T" in state.forces:
            self.detached[:, 0, state.forces.index("T")] = geometry.pinned[self.members[:, 0]]
        self.maps[self.detached] = 0
        self.end_axes = np.stack([geometry.end_axes(self.members[:, end])[:, end] for end in (0, 1)], axis=1)
        released = self.releases < np.inf
        jumps = np.full(released.shape, -1)
        jumps[released] = numbers = self.size + np.arange(released.sum())
        self.size += len(numbers)
        self.columns = np.concatenate([self.columns, jumps], axis=2)
        self.maps = np.concatenate([self.maps, self.end_axes * released[:, :, None, :]], axis=3)
        self.powers = np.concatenate([self.powers, state.length_powers[released.nonzero()[2]]])
        self.springs.append((numbers, numbers, self.releases[released]))

    def _undefined(self) -> tuple[Array, Array]:
        """The junctions with rotations that nothing grips, as at a truss joint, and the projectors onto those.

        At a node without members, nothing is defined except what a support holds.
        """
        state = self.geometry.state
        n = state.size
        attached = np.zeros(len(self.nodes), bool)
        attached[self.ends] = True
        if self.end_axes is None and attached.all():
            return self.nodes[:0], np.zeros((0, n, n))
        grip = np.zeros((len(self.nodes), n, n))
        if self.end_axes is None:
            grip[attached] = np.eye(n)
        else:
            rows = (transposed(self.end_axes) @ self.maps[..., :n]) * (self.releases > 0)[..., None]
            arms = norm(self.arms)[..., None, None]
            rows[..., state.translations, :] /= np.where(arms > 0, arms, 1)
            rows[..., state.translations] = 0
            np.add.at(grip, self.ends, transposed(rows) @ rows)
            grip[attached] += np.diag(state.translations)
        held = self.supports.held()[self.support_rows]
        roots = np.sqrt(held.diagonal(axis1=1, axis2=2))
        roots = np.where(roots > 0, roots, 1)
        grip[self.supported] += held / roots[:, :, None] / roots[:, None, :]
        doubtful = (np.linalg.det(grip) < 1e-6).nonzero()[0]
        strengths, directions = np.linalg.eigh(grip[doubtful])
        directions = directions * (strengths < 1e-14)[:, None, :]
        projectors = directions @ transposed(directions)
        projectors[np.abs(projectors) < 1e-15] = 0
        found = projectors.any(axis=(1, 2))
        return doubtful[found], projectors[found]
