"""Strands: chains of members, head to tail, between junctions, and the pieces along them.

Each piece starts at a station. It is a panel, or the springs of a node, or the empty piece that closes a strand. A
station's state is in the own axes of the member that arrives there, and comes before any point load at the station.
"""

import numpy as np

from tmm._base.arrays import Array, transposed
from tmm._base.threads import in_ranges
from tmm._definition.makeup import lacking
from tmm._engine.mesh import Mesh
from tmm._engine.supports import Supports
from tmm._kernels import graph, pieces

_SPRUNG, _JUNCTION = 1, 2
_STIFF = 1e5  # a spring, over the stiffness of a cantilever as long as the structure


class Strands:
    def __init__(self, mesh: Mesh, supports: Supports) -> None:
        self.mesh = mesh
        geometry = mesh.geometry
        nodes, members = len(geometry.coordinates), geometry.count
        role = _roles(mesh, supports)
        self.leaving = np.full(nodes, -1, np.int32)  # a member that starts at each node
        self.station = np.empty(members, np.int32)  # each member's first
        self.strand_of = np.empty(members, np.int32)
        owner, table = np.empty(len(mesh.low) + members, np.int32), np.empty((members, 3), np.intp)
        count, self.size = graph.walk_strands(
            geometry.connections, mesh.first, role, self.leaving, np.zeros(nodes, bool),
            self.station, self.strand_of, owner, table,
        )  # fmt: skip
        self.owner = owner[: self.size]
        self.is_junction = role == _JUNCTION
        self.first = np.empty(count + 1, np.intp)
        self.first[:-1], self.first[-1] = table[:count, 0], self.size
        self.end_members = table[:count, 1:].copy()
        self._lay(supports)

    def stations(self, members: Array, panels: Array) -> Array:
        """Where these panels of these members start."""
        found: Array = self.station[members] + (panels - self.mesh.first[members])
        return found

    def _lay(self, supports: Supports) -> None:
        mesh, geometry = self.mesh, self.mesh.geometry
        n = geometry.state.size
        self.Z, self.C = np.zeros((self.size, n, n)), np.zeros((self.size, n * (n + 1) // 2))
        self.slot = np.full(self.size, -1, np.int32)  # each piece's row in K, if it is tied to the ground
        self.K = np.zeros((0, n, n))
        if mesh.samples is not None:
            stations = self.stations(mesh.samples.members, mesh.general)
            self.Z[stations], self.C[stations[:, None, None], geometry.state.packed] = mesh.hybrid[:2]
            grounded = mesh.hybrid[2].any(axis=(1, 2))
            self._ground(stations[grounded], mesh.hybrid[2][grounded])
        if supports.sprung:
            rows = (~self.is_junction[supports.nodes]).nonzero()[0]
            stations = self.station[self.leaving[supports.nodes[rows]]] - 1
            turn = transposed(geometry.own_axes(self.owner[stations])) @ supports.axes[rows]
            self._ground(stations, turn @ supports.springs[rows] @ transposed(turn))
        arguments = (
            geometry.state.dofs, mesh.rod, mesh.flexibilities, mesh.types, geometry.lines, mesh.first, mesh.low,
            self.station, self.owner, self.Z, self.C, self.slot, self.K,
        )  # fmt: skip
        in_ranges(pieces.lay_pieces, arguments, geometry.count)

    def _ground(self, stations: Array, stiffness: Array) -> None:
        self.slot[stations] = np.arange(len(self.K), len(self.K) + len(stations))
        self.K = np.concatenate([self.K, stiffness])


def _roles(mesh: Mesh, supports: Supports) -> Array:
    """Rigid or nearly rigid supports, releases, offsets and changes of the state's make-up end a strand."""
    geometry = mesh.geometry
    role = np.zeros(len(geometry.coordinates), np.int8)
    role[supports.nodes] = _SPRUNG + supports.fixed.any(axis=1)
    if supports.sprung:
        role[supports.nodes[_is_stiff(mesh, supports)]] = _JUNCTION
    for end in (0, 1):
        special = [bool(style.releases[end]) or any(style.offsets[end]) for style in geometry.frame.styles]
        if any(special):
            role[geometry.connections[geometry.by_member(special), end]] = _JUNCTION
    if geometry.state.extras:
        absent = lacking(geometry, np.arange(geometry.count)) @ 2**geometry.state.numbers
        element = geometry.element_of_style[geometry.style_of] * 2**geometry.state.size + absent
        arriving = np.full(len(role), -1)
        arriving[geometry.connections[:, 1]] = element
        role[geometry.connections[arriving[geometry.connections[:, 0]] != element, 0]] = _JUNCTION
    if mesh.plan.perturbation is not None:
        role[mesh.plan.perturbation.nodes] = _JUNCTION
    return role


def _is_stiff(mesh: Mesh, supports: Supports) -> Array:
    """Turned into a member's axes, the rounding of such a spring would hold the directions that it leaves free."""
    state, size = mesh.geometry.state, mesh.geometry.size
    squares = mesh.geometry.arms[: state.base] ** 2
    tables = [mesh.flexibilities] + ([] if mesh.samples is None else [mesh.samples.terms[1]])
    flexibility = max((table.diagonal(0, -2, -1)[..., : state.base] * squares).max(initial=0) for table in tables)
    stiffness = (supports.springs.diagonal(0, 1, 2)[:, : state.base] / squares).max(axis=1)
    stiff: Array = stiffness * flexibility * size > _STIFF
    return stiff
