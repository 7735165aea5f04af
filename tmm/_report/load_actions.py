"""A case's loads as forces and couples at points, for the equilibrium check.

This repeats on purpose what the solver does, with a quadrature of its own, so that a fault in either shows.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from tmm._base.arrays import Array, norm, times
from tmm._base.kinds import LOADS
from tmm._definition.geometry import Geometry, Track, groups
from tmm._definition.loads import EVERY_MEMBER, GRAVITY, TORQUE, Loads
from tmm._definition.properties import Properties

Actions = tuple[Array, Array]  # global points (..., 3), and the global forces and moments (..., 6) there

_BATCH = 5_000
_EXACT_FOR_CUBICS, _FINE = leggauss(2), leggauss(10)
_TOLERANCE = 1e-13
_MOST_HALVINGS = 40


class _Spreads(NamedTuple):
    """The columns of `Loads.spreads`."""

    case: Array
    member: Array
    start: Array
    end: Array
    what: Array
    first: Array
    last: Array
    local: Array
    projected: Array
    function: Array

    def rows(self, rows: Array) -> "_Spreads":
        return _Spreads(*(column[rows] for column in self))


def load_actions(geometry: Geometry, loads: Loads, factors: Mapping[str, float]) -> Iterator[Actions]:
    """In batches. Imposed strains and movements exert nothing."""
    by_case = np.array([factors.get(case, 0.0) for case in loads.cases])
    yield _on_nodes(geometry, loads, by_case)
    yield from _on_points(geometry, loads.points.array(), by_case)
    spreads = _acting(geometry, loads.spreads.array(), by_case)
    varying = np.array([bool(section.laws) for section in geometry.frame.sections])[geometry.section_of]
    linear = ~(geometry.turning | varying)[spreads.member] & (spreads.function < 0)
    for batch in _batches(spreads, np.flatnonzero(linear)):
        yield _sampled(geometry, loads, batch, batch.start, batch.end, _EXACT_FOR_CUBICS)
    for batch in _batches(spreads, np.flatnonzero(~linear)):
        yield from _adaptively(geometry, loads, batch)


def to_global(frames: Array, actions: Array) -> Array:
    """Forces and moments (..., 6), turned from the local axes that are the columns of `frames`."""
    return np.concatenate([times(frames, actions[..., :3]), times(frames, actions[..., 3:])], axis=-1)


def _on_nodes(geometry: Geometry, loads: Loads, by_case: Array) -> Actions:
    rows = [(node, LOADS.index(key), by_case[case] * value) for case, node, key, value in loads.nodal if key in LOADS]
    node, component, value = np.array(rows).reshape(-1, 3).T
    return geometry.coordinates[node.astype(np.intp)], np.eye(6)[component.astype(np.intp)] * value[:, None]


def _on_points(geometry: Geometry, points: Array, by_case: Array) -> Iterator[Actions]:
    factors = by_case[points[:, 0].astype(np.intp)]
    if factors.any():
        _, member, t, component, value, local = points[factors != 0].T
        track = geometry.track(member.astype(np.intp), t[:, None])
        actions = np.eye(6)[component.astype(np.intp)] * (value * factors[factors != 0])[:, None]
        actions = np.where(local[:, None] > 0, to_global(track.frames[:, 0], actions), actions)
        yield geometry.starts(track.members) + track.position[:, 0], actions


def _acting(geometry: Geometry, table: Array, by_case: Array) -> _Spreads:
    """The forces and torques of these cases, factored, with a row for each member."""
    spreads = _Spreads(*table.T)
    factors = by_case[spreads.case.astype(np.intp)]
    spreads = spreads._replace(first=spreads.first * factors, last=spreads.last * factors)
    acting = (factors != 0) & ((spreads.what <= TORQUE) | (spreads.what >= GRAVITY))
    single, everywhere = (np.flatnonzero(acting & ((spreads.member == EVERY_MEMBER) == on)) for on in (False, True))
    members = np.append(spreads.member[single], np.tile(np.arange(geometry.count), len(everywhere)))
    return spreads.rows(np.append(single, everywhere.repeat(geometry.count)))._replace(member=members.astype(np.intp))


def _batches(spreads: _Spreads, rows: Array) -> Iterator[_Spreads]:
    return (spreads.rows(rows[start : start + _BATCH]) for start in range(0, len(rows), _BATCH))


def _adaptively(geometry: Geometry, loads: Loads, spreads: _Spreads) -> Iterator[Actions]:
    """Halves each smooth stretch until that no longer changes its forces."""
    edges = [_edges(geometry, loads, spreads, row) for row in range(len(spreads.member))]
    rows = np.arange(len(edges)).repeat([len(own) - 1 for own in edges])
    low, high = np.concatenate([own[:-1] for own in edges]), np.concatenate([own[1:] for own in edges])
    coarse = _sampled(geometry, loads, spreads.rows(rows), low, high, _FINE)[1]
    allowed = _TOLERANCE * np.bincount(rows, np.abs(coarse).sum(axis=(1, 2)))
    sums = coarse.sum(axis=1)
    for left in reversed(range(_MOST_HALVINGS)):
        middle = (low + high) / 2
        rows, low, high = np.tile(rows, 2), np.append(low, middle), np.append(middle, high)
        points, actions = _sampled(geometry, loads, spreads.rows(rows), low, high, _FINE)
        halves = actions.sum(axis=1)
        change = np.abs(halves.reshape(2, -1, 6).sum(axis=0) - sums).max(axis=1)
        rough = (np.tile(change, 2) > np.maximum(allowed[rows], _TOLERANCE * np.abs(halves).max(axis=1))) & (left > 0)
        yield points[~rough], actions[~rough]
        if not rough.any():
            return
        rows, low, high, sums = rows[rough], low[rough], high[rough], halves[rough]


def _edges(geometry: Geometry, loads: Loads, spreads: _Spreads, row: int) -> Array:
    """The ends of a load's stretch, and the places between at which it, the axis or the weight is not smooth."""
    member, what, function = int(spreads.member[row]), int(spreads.what[row]), int(spreads.function[row])
    section, curve = geometry.frame.sections[geometry.section_of[member]], geometry.frame.curves.get(member)
    weighed = what >= GRAVITY and bool(section.laws)
    breaks = np.append(loads.functions[function].edges if function >= 0 else [], section.breaks() if weighed else [])
    if curve is not None:
        own = curve.projected(what).edges if spreads.projected[row] else curve.edges
        breaks = np.append(curve.parameter(breaks) if len(breaks) else [], own)
    start, end = spreads.start[row], spreads.end[row]
    return np.unique(np.append([start, end], breaks.clip(start, end)))


