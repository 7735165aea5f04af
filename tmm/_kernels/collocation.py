"""Field matrices of any equation y' = H y, by Gauss collocation on one panel at a time."""

from typing import NamedTuple

from tmm._base.arrays import Array
from tmm._kernels import small
from tmm._kernels.jit import inline, kernel, matrix, vector

_MOST_SWEEPS = 60


class Sources(NamedTuple):
    """Distributed loads on panels, and room for the states that they cause."""

    panels: Array  # (rows,): the position of each row's panel among the terms
    values: Array  # (rows, nodes, 2, size): the source of y' = H y + source
    states: Array  # (rows, nodes + 1, 2, size): at the nodes and then at the end; zero on entry


@kernel
def turn_terms(dofs: tuple[int, ...], axes: Array, ds: Array, terms: Array, out: Array) -> None:
    """out = ds Q T Qᵀ, for each of the terms (3, panels, nodes, size, size)."""
    n = len(dofs)
    back, half = matrix(dofs), matrix(dofs)
    for p in range(len(axes)):
        for g in range(axes.shape[1]):
            for i in range(n):
                for j in range(n):
                    back[i, j] = ds[p, g] * axes[p, g, j, i]
            for k in range(3):
                small.multiply(n, terms[k, p, g], back, half)
                small.multiply(n, axes[p, g], half, out[k, p, g])


@kernel
def tails_and_peaks(last_terms: Array, values: Array, groups: Array, sizes: Array) -> None:
    """Raises sizes[panel, group] to the last two series terms and the largest of values (panels, nodes, entries)."""
    for p in range(len(values)):
        for e in range(values.shape[2]):
            one = other = peak = 0.0
            for g in range(values.shape[1]):
                value = values[p, g, e]
                one, other, peak = (
                    one + last_terms[0, g] * value,
                    other + last_terms[1, g] * value,
                    max(peak, abs(value)),
                )
            size = sizes[p, groups[e]]
            size[0], size[1] = max(size[0], max(abs(one), abs(other))), max(size[1], peak)


@inline
def _weighted_sum(n: int, weights: Array, samples: Array, total: Array) -> None:
    for i in range(n):
        small.clear(n, total[i])
    for k in range(len(weights)):
        for i in range(n):
            for j in range(n):
                total[i, j] += weights[k] * samples[k, i, j]


@kernel
def integrate_rods(dofs: tuple[int, ...], terms: Array, integral: Array, carried: Array, fields: Array) -> None:
    """As `collocate`, for rods that are not grounded. With T = I + ∫ B, whose inverse is I − ∫ B, the field matrix is

    [T, T ∫ T⁻¹ F T⁻ᵀ; 0, T⁻ᵀ].
    """
    n = len(dofs)
    nodes = terms.shape[2]
    lever, back, left, total = matrix(dofs), matrix(dofs), matrix(dofs), matrix(dofs)
    for p in range(len(fields)):
        for g in range(nodes + 1):
            _weighted_sum(n, integral[g], terms[0, p], total)
            for i in range(n):
                for j in range(n):
                    fields[p, g, i, j], fields[p, g, n + j, n + i] = total[i, j], -total[i, j]
                    lever[i, j] = back[j, i] = (1.0 if i == j else 0.0) - total[i, j]
            if g < nodes:
                small.multiply(n, lever, terms[1, p, g], left)
                small.multiply(n, left, back, carried[g])
        for g in range(nodes + 1):
            _weighted_sum(n, integral[g], carried, total)
            small.multiply(n, fields[p, g], total, left)
            for i in range(n):
                for j in range(n):
                    fields[p, g, i, n + j] = total[i, j] + left[i, j]


@kernel
def collocate(both: tuple[int, ...], H: Array, integral: Array, slopes: Array, fields: Array) -> None:
    """The field matrices less the identity, from each panel's start to its nodes and then to its end.

    `integral` (nodes + 1, nodes) integrates sampled values up to those places. The equations are of Volterra's kind,
    so that plain iteration converges like a power series.
    """
    n = len(both)
    nodes = H.shape[1]
    total, step = matrix(both), matrix(both)
    for p in range(len(H)):
        for _ in range(_MOST_SWEEPS):
            for g in range(nodes):
                small.multiply(n, H[p, g], fields[p, g], step)
                for i in range(n):
                    for j in range(n):
                        slopes[g, i, j] = H[p, g, i, j] + step[i, j]
            for g in range(nodes + 1):
                _weighted_sum(n, integral[g], slopes, total)
                for i in range(n):
                    for j in range(n):
                        change, size = abs(total[i, j] - fields[p, g, i, j]), abs(total[i, j])
                        step[i, j] = max(step[i, j], change - 2e-16 * size) if g else change - 2e-16 * size
                        fields[p, g, i, j] = total[i, j]
            settled = True
            for i in range(n):
                for j in range(n):
                    if step[i, j] > 2e-16 * abs(total[i, j]):
                        settled = False
            if settled:
                break


