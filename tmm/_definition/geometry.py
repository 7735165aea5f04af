"""All the members as arrays: their chords and axes, and any places on them in one batch."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import cos, sin
from operator import sub

import numpy as np

from tmm._base.arrays import Array, norm
from tmm._base.errors import ModelError
from tmm._base.kinds import State, layout
from tmm._definition.axis import Family
from tmm._definition.curve import Curve
from tmm._definition.element import Element
from tmm._definition.frame import Frame
from tmm._kernels import axes


@dataclass(frozen=True)
class Track:
    """Places on members: a row for each member given, and a column for each place. Vectors are global."""

    members: Array
    t: Array
    at: Array
    speed: Array  # ds/dt
    position: Array  # from the member's start
    frames: Array  # local x, y and z as columns
    turned: Array  # the rows whose local axes are not those of the chord


class Geometry:
    """A member's own axes are those of its chord, rolled as at its start."""

    def __init__(self, frame: Frame) -> None:
        self.frame, self.kind = frame, frame.kind
        self.coordinates = frame.coordinates.array()
        self.connections = frame.connections.array()
        self.count = len(self.connections)
        self.section_of, self.style_of = self.connections[:, 2], self.connections[:, 3]
        styles = frame.styles
        numbers: dict[int, int] = {}
        self.elements: list[Element] = []
        for style in styles:
            if numbers.setdefault(id(style.element), len(numbers)) == len(self.elements):
                self.elements.append(style.element)
        self.element_of_style = np.array([numbers[id(style.element)] for style in styles], np.int32)
        self.state = layout(frame.kind.name, self._extras())
        self.offsets = np.array([style.offsets for style in styles])  # (styles, ends, 3)
        self.has_offsets = any(style.has_offsets for style in styles)
        by_style = [(*map(sub, s.offsets[1], s.offsets[0]), cos(s.roll[0]), sin(s.roll[0])) for s in styles]
        self.lines = (self.coordinates, self.connections, np.array(by_style))  # as the kernels take them
        self.rolls = self.by_member([style.roll[0] for style in styles])
        self.twists = self.by_member([style.roll[1] - style.roll[0] for style in styles])
        self.pinned = self.by_member([style.element.pinned for style in styles])
        self.curved = np.zeros(self.count, bool)
        self.uneven = self.curved  # the curves whose parameter is not the fraction of their length
        self._families: dict[Family, tuple[Array, Array]] = {}  # members, and their parameters
        if frame.curves:
            self._sort_curves()
        twisted = any(style.roll[0] != style.roll[1] for style in styles)
        self.turning = self.curved | (self.twists != 0) if twisted else self.curved
        self.has_turns, self.has_bars = twisted or bool(frame.curves), any(e.pinned for e in self.elements)

    def by_member(self, by_style: list[float] | list[bool]) -> Array:
        return np.array(by_style).take(self.style_of) if any(by_style) else np.zeros(self.count, type(by_style[0]))

    @cached_property
    def chords(self) -> Array:
        chords: Array = self.coordinates.take(self.connections[:, 1], axis=0)
        chords -= self.coordinates.take(self.connections[:, 0], axis=0)
        if self.has_offsets:
            chords += self.lines[2][self.style_of, :3]
        return chords

    @cached_property
    def lengths(self) -> Array:
        lengths = norm(self.chords)
        if self.frame.curves:
            lengths[list(self.frame.curves)] = [curve.length for curve in self.frame.curves.values()]
        return lengths

    @cached_property
    def size(self) -> float:
        """The length by which rotations are compared with translations."""
        sample = self.coordinates[self.connections[:: 1 + self.count // 1000, :2].ravel()]
        arms = float(np.abs(self.lines[2][:, :3]).max()) if self.has_offsets else 0.0
        curves = max((curve.length for curve in self.frame.curves.values()), default=0.0)
        return max(float((sample.max(axis=0) - sample.min(axis=0)).max()), curves, arms)

    @cached_property
    def arms(self) -> Array:
        """Displacements times these are lengths, and their forces divided by them are forces."""
        arms: Array = self.size ** (1 - self.state.length_powers)
        return arms

    def starts(self, members: Array) -> Array:
        """Where the members' axes begin."""
        points: Array = self.coordinates[self.connections[members, 0]] + self.offsets[self.style_of[members], 0]
        return points

    def own_axes(self, members: Array) -> Array:
        """The matrices that turn a state from these members' own axes to global ones."""
        state = self.state
        out = np.empty((len(members), state.size, state.size))
        axes.member_axes(state.dofs, self.lines, np.array(members, np.intp), out)
        return out

    def own_frames(self, members: Array) -> Array:
        """The same, as three unit vectors in columns."""
        if self.kind.name == "space":
            return self.own_axes(members)[:, :3, :3]
        frames = np.zeros((len(members), 3, 3))
        first = int(self.kind.name == "grid")
        frames[:, :2, :2] = self.own_axes(members)[:, first : first + 2, first : first + 2]
        frames[:, 2, 2] = 1
        return frames

    def change_axes(self, old: Array | int, new: Array | int, states: Array) -> Array:
        """States (rows, ..., size) turned from the own axes of members `old` to those of `new`; -1 is global."""
        turned = np.array(states, float, order="C")
        if turned.size:
            ends = np.empty((2, len(turned)), np.intp)
            ends[0], ends[1] = old, new
            rows = turned.reshape(len(turned), -1, self.state.size)
            axes.change_axes(self.state.dofs, self.lines, ends[0], ends[1], rows)
        return turned

    def curves_among(self, members: Array, which: Array | None = None) -> Iterator[tuple[Curve, Array]]:
        """Each curve among these members, with its rows. `which` marks the rows to look at."""
        rows = (self.curved[members] if which is None else self.curved[members] & which).nonzero()[0]
        for member, group in groups(members[rows]):
            yield self.frame.curves[member], rows[group]

    def fractions(self, members: Array, t: Array) -> Array:
        """`at` for the parameters t, which have a row for each member."""
        at = t.copy()
        for curve, rows in self.curves_among(members, self.uneven[members]) if self.has_turns else ():
            at[rows] = curve.fraction(t[rows])
        return at

    def parameters(self, members: Array, at: Array) -> tuple[Array, Array]:
        """Each of these fractions on each member, as flat arrays of members and parameters."""
        t = np.tile(at, (len(members), 1))
        for curve, rows in self.curves_among(members, self.uneven[members]):
            t[rows] = curve.parameter(at)
        return members.repeat(len(at)), t.ravel()

    def track(self, members: Array, t: Array) -> Track:
        chords, curved = self.chords[members], self.curved[members].nonzero()[0]
        at, frames = self.fractions(members, t), np.empty((*t.shape, 3, 3))
        if len(curved) == len(members) > 0:
            position, speed = self._on_curves(members, t, frames)
        else:
            position, speed = chords[:, None] * t[..., None], norm(chords)[:, None].repeat(t.shape[1], axis=1)
            frames[:] = self.own_frames(members)[:, None]
            if len(curved):
                part = frames[curved]
                position[curved], speed[curved] = self._on_curves(members[curved], t[curved], part)
                frames[curved] = part
        turned = self.turning[members].nonzero()[0]
        if self.kind.name == "space" and len(turned):
            rolled = members[turned]
            angles = (self.rolls[rolled] * self.curved[rolled])[:, None] + self.twists[rolled][:, None] * at[turned]
            cosine, sine = np.cos(angles)[..., None], np.sin(angles)[..., None]
            y, z = frames[turned, :, :, 1], frames[turned, :, :, 2]
            frames[turned, :, :, 1], frames[turned, :, :, 2] = cosine * y + sine * z, cosine * z - sine * y
        return Track(members, t, at, speed, position, frames, turned)

    def local_axes(self, track: Track) -> Array:
        """The matrices that turn a state from local axes to the member's own; exactly I where they are the same."""
        size, rows = self.state.size, track.turned
        if len(rows) == len(track.members) > 0:
            return self._relative_axes(track.members, track.frames)
        rotations = np.empty((*track.t.shape, size, size))
        rotations[:] = self.state.identity
        if len(rows):
            rotations[rows] = self._relative_axes(track.members[rows], track.frames[rows])
        return rotations

    def end_axes(self, members: Array) -> Array:
        """`local_axes` at both ends, (members, 2, size, size)."""
        return self.local_axes(self.track(members, np.tile([0.0, 1.0], (len(members), 1))))

    def _relative_axes(self, members: Array, frames: Array) -> Array:
        out = np.zeros((*frames.shape[:2], self.state.size, self.state.size))
        axes.relative_axes(self.state.dofs, self.lines, np.array(members, np.intp), frames, out)
        return out

    def _sort_curves(self) -> None:
        curves = self.frame.curves
        self.uneven, self._lone, self._steep = np.zeros((3, self.count), bool)
        self.curved[list(curves)] = True
        families: dict[Family, dict[int, tuple[float, ...]]] = {}
        for member, curve in curves.items():
            formula = curve.formula
            if formula is not None:
                families.setdefault(formula.family, {})[member] = formula.parameters
            if formula is None or not (formula.uniform and formula.level):
                self.uneven[member], self._lone[member], self._steep[member] = (
                    not curve.trace.uniform,
                    not formula,
                    True,
                )
        for family, found in families.items():
            self._families[family] = np.array(list(found)), np.array(list(found.values()))

    def _on_curves(self, members: Array, t: Array, frames: Array) -> tuple[Array, Array]:
        """Positions and speeds. The frames, before any roll, are filled in."""
        position, slope = np.empty((2, *t.shape, 3))
        for family, (known, parameters) in self._families.items():
            found = known.searchsorted(members)
            rows = (known.take(found, mode="clip") == members).nonzero()[0]
            position[rows], slope[rows] = family(parameters[found[rows]], t[rows])
        for curve, rows in self.curves_among(members, self._lone[members]):
            flat, shape = t[rows].ravel(), (len(rows), t.shape[1], 3)
            position[rows], slope[rows] = (
                curve.trace.position(flat).reshape(shape),
                curve.trace.derivative(flat).reshape(shape),
            )
        speed = norm(slope)
        x, y = np.divide(slope, speed[..., None], out=frames[..., 0]), frames[..., 1]
        y[..., 0], y[..., 1], y[..., 2] = -x[..., 1], x[..., 0], 0
        if self.kind.name != "space":
            frames[..., 2] = (0, 0, 1)
            return position, speed
        for curve, rows in self.curves_among(members, self._steep[members]):
            y[rows] = curve.across(t[rows].ravel(), x[rows].reshape(-1, 3)).reshape(len(rows), -1, 3)
        y -= x * np.einsum("...i,...i->...", x, y)[..., None]
        y /= norm(y)[..., None]
        frames[..., 2] = np.cross(x, y)
        return position, speed

    def _extras(self) -> tuple[State, ...]:
        found: dict[str, State] = {}
        for element in self.elements:
            for state in element.states:
                if found.setdefault(state.displacement, state) != state:
                    raise ModelError(f"two elements define the state {state.displacement!r} differently; rename one")
        return tuple(found.values())


def groups(keys: Array) -> Iterator[tuple[int, Array]]:
    """Each distinct key, with the positions that hold it."""
    if not len(keys):
        return
    if len(keys) == 1 or not np.count_nonzero(keys != keys[0]):
        yield int(keys[0]), np.arange(len(keys))
        return
    order = np.argsort(keys, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        yield int(keys[rows[0]]), rows
