"""Panels of any member, integrated by Gauss collocation.

The field matrix T solves T(x) = I + ∫ H T, from the panel's start. Collocation meets that at the Gauss nodes, and keeps
T symplectic, which is reciprocity.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from tmm._base.arrays import Array, norm, transposed
from tmm._base.threads import batches, run_all
from tmm._definition.geometry import Geometry
from tmm._definition.loads.table import LoadPlaces
from tmm._engine.members.equation import FLEXIBILITY, STIFFNESS
from tmm._engine.members.samples import Samples, system_matrix
from tmm._engine.panels.block import LoadedPanels
from tmm._engine.panels.layout import PanelLayout
from tmm._engine.panels.subdivision import ResolvedPanels
from tmm._engine.topology.mechanism import Bedding
from tmm._engine.topology.self_stress import IN_LINE
from tmm._kernels import collocation
from tmm._kernels.records import Pieces, Stations
from tmm._numerics.chebyshev import Rule

_PANELS_AT_ONCE, _SOURCES_AT_ONCE = 200, 1_000  # for one thread


@dataclass(frozen=True, eq=False)
class CollocatedPanels:
    """A `PanelBlock`. Its `particular` is the state that the loads cause at each node, from rest at the start."""

    layout: PanelLayout
    panels: Array  # (rows,), ascending: the panel of each row of the arrays below
    samples: Samples  # of the equation that is solved
    unperturbed: Samples  # the same without inertia or prestress
    own_terms: Array  # (3, rows, nodes, size, size): B, F and K in own axes, per unit of the panel's variable
    fields: Array  # (rows, nodes + 1, 2 size, 2 size): T − I, to each node and then to the end
    hybrid: Array  # (3, rows, size, size): Z, C and K of each whole panel

    @property
    def rule(self) -> Rule:
        return self.samples.rule

    @property
    def term_count(self) -> int:
        return self.rule.order

    @property
    def particular_shape(self) -> tuple[int, ...]:
        return (self.rule.order, 2 * self.samples.geometry.state.size)

    def fill_pieces(self, stations: Stations, pieces: Pieces) -> Pieces:
        members, (Z, C, K) = self.samples.members, self.hybrid
        at = stations.of_member[members] + (self.panels - self.layout.first[members])
        pieces.Z[at], pieces.C[at[:, None, None], self.samples.geometry.state.packed] = Z, C
        grounded = K.any(axis=(1, 2))
        pieces.slot[at[grounded]] = len(pieces.K) + np.arange(np.count_nonzero(grounded))
        return pieces._replace(K=np.concatenate([pieces.K, K[grounded]]))

    def field_matrices(self, panels: Array, fractions: Array) -> Array:
        # The values at the nodes are interpolated, but a panel's two ends are known exactly.
        inside = (fractions > 0) & (fractions < 1)
        weights = np.zeros((*fractions.shape, self.rule.order + 1))
        weights[..., :-1] = self.rule.interpolation(2 * fractions - 1) * inside[..., None]
        weights[..., -1] = fractions >= 1
        fields = self.fields[self.panels.searchsorted(panels)]
        matrices: Array = weights @ fields.reshape(*fields.shape[:2], -1)
        return matrices.reshape(*fractions.shape, *fields.shape[2:])

    def load_places(self, panels: Array) -> LoadPlaces:
        rows, samples, track = self.panels.searchsorted(panels), self.samples, self.samples.track
        return LoadPlaces(
            geometry=samples.geometry,
            members=track.members[rows],
            t=track.t[rows],
            at=track.at[rows],
            frames=track.frames[rows],
            section=lambda: samples.properties.points(rows),
        )

    def loaded(self, panels: Array, load: Array, strain: Array, stress: Array | None = None) -> LoadedPanels:
        """Integrates loads, imposed strains and initial section forces (`stress`) per length, in local axes."""
        dofs, order, rows = self.samples.geometry.state.dofs, self.rule.order, self.panels.searchsorted(panels)
        sources = np.ascontiguousarray(self.samples.source(rows, load, strain, stress)).reshape(len(rows), order, 2, -1)
        states = np.zeros((len(rows), order + 1, 2, len(dofs)))

        def integrate(part: slice) -> None:
            slopes = np.empty((order, 2, len(dofs)))
            batch = collocation.Sources(rows[part], sources[part], states[part])
            collocation.integrate_sources(dofs, self.own_terms, self.rule.integral, batch, slopes)

        run_all(integrate, batches(len(rows), _SOURCES_AT_ONCE))
        return LoadedPanels(states[:, :-1], states[:, -1], states[:, ::3, 1])

    def states_at_nodes(self, panels: Array, starts: Array, particular: Array | float) -> Array:
        """Returns the state at the nodes of panels that start in these states, (panels, nodes, 2, size) in own axes."""
        dofs, rows = self.samples.geometry.state.dofs, self.panels.searchsorted(panels)
        states = np.empty((len(rows), *self.particular_shape))
        states[:] = particular
        collocation.carry(dofs + dofs, self.fields, rows, np.ascontiguousarray(starts).reshape(len(rows), -1), states)
        return states.reshape(len(rows), -1, 2, len(dofs))

    def series(self, panels: Array, starts: Array, particular: Array | float) -> Array:
        states = self.states_at_nodes(panels, starts, particular)
        if len(self.samples.track.turned):
            states[:, :, 1:] = states[:, :, 1:] @ self.samples.axes[self.panels.searchsorted(panels)]
        series: Array = self.rule.to_series @ states.reshape(len(panels), self.rule.order, -1)
        return series.reshape(states.shape)

    def flexibility_diagonals(self) -> Array:
        return np.asarray(self.unperturbed.terms[FLEXIBILITY].diagonal(axis1=2, axis2=3))

    def inextensible_members(self) -> Array:
        axial, members = self.samples.terms[FLEXIBILITY, :, :, 0, 0], self.samples.members
        if axial[:, 0].all():
            return members[:0]
        bent = norm(self.samples.axes[:, :, 1:3, 0]).max(axis=1) > IN_LINE  # a curve may be a straight line in disguise
        return np.setdiff1d(members, members[bent | axial.any(axis=1)])

    def bedding(self) -> Iterator[Bedding]:
        samples, geometry = self.unperturbed, self.samples.geometry
        stiffness = samples.terms[STIFFNESS, :, :, : geometry.state.base]
        rows = np.flatnonzero(stiffness[..., : geometry.state.base].any(axis=(1, 2, 3)))
        members = samples.members[rows]
        for node in range(0, self.rule.order, 3) if len(rows) else ():
            to_global = transposed(geometry.own_axes(members) @ samples.axes[rows, node])
            points = geometry.starts(members) + samples.track.position[rows, node]
            yield Bedding(members, points, stiffness[rows, node] @ to_global)

    def kept(self, members: Array, geometry: Geometry, layout: PanelLayout) -> "CollocatedPanels":
        """Returns the panels of these members, for another mesh in which they are the same. Nothing is integrated."""
        rows = self.panels.searchsorted(self.layout.panels_of(members))
        samples = self.unperturbed.selected(rows, geometry)
        return replace(
            self,
            layout=layout,
            panels=layout.panels_of(members),
            samples=samples,
            unperturbed=samples,
            own_terms=np.ascontiguousarray(self.own_terms[:, rows]),
            fields=self.fields[rows],
            hybrid=self.hybrid[:, rows],
        )


def collocate(resolved: ResolvedPanels) -> CollocatedPanels:
    """Integrates the field matrices of these panels, and turns them into the hybrid form."""
    samples, terms = resolved.samples, resolved.own_terms
    dofs, integral = samples.geometry.state.dofs, samples.rule.integral
    count, order, n = len(resolved.panels), samples.rule.order, len(dofs)
    fields = np.zeros((count, order + 1, 2 * n, 2 * n))

    def iterate(part: slice) -> None:
        H, slopes = system_matrix(terms[:, part]), np.empty((order, 2 * n, 2 * n))
        collocation.collocate(dofs + dofs, H, integral, slopes, fields[part])

    if resolved.free_rods:
        collocation.integrate_rods(dofs, terms, integral, np.empty((order, n, n)), fields)
    else:
        run_all(iterate, batches(count, _PANELS_AT_ONCE))
    hybrid = np.empty((3, count, n, n))
    collocation.to_hybrid(dofs, fields, hybrid[0], hybrid[1], hybrid[2])
    return CollocatedPanels(resolved.layout, resolved.panels, samples, resolved.unperturbed, terms, fields, hybrid)
