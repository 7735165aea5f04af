"""What natural modes and buckling modes share: shapes that can be read like a solved case."""

from typing import Any

import numpy as np

from tmm._analysis.response import Response
from tmm._analysis.snapshot import Snapshot
from tmm._analysis.spectrum import Eigenpairs
from tmm._base.arrays import Array
from tmm._base.version import FORMAT
from tmm._engine.recovery.solved_case import SolvedCase
from tmm._numerics import chebyshev


def amplitudes(pairs: Eigenpairs) -> Array:
    """Each shape's largest translation, or its largest rotation if it only twists.

    The sign makes the largest component there positive, so that a shape does not flip from run to run.
    """
    found = []
    for case in range(len(pairs.values)):
        field = SolvedCase(pairs.solution, case)
        state, junction_nodes = field.geometry.state, field.structure.junctions.nodes
        series = field.series(np.arange(field.layout.count))[:, state.size : state.size + state.base]
        # Rigid arms and releases let a node move more than any member, so each counts as a panel of its own.
        nodes = np.zeros((len(junction_nodes), *series.shape[1:]))
        nodes[..., 0] = field.displacements(junction_nodes)[:, : state.base]
        series = np.concatenate([series, nodes])
        sizes, moves = np.abs(series).max(axis=(0, 2)), state.translations[: state.base]
        if sizes[moves].max() < 1e-7 * field.geometry.size * sizes[~moves].max():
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


def responses(snapshot: Snapshot, pairs: Eigenpairs, first: int = 0, stop: int | None = None) -> tuple[Response, ...]:
    cases = range(len(pairs.values))[first:stop]
    return tuple(Response(snapshot, f"mode {case + 1}", SolvedCase(pairs.solution, case)) for case in cases)


def to_dict(snapshot: Snapshot, shapes: tuple[Response, ...], **figures: Any) -> dict[str, Any]:
    definition = snapshot.definition
    header = {
        "format": FORMAT,
        "kind": definition.frame.kind.name,
        "title": definition.title,
        "units": dict(definition.units),
    }
    return header | figures | {"shapes": {shape.name: shape.to_dict() for shape in shapes}}
