"""The sections of a member at which an envelope is at its worst."""

from collections.abc import Callable

import numpy as np

from tmm._base.arrays import Array
from tmm._definition.places import SAME

_FIRST_SEARCH, _PEAKS, _ZOOM, _ROUNDS = 129, 6, 17, 13
_LEAST_STEPS = 4  # between two edges
_TOGETHER = 1e3 * SAME  # edges that close make one step


def worst_sections(
    envelope: Callable[[Array, Array | int, Array], Array], edges: Array, quantities: Array
) -> tuple[Array, Array]:
    """Returns the parameter t and the side of the worst sections, each as (max or min, quantities).

    `envelope(t, sides, quantities)` gives both extremes for these, broadcast. It may have kinks and jumps at the
    `edges`, which are tried from both sides. The search then closes in on each of the highest peaks.
    """
    # First, sample the whole member. Each edge comes twice: before it, and after it among the places.
    places = _first_places(edges)
    t = np.concatenate([edges, places])
    order = np.argsort(t, kind="stable")
    t, sides = t[order], np.where(order < len(edges), -1, 0)
    signs = np.array([1.0, -1.0])[:, None, None]
    values = signs * envelope(t, sides, quantities[:, None]).reshape(2, len(quantities), -1)
    ties = 1e-13 * np.abs(values).max(axis=(0, 2))[:, None]
    first = (values >= values.max(axis=2, keepdims=True) - ties).argmax(axis=2)
    best, best_t, best_sides = values.max(axis=2), t[first], sides[first]
    # Second, bracket the highest peaks, and shrink each bracket about its best trial.
    peaks = np.where(_are_peaks(t, values, ties), values, -np.inf)
    highest = np.sort(np.argsort(-peaks, axis=2, kind="stable")[..., :_PEAKS], axis=2)
    which, row, rank = np.isfinite(np.take_along_axis(peaks, highest, axis=2)).nonzero()
    peak, low, high = _brackets(places, edges, t[highest[which, row, rank]])
    which, row, every = which[peak], row[peak], np.arange(len(peak))
    for _ in range(_ROUNDS):
        trials = np.linspace(low, high, _ZOOM, axis=1)
        found = envelope(trials, 0, quantities[row, None]).reshape(2, *trials.shape)
        found = found[which, every] * signs[which, 0]
        top = found.argmax(axis=1)
        low, high = trials[every, np.maximum(top - 1, 0)], trials[every, np.minimum(top + 1, _ZOOM - 1)]
    # Last, keep a peak that is higher than the best sample, or as high and plainly earlier.
    for i, at in enumerate(zip(which, row, strict=True)):
        tied = found[i, top[i]] > best[at] - ties[at[1], 0] and trials[i, top[i]] < best_t[at] - 1e-4
        if found[i, top[i]] > best[at] + ties[at[1], 0] or tied:
            best[at], best_t[at], best_sides[at] = found[i, top[i]], trials[i, top[i]], 0
    return best_t, best_sides


def _first_places(edges: Array) -> Array:
    """Returns the places of the first search: even ones, the edges, and some between any two close edges."""
    marks = np.concatenate([[0.0], edges, [1.0]])
    widths = np.diff(marks)
    short = (widths < _LEAST_STEPS / (_FIRST_SEARCH - 1)) & (widths > _TOGETHER)
    between = np.linspace(marks[:-1][short], marks[1:][short], _LEAST_STEPS + 1)[1:-1]
    others = np.union1d(np.linspace(0, 1, _FIRST_SEARCH), between)
    following = marks.searchsorted(others).clip(1)
    apart = np.minimum(others - marks[following - 1], marks[following] - others) > _TOGETHER
    others = others[apart & (np.diff(others, prepend=-1) > _TOGETHER)]
    return np.union1d(marks, others)


def _are_peaks(t: Array, values: Array, ties: Array) -> Array:
    """Marks the values (max or min, quantities, places) that stand above their neighbours by more than a tie."""
    padded = np.pad(values, ((0, 0), (0, 0), (1, 1)), constant_values=-np.inf)
    # On a slope, the two sides of an edge without a jump would pass for a flat top.
    beyond = t.searchsorted(t + _TOGETHER)
    rising = (np.abs(padded[..., beyond] - values) <= 1e4 * ties) & (padded[..., beyond + 1] > values + ties)
    peaks: Array = (values > padded[..., :-2] + ties) & (values >= padded[..., 2:] - ties) & ~rising
    return peaks


def _brackets(places: Array, edges: Array, centres: Array) -> tuple[Array, Array, Array]:
    """Returns ranges around these centres that hold no edge: the number of each one's centre, its start and its end."""
    first, last = places.searchsorted(centres - _TOGETHER), places.searchsorted(centres + _TOGETHER) - 1
    before, after = places[np.maximum(first - 1, 0)], places[np.minimum(last + 1, len(places) - 1)]
    split = np.isin(places[first], edges) | np.isin(places[last], edges)
    peak = np.append(np.arange(len(centres)), split.nonzero()[0])
    low, high = np.append(before, places[last[split]]), np.append(np.where(split, places[first], after), after[split])
    # Within rounding of an edge, the loads of one side could meet the section of the other.
    margin = np.minimum(2 * SAME, (high - low) / 2)
    order = np.argsort(peak, kind="stable")
    return peak[order], (low + margin * np.isin(low, edges))[order], (high - margin * np.isin(high, edges))[order]
