"""Sparse symmetric matrices: factorisation, and the number of negative eigenvalues."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import blas, lapack

from tmm._base.arrays import Array
from tmm._base.threads import serial_blas
from tmm._kernels import sparse

Solver = Callable[[Array], Array]  # right-hand sides and solutions are rows

_SMALL = 64  # a half width at which nothing beats a band
_LARGE = 4_000  # unknowns
_WEAKEST_PIVOT = 1e-12
_LARGEST_GROWTH = 1e3  # of the entries, in one step of the count


@dataclass(frozen=True)
class Symmetric:
    """Both triangles as triplets; repeated entries add."""

    size: int
    rows: Array
    columns: Array
    values: Array

    def scaled(self, scales: Array) -> "Symmetric":
        return Symmetric(self.size, self.rows, self.columns, self.values * scales[self.rows] * scales[self.columns])

    def balanced(self, scales: Array) -> Array:
        """These scales, improved until the largest entry of each row is near one (Ruiz)."""
        for _ in range(3):
            largest = np.zeros(self.size)
            np.maximum.at(largest, self.rows, np.abs(self.scaled(scales).values))
            scales = scales / np.sqrt(np.where(largest > 0, largest, 1))
        return scales

    def sparse(self) -> Any:
        from scipy.sparse import csc_matrix

        return csc_matrix((self.values, (self.rows, self.columns)), shape=(self.size, self.size))

    def band(self, place: Array, above: int, below: int) -> Array:
        """With the unknowns at these places, in LAPACK's storage."""
        band = np.zeros((self.size, above + 1 + below))
        sparse.fill_band(self.rows, self.columns, self.values, place, above, band)
        return band.T

    def banded(self) -> tuple[Array, int]:
        """Each unknown's place in an order that keeps the band narrow, and the half width of that band."""
        place = np.arange(self.size)
        width = int((self.rows - self.columns).max(initial=0))
        if self.size > _SMALL and width > _SMALL // 2:
            from scipy.sparse.csgraph import reverse_cuthill_mckee

            other = np.empty(self.size, np.intp)
            other[reverse_cuthill_mckee(self.sparse(), symmetric_mode=True)] = place
            other_width = int((other[self.rows] - other[self.columns]).max())
            if other_width < width:
                return other, other_width
        return place, width


def factorise(matrix: Symmetric, definite: bool) -> Solver | None:
    """A solver, or None if the matrix is singular, or is said to be positive definite and is not clearly so."""
    if not matrix.size:
        return lambda loads: loads
    if definite and matrix.size > _LARGE and (matrix.rows - matrix.columns).max(initial=0) > _SMALL:
        return _multifrontal(matrix)
    place, width = matrix.banded()
    if definite:
        return _band_cholesky(matrix, place, width)
    return _band_lu(matrix, place, width) if width <= _SMALL else _sparse_lu(matrix)


def _in_order(solve: Solver, place: Array) -> Solver:
    def solver(loads: Array) -> Array:
        ordered = np.empty(loads.shape)
        ordered[:, place] = loads
        solved: Array = solve(ordered)[:, place]
        return solved

    return solver


def _multifrontal(matrix: Symmetric) -> Solver | None:
    from tmm._numerics.multifrontal import cholesky

    with serial_blas():
        found = cholesky(matrix.sparse(), _WEAKEST_PIVOT)
    return found and _in_order(*found)


def _band_cholesky(matrix: Symmetric, place: Array, width: int) -> Solver | None:
    band = matrix.band(place, 0, width)
    diagonal = band[0].copy()
    with serial_blas(width > _SMALL // 2):
        factor, failed = lapack.dpbtrf(band, lower=1, overwrite_ab=1)
    if failed or not (factor[0] ** 2 > _WEAKEST_PIVOT * diagonal).all():
        return None
    return _in_order(lambda loads: lapack.dpbtrs(factor, loads.T, lower=1, overwrite_b=1)[0].T, place)


def _band_lu(matrix: Symmetric, place: Array, width: int) -> Solver | None:
    factor, pivots, failed = lapack.dgbtrf(matrix.band(place, 2 * width, width), width, width, overwrite_ab=1)
    if failed:
        return None
    # SciPy's wrapper shifts the pivots in place while it runs, so each call needs its own.
    return _in_order(lambda loads: lapack.dgbtrs(factor, width, width, loads.T, pivots.copy())[0].T, place)


def _sparse_lu(matrix: Symmetric) -> Solver | None:
    from scipy.sparse.linalg import splu

    try:
        with serial_blas():
            factor = splu(matrix.sparse())
    except RuntimeError:
        return None
    return lambda loads: factor.solve(loads.T).T


def count_negative(matrix: Symmetric) -> int:
    """Counts the negative eigenvalues by Sylvester's law, eliminating one block after another along the band.

    The matrix must be balanced. Most blocks are positive definite, and Cholesky's method eliminates them. Any other is
    diagonalised. A direction that is weak beside its coupling to the next block would be a bad pivot, so it is carried
    into that block instead.
    """
    place, width = matrix.banded()
    step, negative = max(width, _SMALL), 0
    columns = _block_columns(Symmetric(matrix.size, place[matrix.rows], place[matrix.columns], matrix.values), step)
    front = next(columns)[step:]
    with serial_blas():
        for column in columns:
            coupling, block = np.zeros((len(front), column.shape[1])), column[step:]
            coupling[-step:] = column[:step]
            factor, failed = lapack.dpotrf(front, lower=1)
            if not failed:
                scaled = blas.dtrsm(1.0, factor, coupling, lower=1)
                if np.abs(scaled).max() ** 2 < _LARGEST_GROWTH:
                    front = block - scaled.T @ scaled
                    continue
            values, vectors = np.linalg.eigh(front)
            coupling = vectors.T @ coupling
            firm = np.abs(values) * _LARGEST_GROWTH > np.abs(coupling).max(axis=1)
            negative += int((values[firm] < 0).sum())
            block -= coupling[firm].T @ (coupling[firm] / values[firm, None])
            front = np.block([[np.diag(values[~firm]), coupling[~firm]], [coupling[~firm].T, block]])
        return negative + int((np.linalg.eigvalsh(front) < 0).sum())


def _block_columns(matrix: Symmetric, step: int) -> Iterator[Array]:
    """Yields, for each `step` columns of a band matrix, the block above the diagonal stacked on the diagonal one."""
    block_of = matrix.columns // step
    upper = (matrix.rows // step <= block_of).nonzero()[0]
    upper = upper[np.argsort(block_of[upper], kind="stable")]
    starts = range(0, matrix.size, step)
    for start, entries in zip(
        starts, np.split(upper, block_of[upper].searchsorted(np.arange(1, len(starts)))), strict=True
    ):
        width = min(step, matrix.size - start)
        places = (matrix.rows[entries] - start + step) * width + matrix.columns[entries] - start
        yield (
            np.bincount(places, matrix.values[entries], (step + width) * width)
            .reshape(-1, width)
            .astype(float, copy=False)
        )
