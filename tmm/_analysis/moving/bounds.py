"""The values of an envelope: from its alternatives and some targets to the largest and least value of each target."""

from dataclasses import dataclass

import numpy as np

from tmm._analysis import fibres
from tmm._analysis.moving import path_lines
from tmm._analysis.moving.alternatives import Alternatives
from tmm._analysis.moving.breaks import breaks
from tmm._analysis.moving.lines import Lines
from tmm._analysis.moving.peaks import worst_sections
from tmm._analysis.moving.route import Route
from tmm._analysis.moving.targets import Sort, Targets
from tmm._analysis.moving.worst import Worst, worst
from tmm._base.arrays import Array
from tmm._definition.geometry import groups
from tmm._engine.recovery.case import CaseState

SIGNS = (1, -1)  # of the largest and the least value, in the order in which arrays hold them


@dataclass(frozen=True, eq=False)
class Effects:
    """What each alternative does to some targets at its worst."""

    totals: Array  # (alternatives, max or min, targets)
    standing: Array  # (alternatives, targets): the part of the totals that the solved cases give
    lines: dict[str, Lines]  # the targets' influence lines, by the name of a traffic load
    worst: dict[tuple[str, int], Worst]  # by the name of a traffic load and a sign


def bounds(alternatives: Alternatives, targets: Targets) -> Array:
    """Returns the largest and the least value of each target over all the alternatives, as (max or min, targets)."""
    routes = alternatives.routes()
    longest = max(routes.values(), key=lambda route: len(route.panels), default=None)
    values = np.empty((2, len(targets)))
    for rows in path_lines.batches(longest, len(targets)) if longest else [slice(None)]:
        totals = effects(alternatives, routes, targets[rows]).totals
        values[0, rows], values[1, rows] = totals[:, 0].max(axis=0), totals[:, 1].min(axis=0)
    return values


def worst_places(alternatives: Alternatives, member: int, quantities: Array) -> tuple[Array, Array]:
    """Returns the parameter t and the side of a member's worst sections, each as (max or min, quantities)."""
    traffic = alternatives.snapshot.definition.traffic
    moving = [(traffic[name], route) for name, route in alternatives.routes().items()]
    edges = breaks(member, alternatives.cases.values(), moving, quantities)
    return worst_sections(lambda *place: bounds(alternatives, Targets.sections(member, *place)), edges, quantities)


def effects(alternatives: Alternatives, routes: dict[str, Route], targets: Targets) -> Effects:
    """Returns the worst effects of each alternative on targets that are all on members, or all at one node."""
    traffic, outer_sides = alternatives.snapshot.definition.traffic, targets.outer_sides()
    by_route = {
        route: path_lines.lines(route, targets).without_gaps(outer_sides) for route in dict.fromkeys(routes.values())
    }
    lines = {name: by_route[route] for name, route in routes.items()}
    found = {(name, sign): worst(lines[name], traffic[name], sign) for name in routes for sign in SIGNS}
    needed = {name for alternative in alternatives.each for name in alternative.solved}
    solved = {name: _values_in(alternatives.cases[name], targets) for name in needed}

    # total = Σ factor · solved case + Σ factor · worst of a traffic load
    standing = np.zeros((len(alternatives.each), len(targets)))
    moving = np.zeros((len(alternatives.each), 2, len(targets)))
    for row, alternative in enumerate(alternatives.each):
        for name, factor in alternative.solved.items():
            standing[row] += factor * solved[name]
        for name, factor in alternative.moving.items():
            moving[row] += [factor * found[name, adverse_sign(sign, factor)].values for sign in SIGNS]
    return Effects(moving + standing[:, None], standing, lines, found)


def adverse_sign(sign: int, factor: float) -> int:
    """Returns the sign of a traffic load's own extreme that, times its factor, gives the extreme of this sign."""
    return sign if factor >= 0 else -sign


def _values_in(case: CaseState, targets: Targets) -> Array:
    """Returns the value of each target in a solved case."""
    geometry, n = case.geometry, case.geometry.state.size
    sorts, components = targets.sorts(geometry), targets.components(geometry)
    if targets.members[0] < 0:
        node = targets.nodes[:1]
        if sorts[0] == Sort.REACTION:
            return np.array(case.reactions(np.array([case.supports.row[node[0]]]))[0, components])
        return np.array(case.displacements(node)[0, components])
    states = np.empty((len(targets), 2, n))  # the section forces, and the displacements
    for side, rows in groups(targets.sides):
        states[rows] = case.at(targets.members[rows], targets.t[rows], side).reshape(-1, 2, n)
    values = np.empty(len(targets))
    plain, of_fibres = (sorts != Sort.FIBRE).nonzero()[0], (sorts == Sort.FIBRE).nonzero()[0]
    values[plain] = states[plain, sorts[plain], components[plain]]
    for component, group in groups(components[of_fibres]):
        rows = of_fibres[group]
        own = targets[rows]
        weights = fibres.weights(geometry, fibres.QUANTITIES[component], own.members, own.t, own.sides)
        values[rows] = (weights * states[rows, Sort.SECTION_FORCE]).sum(axis=1)
    return values
