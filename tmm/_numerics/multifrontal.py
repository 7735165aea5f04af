"""Cholesky factorisation of a large sparse matrix: nested dissection, and one dense front for each separator."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import blas, lapack

from tmm._base import memory
from tmm._base.arrays import Array, offsets
from tmm._kernels import fronts

_LEAF = 112  # unknowns; smaller fronts would cost more in calls than they save in arithmetic


def cholesky(matrix: Any, weakest: float) -> tuple[Callable[[Array], Array], Array] | None:
    """For a CSC matrix with both triangles: a solver for rows of loads, and the place of each unknown in those rows.

    None if a pivot falls below `weakest` times its diagonal entry.
    """
    size = matrix.shape[0]
    order, ends_front = np.arange(size), np.zeros(size, bool)
    fronts.dissect(*_pattern(matrix), _LEAF, order, np.zeros((5, size), np.intp), ends_front)
    place = np.empty(size, np.intp)
    place[order] = np.arange(size)
    diagonal, matrix = matrix.diagonal()[order], matrix[:, order]
    starts, rows = _pattern(matrix)
    rows = place[rows]
    edges = np.concatenate([[0], ends_front.nonzero()[0] + 1])
    borders, children = _borders(starts, rows, edges)
    own, outer = np.diff(edges), np.array([len(border) for border in borders])
    table = np.stack([edges, offsets(outer), offsets(own * (own + outer))], axis=1)
    needed = 8.0 * (table[-1, 2] + 3 * int(outer.max()) ** 2)
    memory.require(needed, f"factorising {size:,} unknowns", lambda: "use fewer joints at which members branch")
    factor, local = np.zeros(table[-1, 2]), np.empty(size, np.intp)
    updates: dict[int, Array] = {}
    for front, ((low, _, at), k, m) in enumerate(zip(table.tolist(), own.tolist(), outer.tolist(), strict=False)):
        pivots, below = factor[at : at + k * k].reshape(k, k), factor[at + k * k : at + k * (k + m)].reshape(k, m)
        rest = np.zeros((m, m))
        fronts.add_columns(starts, rows, matrix.data, low, borders[front], local, pivots, below)
        for child in children[front]:
            fronts.add_update(borders[child], updates.pop(child), local, pivots, below, rest)
        # The transposes are in Fortran's order, so that all three routines work in place.
        if lapack.dpotrf(pivots.T, lower=1, clean=0, overwrite_a=1)[1]:
            return None
        diagonal[low : low + k] = pivots.diagonal() ** 2 / diagonal[low : low + k]
        if m:
            blas.dtrsm(1.0, pivots.T, below.T, side=1, lower=1, trans_a=1, overwrite_b=1)
            blas.dsyrk(-1.0, below.T, beta=1.0, c=rest.T, lower=1, overwrite_c=1)
            updates[front] = rest
    if not (diagonal > weakest).all():
        return None
    all_borders, widest = np.concatenate(borders), int(outer.max())

    def solve(loads: Array) -> Array:
        fronts.solve_fronts(table, all_borders, factor, np.empty(widest), loads)
        return loads

    return solve, place


def _pattern(matrix: Any) -> tuple[Array, Array]:
    return matrix.indptr.astype(np.intp), matrix.indices.astype(np.intp)


def _borders(starts: Array, rows: Array, edges: Array) -> tuple[list[Array], list[list[int]]]:
    """For each front, the later unknowns that it is coupled to, and the fronts that hand their updates to it."""
    borders: list[Array] = []
    children: list[list[int]] = [[] for _ in edges[1:]]
    columns = starts[edges].tolist()
    for front, high in enumerate(edges[1:].tolist()):
        coupled = np.concatenate([rows[columns[front] : columns[front + 1]], *(borders[c] for c in children[front])])
        coupled = coupled[coupled >= high]
        coupled.sort()
        if len(coupled):
            coupled = coupled[np.concatenate([[True], coupled[1:] != coupled[:-1]])]
            children[int(edges.searchsorted(coupled[0], "right")) - 1].append(front)
        borders.append(coupled)
    return borders, children
