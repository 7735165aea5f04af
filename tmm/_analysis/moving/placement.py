"""A traffic load standing in one position: its effect on any line, and the same as ordinary loads."""

import warnings
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from tmm._analysis.moving.lines import NEAR, NUDGE, Lines
from tmm._analysis.moving.route import LINK, Route
from tmm._analysis.moving.worst import Worst
from tmm._base.arrays import Array, times, transposed
from tmm._base.errors import AccuracyWarning, ModelError
from tmm._definition.places import SAME
from tmm._definition.traffic import Traffic

# Of the effect that the loads would have if nothing cancelled. A nudge counts by its root beside a vertical tangent.
_ROUNDING, _NUDGED, _MISSED = 1e-10, 1e-8, 2e-5
_MOST_AT_JUMPS = 6


@dataclass(frozen=True)
class Placement:
    """One traffic load standing in one position. Its loads act downward, and include the combination's factor."""

    name: str  # of the traffic load
    route: Route
    probe: float  # the distance of the section that is read, or NaN if that is not on the path
    vehicle: str | None  # None for a lane load alone
    direction: int | None  # 1 if the vehicle heads along the path, and -1 if it heads back
    distances: Array  # (axles,): where each axle stands along the path
    axles: Array  # (axles,): their loads
    stretches: Array  # (stretches, 3): the first distance, the last distance and the line load of each

    def effect(self, lines: Lines, line: int, side: int) -> float:
        """Returns the effect of these loads on one line's quantity, read on this side of an axle at the probe."""
        # effect = Σ axle · line(distance) + Σ line load · ∫ line over its stretch
        total = float(self.axles @ lines.values(line, self.distances, lines.limits(line, self.distances, side)))
        for load in set(self.stretches[:, 2].tolist()):
            total += load * lines.integral(line, self.stretches[self.stretches[:, 2] == load, :2])
        return total

    def loads(self, probed: int, at: float | None, side: int) -> list[dict[str, Any]]:
        """Returns the loads as keywords for `Model.load`, for an extreme read on this member, place and side."""
        route, near = self.route, NEAR * self.route.length
        on = (self.distances >= -near) & (self.distances <= route.length + near)
        loads = []
        for distance, axle in zip(
            np.clip(self.distances[on], 0, route.length).tolist(), self.axles[on].tolist(), strict=True
        ):
            loads += self._at_point(distance, axle, probed, at, side)
        for start, end, load in self.stretches.tolist():
            loads += self._on_stretch(start, end, load)
        return loads

    def _at_point(self, distance: float, size: float, probed: int, at: float | None, side: int) -> list[dict[str, Any]]:
        """Returns the loads that stand for one axle of this size, at this distance along the path."""
        route, geometry, near = self.route, self.route.geometry, NEAR * self.route.length
        if at is not None and abs(distance - self.probe) <= near:
            # The load takes the probe's own member and place, where `side` can tell before from after.
            members = np.array([probed])
            row, t, towards = int(route.rows_of(members)[0]), geometry.parameters(members, np.array([at]))[1], side
        else:
            piece = int(route.edges[1:-1].searchsorted(distance + near))
            if route.panels[piece] == LINK:
                return self._on_link(piece, distance, size)
            members = route.structure.layout.members[route.panels[piece : piece + 1]]
            row = int(route.rows_of(members)[0])
            t, towards = route.parameters(row, np.array([distance])), int(route.signs[row])
            at = float(geometry.fractions(members, t[None])[0, 0])
        beside = np.clip(t + towards * SAME, 1e-15, 1 - 1e-15)  # an axis may have a kink
        heading = geometry.track(members, beside[None]).frames[0, 0, :, 0] * route.signs[row]
        force = size * geometry.state.narrowed(route.load.actions(heading))
        return [{"member": geometry.frame.members[members[0]], "at": at} | self._components(force)]

    def _on_link(self, piece: int, distance: float, size: float) -> list[dict[str, Any]]:
        """Returns the loads that an axle on a link passes to the link's two nodes, by the lever rule."""
        route, state = self.route, self.route.geometry.state
        link = int((route.panels[:piece] == LINK).sum())
        share = min(max((distance - route.edges[piece]) / (route.edges[piece + 1] - route.edges[piece]), 0), 1)
        forces = times(transposed(state.shifts(route.links.arms[link])), state.narrowed(route.links.actions[link]))
        return [
            {"node": route.geometry.frame.nodes[node]} | self._components(size * part * force)
            for node, part, force in zip(route.links.nodes[link], (1 - share, share), forces, strict=True)
            if part
        ]

    def _on_stretch(self, start: float, end: float, load: float) -> list[dict[str, Any]]:
        """Returns the loads that stand for a line load between two distances along the path."""
        route, near = self.route, NEAR * self.route.length
        low, high = np.maximum(route.edges[:-1], start), np.minimum(route.edges[1:], end)
        loads = []
        for piece in ((high - low > near) & (route.panels == LINK)).nonzero()[0].tolist():
            loads += self._on_link(piece, (low[piece] + high[piece]) / 2, load * (high[piece] - low[piece]))
        if not route.path.at_nodes:
            low, high = np.maximum(route.starts, start), np.minimum(route.starts + route.spans, end)
            for row in (high - low > 10 * near).nonzero()[0].tolist():
                loads += self._on_part(row, np.array([low[row], high[row]]), load)
        return loads

    def _on_part(self, row: int, reach: Array, load: float) -> list[dict[str, Any]]:
        """Returns the distributed loads on the member of one row of the path, between the two distances `reach`."""
        route, geometry = self.route, self.route.geometry
        members = route.path.members[row : row + 1]
        name = geometry.frame.members[members[0]]
        place = {"member": name, "at": geometry.fractions(members, route.parameters(row, reach)[None])[0].tolist()}
        loads = [place | {"qy" if geometry.kind.up == 1 else "qz": -load, "per": "projection"}]
        if route.load.eccentricity:
            if abs(route.spans[row] - geometry.lengths[members[0]]) > 1e-12 * route.spans[row]:
                raise ModelError(
                    f"traffic {self.name!r}: no ordinary load equals an eccentric lane load on the sloping member "
                    f'{name!r}; read the coincident forces instead, or give the path transfer = "nodes"'
                )
            loads.append(place | {"qt": float(-load * route.load.eccentricity * route.signs[row])})
        return loads

    def _components(self, force: Array) -> dict[str, float]:
        """Returns a force as keywords of a load. Zeros are left out, except for the vertical component."""
        state = self.route.geometry.state
        upward = state.loads[state.dofs.index(state.kind.up)]
        return {key: value for key, value in zip(state.loads, force.tolist(), strict=True) if value or key == upward}


