"""The sections of a member at which an envelope may jump or have a kink."""

from collections.abc import Iterable

import numpy as np

from tmm._analysis.moving import path_lines
from tmm._analysis.moving.lines import NUDGE
from tmm._analysis.moving.route import Route
from tmm._analysis.moving.targets import Targets
from tmm._base.arrays import Array
from tmm._definition.geometry import Geometry
from tmm._definition.places import SAME
from tmm._definition.traffic import Traffic
from tmm._engine.recovery.case import CaseState

_ODD_PLACES = np.array([[0.2764], [0.6180]])  # two, since a line may vanish by chance at one
_MOST_STEPS = 400  # more than that lie so close that each is small


def breaks(member: int, cases: Iterable[CaseState], moving: list[tuple[Traffic, Route]], quantities: Array) -> Array:
    """Returns, in order, the parameters t inside a member at which an envelope may jump or have a kink.

    Those are the edges of the panels, which are cut at every load and every break of the section or axis, and the steps
    that a train's axles make.
    """
    layouts = {*(case.layout for case in cases), *(route.structure.layout for _, route in moving)}
    found = [layout.low[layout.first[member] : layout.first[member + 1]] for layout in layouts]
    found += [_steps(member, traffic, route, quantities) for traffic, route in moving]
    t = np.unique(np.concatenate(found))
    inside: Array = t[(np.diff(t, prepend=0) > SAME) & (t < 1 - SAME)]
    return inside


def has_kink(geometry: Geometry, member: int, t: float) -> bool:
    """Returns whether a member's local axes differ on the two sides of the parameter t."""
    if not geometry.curved[member]:
        return False
    beside = np.clip([[t - SAME, t + SAME]], 1e-15, 1 - 1e-15)
    before, after = geometry.track(np.array([member]), beside).frames[0]
    return bool(np.abs(after - before).max() > 1e3 * SAME)


def _steps(member: int, traffic: Traffic, route: Route, quantities: Array) -> Array:
    """Returns the sections at and beside one axle while another stands at a jump of the lines, such as a free end."""
    row, gaps = int(route.rows_of(np.array([member]))[0]), _axle_gaps(traffic)
    if row < 0 or route.path.at_nodes or not len(gaps):
        return np.empty(0)
    start, end = route.starts[row], route.starts[row] + route.spans[row]
    jumps = path_lines.lines(route, Targets.sections(member, _ODD_PLACES, 1, quantities)).jumps()
    jumps = jumps[(jumps >= start - gaps[-1]) & (jumps <= end + gaps[-1])]
    distances = np.unique(jumps[:, None] + np.append(gaps, -gaps))
    hair = NUDGE * route.length
    distances = distances[(distances > start - hair) & (distances < end + hair)]
    distances = distances[np.diff(distances, prepend=-np.inf) > hair]
    distances = distances[:: 1 + len(distances) // _MOST_STEPS, None] + [-hair, 0, hair]
    return route.parameters(row, distances.ravel()) if len(distances) else np.empty(0)


def _axle_gaps(traffic: Traffic) -> Array:
    """Returns the distances between any two axles, in order. A variable spacing counts at its least and its most."""
    gaps = [np.empty(0)]
    for train in traffic.trains:
        behind = np.array([*train.behind, train.behind[-1] + train.slack])
        gaps.append((behind - np.array(train.behind)[:, None]).ravel())
    distinct = np.unique(np.concatenate(gaps))
    return distinct[distinct > 0]
