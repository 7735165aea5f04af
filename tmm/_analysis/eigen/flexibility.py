"""The structure as a linear operator on the samples of its panels, for eigenvalue problems.

An eigenvector z solves z = λ H W z. H is the structure's flexibility, which gives the response to loads. W is the
negative of the perturbation, which gives the loads that a response causes: inertia forces, or second-order ones.

A *full* vector holds, for each Gauss node, the displacements and then the strains in local axes, and after all of
those the junction values. The search works on *reduced* vectors, which keep only the entries that W involves, each
scaled by the root of its weight in W, so that units do not matter.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tmm._base.arrays import Array, times
from tmm._engine.loads.columns import LoadColumns, no_loads
from tmm._engine.members.equation import FLEXIBILITY
from tmm._engine.members.samples import Samples
from tmm._engine.panels.plan import Perturbation
from tmm._engine.recovery.solution import Solution
from tmm._engine.solve.solver import Solver
from tmm._engine.structure.structure import Structure


@dataclass(frozen=True, eq=False)
class Flexibility:
    """The operators H (`respond`) and W (`weigh`) on reduced vectors, which are rows. `flexibility_of` makes it."""

    solver: Solver
    weights: Array  # (panels, nodes): the length that each node stands for
    node_terms: Array  # (panels, nodes, 2 size, 2 size): W at each node
    full_matrix: Any  # W on full vectors, sparse
    used: Array  # the entries of a full vector that a reduced one keeps
    scales: Array  # (used,): a reduced response is the full one times these, and a reduced load is divided by them
    matrix: Any  # W on reduced vectors, sparse

    @property
    def structure(self) -> Structure:
        return self.solver.structure

    @property
    def samples(self) -> Samples:
        return self.structure.mesh.collocated.samples

    @property
    def size(self) -> int:
        """The length of a reduced vector."""
        return len(self.used)

    @property
    def first_value(self) -> int:
        """The position of the first junction value in a full vector."""
        return int(self.weights.size * 2 * self.structure.geometry.state.size)

    def along_panels(self, vectors: Array) -> Array:
        """Returns the part of full vectors that lies at the nodes, as (..., panels, nodes, 2 size)."""
        return vectors[..., : self.first_value].reshape(*vectors.shape[:-1], *self.weights.shape, -1)

    def softening(self) -> Array:
        """Returns a diagonal matrix that is nowhere below W (Gershgorin), and is zero where W only stiffens."""
        diagonal = self.matrix.diagonal()
        sums = np.asarray(abs(self.matrix).sum(axis=1)).ravel()
        bound = sums + 2 * np.minimum(diagonal, 0)
        return np.where(bound > 1e-12 * sums, bound, 0.0)

    def member_softening(self) -> float:
        """Returns roughly the reciprocal of the factor at which a member would buckle or crush between held ends.

        It is the largest softening force times the member's flexibility, whatever springs hold the structure.
        """
        geometry, samples = self.structure.geometry, self.samples
        powers, lengths = geometry.state.length_powers, geometry.lengths[samples.members][:, None, None]
        full = np.zeros(self.full_matrix.shape[0])
        full[self.used] = self.softening() * self.scales**2
        per_length = self.along_panels(full) / self.weights[..., None]
        forces = per_length * lengths ** (2 * np.concatenate([powers, powers - 1]))
        flexibilities = samples.terms[FLEXIBILITY].diagonal(axis1=2, axis2=3) * lengths ** (2 - 2 * powers)
        return float((forces.max(axis=2) * flexibilities[..., : geometry.state.base].max(axis=2)).max())

    def weigh(self, responses: Array) -> Array:
        """Returns W times these responses."""
        loads: Array = (self.matrix @ responses.T).T
        return loads

    def respond(self, loads: Array) -> tuple[Array, float]:
        """Returns H times these loads, and the largest estimated error of the solve."""
        columns, stress = self.load_columns(loads)
        solution = self.solver.respond(columns)
        return self.sampled(solution, stress)[:, self.used] * self.scales, float(solution.errors.max())

    def load_columns(self, loads: Array) -> tuple[LoadColumns, Array]:
        """Returns reduced loads as the engine takes them, and the initial section forces that those on strains are."""
        geometry, block = self.structure.geometry, self.structure.mesh.collocated
        count, n = len(loads), geometry.state.size
        full = np.zeros((count, self.full_matrix.shape[0]))
        full[:, self.used] = loads * self.scales
        cases, panels = self._pairs(count)
        per_length = (self.along_panels(full) / self.weights[..., None]).reshape(len(panels), -1, 2 * n)
        stress = -per_length[..., n:]
        columns = no_loads(self.structure, count)
        loaded = block.loaded(panels, per_length[..., :n], np.zeros(stress.shape), stress if stress.any() else None)
        columns.add_loaded_panels(cases, 0, panels, loaded)
        columns.unseen[:] += (np.abs(stress) / geometry.length_scales).reshape(count, -1).max(axis=1)
        at_junctions = self.used[self.used >= self.first_value]
        columns.on_junctions.add(np.arange(count)[:, None], at_junctions - self.first_value, full[:, at_junctions])
        return columns, stress

    def sampled(self, solution: Solution, stress: Array) -> Array:
        """Returns a solution as full vectors. The strains are ε = F (f − stress − G_εu u), with the perturbed F."""
        block, samples, n = self.structure.mesh.collocated, self.samples, self.structure.geometry.state.size
        count = len(solution.states)
        cases, panels = self._pairs(count)
        starts = solution.panel_starts(np.arange(count), block.panels).reshape(len(panels), -1)
        states = block.states_at_nodes(panels, starts, solution.loads.particular[0].take(cases, panels))
        states = states.reshape(count, *self.weights.shape, 2, n)
        if len(samples.track.turned):
            states = states @ samples.axes
        elastic = states[..., 1, :] - stress.reshape(*states.shape[:3], n)
        if samples.added is not None:
            elastic -= times(samples.added[..., n:, :n], states[..., 0, :])
        states[..., 1, :] = times(samples.terms[FLEXIBILITY], elastic)
        return np.hstack([states.reshape(count, -1), solution.x[:, : self.structure.junctions.value_count]])

    def with_loads_on_supports(self, solution: Solution, shapes: Array) -> Solution:
        """Adds to the reactions what full shapes put straight on the supports, as a mass on a skew support does."""
        fixed, unbalance = self.structure.junctions.fixed.nonzero()[0], solution.unbalance.copy()
        unbalance[:, fixed] += (self.full_matrix[self.first_value + fixed] @ shapes.T).T
        return replace(solution, unbalance=unbalance)

    def translations(self) -> Array:
        """Returns the structure's rigid translations along the global axes, as full vectors."""
        state, junctions = self.structure.geometry.state, self.structure.junctions
        components = state.translations.nonzero()[0]
        vectors = np.zeros((len(components), self.full_matrix.shape[0]))
        to_global = state.rotations(self.samples.track.frames)
        for vector, component in zip(vectors, components, strict=True):
            self.along_panels(vector)[..., : state.size] = to_global[..., component, :]
            at_junctions = junctions.axes[:, component].ravel()
            vector[self.first_value : self.first_value + len(at_junctions)] = at_junctions
        return vectors

    def shear_limit(self) -> float:
        """Returns the factor at which compression cancels a shear stiffness, or infinity."""
        n, samples = self.structure.geometry.state.size, self.samples
        softening = samples.terms[FLEXIBILITY] @ self.node_terms[..., n:, n:]
        rates = softening.diagonal(axis1=2, axis2=3) / self.weights[..., None]
        at_ends = samples.rule.interpolation(np.array([-1.0, 1.0])) @ rates
        rate = float(max(rates.max(), at_ends.max()))
        return 1 / rate if rate > 0 else np.inf

    def _pairs(self, count: int) -> tuple[Array, Array]:
        """Returns every pair of one of so many cases and a panel."""
        cases, panels = np.divmod(np.arange(count * len(self.weights)), len(self.weights))
        return cases, panels