def placed(
    name: str,
    traffic: Traffic,
    factor: float,
    route: Route,
    lines: Lines,
    line: int,
    sign: int,
    found: Worst,
    sides: tuple[int, ...],
) -> tuple[Placement, int]:
    """Returns the position behind a worst value, and the first of these sides on which a direct solve gives it.

    Where the value is only a limit, as when an axle has just left the path, the axles are moved by a hair.
    """
    exact = _as_found(name, traffic, factor, route, lines, line, sign, found)
    value = factor * float(found.values[line])
    line_load = np.abs(exact.stretches[:, 2]).max(initial=abs(factor) * traffic.lane)
    scale = lines.scales[line] * (np.abs(exact.axles).sum() + line_load * route.length)
    for side in sides:
        if abs(exact.effect(lines, line, side) - value) <= _ROUNDING * scale:
            return exact, side
    placement = exact
    if traffic.trains:
        limits = np.append(np.full(len(exact.axles) - 1, found.limits[line]), found.last_limits[line])
        placement = _nudged(exact, lines, line, sides[0], limits, value, _NUDGED * scale)
    reached = placement.effect(lines, line, sides[0])
    if not abs(reached - value) <= _MISSED * scale:
        message = (
            f"{traffic.item}: the loading reported for the extreme {value:.6g} gives {reached:.6g}; "
            "do not rely on its coincident values or loads, and read a section slightly beside this one"
        )
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    return placement, sides[0]


def _as_found(
    name: str, traffic: Traffic, factor: float, route: Route, lines: Lines, line: int, sign: int, found: Worst
) -> Placement:
    """Returns the placement exactly where the search found a line's worst value, with the lane load around it."""
    probe = float(lines.probes[line])
    lane = lines.adverse(line, sign) if traffic.lane else np.zeros((0, 2))
    if not traffic.trains:
        no_axles = np.empty(0)
        return Placement(name, route, probe, None, None, no_axles, no_axles, _loaded(lane, factor * traffic.lane))
    train, direction = traffic.trains[found.trains[line]], int(found.directions[line])
    position = float(found.positions[line])
    distances = found.distances(train, line)
    if train.clear is not None:
        low, high = distances.min() - train.clear, distances.max() + train.clear
        lane = np.vstack([np.minimum(lane, low), np.maximum(lane, high)])
    stretches = _loaded(lane, factor * traffic.lane)
    if train.trailing is not None:
        start = min(max(position - direction * train.trailing[1], 0), route.length)
        tail = np.array([[0, start] if direction > 0 else [start, route.length]])
        stretches = np.vstack([stretches, _loaded(tail, factor * train.trailing[0])])
    axles = factor * np.array(train.axles, float)
    return Placement(name, route, probe, train.name, direction, distances, axles, stretches)


def _nudged(
    exact: Placement, lines: Lines, line: int, side: int, limits: Array, value: float, tolerance: float
) -> Placement:
    """Returns the placement with its axles moved a hair towards their limits, but for the fewest that must stay.

    An axle on an end of the path counts together with another that has just passed a jump, so it must not leave.
    """
    length, edges, distances = exact.route.length, lines.edges[line], exact.distances
    nearest = edges[((edges[:-1] + edges[1:]) / 2).searchsorted(distances)]
    standing = np.where(np.abs(nearest - distances) <= 3 * NEAR * length, nearest, distances)
    # Each axle has three options: a hair towards its limit, where it stands, and a hair the other way.
    options = standing + NUDGE * length * limits * np.array([[1], [0], [-1]])
    effects = exact.axles * np.array([lines.values(line, row, lines.limits(line, row, side)) for row in options])
    at_jumps = (np.ptp(effects, axis=0) > tolerance).nonzero()[0]
    from_ends = np.fmin(np.minimum(standing, length - standing), np.abs(standing - exact.probe))
    free = at_jumps[np.argsort(from_ends[at_jumps], kind="stable")[:_MOST_AT_JUMPS]]
    # Try every choice of options for those few, with the least departure from the first option first.
    choices = np.array(sorted(product(range(3), repeat=len(free)), key=sum), np.intp)
    moved = options[0].copy()
    shortfall = value - replace(exact, distances=moved).effect(lines, line, side)
    errors = np.abs((effects[choices, free] - effects[0, free]).sum(axis=1) - shortfall)
    moved[free] = options[choices[(errors <= errors.min() + tolerance).argmax()], free]
    if not len(exact.stretches) and ((moved < 0).all() or (moved > length).all()):
        moved = distances + 0.01 * length * np.sign(moved)  # plainly off the path
    return replace(exact, distances=moved)


def _loaded(reach: Array, load: float) -> Array:
    """Returns a row of start, end and line load for each of these stretches that has some length."""
    reach = reach[reach[:, 1] > reach[:, 0]]
    return np.column_stack([reach, np.full(len(reach), load)])
