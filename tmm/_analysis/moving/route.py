"""A path laid out on the panels of a structure, in pieces along its distance in plan.

On each piece, the work of the unit load is a polynomial in the distance, and linear in a few values of the adjoint
solution: the state at the start of a panel, or the displacements of the two nodes of a link. Links stand for rigid
arms, and for whole members where the load reaches the structure at the nodes only.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from tmm._analysis.moving.unit_load import UnitLoad
from tmm._base.arrays import Array, expand, norm, times, transposed
from tmm._base.errors import ModelError
from tmm._definition.curve import Curve
from tmm._definition.routes import Path
from tmm._engine.solve.solver import Solver
from tmm._engine.topology.topology import undefined_displacements
from tmm._numerics.piecewise import UnresolvedError, fit

_REFIT_ORDER = 20
LINK = -1


@dataclass(frozen=True)
class LoadTransfers:
    """The load passes evenly from one stand to another. A stand is a node, and a rigid arm from it."""

    nodes: Array  # (links, 2)
    arms: Array  # (links, 2, 3)
    actions: Array  # (links, 6)


class Route:
    """Piece k spans edges[k]:edges[k + 1] and lies on panels[k], or is a link.

    `basis` is (pieces, values, terms); the last of the values is a uniform axial strain of the panel.
    """

    def __init__(self, solver: Solver, name: str, path: Path, load: UnitLoad) -> None:
        self.solver, self.structure, self.name, self.path, self.load = solver, solver.structure, name, path, load
        self.geometry = geometry = solver.structure.geometry
        members, backward = path.members, path.backward
        self._order = np.argsort(members)
        self.signs = np.where(backward, -1.0, 1.0)
        ends = geometry.connections[members, :2]
        self.nodes = np.append(ends[np.arange(len(members)), backward * 1], ends[-1, 1 - backward[-1]]).astype(np.intp)
        self.spans = norm(np.delete(geometry.chords[members], geometry.kind.up, axis=1))
        for curve, rows in geometry.curves_among(members):
            self.spans[rows] = curve.projected(geometry.kind.up).last()
        tips = geometry.offsets[geometry.option_set_of[members]]
        tips = np.where(backward[:, None, None], tips[:, ::-1], tips)
        gaps, shares, links = self._arms(tips)
        marks = _running_sums(np.append(np.stack([gaps[:-1], self.spans], axis=1), gaps[-1]))
        self.starts, self.length = marks[1:-1:2], float(marks[-1])  # where each member's axis is reached
        self.node_distances = marks[::2] + shares * gaps
        if path.at_nodes:
            chords = np.diff(geometry.coordinates[self.nodes], axis=0)
            actions = load.actions(chords / np.maximum(norm(chords), 1e-300)[:, None])
            self.links = LoadTransfers(
                np.stack([self.nodes[:-1], self.nodes[1:]], axis=1), np.zeros((len(members), 2, 3)), actions
            )
            parts = [(self.node_distances[:-1], np.full(len(members), LINK), self._link_basis())]
        else:
            self.links = links
            parts = [(marks[::2][gaps > 0], np.full(len(links.nodes), LINK), self._link_basis()), *self._panel_pieces()]
        self._refuse_lost_torque()
        low, panels = (np.concatenate([part[i] for part in parts]) for i in (0, 1))
        terms = max(part[2].shape[2] for part in parts)
        basis = np.concatenate([np.pad(part[2], ((0, 0), (0, 0), (0, terms - part[2].shape[2]))) for part in parts])
        order = np.argsort(low, kind="stable")
        self.edges, self.panels, self.basis = np.append(low[order], self.length), panels[order], basis[order]

    def rows_of(self, members: Array) -> Array:
        """Each member's place in the path, or -1."""
        rows = self._order[np.minimum(self.path.members[self._order].searchsorted(members), len(self._order) - 1)]
        return np.where(self.path.members[rows] == members, rows, -1)

    def distances(self, rows: Array, t: Array) -> Array:
        """Of the parameters t on the path's members `rows`."""
        along = t * self.spans[rows]
        for curve, group in self.geometry.curves_among(self.path.members[rows]):
            inside = group[(t[group] > 0) & (t[group] < 1)]
            along[inside] = curve.projected(self.geometry.kind.up)(t[inside])[:, 0]
        distances: Array = self.starts[rows] + np.where(self.signs[rows] < 0, self.spans[rows] - along, along)
        return distances

    def parameters(self, row: int, distances: Array) -> Array:
        """Of these distances, on one of the path's members."""
        along = np.clip(distances - self.starts[row], 0, self.spans[row])
        along = self.spans[row] - along if self.signs[row] < 0 else along
        # Beside a vertical tangent, the rounding of a distance would move the place by its square root.
        near = 4 * np.spacing(self.starts[row] + self.spans[row])
        along = np.where(along < near, 0, np.where(along > self.spans[row] - near, self.spans[row], along))
        curve = self.geometry.frame.curves.get(int(self.path.members[row]))
        return curve.projected(self.geometry.kind.up).inverse(along) if curve else along / self.spans[row]

    def _arms(self, tips: Array) -> tuple[Array, Array, LoadTransfers]:
        """At each node: the distance from tip to tip, the share of it before the node, and the links that span it.

        At the path's two ends, only the part of an arm that continues the member counts.
        """
        geometry, members = self.geometry, self.path.members
        arms = np.zeros((len(self.nodes), 2, 3))
        arms[1:, 0], arms[:-1, 1] = tips[:, 1], tips[:, 0]
        level = np.arange(3) != geometry.kind.up
        if geometry.has_offsets:
            t = np.array([[self.signs[0] < 0], [self.signs[-1] > 0]], float)
            headings = geometry.track(members[[0, -1]], t).frames[:, 0, :, 0] * self.signs[[0, -1], None] * level
            first, last = headings / np.maximum(norm(headings), 1e-9)[:, None]
            arms[0, 0] = arms[0, 1] - max(arms[0, 1] @ first, 0) * first
            arms[-1, 1] = arms[-1, 0] - min(arms[-1, 0] @ last, 0) * last
        steps = arms[:, 1] - arms[:, 0]
        gaps = norm(steps * level)
        gaps[gaps < 1e-12 * self.spans.max()] = 0
        shares = np.clip(-(arms[:, 0] * steps * level).sum(axis=1) / np.where(gaps > 0, gaps, 1) ** 2, 0, 1)
        shares[0], shares[-1] = 0, 1
        used = gaps > 0
        actions = self.load.actions(steps[used] / norm(steps[used])[:, None])
        return gaps, shares, LoadTransfers(np.stack([self.nodes[used]] * 2, axis=1), arms[used], actions)

    def _link_basis(self) -> Array:
        state, links = self.geometry.state, self.links
        work = times(transposed(state.shifts(links.arms)), state.narrowed(links.actions)[:, None])
        basis = np.zeros((len(work), 2 * state.size + 1, 2))
        basis[:, : state.size], basis[:, state.size : -1] = work[:, 0, :, None] * [0.5, -0.5], work[:, 1, :, None] * 0.5
        return basis

    def _panel_pieces(self) -> list[tuple[Array, Array, Array]]:
        """Pieces in groups, as their starts, panels and basis."""
        geometry, mesh, members = self.geometry, self.structure.mesh, self.path.members
        rows, panels = expand(mesh.layout.first[members], mesh.layout.first[members + 1])
        t = np.stack([mesh.layout.low[panels], mesh.layout.high(panels)], axis=1)
        reach = np.sort(self.distances(rows.repeat(2), t.ravel()).reshape(-1, 2))
        even = np.ones(len(panels), bool)  # the distance is linear in the parameter
        parts = []
        for curve, group in geometry.curves_among(members[rows]):
            if not _is_even(curve, geometry.kind.up):
                even[group] = False
                parts += [self._refitted(rows[i], panels[i], reach[i]) for i in group if reach[i, 1] > reach[i, 0]]
        for block, in_block in mesh.by_block(panels[even]):
            chosen, rule = even.nonzero()[0][in_block], mesh.blocks[block].rule
            fractions = np.where(self.signs[rows[chosen], None] < 0, 1 - rule.fractions, rule.fractions)
            values = self._work(rows[chosen], panels[chosen], fractions)
            parts.append((reach[chosen, 0], panels[chosen], rule.series(values)))
        return parts

    def _refitted(self, row: int, panel: int, reach: Array) -> tuple[Array, Array, Array]:
        work = partial(self._work_by_distance, row, panel)
        sizes = np.abs(work(np.linspace(reach[0], reach[1], 5))).max(axis=0)
        # Displacements share one scale and forces another, so that the rounding of a zero is not chased.
        member = self.path.members[row]
        lengths = self.geometry.lengths[member] ** (1 - self.geometry.state.length_powers)
        moves, forces = sizes[:-1].reshape(2, -1)
        sizes = np.concatenate([(moves / lengths).max() * lengths, (forces * lengths).max() / lengths, [0.0]])
        sizes[-1] = (moves / lengths).max() * self.geometry.lengths[member]
        sizes[sizes == 0] = 1
        try:
            fitted = fit(lambda distances: work(distances) / sizes, reach, _REFIT_ORDER, 2e-13, self.length)
        except UnresolvedError:
            name = self.geometry.frame.members[self.path.members[row]]
            raise ModelError(
                f"path {self.name!r}: member {name!r} has a part with no length in plan; leave it out"
            ) from None
        return fitted.edges[:-1], np.full(len(fitted.coefficients), panel), fitted.coefficients * sizes[:, None]

    def _work_by_distance(self, row: int, panel: int, distances: Array) -> Array:
        mesh, panels = self.structure.mesh, np.array([panel])
        fractions = (self.parameters(row, distances) - mesh.layout.low[panel]) / (
            mesh.layout.high(panels) - mesh.layout.low[panel]
        )
        work: Array = self._work(np.array([row]), panels, np.clip(fractions, 0, 1)[None])[0]
        return work

    def _work(self, rows: Array, panels: Array, fractions: Array) -> Array:
        """Of the unit load at these fractions of the panels, for each value: (panels, places, values)."""
        geometry, mesh = self.geometry, self.structure.mesh
        members, low, n = self.path.members[rows], mesh.layout.low[panels][:, None], geometry.state.size
        t = np.clip(low + (mesh.layout.high(panels)[:, None] - low) * fractions, 1e-15, 1 - 1e-15)
        headings = geometry.track(members, t).frames[..., 0] * self.signs[rows, None, None]
        load = geometry.change_axes(-1, members, geometry.state.narrowed(self.load.actions(headings)))
        work = np.empty((*fractions.shape, 2 * n + 1))
        work[..., :-1] = np.einsum("pki,pkij->pkj", load, mesh.field_matrices(panels, fractions)[:, :, :n])
        work[..., -1] = load[..., 0] * fractions * mesh.straight_lengths(panels)[:, None]
        return work

    def _refuse_lost_torque(self) -> None:
        if not self.load.twists:
            return
        frame, state = self.geometry.frame, self.geometry.state
        if self.path.at_nodes:
            loose = undefined_displacements(self.geometry, self.structure.topology, self.nodes)[:, : state.base].any(
                axis=1
            )
            culprits = [f"node {frame.nodes[node]!r}" for node in self.nodes[loose][:1]]
        else:
            bars = self.path.members[self.geometry.pinned[self.path.members]]
            culprits = [f"member {frame.members[member]!r}" for member in bars[:1]]
        if culprits:
            raise ModelError(
                f"path {self.name!r}: {culprits[0]} cannot take a torque; put the load on the axis, or use beams"
            )


def _running_sums(lengths: Array) -> Array:
    """Running sums from zero, in extended precision where the machine has it."""
    return np.concatenate([[0.0], np.cumsum(lengths, dtype=np.longdouble)]).astype(float)


def _is_even(curve: Curve, up: int) -> bool:
    plan = curve.projected(up)
    t = np.linspace(0, 1, 38)
    return bool(np.abs(plan(t)[:, 0] - t * plan.last()).max() <= 4e-15 * plan.last())
