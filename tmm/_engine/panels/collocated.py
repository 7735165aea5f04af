"""Panels of any member, on which no solution grows much, so that the state follows from that at the start.

The field matrix T solves T(x) = I + ∫ H T, from the panel's start. Gauss collocation meets that at the nodes.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from tmm._base.arrays import Array, transposed
from tmm._definition.geometry import Geometry
from tmm._engine.members.equation import FLEXIBILITY
from tmm._engine.panels import integration
from tmm._engine.panels.block import LoadedPanels
from tmm._engine.panels.layout import PanelLayout
from tmm._engine.panels.sampled import SampledPanels
from tmm._engine.panels.subdivision import ResolvedPanels
from tmm._kernels import collocation
from tmm._kernels.picard import SparseEquation


@dataclass(frozen=True, eq=False)
class CollocatedPanels(SampledPanels):
    """A `SampledBlock`. Its `particular` is the state that the loads cause at each node, from rest at the start."""

    equation: SparseEquation
    fields: Array  # (rows, nodes + 1, 2 size, 2 size): T − I in own axes, to each node and then to the end
    force_at_end: ClassVar[bool] = False

    @property
    def particular_shape(self) -> tuple[int, ...]:
        return (self.rule.order, 2 * self.samples.geometry.state.size)

    def field_matrices(self, panels: Array, fractions: Array) -> Array:
        # The values at the nodes are interpolated, but a panel's two ends are known exactly.
        inside = (fractions > 0) & (fractions < 1)
        weights = np.zeros((*fractions.shape, self.rule.order + 1))
        weights[..., :-1] = self.rule.interpolation(2 * fractions - 1) * inside[..., None]
        weights[..., -1] = fractions >= 1
        fields = self.fields[self.panels.searchsorted(panels)]
        matrices: Array = weights @ fields.reshape(*fields.shape[:2], -1)
        return matrices.reshape(*fractions.shape, *fields.shape[2:])

    def loaded(self, panels: Array, load: Array, strain: Array | None, stress: Array | None = None) -> LoadedPanels:
        rows = self.panels.searchsorted(panels)
        states = integration.states_from_rest(self.equation, rows, self.samples.source(rows, load, strain, stress))
        return LoadedPanels(states[:, :-1], states[:, -1], states[:, ::3, 1])

    def series(self, panels: Array, boundary: Array, particular: Array | float) -> Array:
        rows = self.panels.searchsorted(panels)
        states = self._states(rows, boundary, particular)
        if len(self.samples.track.turned):
            states[:, :, 1:] = states[:, :, 1:] @ self.samples.axes[rows]
        series: Array = self.rule.to_series @ states.reshape(len(panels), self.rule.order, -1)
        return series.reshape(states.shape)

    def forces(self, panels: Array, boundary: Array, particular: Array | float) -> Array:
        rows = self.panels.searchsorted(panels)
        forces = self._states(rows, boundary, particular)[:, :, 1:]
        return (forces @ self.samples.axes[rows] if len(self.samples.track.turned) else forces)[:, :, 0]

    def deformations(self, boundary: Array, particular: Array, stress: Array | None) -> Array:
        samples, n, count = self.samples, self.samples.geometry.state.size, len(boundary)
        starts, to_nodes = (
            boundary.reshape(count, -1, 1, 2 * n),
            self.fields[:, :-1].reshape(len(self.fields), -1, 2 * n),
        )
        states = np.empty(particular.shape)
        by_panel = states.reshape(count, len(to_nodes), -1).swapaxes(0, 1)
        np.matmul(starts[:, :, 0].swapaxes(0, 1), transposed(to_nodes), out=by_panel)
        states += particular
        states += starts
        if len(samples.track.turned):
            states = (states.reshape(*states.shape[:3], 2, n) @ samples.axes).reshape(states.shape)
        if stress is None:
            states[..., n:] = 0
        else:  # with the perturbed F, the strains are ε = F (f − stress − G_εu u)
            elastic = states[..., n:] - stress
            if samples.added is not None:
                elastic -= np.einsum("pgij,cpgj->cpgi", samples.added[..., n:, :n], states[..., :n])
            states[..., n:] = np.einsum("pgij,cpgj->cpgi", samples.terms[FLEXIBILITY], elastic)
        return np.asarray(states)

    def kept(self, members: Array, geometry: Geometry, layout: PanelLayout) -> "CollocatedPanels":
        """Returns the panels of these members, for another mesh in which they are the same. Nothing is integrated."""
        rows = self.panels.searchsorted(self.layout.panels_of(members))
        samples = self.unperturbed.selected(rows, geometry)
        equation = integration.sparse_equation(geometry.state, self.rule, samples.own_terms())
        panels = layout.panels_of(members)
        return CollocatedPanels(layout, panels, samples, samples, self.hybrid[:, rows], equation, self.fields[rows])

    def _states(self, rows: Array, starts: Array, particular: Array | float) -> Array:
        """Returns the state at the nodes of rows that start in these states, (rows, nodes, 2, size) in own axes."""
        dofs = self.samples.geometry.state.dofs
        states = np.empty((len(rows), *self.particular_shape))
        states[:] = particular
        collocation.carry(dofs + dofs, self.fields, rows, np.ascontiguousarray(starts).reshape(len(rows), -1), states)
        return states.reshape(len(rows), -1, 2, len(dofs))


def collocate(resolved: ResolvedPanels, layout: PanelLayout) -> CollocatedPanels:
    """Integrates the field matrices of these panels, which lie in this layout, and turns them into the hybrid form."""
    samples, state = resolved.samples, resolved.samples.geometry.state
    equation = integration.sparse_equation(state, samples.rule, resolved.own_terms)
    fields = integration.field_matrices(equation, len(samples.ds))
    hybrid = np.empty((3, len(fields), state.size, state.size))
    collocation.to_hybrid(state.dofs, fields, hybrid[0], hybrid[1], hybrid[2])
    panels = layout.panels_of(resolved.members)
    return CollocatedPanels(layout, panels, samples, resolved.unperturbed, hybrid, equation, fields)