def flexibility_of(solver: Solver, perturbation: Perturbation) -> Flexibility:
    """Samples a perturbation on the panels of a solver's structure, whose plan must have one."""
    from scipy.sparse import block_diag, bsr_matrix, csr_matrix, diags

    structure, samples = solver.structure, solver.structure.mesh.collocated.samples
    geometry, junctions, n = structure.geometry, structure.junctions, structure.geometry.state.size
    weights = samples.ds * samples.rule.weights
    terms = -perturbation.along_members(samples) * weights[..., None, None]
    # A strain without flexibility is zero in every shape.
    rigid = np.concatenate([np.zeros((*weights.shape, n), bool), ~samples.terms[FLEXIBILITY].any(axis=3)], axis=2)
    terms[rigid[..., None] | rigid[..., None, :]] = 0
    lumped, nodes, values = perturbation.at_junctions(structure.topology), weights.size, junctions.value_count
    at_nodes = bsr_matrix((terms.reshape(nodes, 2 * n, 2 * n), np.arange(nodes), np.arange(nodes + 1)))
    at_junctions = csr_matrix((-lumped.values, (lumped.rows, lumped.columns)), shape=(values, values))
    full_matrix = block_diag([at_nodes, at_junctions], format="csr")
    full_matrix.eliminate_zeros()
    length, powers = float(np.median(geometry.lengths)), geometry.state.length_powers
    units = length ** np.concatenate([np.tile(np.concatenate([powers, powers - 1]), nodes), junctions.length_powers])
    row_sums = abs(full_matrix) @ units / units
    row_sums[2 * n * nodes :] *= ~junctions.fixed  # zero in any shape, though their mass is part of the total
    used = row_sums.nonzero()[0]
    scales = np.sqrt(row_sums[used])
    matrix = diags(1 / scales) @ full_matrix[used][:, used] @ diags(1 / scales)
    return Flexibility(solver, weights, terms, full_matrix, used, scales, matrix)
