"""Buckling factors and shapes, as users see them."""

from typing import Any

from tmm._analysis.eigen.buckling import buckling_pairs
from tmm._analysis.eigen.search import Eigenpairs
from tmm._analysis.snapshot import Snapshot
from tmm._base import checks
from tmm._base.arrays import Array, frozen
from tmm._results import shapes
from tmm._results.record import Immutable
from tmm._results.response import Response


class Buckling(Immutable):
    """The `factors` on `case`, ascending, with their `shapes`, whose largest translation is 1."""

    case: str
    factors: Array
    shapes: tuple[Response, ...]
    _snapshot: Snapshot

    def __init__(self, snapshot: Snapshot, case: str, pairs: Eigenpairs) -> None:
        vars(self).update(
            case=case,
            factors=frozen(pairs.values),
            shapes=shapes.responses(snapshot, pairs.shapes()),
            _snapshot=snapshot,
        )

    def __repr__(self) -> str:
        return f"<tmm.Buckling of {self.case!r} at {checks.listing(f'{value:.6g}' for value in self.factors)}>"

    def to_dict(self) -> dict[str, Any]:
        """The JSON result. Each shape has the form of a solved case."""
        return shapes.to_dict(self._snapshot, self.shapes, case=self.case, factors=self.factors.tolist())


def buckling_modes(snapshot: Snapshot, case: Any, count: Any) -> Buckling:
    """Finds the lowest factors on a case, for the arguments of `Model.buckling`."""
    return Buckling(snapshot, *buckling_pairs(snapshot, case, count))
