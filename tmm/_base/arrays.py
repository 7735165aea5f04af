"""The array type, and index arithmetic on ragged data."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def offsets(counts: Array) -> Array:
    """Returns where each group starts when groups of these sizes are laid end to end; the total comes last."""
    starts = np.zeros(len(counts) + 1, np.intp)
    np.add.accumulate(counts, out=starts[1:], dtype=np.intp)
    return starts


def expand(first: Array, stop: Array) -> tuple[Array, Array]:
    """Returns every index in the ranges first[i]:stop[i], as two arrays: each one's i, and the index itself."""
    counts = stop - first
    group = np.arange(len(counts)).repeat(counts)
    return group, np.arange(len(group)) + (first - offsets(counts)[:-1])[group]


def frozen(array: Array) -> Array:
    """Returns a view of the array that users cannot write through."""
    view = array.view()
    view.flags.writeable = False
    return view


def transposed(matrices: Array) -> Array:
    """Returns a stack of matrices with each one transposed."""
    return matrices.swapaxes(-1, -2)


def times(matrices: Array, vectors: Array) -> Array:
    """Returns the product of each matrix of a stack with its vector."""
    product: Array = (matrices @ vectors[..., None])[..., 0]
    return product


def norm(vectors: Array) -> Array:
    """Returns the lengths of vectors that lie along the last axis."""
    lengths: Array = np.sqrt(np.einsum("...i,...i->...", vectors, vectors))
    return lengths
