"""The structure as a linear operator on the samples of its panels, for eigenvalue problems.

A vector holds the displacements and strains at the Gauss nodes, and the junction values, as far as the perturbation
involves them. Each is scaled by the root of its weight in the perturbation, so that units do not matter.
"""

import numpy as np

from tmm._base.arrays import Array, times
from tmm._engine import field
from tmm._engine.loading import Loading
from tmm._engine.refinement import Solution
from tmm._engine.samples import Perturbation, Samples
from tmm._engine.structure import Structure


class Flexibility:
    """`respond` is the structure's flexibility, and `weigh` the negative of the perturbation."""

    def __init__(self, structure: Structure, perturbation: Perturbation) -> None:
        from scipy.sparse import block_diag, bsr_matrix, csr_matrix, diags

        assert structure.mesh.samples is not None
        self.structure, self.samples = structure, structure.mesh.samples
        samples, joints, geometry = self.samples, structure.joints, structure.geometry
        self.n = n = geometry.state.size
        self.weights = samples.ds * samples.rule.weights
        terms = -perturbation.terms(samples) * self.weights[..., None, None]
        rigid = np.concatenate([np.zeros((*self.weights.shape, n), bool), ~samples.terms[1].any(axis=3)], axis=2)
        terms[rigid[..., None] | rigid[..., None, :]] = 0
        rows, columns, entries = perturbation.lumped(joints)
        nodes = self.weights.size
        # Fixed values are zero in any mode, but their mass is part of the total.
        self.whole = block_diag(
            [
                bsr_matrix((terms.reshape(nodes, 2 * n, 2 * n), np.arange(nodes), np.arange(nodes + 1))),
                csr_matrix((-entries, (rows, columns)), shape=(joints.size, joints.size)),
            ],
            format="csr",
        )
        self.whole.eliminate_zeros()
        length = float(np.median(geometry.lengths))
        powers = geometry.state.length_powers
        units = length ** np.concatenate([np.tile(np.concatenate([powers, powers - 1]), nodes), joints.powers])
        weights = abs(self.whole) @ units / units
        weights[2 * n * nodes :] *= ~joints.fixed
        self.used = weights.nonzero()[0]
        self.scales = np.sqrt(weights[self.used])
        self._matrix = diags(1 / self.scales) @ self.whole[self.used][:, self.used] @ diags(1 / self.scales)
        self._terms = terms
        self.size = len(self.used)
        self.error = 0.0  # the largest of the solves so far

    def harm(self) -> Array:
        """A diagonal matrix that is nowhere below `weigh` (Gershgorin), and zero where that only stabilises."""
        diagonal = self._matrix.diagonal()
        sums = np.asarray(abs(self._matrix).sum(axis=1)).ravel()
        bound = sums + 2 * np.minimum(diagonal, 0)
        return np.where(bound > 1e-12 * sums, bound, 0.0)

    def member_harm(self) -> float:
        """Roughly, the reciprocal of the factor at which a member would buckle or crush if its ends were held.

        It is the largest destabilising force times the member's flexibility, whatever springs hold the structure.
        """
        samples, powers = self.samples, self.structure.geometry.state.length_powers
        lengths = self.structure.geometry.lengths[samples.members][:, None, None]
        unscaled = np.zeros(self.whole.shape[0])
        unscaled[self.used] = self.harm() * self.scales**2
        per_length = unscaled[: 2 * self.n * self.weights.size].reshape(*self.weights.shape, -1)
        forces = per_length / self.weights[..., None] * lengths ** (2 * np.concatenate([powers, powers - 1]))
        flexibilities = samples.terms[1].diagonal(axis1=2, axis2=3) * lengths ** (2 - 2 * powers)
        return float((forces.max(axis=2) * flexibilities[..., : self.structure.geometry.state.base].max(axis=2)).max())

    def weigh(self, responses: Array) -> Array:
        loads: Array = (self._matrix @ responses.T).T
        return loads

    def respond(self, loads: Array) -> Array:
        loading, stress = self.loading(loads)
        solution = self.structure.respond(loading)
        self.error = max(self.error, float(solution.errors.max()))
        responses: Array = self.sampled(solution, stress)[:, self.used] * self.scales
        return responses

    def loading(self, loads: Array) -> tuple[Loading, Array]:
        """Also the initial section forces that the loads on the strains amount to."""
        count, n, panels = len(loads), self.n, len(self.weights)
        whole = np.zeros((count, self.whole.shape[0]))
        whole[:, self.used] = loads * self.scales
        on_panels = (
            whole[:, : 2 * n * self.weights.size].reshape(count, *self.weights.shape, 2 * n) / self.weights[..., None]
        )
        on_panels = on_panels.reshape(count * panels, -1, 2 * n)
        cases, rows = np.divmod(np.arange(count * panels), panels)
        loading, stress = Loading(self.structure.joints, count), -on_panels[..., n:]
        source = self.samples.source(rows, on_panels[..., :n], np.zeros(stress.shape), stress if stress.any() else None)
        loading.on_general_panels(cases, rows, source)
        loading.hidden += (np.abs(stress) / self.structure.geometry.arms).reshape(count, -1).max(axis=1)
        values = self.used[self.used >= 2 * n * self.weights.size] - 2 * n * self.weights.size
        loading.junctions.add(np.arange(count)[:, None], values, whole[:, 2 * n * self.weights.size + values])
        return loading, stress

    def sampled(self, solution: Solution, stress: Array) -> Array:
        """Every displacement, strain and junction value, unscaled."""
        count, mesh, samples = len(solution.states), self.structure.mesh, self.samples
        cases, rows = np.divmod(np.arange(count * len(self.weights)), len(self.weights))
        starts = field.panel_starts(solution, np.arange(count), mesh.general).reshape(len(rows), -1)
        states = mesh.general_states(rows, starts, solution.loading.inner.take(cases, rows))
        states = states.reshape(count, *self.weights.shape, 2, self.n)
        if len(samples.track.turned):
            states = states @ samples.axes
        states[..., 1, :] = _strains(samples, states, stress.reshape(*states.shape[:3], self.n))
        return np.hstack([states.reshape(count, -1), solution.x[:, : self.structure.joints.size]])

    def load_fixed_values(self, solution: Solution, sampled: Array) -> None:
        """Adds to the reactions what these shapes put straight on the supports, as a mass on a skew one does."""
        fixed = self.structure.joints.fixed.nonzero()[0]
        solution.unbalance[:, fixed] += (self.whole[2 * self.n * self.weights.size + fixed] @ sampled.T).T

    def translations(self) -> Array:
        """The structure's rigid translations along the global axes, as `sampled` would give them."""
        state, joints = self.structure.geometry.state, self.structure.joints
        found = []
        for i in state.translations.nonzero()[0]:
            on_panels, values = np.zeros((*self.weights.shape, 2 * self.n)), np.zeros(joints.size)
            on_panels[..., : self.n] = state.rotations(self.samples.track.frames)[..., i, :]
            values[: joints.axes.size // self.n] = joints.axes[:, i].ravel()
            found.append(np.concatenate([on_panels.ravel(), values]))
        return np.array(found)

    def shear_limit(self) -> float:
        """The factor at which compression cancels a shear stiffness, or infinity."""
        n, samples = self.n, self.samples
        rates = (samples.terms[1] @ self._terms[..., n:, n:]).diagonal(axis1=2, axis2=3) / self.weights[..., None]
        ends = samples.rule.interpolation(np.array([-1.0, 1.0])) @ rates
        rate = float(max(rates.max(), ends.max()))
        return 1 / rate if rate > 0 else np.inf


def _strains(samples: Samples, states: Array, stress: Array) -> Array:
    n = states.shape[-1]
    elastic = states[..., 1, :] - stress
    if samples.added is not None:
        elastic -= times(samples.added[..., n:, :n], states[..., 0, :])
    return times(samples.terms[1], elastic)
