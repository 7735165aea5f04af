"""Work on the samples of panels: turning and measuring their terms, and using their field matrices."""

from tmm._base.arrays import Array
from tmm._kernels import small
from tmm._kernels.jit import kernel, matrix


@kernel
def turn_terms(dofs: tuple[int, ...], axes: Array, terms: Array, out: Array) -> None:
    """Writes Q T Qᵀ, for the axes Q and each of the terms T (3, panels, nodes, size, size)."""
    n = len(dofs)
    back, half = matrix(dofs), matrix(dofs)
    for p in range(len(axes)):
        for g in range(axes.shape[1]):
            small.transpose(n, axes[p, g], back)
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


@kernel
def scale_and_measure(values: Array, factors: Array, scaled: Array, peaks: Array) -> None:
    """Multiplies values (terms, panels, nodes, entries) by factors (panels, nodes), and finds their largest sizes.

    `peaks` (terms, panels, entries) must be zero on entry. `scaled` may be `values` itself.
    """
    for k in range(len(values)):
        for p in range(values.shape[1]):
            peak = peaks[k, p]
            for g in range(values.shape[2]):
                given, out, factor = values[k, p, g], scaled[k, p, g], factors[p, g]
                for e in range(len(peak)):
                    value = factor * given[e]
                    out[e], peak[e] = value, max(peak[e], abs(value))


@kernel
def perturb(terms: Array, G: Array, out: Array) -> bool:
    """Writes B − F G_εu, F and K + G_uu − G_uε F G_εu, for terms (3, places, size, size) and G at the places.

    Says whether F G_εε is anywhere other than zero. Most entries are zero, and are passed over.
    """
    n, relieves = terms.shape[2], False
    for p in range(len(G)):
        for i in range(n):
            for j in range(n):
                out[0, p, i, j], out[1, p, i, j] = terms[0, p, i, j], terms[1, p, i, j]
                out[2, p, i, j] = terms[2, p, i, j] + G[p, i, j]
        for i in range(n):
            for k in range(n):
                F = terms[1, p, i, k]
                for j in range(n if F != 0.0 else 0):
                    relieves |= G[p, n + k, n + j] != 0.0
                    coupled = F * G[p, n + k, j]
                    if coupled != 0.0:
                        out[0, p, i, j] -= coupled
                        for row in range(n):
                            out[2, p, row, j] -= G[p, row, n + i] * coupled
    return relieves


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
def carry(both: tuple[int, ...], fields: Array, panels: Array, starts: Array, states: Array) -> None:
    """Adds, to states (rows, nodes, 2 size), those that follow from the states at the panels' starts."""
    n = len(both)
    for r in range(len(states)):
        for g in range(states.shape[1]):
            small.add_times(n, 1.0, fields[panels[r], g], starts[r], states[r, g])
            for i in range(n):
                states[r, g, i] += starts[r, i]
