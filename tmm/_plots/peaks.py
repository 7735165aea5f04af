"""Chooses the values of a diagram that get a label."""

import numpy as np

from tmm._base.arrays import Array, norm
from tmm._plots.stations import Stations

_MOST = 36
_SLIGHT = 0.02  # of the largest value


def chosen(stations: Stations, values: Array, places: Array, size: float, peak: float) -> list[tuple[int, bool]]:
    """Returns the stations to label, the more important first, each with whether it is the largest or least of all.

    The others are local extremes, the ends of runs and the two sides of jumps. A level stretch counts once, at its
    middle.
    """
    steps, arc = np.diff(values), stations.arc
    level = stations.joined & (np.abs(steps) <= 1e-9 * peak)
    first, last = np.flatnonzero(np.append(True, ~level)), np.flatnonzero(np.append(~level, True))
    rows = np.clip(arc.searchsorted((arc[first] + arc[last]) / 2 - 1e-9 * size), first, last)
    # How the diagram arrives at each stretch and leaves it; zero at a run's end.
    rises = np.concatenate([[0.0], steps * stations.joined, [0.0]])
    jumps = np.concatenate([[False], (np.diff(arc) <= 1e-9 * size) & (np.abs(steps) > 0.08 * peak), [False]])
    turning = np.sign(rises[first]) * np.sign(rises[last + 1]) <= 0
    turning &= (rises[first] == 0) | (rises[last + 1] == 0) | _prominent(stations, values, size, 1e-9 * peak)[rows]
    rows = rows[(turning | jumps[first] | jumps[last + 1]) & (values[rows] != 0)]
    # Equal values, as by symmetry, keep their order whatever their rounding.
    rows = rows[np.argsort(-np.round(np.abs(values[rows]) / peak, 9), kind="stable")]
    extremes = [int(same[0]) for same in (rows[values[rows] > 0], rows[values[rows] < 0]) if len(same)]
    found = sorted(extremes, key=lambda row: -abs(values[row]))
    rows = rows[np.abs(values[rows]) >= _SLIGHT * peak]
    # A run that is all but level is told once.
    starts = stations.ends[0]
    run = starts.searchsorted(rows, "right") - 1
    varies = np.maximum.reduceat(values, starts) - np.minimum.reduceat(values, starts) > _SLIGHT * peak
    rows = rows[varies[run] | np.isin(np.arange(len(rows)), np.unique(run, return_index=True)[1])]
    # Where there is much to tell, a label keeps a wider berth.
    berth = size * (0.05 if len(rows) <= 2 * _MOST else 0.14)
    alike = peak * (0.05 if len(rows) <= 2 * _MOST else 0.6)
    for i in range(_MOST):
        if i == len(found):
            if not len(rows):
                break
            found.append(int(rows[0]))
        row = found[i]
        rows = rows[(norm(places[rows] - places[row]) > berth) | (np.abs(values[rows] - values[row]) > alike)]
    return [(row, row in extremes) for row in found]


def _prominent(stations: Stations, values: Array, size: float, tie: float) -> Array:
    """Marks the values that are the largest or least in their neighbourhood, and so no tooth of a polygon's saw."""
    new = np.append(True, (np.diff(stations.arc // (0.015 * size)) != 0) | ~stations.joined)
    first, bucket = np.flatnonzero(new), new.cumsum() - 1
    linked = np.diff(stations.runs[first]) == 0
    prominent = np.zeros(len(values), bool)
    for signed in (values, -values):
        own = np.maximum.reduceat(signed, first)
        before = np.append(-np.inf, np.where(linked, own[:-1], -np.inf))
        after = np.append(np.where(linked, own[1:], -np.inf), -np.inf)
        prominent |= signed >= np.max([own, before, after], axis=0)[bucket] - tie
    return prominent
