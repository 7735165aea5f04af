"""Cuts curves where the end of another touches them and, if that is asked for, where they cross."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from tmm._base.arrays import Array, norm
from tmm._base.progress import progress
from tmm._files.drawings.pieces import Line, Piece

_BATCH = 500
_GRID = np.linspace(0, 1, 33)
_ZOOMS = 12  # each narrows a search 16 times


def split(pieces: Sequence[Piece], tolerance: float, crossings: bool) -> list[list[Piece]]:
    """Returns the parts into which each piece is cut."""
    cuts: defaultdict[int, list[float]] = defaultdict(list)
    for (a, b), stretches in progress(_neighbours(pieces, tolerance, crossings).items(), "pairs of curves"):
        first, second = pieces[a], pieces[b]
        touched = _touched(first, second, tolerance)
        cuts[a] += touched
        cuts[b] += _touched(second, first, tolerance)
        if crossings:
            t = _crossings(first, second, np.array(stretches), touched, tolerance)
            if len(t):
                cuts[a] += t.tolist()
                cuts[b] += second.nearest(first.at(t)).tolist()
    return [_cut(piece, cuts[number], tolerance) for number, piece in enumerate(pieces)]


def _neighbours(pieces: Sequence[Piece], tolerance: float, crossings: bool) -> dict[tuple[int, int], list[Array]]:
    """Finds the pairs of pieces that may meet, with a curved piece first.

    Each comes with the stretches of the first piece's parameter in which they may.
    """
    numbers = [n for n, piece in enumerate(pieces) if norm(piece.points[0] - piece.points[-1]) > tolerance]
    if not numbers:
        return {}
    numbers.sort(key=lambda number: isinstance(pieces[number], Line))
    chords = [_chords(pieces[number]) for number in numbers]
    owners = np.arange(len(numbers)).repeat([len(chord[0]) for chord in chords])
    stretches, ends, bows = (np.concatenate(column) for column in zip(*chords, strict=True))
    straight = np.array([isinstance(pieces[number], Line) for number in numbers])[owners]
    found = defaultdict(list)
    for i, j in _close_pairs(ends, bows + tolerance / 2):
        # Lines with an end in common can only meet again by overlapping. Most pairs are of this kind.
        apart = norm(ends[i, :, None] - ends[j, None])
        joined = straight[i] & straight[j] & (apart <= tolerance).any(axis=(1, 2))
        inside = (_off_chords(ends[i], ends[j]) <= tolerance) & (apart.min(axis=2) > tolerance)
        inside |= (_off_chords(ends[j], ends[i]) <= tolerance) & (apart.min(axis=1) > tolerance)
        wanted = (owners[i] != owners[j]) & (inside.any(axis=1) | ~straight[i] | (crossings & ~joined))
        for first, second in zip(i[wanted].tolist(), j[wanted].tolist(), strict=True):
            found[numbers[owners[first]], numbers[owners[second]]].append(stretches[first])
    return found


def _chords(piece: Piece) -> tuple[Array, Array, Array]:
    """Returns a polygon along the piece: each side's parameters, its ends, and how far the piece may stray from it."""
    t = piece.samples()
    points = piece.at(t)
    bows = np.zeros(len(t) - 1)
    for share in () if isinstance(piece, Line) else (0.25, 0.5, 0.75):
        on_chord = points[:-1] + share * np.diff(points, axis=0)
        bows = np.maximum(bows, 2 * norm(piece.at(t[:-1] + share * np.diff(t)) - on_chord))
    return np.stack([t[:-1], t[1:]], axis=1), np.stack([points[:-1], points[1:]], axis=1), bows


def _close_pairs(ends: Array, margins: Array) -> Iterator[tuple[Array, Array]]:
    """Yields in batches the chords that come within the sum of their margins, the earlier of each pair first."""
    middles, radii = ends.mean(axis=1), norm(ends[:, 1] - ends[:, 0]) / 2 + margins
    tree = KDTree(middles)
    for start in range(0, len(ends), _BATCH):
        rows = np.arange(start, min(start + _BATCH, len(ends)))
        near = tree.query_ball_point(middles[rows], 2 * radii[rows])  # the longer of two finds the shorter
        i, j = rows.repeat([len(found) for found in near]), np.concatenate(near).astype(np.intp)
        longer = (radii[i] > radii[j]) | ((radii[i] == radii[j]) & (i < j))
        i, j = np.minimum(i, j)[longer], np.maximum(i, j)[longer]
        a, b = ends[i], ends[j]
        crossing = a[:, :1] + _closest(a, b)[:, None, None] * (a[:, 1:] - a[:, :1])
        gaps = np.hstack([_off_chords(a, b), _off_chords(b, a), _off_chords(crossing, b)]).min(axis=1)
        close = gaps <= margins[i] + margins[j]
        yield i[close], j[close]


