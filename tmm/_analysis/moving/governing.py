"""The loading behind each extreme of an envelope at one place, and the values that coincide with the extreme."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tmm._analysis import fibres
from tmm._analysis.moving.alternatives import Alternative, Alternatives
from tmm._analysis.moving.bounds import SIGNS, adverse_sign, effects
from tmm._analysis.moving.breaks import has_kink
from tmm._analysis.moving.placement import Placement, placed
from tmm._analysis.moving.targets import Sort, Targets, quantity_names
from tmm._base.arrays import Array
from tmm._definition.definition import Definition


@dataclass(frozen=True, eq=False)
class Governing:
    """One extreme of one quantity at one place, with the loading that gives it."""

    value: float
    alternative: Alternative
    placements: list[Placement]  # where each of the alternative's traffic loads stands
    member: int  # -1 at a node
    at: float | None  # the fraction of the member's length, or None at a node
    side: int  # -1 if the value is read just before the place, and 1 if just after it
    names: list[str]  # of the quantities that `coincident` holds
    coincident: Array  # (names,): their values under the same loading

    def loads(self, definition: Definition) -> list[dict[str, Any]]:
        """Returns the loading, with its factors, as keywords for `Model.load`. There is always at least one load."""
        loads = [load for placement in self.placements for load in placement.loads(self.member, self.at, self.side)]
        loads += definition.loads.scaled_entries(self.alternative.load_cases)
        frame = definition.frame
        return loads or [{"member": frame.members[0], "qy" if frame.kind.up == 1 else "qz": 0.0}]


def governing(alternatives: Alternatives, wanted: Targets) -> tuple[dict[str, Governing], dict[str, Governing]]:
    """Returns the largest and the least values of targets that share one place, each by the name of its quantity."""
    snapshot, routes = alternatives.snapshot, alternatives.routes()
    member, side = int(wanted.members[0]), int(wanted.sides[0])
    at, targets = None, wanted
    if member >= 0:  # every section force and displacement is among the coincident values
        at = float(snapshot.frame.line(member).fraction(wanted.t[:1])[0])
        quantities = np.union1d(np.arange(len(snapshot.state.quantities)), wanted.quantities)
        targets = Targets.sections(member, wanted.t[0], side, quantities)
    found = effects(alternatives, routes, targets)
    names = [quantity_names(snapshot.geometry)[quantity] for quantity in targets.quantities]

    def extreme(bound: int, line: int) -> Governing:
        sign = SIGNS[bound]
        row = int((sign * found.totals[:, bound, line]).argmax())
        alternative = alternatives.each[row]
        # The other side may stand in for a limit only if no other load could tell the difference.
        may_change_side = len(alternative.moving) == 1 and _is_smooth(alternatives, alternative, targets)
        sides = (side, -side) if may_change_side else (side,)
        placements, reached = [], side
        for name, factor in alternative.moving.items():
            own_sign, traffic = adverse_sign(sign, factor), snapshot.definition.traffic[name]
            lines, worst = found.lines[name], found.worst[name, own_sign]
            placement, reached = placed(name, traffic, factor, routes[name], lines, line, own_sign, worst, sides)
            placements.append(placement)
        moving = [
            sum(placement.effect(found.lines[placement.name], other, reached) for placement in placements)
            for other in range(len(targets))
        ]
        value = float(found.totals[row, bound, line]) + 0.0
        return Governing(value, alternative, placements, member, at, reached, names, found.standing[row] + moving)

    wanted_lines = targets.quantities.searchsorted(wanted.quantities).tolist()
    largest, least = ({names[line]: extreme(bound, line) for line in wanted_lines} for bound in range(2))
    return largest, least


def _is_smooth(alternatives: Alternatives, alternative: Alternative, targets: Targets) -> bool:
    """Returns whether only the moving load tells the two sides of the targets' one place apart.

    That takes the same axes, the same values in the solved cases, and, if stresses are wanted, the same section.
    """
    if targets.members[0] < 0:
        return True
    geometry, member, t = alternatives.snapshot.geometry, targets.members[:1], targets.t[:1]
    if has_kink(geometry, int(member[0]), float(t[0])):
        return False
    for component in targets.components(geometry)[targets.sorts(geometry) == Sort.FIBRE].tolist():
        before, after = (fibres.weights(geometry, fibres.QUANTITIES[component], member, t, side) for side in (-1, 1))
        if not np.allclose(before, after, rtol=1e-9, atol=0):
            return False
    for name in alternative.solved:
        case = alternatives.cases[name]
        before, after = (case.at(member, t, side) for side in (-1, 1))
        if (np.abs(after - before) > 1e3 * case.noise()).any():
            return False
    return True
