"""The sizes of natural modes and buckling modes, by which they are normalised."""

import numpy as np

from tmm._analysis.eigen.search import Eigenpairs
from tmm._base.arrays import Array
from tmm._engine.recovery.solved_case import SolvedCase
from tmm._numerics import chebyshev


def amplitudes(pairs: Eigenpairs) -> Array:
    """Returns each shape's largest translation, or its largest rotation if it only twists.

    The sign makes the largest component there positive, so that a shape does not flip from run to run.
    """
    found = []
    for case in range(len(pairs.values)):
        shape = SolvedCase(pairs.solution, case)
        state, junction_nodes = shape.geometry.state, shape.structure.junctions.nodes
        series = shape.series(np.arange(shape.layout.count))[:, state.size : state.size + state.base]
        # Rigid arms and releases let a node move more than any member, so each counts as a panel of its own.
        nodes = np.zeros((len(junction_nodes), *series.shape[1:]))
        nodes[..., 0] = shape.displacements(junction_nodes)[:, : state.base]
        series = np.concatenate([series, nodes])
        sizes, moves = np.abs(series).max(axis=(0, 2)), state.translations[: state.base]
        if sizes[moves].max() < 1e-7 * shape.geometry.size * sizes[~moves].max():
            moves = ~moves
        series = series[:, moves]
        # The length of the vector is largest where its square, a polynomial, is.
        reach = np.sqrt((np.abs(series).sum(axis=2) ** 2).sum(axis=1))
        series = series[reach >= (1 - 1e-6) * np.sqrt((series.sum(axis=2) ** 2).sum(axis=1)).max()]
        rule = chebyshev.lobatto(2 * series.shape[2] - 1)
        values = series @ np.polynomial.chebyshev.chebvander(rule.nodes, series.shape[2] - 1).T
        squares, rows = rule.series((values**2).sum(axis=1)[..., None]), np.arange(len(series), dtype=float)
        tie = np.array([1e-9 * squares[:, 0, 0].max()])
        square, place = chebyshev.extremes(np.array([0, len(series)]), 2 * rows, 2 * rows + 1, squares, tie)[0, 0, 0]
        there = chebyshev.evaluate(series, np.array([place // 2]), np.array([2 * (place % 2) - 1]))[0]
        found.append(np.sqrt(square) * np.sign(there[(np.abs(there) > 0.99 * np.abs(there).max()).argmax()]))
    return np.array(found)
