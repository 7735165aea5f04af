"""Finds a vector that a matrix, whose rows have unit length, takes to zero."""

import numpy as np

from tmm._base.arrays import Array
from tmm._numerics.triplets import Triplets

_DENSE = 120  # unknowns
# The smallest singular values of a sound structure. That of a long truss falls as the square of its length.
_WEAK, _WEAK_IF_LARGE = 2e-8, 1e-12


def null_vector(entries: Triplets, shape: tuple[int, int]) -> Array | None:
    """Returns a mixture of the null vectors of a matrix of this shape, or None if it has none."""
    return _dense_null(entries, shape) if shape[1] <= _DENSE else _sparse_null(entries, shape)


def _dense_null(entries: Triplets, shape: tuple[int, int]) -> Array | None:
    matrix = np.zeros((max(shape), shape[1]))
    matrix[entries.rows, entries.columns] = entries.values
    _, singular, directions = np.linalg.svd(matrix, full_matrices=False)
    free = directions[singular < _WEAK]
    # A mixture shows every part that is loose.
    return np.linspace(1, 2, len(free)) @ free if len(free) else None


def _sparse_null(entries: Triplets, shape: tuple[int, int]) -> Array | None:
    """Inverse iteration. The normal equations settle most structures; they square the condition, so that a doubtful
    one is tried again on the augmented system."""
    from scipy.sparse import bmat, csc_matrix, identity
    from scipy.sparse.linalg import splu

    matrix = csc_matrix((entries.values, (entries.rows, entries.columns)), shape=shape)
    motion: Array = np.random.default_rng(0).standard_normal(shape[1])
    normal = splu(
        (matrix.T @ matrix + 1e-14 * identity(shape[1])).tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0
    )
    for _ in range(3):
        motion = normal.solve(motion / np.linalg.norm(motion))
    if np.linalg.norm(matrix @ motion) > 1e-6 * np.linalg.norm(motion):
        return None
    shift = 0.1 * _WEAK_IF_LARGE
    augmented = splu(bmat([[shift * identity(shape[0]), matrix], [matrix.T, -shift * identity(shape[1])]], "csc"))
    for _ in range(4):
        motion = augmented.solve(np.concatenate([np.zeros(shape[0]), motion]))[shape[0] :]
        motion /= np.linalg.norm(motion)
    return motion if np.linalg.norm(matrix @ motion) < _WEAK_IF_LARGE else None