def _sampled(
    geometry: Geometry, loads: Loads, spreads: _Spreads, low: Array, high: Array, rule: tuple[Array, Array]
) -> Actions:
    """Each load between two parameters of its member, lumped at the nodes of a Gauss rule."""
    half = (high - low)[:, None] / 2
    track = geometry.track(spreads.member, low[:, None] + half * (rule[0] + 1))
    amounts = _intensities(geometry, loads, spreads, track) * track.speed * half * rule[1]
    actions = np.zeros((*amounts.shape, 6))
    for what, rows in groups(spreads.what):
        tangents = track.frames[rows, :, :, 0]
        if what == TORQUE:
            actions[rows, :, 3:] = amounts[rows, :, None] * tangents
        elif what >= GRAVITY:
            p = Properties(geometry, spreads.member, track).points(rows)
            actions[rows, :, what - GRAVITY] = amounts[rows] * p.density * p.get("A", 0.0)
        else:
            across = np.where(spreads.projected[rows, None] > 0, norm(np.delete(tangents, what, axis=2)), 1.0)
            direction = np.where(spreads.local[rows, None, None] > 0, track.frames[rows, :, :, what], np.eye(3)[what])
            actions[rows, :, :3] = (amounts[rows] * across)[..., None] * direction
    return geometry.starts(spreads.member)[:, None] + track.position, actions


def _intensities(geometry: Geometry, loads: Loads, spreads: _Spreads, track: Track) -> Array:
    """Each load's own value at the places: linear in the length that it is per, times its function if it has one."""
    values = spreads.first[:, None] + np.zeros(track.t.shape)
    sloping = np.flatnonzero(spreads.first != spreads.last)
    if len(sloping):
        own = spreads.rows(sloping)
        t = np.column_stack([own.start, own.end, track.t[sloping]])
        lengths = geometry.fractions(own.member, t)
        for row in np.flatnonzero(geometry.curved[own.member] & (own.projected > 0)).tolist():
            lengths[row] = geometry.frame.curves[int(own.member[row])].projected(int(own.what[row]))(t[row])[:, 0]
        lengths -= lengths[:, :1].copy()
        values[sloping] += (own.last - own.first)[:, None] * lengths[:, 2:] / np.maximum(lengths[:, 1:2], 1e-300)
    for number, rows in groups(spreads.function):
        if number >= 0:
            values[rows] *= loads.functions[number].values(track.at[rows].ravel()).reshape(len(rows), -1)
    return values
