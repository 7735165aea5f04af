"""Fits scenes on a page, and finds room for their labels. Everything here is in points, with y upward."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tmm._base.arrays import Array, expand, norm
from tmm._plots import symbols
from tmm._plots.scene import FONT, GREY, Label, Mark, Scene, unit
from tmm._plots.wording import extent, wrapped

NOTE_FONT = 7.5
_MARGIN = 7.0
_CELL = 1.5
_TURNS = np.radians([0, 30, -30, 60, -60, 90, -90, 135, -135, 180])
_NEAR, _FAR = (0.0, 4.0, 9.0), (0.0, 4.0, 9.0, 16.0, 26.0, 40.0, 60.0, 90.0)
_TRIAD = 15.0


@dataclass(frozen=True)
class Placed:
    """A label's centre, and the two ends of its leader if it stands far from its place."""

    centre: Array
    leader: Array | None


@dataclass(frozen=True)
class Window:
    """The part of the model's plane that one picture shows. One of the model's units is `scale` points."""

    low: Array
    high: Array
    scale: float

    @property
    def size(self) -> Array:
        size: Array = (self.high - self.low) * self.scale
        return size

    def taller(self, height: float) -> "Window":
        """Returns this window with its height raised to so many points, about its middle."""
        extra = np.array([0, (height - self.size[1]) / self.scale / 2])
        return Window(self.low - extra, self.high + extra, self.scale)


class Extents:
    """What scenes cover: places in the model's units, each with a box around it in points."""

    def __init__(self, scenes: Sequence[Scene]) -> None:
        rows = []
        for scene in scenes:
            for lines in scene.lines:
                rows += [(bound(lines.points, axis=0), np.zeros(2), np.zeros(2)) for bound in (np.nanmin, np.nanmax)]
            rows += [(mark.place, np.fmin.reduce(mark.shape), np.fmax.reduce(mark.shape)) for mark in scene.marks]
            for label in scene.labels:
                half = np.minimum(estimated(label) / 2, 45)
                centre = _centres(label.direction[None], np.array([label.gap]), half)[0]
                rows.append((label.place, centre - half, centre + half))
        self._places, self._low, self._high = (np.array(column) for column in zip(*rows, strict=True))

    def box(self, scale: float) -> tuple[Array, Array]:
        """Returns the corners of what is covered, in the model's units, when one of those is `scale` points."""
        low, high = self._places + (self._low - _MARGIN) / scale, self._places + (self._high + _MARGIN) / scale
        return low.min(axis=0), high.max(axis=0)

    def scale(self, width: float, height: float) -> float:
        """Returns the largest scale at which everything fits. In too small a space the labels give way."""
        spans = np.ptp(self._places, axis=0)
        high = 1 / max(spans[0] / width, spans[1] / height, 1e-200)
        low = high / 3
        for _ in range(12):
            middle = (low + high) / 2
            corners = self.box(middle)
            fits = ((corners[1] - corners[0]) * middle <= (width, height)).all()
            low, high = (middle, high) if fits else (low, middle)
        return float(low)


def windows(scenes: Sequence[Scene], width: float, tallest: float) -> list[Window]:
    """Returns a window for each scene. Diagrams share one scale and line up, and so does any other scene that fits."""
    common = Extents([scene for scene in scenes if scene.readings is not None] or scenes)
    shared = common.scale(width, tallest)
    centre = float(np.mean(common.box(shared), axis=0)[0])
    found = []
    for scene in scenes:
        own = Extents([scene])
        scale = shared if scene.readings is not None else min(shared, own.scale(width, 1.2 * tallest))
        (low, high), half = own.box(scale), width / scale / 2
        middle = min(max(centre, high[0] - half), low[0] + half) if high[0] - low[0] < 2 * half else centre
        bottom = low[1] - footer(scene, width) / scale
        found.append(Window(np.array([middle - half, bottom]), np.array([middle + half, high[1]]), scale))
    return found


def limits(scene: Scene) -> tuple[Array, Array]:
    """Returns the corners of a graph, with room for its labels."""
    points = np.concatenate([lines.points for lines in scene.lines])
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    pad = np.where(high > low, (high - low) * (0.03, 0.2), 1.0)
    return low - pad, high + pad


def estimated(label: Label) -> Array:
    """Returns an estimate of a label's width and height."""
    width, height = extent(label.text, FONT)
    return np.array([width * (1.1 if label.bold else 1.0), height])


def note_rows(scene: Scene, width: float) -> list[str]:
    return wrapped(" ".join(scene.notes), NOTE_FONT, width - 4 - (0 if scene.triad is None else 3.4 * _TRIAD))


def footer(scene: Scene, width: float) -> float:
    """Returns the height that is kept below the drawing, for the notes and the global axes."""
    return max(1.25 * NOTE_FONT * len(note_rows(scene, width)) + 2, 0 if scene.triad is None else 1.9 * _TRIAD)


