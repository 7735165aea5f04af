"""Members end to end from left to right, loaded and read by X as if they were one."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from tmm._base.arrays import Array
from tmm._definition.curve import Curve
from tmm._model import Model
from tmm._results.view import definition_of

Intensity = Callable[[Array, Array], Array]  # of global X and Y


class Run:
    """A row of members from left to right. `edges` has the X of their ends."""

    def __init__(self, model: Model, members: Sequence[str], edges: Sequence[float] | Array) -> None:
        self.model, self.members, self.edges = model, members, np.array(edges, float)
        self._slack = 1e-11 * float(np.ptp(self.edges))

    def place(self, x: float) -> dict[str, Any]:
        """Returns the keys that put a load or a probe at this X. At a joint, that is the start of the next member."""
        edges = self.edges
        if x >= edges[-1] - self._slack:
            return {"member": self.members[-1], "at": 1}
        # The first member that runs past x, which also serves a horseshoe arch that first runs backward.
        i = 0 if x <= edges[0] + self._slack else int(np.argmax(edges[1:] > x + self._slack))
        return {"member": self.members[i], **({"at": 0} if abs(x - edges[i]) <= self._slack else {"x": x})}

    def uniform(self, case: Any, qy: float, low: float, high: float) -> None:
        """Adds a load per horizontal length between two values of X."""
        whole = []
        for member, start, end in self._covered(low, high):
            if start is None and end is None:
                whole.append(member)
            else:
                at = [0.0 if start is None else self._fraction(member, start)]
                at += [1.0 if end is None else self._fraction(member, end)]
                self.model.load(case=case, member=member, qy=qy, per="projection", at=at)
        if whole:
            self.model.load(case=case, member=whole if len(whole) > 1 else whole[0], qy=qy, per="projection")

    def _covered(self, low: float, high: float) -> Iterator[tuple[str, float | None, float | None]]:
        """Yields the members that a stretch reaches, with its ends where they lie inside one."""
        edges, slack = self.edges.clip(self.edges[0], self.edges[-1]).tolist(), self._slack
        first, last = low <= edges[0] + slack, high >= edges[-1] - slack
        for member, start, end in zip(self.members, edges, edges[1:], strict=False):
            # What overhangs a springing belongs to a stretch that reaches that springing.
            left, right = max(start, end) <= edges[0] + slack, min(start, end) >= edges[-1] - slack
            if (first and (last or left)) or (last and right) or min(end, high) - max(start, low) > slack:
                yield member, low if low > start + slack else None, high if high < end - slack else None

    def _fraction(self, member: str, x: float) -> float:
        line = _line(self.model, member)
        return float(line.fraction(line.at_x(np.array([x - line.chord.start[0]]), 0.0)[0])[0])


def intensity_along(model: Model, member: str, intensity: Intensity, linear: bool) -> Any:
    """Turns a load that depends on position into the value of a member's load.

    Where it is `linear` along a straight member it becomes a pair, which a model file can hold.
    """
    line = _line(model, member)
    function = partial(_sampled, line, intensity)
    return function(np.array([0.0, 1.0])).tolist() if linear and not isinstance(line, Curve) else function


def _line(model: Model, member: str) -> Any:
    frame = definition_of(model).frame
    return frame.line(frame.members.find(member))


def _sampled(line: Any, intensity: Intensity, at: Any) -> Array:
    t = line.parameter(np.atleast_1d(np.asarray(at, float)))
    offsets = line.trace.position(t) if isinstance(line, Curve) else t[:, None] * line.chord.vector
    points = line.chord.start + offsets
    return intensity(points[:, 0], points[:, 1]).reshape(np.shape(at))
