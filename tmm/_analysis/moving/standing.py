"""The extremes over whole members of an envelope without traffic, exactly, from the polynomials of its cases."""

from collections.abc import Iterator

import numpy as np

from tmm._analysis.moving.alternatives import Alternatives
from tmm._analysis.moving.governing import Governing
from tmm._base.arrays import Array
from tmm._base.progress import progress
from tmm._definition.geometry import groups
from tmm._definition.places import SAME
from tmm._engine.recovery.case import CaseState
from tmm._numerics import chebyshev

_SIGNS = np.array([1.0, -1.0])[:, None]


def over_members(alternatives: Alternatives, members: Array) -> Iterator[Governing]:
    """Yields the extremes of every section force and displacement over these members, which must ascend.

    The slots are those of a table (members, max or min, quantities). Ties go to the first place.
    """
    geometry, names = alternatives.snapshot.geometry, list(alternatives.snapshot.state.quantities)
    cases = [alternatives.cases[alternative.name] for alternative in alternatives.each]
    shape = (len(members), 2, len(names))
    best, best_t, best_sides = np.full(shape, -np.inf), np.ones(shape), np.ones(shape, int)
    best_cases = np.zeros(shape, int)
    for number, case in enumerate(progress(cases, "envelope")):
        values, t, sides, ties = _extremes(case, members)
        is_tied = (values >= best - ties) & (t <= best_t + SAME)
        better = (values > best + ties) | (is_tied & ((t < best_t - SAME) | (values > best)))
        for kept, new in ((best, values), (best_t, t), (best_sides, sides), (best_cases, number)):
            np.copyto(kept, new, where=better)
    for number, slots in groups(best_cases.ravel()):
        on, t, sides = members[slots // (2 * len(names))], best_t.ravel()[slots], best_sides.ravel()[slots]
        coincident = np.empty((len(slots), len(names)))
        for side, rows in groups(sides):
            coincident[rows] = cases[number].at(on[rows], t[rows], side) + 0.0
        values, at = coincident[np.arange(len(slots)), slots % len(names)], geometry.fractions(on, t[:, None])[:, 0]
        yield Governing(alternatives.each[number], slots, values, [], on, at, sides, names, coincident)


def _extremes(case: CaseState, members: Array) -> tuple[Array, Array, Array, Array]:
    """Returns one case's extremes times their signs, with the parameter t, the side and the size of a tie for each.

    All four broadcast to (members, max or min, quantities).
    """
    layout, noise = case.layout, case.noise()
    panels = layout.panels_of(members)
    panels = panels[layout.high(panels) - layout.low[panels] > SAME]  # no section can be read inside a narrower one
    low, high, first = layout.low[panels], layout.high(panels), panels.searchsorted(layout.first[members])
    found = chebyshev.extremes(np.arange(len(panels) + 1), low, high, case.series(panels), noise).swapaxes(1, 2)
    values, t, high = _SIGNS * found[..., 0], found[..., 1], high[:, None, None]
    at_end = t >= high - SAME
    t, sides = np.where(at_end, high, t), np.where(at_end, -1, 1)
    if len(panels) > len(members):  # each member takes the first of its panels that ties with its best
        owners = members.searchsorted(layout.members[panels])
        most = np.maximum.reduceat(values, first)
        is_best = values >= (most - _ties(most, noise))[owners]
        rows = np.minimum.reduceat(np.where(is_best, np.arange(len(panels))[:, None, None], len(panels)), first)
        values, t, sides = (np.take_along_axis(array, rows, axis=0) for array in (values, t, sides))
    return values, t, sides, _ties(values, noise)


def _ties(extremes: Array, noise: Array) -> Array:
    """Returns the differences that are only rounding, for the extremes (members, max or min, quantities)."""
    ties: Array = np.maximum(1e-13 * np.maximum(np.abs(extremes[:, :1]), np.abs(extremes[:, 1:])), noise)
    return ties
