"""Reads one solved case: at nodes, at members' ends, and as polynomials along the panels."""

import numpy as np

from tmm._base.arrays import Array, times, transposed
from tmm._base.threads import in_ranges
from tmm._definition.geometry import Geometry
from tmm._definition.makeup import lacking
from tmm._definition.places import SAME
from tmm._engine.joints import Joints
from tmm._engine.mesh import PLAIN_TERMS, Mesh
from tmm._engine.refinement import Solution
from tmm._kernels import axes
from tmm._numerics import chebyshev


class Field:
    """Quantities are those of `Layout.quantities`: the section forces, and then the global displacements."""

    deformed = False  # whether the section forces are in the axes of the deflected sections

    def __init__(self, solution: Solution, case: int) -> None:
        self.solution, self.case, self.loading = solution, case, solution.loading
        self.joints = solution.loading.joints
        self.strands, self.geometry = self.joints.strands, self.joints.geometry
        self.mesh, self.state = self.strands.mesh, self.geometry.state
        self.states = solution.states[case]

    def in_deformed_axes(self) -> "Field":
        """First order does not tell those from the undeformed ones."""
        return self

    def displacements(self, nodes: Array) -> Array:
        """Global, and zero where `undefined`."""
        moved: Array = node_displacements(self.solution, np.array([self.case]), nodes)[0]
        return moved

    def reactions(self, rows: Array) -> Array:
        """Global, for these rows of the supports."""
        joints, supports = self.joints, self.joints.supports
        nodes, fixed = supports.nodes[rows], supports.fixed[rows]
        values = np.minimum(joints.values_at(joints.junctions(nodes)), joints.size - 1)
        local = np.where(fixed, -self.solution.unbalance[self.case, values], 0.0)
        if supports.sprung:
            stretch, inside = self.solution.stretch[self.case, values], ~self.strands.is_junction[nodes]
            moved = times(transposed(supports.axes[rows[inside]]), self.displacements(nodes[inside]))
            stretch[inside] = moved - self.loading.movements.take(self.case, rows[inside])
            local -= times(supports.springs[rows], stretch)
        return times(supports.axes[rows], local) if supports.turned else local

    def end_forces(self) -> Array:
        """Section forces just inside both ends of every member, (members, 2, size)."""
        geometry, state = self.geometry, self.state
        out = self.solution.room_for_end_forces[self.case]
        forces = self._ends(1, *self.loading.jumps.between(self.case, self.case + 1), state.signs, out)
        if geometry.has_turns:
            turning = geometry.turning.nonzero()[0]
            forces[turning] = times(transposed(geometry.end_axes(turning)), forces[turning] * state.signs) * state.signs
        if geometry.has_bars:
            forces[geometry.pinned, :, 1:] = 0
        return forces

    def outer_forces(self, members: Array, ends: Array) -> Array:
        """In own axes, on the face that looks along each member, just outside an end that is at a junction."""
        stations = self.strands.station[members] + ends * (self.mesh.first[members + 1] - self.mesh.first[members])
        forces: Array = self.states[stations, 1] - ends[:, None] * self.loading.jumps.take(self.case, stations)
        return forces

    def end_displacements(self) -> Array:
        """Global, of the members' own ends."""
        count, n = self.geometry.count, self.state.size
        own = self._ends(0, *self.loading.jumps.between(0, 0), np.ones(n), np.empty((count, 2, n)))
        return self.geometry.change_axes(np.arange(count), -1, own)

    def starts(self, panels: Array) -> Array:
        """The state just inside each panel's start, (panels, 2, size) in its member's own axes."""
        starts: Array = panel_starts(self.solution, np.array([self.case]), panels)[0]
        return starts

    def series(self, panels: Array) -> Array:
        """The quantities along each panel, as Chebyshev series (panels, quantities, terms)."""
        return panel_series(self.mesh, panels, self.starts(panels), self)

    def at(self, members: Array, t: Array, side: int = 0) -> Array:
        """The quantities at these places. At a member's end, the outer side includes the point loads there."""
        mesh = self.mesh
        panels = mesh.find(members, t - SAME if side < 0 else t + SAME)
        distinct, rows = (panels, np.arange(1)) if len(panels) == 1 else np.unique(panels, return_inverse=True)
        values = chebyshev.evaluate(self.series(distinct), rows, panel_variable(mesh, panels, t))
        outside = (t == (side > 0)).nonzero()[0] if side else ()
        if len(outside) and self.loading.end_loads:
            on, end = members[outside], int(side > 0)
            loads = self.loading.end_loads.take(self.case, 2 * on + end)
            local = times(transposed(self.geometry.end_axes(on)[:, end]), loads) * carried(self.geometry, on)
            values[outside, : self.state.size] -= side * local
        return values

    def extremes(self, members: Array) -> Array:
        """(members, quantities, max or min, value or `at`)."""
        mesh, state = self.mesh, self.state
        panels = mesh.panels(members)
        first = np.append(panels.searchsorted(mesh.first[members]), len(panels))
        found = chebyshev.extremes(first, mesh.low[panels], mesh.high(panels), self.series(panels), self.noise())
        places = found[..., 1].reshape(len(members), 4 * state.size)
        found[..., 1] = self.geometry.fractions(members, places).reshape(found.shape[:-1])
        return found

    def noise(self) -> Array:
        """For each quantity, the size below which it is only rounding."""
        lengths = self.geometry.arms
        sizes = np.abs(self.states[:: 1 + len(self.states) // 10_000]).max(axis=0)
        force = max((sizes[1] / lengths).max(), self.solution.floors[self.case])
        noise: Array = 4e-15 * np.concatenate([force * lengths, (sizes[0] * lengths).max() / lengths])
        return noise

    def _ends(self, half: int, jump_stations: Array, jumps: Array, signs: Array, out: Array) -> Array:
        geometry, strands = self.geometry, self.strands
        arguments = (
            self.state.dofs, geometry.lines, strands.station, self.mesh.first, strands.owner, self.states, half,
            jump_stations, jumps, signs, out,
        )  # fmt: skip
        in_ranges(axes.end_values, arguments, geometry.count)
        return out


def undefined(joints: Joints, nodes: Array) -> Array:
    """Which global displacements of these nodes nothing defines."""
    state = joints.geometry.state
    mask = np.zeros((len(nodes), state.size), bool)
    if len(joints.loose):
        loose = joints.nodes[joints.loose]
        rows = np.minimum(loose.searchsorted(nodes), len(loose) - 1)
        turn = joints.axes[joints.loose[rows]]
        shares = (turn @ joints.undefined[rows] @ transposed(turn)).diagonal(axis1=1, axis2=2)
        mask = (shares > 1e-14) & (loose[rows] == nodes)[:, None]
    if state.extras:
        inside = (~joints.strands.is_junction[nodes]).nonzero()[0]
        mask[inside] = lacking(joints.geometry, joints.strands.leaving[nodes[inside]])
    return mask


def node_displacements(solution: Solution, cases: Array, nodes: Array) -> Array:
    """(cases, nodes, size), global."""
    joints = solution.loading.joints
    strands = joints.strands
    out = np.empty((len(cases), len(nodes), joints.geometry.state.size))
    junction = strands.is_junction[nodes]
    if junction.any():
        at = joints.junctions(nodes[junction])
        out[:, junction] = times(joints.axes[at], solution.x[cases[:, None, None], joints.values_at(at)])
    if not junction.all():
        stations = strands.station[strands.leaving[nodes[~junction]]]
        own = solution.states[cases, stations[:, None], 0]
        out[:, ~junction] = joints.geometry.change_axes(strands.owner[stations], -1, own).swapaxes(0, 1)
    return out


def panel_starts(solution: Solution, cases: Array, panels: Array) -> Array:
    """(cases, panels, 2, size)"""
    joints = solution.loading.joints
    members = joints.strands.mesh.members[panels]
    stations = joints.strands.stations(members, panels)
    states = solution.states[cases, stations[:, None]]
    if solution.loading.jumps:
        states[:, :, 1] -= solution.loading.jumps.take(cases, stations[:, None])
    return joints.geometry.change_axes(joints.strands.owner[stations], members, states).swapaxes(0, 1)


def panel_variable(mesh: Mesh, panels: Array, t: Array) -> Array:
    low = mesh.low[panels]
    variable: Array = np.clip(2 * (t - low) / (mesh.high(panels) - low) - 1, -1, 1)
    return variable


def carried(geometry: Geometry, members: Array) -> Array:
    """The factors that turn local forces into the section forces that these members report."""
    factors = np.tile(geometry.state.signs, (len(members), 1))
    factors[geometry.pinned[members], 1:] = 0
    return factors


def panel_series(mesh: Mesh, panels: Array, starts: Array, field: Field | None = None) -> Array:
    """The quantities along panels that start in these states, under a field's distributed loads or none."""
    geometry, n = mesh.geometry, mesh.geometry.state.size
    members = mesh.members[panels]
    plain = mesh.types[members] >= 0
    series = np.zeros((len(panels), PLAIN_TERMS if plain.all() else mesh.rule.order, 2, n))
    if plain.any():
        sources = 0.0 if field is None else field.loading.linear.take(field.case, panels[plain])
        powers = mesh.plain_powers(panels[plain], starts[plain], sources)
        terms = chebyshev.from_powers(PLAIN_TERMS) @ powers.reshape(-1, PLAIN_TERMS, 2 * n)
        series[plain, :PLAIN_TERMS] = terms.reshape(powers.shape)
    if mesh.samples is not None and not plain.all():
        general = panels[~plain]
        rows = mesh.general.searchsorted(general)
        inner = 0.0 if field is None else field.loading.inner.take(field.case, general)
        states = mesh.general_states(rows, starts[~plain], inner)
        states[:, :, 1:] = states[:, :, 1:] @ mesh.samples.axes[rows]
        series[~plain] = (mesh.rule.to_series @ states.reshape(len(rows), -1, 2 * n)).reshape(states.shape)
    out = np.empty((len(panels), 2 * n, series.shape[1]))
    out[:, :n] = transposed(series[:, :, 1]) * carried(geometry, members)[..., None]
    out[:, n:] = transposed(geometry.change_axes(members, -1, series[:, :, 0]))
    return out
