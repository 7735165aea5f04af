"""Connected parts of graphs."""

import numpy as np

from tmm._base.arrays import Array
from tmm._kernels import graph


def connected_parts(vertices: int, first: Array, second: Array) -> tuple[int, Array]:
    """Returns the number of parts in a graph whose edges join `first` to `second`, and the part of each vertex."""
    part_of = np.empty(vertices, np.intp)
    return graph.label_parts(np.array(first, np.intp), np.array(second, np.intp), part_of), part_of
