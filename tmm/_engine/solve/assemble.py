"""Assembles the symmetric matrix of the junctions.

A strand's ends move by E_a x and E_b x, for junction values x. With its hybrid form (A, C, K), its end force f, and
L = E_b − A E_a, the equations are those of equilibrium at the junctions and of fit for each strand:

    (springs + Σ E_aᵀ K E_a) x + Σ Lᵀ f = loads + Σ E_aᵀ f0        L x − C f = u0

Where C can be inverted, f is eliminated, and the strand adds Lᵀ C⁻¹ L to the first. Otherwise f is kept as an unknown.
"""

import numpy as np

from tmm._base.arrays import Array, transposed
from tmm._engine.solve.bars import Bars, eliminated
from tmm._engine.solve.condense import CondensedStructure
from tmm._numerics import triplets
from tmm._numerics.symmetric import Symmetric
from tmm._numerics.triplets import Triplets


def assemble(condensed: CondensedStructure) -> tuple[Symmetric, Bars | None]:
    """Returns the matrix, and the bars if there are any.

    Its unknowns are the free values, and then the end forces of the kept strands.
    """
    merged, (maps, columns), kept = condensed.merged, condensed.ends, condensed.kept
    n, width = maps.shape[2:]
    free_count = len(condensed.free)
    unknown_of = np.full(condensed.value_count + 1, -1)  # the extra entry serves the columns that are -1
    unknown_of[condensed.free] = np.arange(free_count)
    unknowns = unknown_of[columns].reshape(-1, 2 * width)
    E_a, E_b = maps[:, 0], maps[:, 1]
    L = np.concatenate([-merged.A @ E_a, E_b], axis=2)
    of_strands = transposed(L) @ (merged.stiffness @ L)
    if len(merged.steps):
        of_strands[:, :width, :width] += transposed(E_a) @ merged.K @ E_a
    bars = None
    if len(rows := condensed.bars):
        state = condensed.structure.geometry.state
        bars = eliminated(state, rows, columns[rows].reshape(-1, 2 * width), L[rows], of_strands[rows])
        of_strands[rows] = bars.reduced_matrices()
    lumped = triplets.summed([condensed.springs, condensed.perturbation])
    rows, others = unknown_of[lumped.rows], unknown_of[lumped.columns]
    both_free = (rows >= 0) & (others >= 0)
    parts = [
        triplets.from_blocks(unknowns, unknowns, of_strands),
        Triplets(rows[both_free], others[both_free], lumped.values[both_free]),
    ]
    if len(kept):
        forces = free_count + np.arange(len(kept) * n).reshape(-1, n)
        fit = triplets.from_blocks(forces, unknowns[kept], L[kept])
        parts += [fit, Triplets(fit.columns, fit.rows, fit.values)]
        parts.append(triplets.from_blocks(forces, forces, -merged.C[kept]))
    return Symmetric(free_count + len(kept) * n, *triplets.summed(parts)), bars


def balancing_scales(condensed: CondensedStructure, matrix: Symmetric) -> Array:
    """Returns scales of the unknowns under which the matrix is the same in any units, and its rows are of size one."""
    geometry, junctions = condensed.structure.geometry, condensed.structure.junctions
    powers = geometry.state.length_powers
    splits = (condensed.value_count - junctions.value_count) // len(powers)
    powers_of_values = np.concatenate([junctions.length_powers, np.tile(powers, splits)])
    length, root = float(np.median(geometry.lengths[:: 1 + geometry.count // 1000])), condensed.flexibility**0.5
    of_values = root * length ** (powers_of_values[condensed.free] - 1)
    of_forces = np.tile(length ** (1 - powers) / root, len(condensed.kept))
    return matrix.balanced(np.concatenate([of_values, of_forces]))
