"""Merging the pieces of each strand, from its end back to its start."""

import math

from tmm._base.arrays import Array
from tmm._kernels import small
from tmm._kernels.jit import inline, kernel, matrix
from tmm._kernels.records import MergedStrands, Pieces

_POLE_MARGIN = 0.5
_WEAKEST_PIVOT = 1e-9


@inline
def _absorb(dofs: tuple[int, ...], z: Array, c: Array, rest: Array, d: Array) -> None:
    """Puts the piece (z, c) before one of stiffness `rest`: d = (I + c rest)⁻¹, and rest becomes Aᵀ rest d A."""
    n = len(dofs)
    a, work, other = matrix(dofs), matrix(dofs), matrix(dofs)
    small.multiply(n, c, rest, work)
    small.copy(n, z, a)
    for i in range(n):
        work[i, i] += 1.0
        a[i, i] += 1.0
    small.invert(n, work, d)
    small.multiply(n, rest, d, work)
    small.multiply(n, work, a, other)
    for i in range(n):
        for j in range(i + 1):
            total = 0.0
            for k in range(n):
                total += a[k, i] * other[k, j] + a[k, j] * other[k, i]
            rest[i, j] = rest[j, i] = 0.5 * total


@inline
def _add(n: int, a: Array, out: Array) -> None:
    for i in range(n):
        for j in range(n):
            out[i, j] += a[i, j]


@kernel
def merge_strands(dofs: tuple[int, ...], pieces: Pieces, merged: MergedStrands) -> None:
    """Fills in A, C, K and `steps` of the merged strands. A piece 1 joins all beyond it, 2, with D = (I + C₁ K₂)⁻¹:

    A = A₂ D A₁        C = C₂ + A₂ D C₁ A₂ᵀ        K = K₁ + A₁ᵀ K₂ D A₁
    """
    n = len(dofs)
    Z, C, slot, K = pieces
    first, first_step, steps = merged.first, merged.first_step, merged.steps
    for s in range(len(first) - 1):
        a, c, k = matrix(dofs), matrix(dofs), matrix(dofs)
        ad, d, work, piece = matrix(dofs), matrix(dofs), matrix(dofs), matrix(dofs)
        for i in range(n):
            a[i, i] = 1.0
        for p in range(first[s + 1] - 1, first[s] - 1, -1):
            small.unpack(n, C[p], piece)
            if first_step[s] >= 0:
                row = first_step[s] + p - first[s]
                small.copy(n, k, steps[row, 1])
                _absorb(dofs, Z[p], piece, k, d)
                small.copy(n, d, steps[row, 0])
                if slot[p] >= 0:
                    _add(n, K[slot[p]], k)
                small.multiply(n, a, d, ad)
            else:
                small.copy(n, a, ad)
            small.multiply(n, ad, piece, work)
            for i in range(n):
                for j in range(i + 1):
                    total = 0.0
                    for q in range(n):
                        total += work[i, q] * a[j, q]
                    c[i, j] += total
            small.multiply(n, ad, Z[p], a)
            _add(n, ad, a)
        for i in range(n):
            for j in range(n):
                merged.A[s, i, j], merged.K[s, i, j] = a[i, j], k[i, j]
                merged.C[s, i, j] = c[max(i, j), min(i, j)]


@kernel
def mark_poles(dofs: tuple[int, ...], first: Array, pieces: Pieces, cut: Array) -> None:
    """Marks the stations that must stay unknowns, so that no strand comes near an eigenvalue of its own.

    A merge is singular when C K has the eigenvalue −1. Those eigenvalues are real, so that the root of the trace of
    (C K)² bounds them; its sum along the strand is kept below a half.
    """
    n = len(dofs)
    Z, C, slot, K = pieces
    for s in range(len(first) - 1):
        k, d, piece = matrix(dofs), matrix(dofs), matrix(dofs)
        used = 0.0
        for p in range(first[s + 1] - 1, first[s] - 1, -1):
            small.unpack(n, C[p], piece)
            small.multiply(n, piece, k, d)
            square = 0.0
            for i in range(n):
                for j in range(n):
                    square += d[i, j] * d[j, i]
            used += math.sqrt(abs(square))
            if used > _POLE_MARGIN:
                cut[p + 1], used = True, 0.0
                for i in range(n):
                    small.clear(n, k[i])
            _absorb(dofs, Z[p], piece, k, d)
            if slot[p] >= 0:
                _add(n, K[slot[p]], k)


@kernel
def invert_flexibilities(dofs: tuple[int, ...], merged: MergedStrands, singular: Array) -> None:
    """Inverts each strand's C into its `stiffness`, or marks it `singular` where that would lose too many digits."""
    n = len(dofs)
    for s in range(len(singular)):
        a = merged.stiffness[s]
        small.copy(n, merged.C[s], a)
        singular[s] = False
        for k in range(n):
            pivot = a[k, k]
            if not pivot > _WEAKEST_PIVOT * merged.C[s, k, k] or pivot <= 0.0:
                singular[s] = True
                for i in range(n):
                    small.clear(n, a[i])
                break
            a[k, k] = 1.0
            for j in range(n):
                a[k, j] /= pivot
            for i in range(n):
                factor = a[i, k]
                if i != k:
                    a[i, k] = 0.0
                    for j in range(n):
                        a[i, j] -= factor * a[k, j]