def _off_chords(points: Array, ends: Array) -> Array:
    """Returns the distances of points (chords, any, 3) from their chords (chords, 2, 3)."""
    chords, relative = ends[:, 1:] - ends[:, :1], points - ends[:, :1]
    share = np.clip((relative * chords).sum(axis=2) / np.maximum(norm(chords) ** 2, 1e-200), 0, 1)
    return norm(relative - share[..., None] * chords)


def _closest(a: Array, b: Array) -> Array:
    """Returns the share of each chord `a` at which it is closest to the line through `b`; 0 if they are parallel."""
    along = b[:, 1] - b[:, 0]
    normal = np.cross(a[:, 1] - a[:, 0], along)
    moment = (np.cross(b[:, 0] - a[:, 0], along) * normal).sum(axis=1)
    share: Array = np.clip(moment / np.maximum(norm(normal) ** 2, 1e-200), 0, 1)
    return share


def _gaps(piece: Piece, points: Array) -> Array:
    return norm(piece.at(piece.nearest(points)) - points)


def _touched(piece: Piece, other: Piece, tolerance: float) -> list[float]:
    """Returns the places on a piece at which the other's ends lie."""
    ends = other.points[[0, -1]]
    t = piece.nearest(ends)
    return [float(place) for place in t[norm(piece.at(t) - ends) <= tolerance]]


def _crossings(piece: Piece, other: Piece, stretches: Array, touched: list[float], tolerance: float) -> Array:
    """Returns the places on a piece at which the other crosses or grazes it.

    A stretch along which they stay within the tolerance is one meeting. If it holds an end, that is the joint.
    """
    if isinstance(piece, Line):
        t = _closest(piece.points[None], other.points[None])
    else:
        t = _least_gaps(piece, other, np.unique(stretches, axis=0), tolerance)
    t = np.append(t, [0.0, 1.0])
    close = _gaps(other, piece.at(t)) <= tolerance
    places = sorted([*((place, place in (0, 1)) for place in t[close].tolist()), *((place, True) for place in touched)])
    meetings = [places[:1]] if places else []
    for before, after in pairwise(places):
        if _gaps(other, piece.at(np.linspace(before[0], after[0], 9))).max() > tolerance:
            meetings.append([])
        meetings[-1].append(after)
    return np.array([(met[0][0] + met[-1][0]) / 2 for met in meetings if not any(at_end for _, at_end in met)])


def _least_gaps(piece: Piece, other: Piece, stretches: Array, tolerance: float) -> Array:
    """Returns the places in these stretches at which the gap has a minimum that may be within the tolerance."""
    t = np.unique(stretches[:, :1] * (1 - _GRID) + stretches[:, 1:] * _GRID)
    points = piece.at(t)
    gaps, steps = np.pad(_gaps(other, points), 1, constant_values=np.inf), np.pad(norm(np.diff(points, axis=0)), 1)
    reach = np.minimum(np.minimum(gaps[:-2], gaps[2:]), tolerance + np.maximum(steps[:-1], steps[1:]))
    # An end that touches needs no search.
    rows = np.flatnonzero((gaps[1:-1] <= reach) & ~(np.isin(t, (0, 1)) & (gaps[1:-1] <= tolerance)))
    low, high = t[np.maximum(rows - 1, 0)], t[np.minimum(rows + 1, len(t) - 1)]
    for _ in range(_ZOOMS if len(rows) else 0):
        grid = low[:, None] + (high - low)[:, None] * _GRID
        best = _gaps(other, piece.at(grid.ravel())).reshape(grid.shape).argmin(axis=1)
        low, high = (grid[np.arange(len(grid)), np.clip(best + side, 0, len(_GRID) - 1)] for side in (-1, 1))
    middles: Array = (low + high) / 2
    return middles


def _cut(piece: Piece, cuts: list[float], tolerance: float) -> list[Piece]:
    """Cuts a piece at these places, but leaves no part so short that its ends would be joined."""
    kept, last = [0.0], piece.points[0]
    cuts = sorted(cuts)
    for t, point in zip(cuts, piece.at(np.array(cuts)) if cuts else (), strict=True):
        if min(norm(point - last), norm(point - piece.points[-1])) > tolerance:
            kept.append(t)
            last = point
    return [piece.between(low, high) for low, high in pairwise([*kept, 1.0])] if len(kept) > 1 else [piece]