@kernel
def to_hybrid(dofs: tuple[int, ...], fields: Array, Z: Array, C: Array, K: Array) -> None:
    """Turns the field matrix [T_uu, T_uf; T_fu, T_ff] of each whole panel into its hybrid form:

    A = T_ff⁻ᵀ        C = T_uf T_ff⁻¹        K = T_ff⁻¹ T_fu
    """
    n = len(dofs)
    last = fields.shape[1] - 1
    block, inverse, product = matrix(dofs), matrix(dofs), matrix(dofs)
    for p in range(len(fields)):
        field = fields[p, last]
        for i in range(n):
            for j in range(n):
                block[i, j] = field[n + i, n + j] + (1.0 if i == j else 0.0)
        small.invert(n, block, inverse)
        for i in range(n):
            for j in range(n):
                z = c = k = 0.0
                for q in range(n):
                    z -= inverse[j, q] * field[n + q, n + i]
                    c += field[i, n + q] * inverse[q, j]
                    k += inverse[i, q] * field[n + q, j]
                Z[p, i, j], block[i, j], product[i, j] = z, c, k
        for i in range(n):
            for j in range(n):
                C[p, i, j] = 0.5 * (block[i, j] + block[j, i])
                K[p, i, j] = 0.5 * (product[i, j] + product[j, i])


@kernel
def integrate_sources(dofs: tuple[int, ...], terms: Array, integral: Array, batch: Sources, slopes: Array) -> None:
    """Finds the states that the sources cause from rest at the panel's start, by iterating y = ∫ (H y + source).

    Collocation keeps the work of a source equal to the strain energy, whatever its samples are, so that the structure's
    flexibility stays symmetric and positive.
    """
    n = len(dofs)
    panels, sources, states = batch
    nodes = sources.shape[1]
    u, f = vector(dofs), vector(dofs)
    for r in range(len(sources)):
        p = panels[r]
        for _ in range(_MOST_SWEEPS):
            for g in range(nodes):
                small.assign(n, sources[r, g, 0], u)
                small.assign(n, sources[r, g, 1], f)
                small.add_times(n, 1.0, terms[0, p, g], states[r, g, 0], u)
                small.add_times(n, 1.0, terms[1, p, g], states[r, g, 1], u)
                small.add_times(n, 1.0, terms[2, p, g], states[r, g, 0], f)
                small.add_transposed_times(n, -1.0, terms[0, p, g], states[r, g, 1], f)
                small.assign(n, u, slopes[g, 0])
                small.assign(n, f, slopes[g, 1])
            changes, sizes = vector(dofs), vector(dofs)
            force_changes, force_sizes = vector(dofs), vector(dofs)
            for g in range(nodes + 1):
                small.clear(n, u)
                small.clear(n, f)
                for k in range(nodes):
                    for i in range(n):
                        u[i] += integral[g, k] * slopes[k, 0, i]
                        f[i] += integral[g, k] * slopes[k, 1, i]
                for i in range(n):
                    changes[i], sizes[i] = changes[i] + abs(u[i] - states[r, g, 0, i]), sizes[i] + abs(u[i])
                    force_changes[i] += abs(f[i] - states[r, g, 1, i])
                    force_sizes[i] += abs(f[i])
                    states[r, g, 0, i], states[r, g, 1, i] = u[i], f[i]
            settled = True
            for i in range(n):
                if changes[i] > 4e-16 * sizes[i] or force_changes[i] > 4e-16 * force_sizes[i]:
                    settled = False
            if settled:
                break


@kernel
def carry(both: tuple[int, ...], fields: Array, panels: Array, starts: Array, states: Array) -> None:
    """Adds, to states (rows, nodes, 2 size), those that follow from the states at the panels' starts."""
    n = len(both)
    for r in range(len(states)):
        for g in range(states.shape[1]):
            small.add_times(n, 1.0, fields[panels[r], g], starts[r], states[r, g])
            for i in range(n):
                states[r, g, i] += starts[r, i]