def triad(scene: Scene) -> tuple[list[Mark], list[tuple[str, Array]]]:
    """Returns the arrows of the global axes and their letters, measured from the lower right corner."""
    if scene.triad is None:
        return [], []
    shown = [(name, way) for name, way in zip("XYZ", scene.triad, strict=True) if norm(way) > 0.2]
    ends = np.array([way * _TRIAD + 6 * unit(way) for _, way in shown] + [np.zeros(2)])
    for i in range(len(shown)):
        for other in ends[:i]:
            if norm(ends[i] - other) < 9:  # two axes are seen almost in line
                ends[i, 0] = other[0] + (8 if ends[i, 0] >= other[0] else -8)
    origin = np.array([-5 - ends[:, 0].max(), 5 - ends[:, 1].min()])
    marks = []
    for _, way in shown:
        tip = origin + way * _TRIAD
        shape = symbols.joined(np.array([origin, tip]), symbols.turned(symbols.head(0, 3.5), -unit(way)) + tip)
        marks.append(Mark(np.zeros(2), shape, GREY, GREY, 0.6))
    return marks, [(name, origin + end) for (name, _), end in zip(shown, ends, strict=False)]


def place(scene: Scene, scale: Array, shift: Array, sizes: Sequence[Array], room: Array) -> list[Placed | None]:
    """Places the labels clear of each other, inside the room, and off the lines if it can. None is one left out.

    A place p lies at p × scale + shift, in a room that reaches from the origin to `room`.
    """
    ink = _ink(scene, scale, shift, room)
    taken = np.empty((0, 4))
    found: list[Placed | None] = []
    for label, size in zip(scene.labels, sizes, strict=True):
        anchor, half = label.place * scale + shift, size / 2 + 0.8
        extra, turn = (grid.ravel() for grid in np.meshgrid(_FAR if label.essential else _NEAR, _TURNS))
        angles = np.arctan2(label.direction[1], label.direction[0]) + turn
        ways = np.stack([np.cos(angles), np.sin(angles)], axis=1)
        # A label at an arrow's tail turns about the tail, not about the place.
        pivot = anchor + label.direction * (label.gap - 3) * (label.gap > 16)
        centres = pivot + _centres(ways, extra + (3 if label.gap > 16 else label.gap), half)
        boxes = np.hstack([centres - half, centres + half])
        free = (boxes[:, :2] >= 0).all(axis=1) & (boxes[:, 2:] <= room).all(axis=1)
        crossing: Array = (boxes[:, None, :2] < taken[:, 2:]) & (boxes[:, None, 2:] > taken[:, :2])
        free &= ~(crossing[..., 0] & crossing[..., 1]).any(axis=1)
        x0, y0, x1, y1 = (
            np.clip(np.rint((boxes + np.array([1, 1, -1, -1])) / _CELL), 0, np.tile(ink.shape, 2) - 1).astype(np.intp).T
        )
        covered = ink[x1, y1] - ink[x0, y1] - ink[x1, y0] + ink[x0, y0]
        costs = np.where(
            free, 9 * (covered > 0) + 0.7 * np.minimum(covered, 30) + 3 * np.abs(turn) + 0.7 * extra, np.inf
        )
        best = int(costs.argmin())
        visible = (anchor >= -1).all() and (anchor <= room + 1).all()
        if not visible or costs[best] > (1e9 if label.essential else 16):
            found.append(None)
            continue
        taken = np.vstack([taken, boxes[best] + np.array([-1.5, 0, 1.5, 0])])
        leader = np.clip(pivot, boxes[best, :2], boxes[best, 2:]) if extra[best] > 8 else None
        found.append(Placed(centres[best], None if leader is None else np.array([pivot, leader])))
    return found


def _centres(ways: Array, gaps: Array, half: Array) -> Array:
    """Returns the centres of boxes that touch points at these distances, in these directions."""
    centres: Array = ways * gaps[:, None] + half * np.clip(1.6 * ways, -1, 1)
    return centres


def _ink(scene: Scene, scale: Array, shift: Array, room: Array) -> Array:
    """Returns the running sums of a coarse bitmap of the lines and symbols."""
    gap = np.full((1, 2), np.nan)
    drawn = [lines.points * scale + shift for lines in scene.lines if lines.width >= 0.55]
    drawn += [mark.shape + mark.place * scale + shift for mark in scene.marks]
    points = np.concatenate([part for points in drawn for part in (points, gap)] or [gap]) / _CELL
    rows = np.flatnonzero(np.isfinite(points[:-1, 0] + points[1:, 0]))
    steps = points[rows + 1] - points[rows]
    counts = np.minimum(norm(steps) + 1, max(2, 1_000_000 // (len(rows) + 1))).astype(np.intp)
    row, i = expand(np.zeros(len(rows), np.intp), counts + 1)
    cells = points[rows[row]] + steps[row] * (i / counts[row])[:, None]
    bitmap = np.zeros((np.maximum(room, 0) / _CELL).astype(np.intp) + 2)
    x, y = cells[((cells >= 0) & (cells < np.array(bitmap.shape) - 1)).all(axis=1)].astype(np.intp).T
    bitmap[x + 1, y + 1] = 1
    return bitmap.cumsum(axis=0).cumsum(axis=1)
