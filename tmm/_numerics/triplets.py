"""Sparse matrices as lists of their entries."""

from typing import NamedTuple

import numpy as np

from tmm._base.arrays import Array
from tmm._kernels import sparse


class Triplets(NamedTuple):
    """The entries of a sparse matrix, in any order. Entries in the same place add up."""

    rows: Array
    columns: Array
    values: Array


NO_TRIPLETS = Triplets(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


def from_blocks(rows: Array, columns: Array, matrices: Array) -> Triplets:
    """Lists the entries of matrices (count, r, c) that stand in `rows` (count, r) and `columns` (count, c).

    Zeros are left out, and so are the rows and columns that have the number -1.
    """
    places, values = np.empty((2, matrices.size + 1), np.intp), np.empty(matrices.size + 1)
    rows, columns = np.ascontiguousarray(rows, np.intp), np.ascontiguousarray(columns, np.intp)
    count = sparse.list_entries(rows, columns, np.ascontiguousarray(matrices), places, values)
    return Triplets(places[0, :count], places[1, :count], values[:count])


def summed(parts: list[Triplets]) -> Triplets:
    """Returns the sum of these matrices."""
    parts = [part for part in parts if len(part.values)]
    if len(parts) < 2:
        return parts[0] if parts else NO_TRIPLETS
    return Triplets(*(np.concatenate(column) for column in zip(*parts, strict=True)))
