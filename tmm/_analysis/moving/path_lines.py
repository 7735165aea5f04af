"""Influence lines along a path, read from the adjoint deflections of their targets."""

import numpy as np

from tmm._analysis.moving.adjoint import solve_adjoint
from tmm._analysis.moving.lines import Lines
from tmm._analysis.moving.route import LINK, Route
from tmm._analysis.moving.targets import Targets
from tmm._analysis.moving.unit_load import UnitLoad
from tmm._analysis.snapshot import Snapshot
from tmm._base import threads
from tmm._base.arrays import Array
from tmm._numerics import chebyshev

_ROWS_AT_ONCE = 400_000  # lines × stations, or lines × pieces


def route(snapshot: Snapshot, item: str, path: object, load: object = "down", eccentricity: object = 0.0) -> Route:
    """Returns a path laid out on the snapshot's structure for this unit load. `item` names the job in messages."""
    unit = UnitLoad.checked(item, snapshot.geometry.kind, load, eccentricity)
    given, solver, key = snapshot.definition.path(item, path), snapshot.engine.static(), (str(path), unit)
    if key not in snapshot.routes or snapshot.routes[key].solver is not solver:
        snapshot.routes[key] = Route(solver, str(path), given, unit)
    found: Route = snapshot.routes[key]
    return found


def batches(route: Route, count: int) -> list[slice]:
    """Cuts so many lines into batches that fit in memory."""
    step = max(1, _ROWS_AT_ONCE // max(route.structure.station_count, len(route.panels)))
    return threads.batches(count, step)


def lines(route: Route, targets: Targets) -> Lines:
    """Returns the influence line of each target along a route."""
    adjoint = solve_adjoint(route.solver, targets, f"influence line on path {route.name!r}")
    count, n = len(targets), route.geometry.state.size
    values = np.zeros((count, len(route.panels), 2 * n + 1))
    linked, cases = route.panels == LINK, np.arange(count)
    if linked.any():
        moved = adjoint.solution.node_displacements(cases, route.links.nodes.ravel())
        values[:, linked, :-1] = moved.reshape(count, -1, 2 * n)
    if not linked.all():
        panels = route.panels[~linked]
        values[:, ~linked, :-1] = adjoint.solution.panel_starts(cases, panels).reshape(count, -1, 2 * n)
        if adjoint.strains is not None:
            values[:, ~linked, -1] = adjoint.strains[:, panels]
    return _cut_at_probes(route, targets, values, adjoint.panels, adjoint.jumps)


def _cut_at_probes(route: Route, targets: Targets, values: Array, panels: Array, jumps: Array) -> Lines:
    count, pieces = values.shape[:2]
    lines = np.arange(count)
    rows = np.full(count, -1) if route.path.at_nodes else route.rows_of(targets.members)
    on = rows >= 0
    probes, forward = np.where(on, route.distances(rows * on, targets.t), np.nan), np.where(on, route.signs[rows], 1)
    # The piece to cut is one of the probe's own panel. A line with no probe on the path gets an idle cut at the start.
    own = route.panels == panels[:, None]
    reached = own & (route.edges[:-1] <= probes[:, None])
    cut = np.where(reached.any(axis=1), pieces - 1 - reached[:, ::-1].argmax(axis=1), own.argmax(axis=1))
    low, high = route.edges[cut], route.edges[cut + 1]
    place = np.where(own.any(axis=1), np.clip(probes, low, high), low)
    source = np.arange(pieces + 1) - (np.arange(pieces + 1) > cut[:, None])
    series = (values.swapaxes(0, 1) @ route.basis).swapaxes(0, 1)[lines[:, None], source]
    line, piece = (
        own[lines[:, None], source] & ((np.arange(pieces + 1) > cut[:, None]) == (forward > 0)[:, None])
    ).nonzero()
    series[line, piece] += (jumps[line, None] @ route.basis[source[line, piece], :-1])[:, 0]
    x = 2 * (place - low) / np.maximum(high - low, 1e-300) - 1
    halves, terms = np.concatenate([cut, cut + 1]) + np.tile(lines, 2) * (pieces + 1), series.shape[2]
    ends = np.concatenate([-np.ones(count), x, np.ones(count)])
    flat = series.reshape(-1, 1, terms)
    flat[halves] = chebyshev.restrict(flat, halves, ends[: 2 * count], ends[count:])
    edges = np.append(route.edges[source], np.full((count, 1), route.length), axis=1)
    edges[lines, cut + 1] = place
    largest = np.abs(route.basis[:, :-1]).max(axis=2)
    largest[route.panels == LINK, route.geometry.state.size :] = 0  # a second node's displacements, not forces
    scales = np.maximum(np.abs(series).max(axis=(1, 2)), np.abs(jumps) @ largest.max(axis=0))
    return Lines(edges, flat.reshape(series.shape), probes, cut, forward.astype(int), scales)
