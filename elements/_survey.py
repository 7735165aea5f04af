"""Slips in measured points, which a spline would follow faithfully into a hook or a loop."""

import numpy as np

from tmm._base.arrays import Array, norm
from tmm._base.kinds import KINDS
from tmm._definition.axis import Chord

_REVERSAL = 135.0  # degrees
_KINK = 10.0  # degrees more than the turn at the next point
_BESIDE = 0.1  # of the distance to the next point


def refuse_slips(chord: Chord, points: Array) -> None:
    """Refuses points that make a hook or a loop. They are measured from the chord's start, and include both ends."""
    if len(points) < 4:
        return
    steps = np.diff(points, axis=0)
    lengths = norm(steps)
    cosines = (steps[:-1] * steps[1:]).sum(axis=1) / (lengths[:-1] * lengths[1:])
    turns = np.degrees(np.arccos(np.clip(cosines, -1, 1)))

    def shown(point: Array) -> str:
        return f"[{', '.join(f'{part:.12g}' for part in (point + chord.start)[: KINDS[chord.kind].dimensions])}]"

    for end, way in (("start", 1), ("end", -1)):
        (gap, step), (turn, following) = lengths[::way][:2], turns[::way][:2]
        if gap < _BESIDE * step and turn > following + _KINK:
            node, point = points[::way][:2]
            raise chord.refusal(
                f"its spline's point {shown(point)} misses its {end} {shown(node)} by {gap:.3g}, which would put a "
                "hook in the axis; give both the same coordinates, or drop the point"
            )
    if turns.max() > _REVERSAL:
        raise chord.refusal(
            f"its spline doubles back at the point {shown(points[1 + np.argmax(turns > _REVERSAL)])}; check the "
            "coordinates and the order of the points there, or add points if so sharp a bend is meant"
        )
