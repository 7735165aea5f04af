"""Buckling factors and shapes, as users see them."""

from collections.abc import Sequence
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
    """The factors on a case at which a structure buckles, with the shapes. `Model.buckling` returns them.

    Attributes:
        case: The name of the case or combination whose loads the factors multiply.
        factors: The lowest positive factors, ascending.
        shapes: A `Response` for each factor, scaled so that its largest translation is 1.

    >>> import tmm
    >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
    >>> beam.load(node="S1", fx=-1000)
    >>> beam.buckling(count=2).factors.round(4).tolist()  # n² π² EI / l², over the load
    [1.9739, 7.8957]
    """

    case: str
    factors: Array
    shapes: Sequence[Response]  # a tuple, but an editor sees into a Sequence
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
        """Returns the JSON result: the attributes as plain values, after the format, kind, title and units.

        Its "shapes" hold `Response.to_dict` of each shape, by name.

        >>> import tmm
        >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
        >>> beam.load(node="S1", fx=-1000)
        >>> round(beam.buckling().to_dict()["factors"][0], 4)
        1.9739
        """
        return shapes.to_dict(self._snapshot, self.shapes, case=self.case, factors=self.factors.tolist())


def buckling_modes(snapshot: Snapshot, case: Any, count: Any) -> Buckling:
    """Finds the lowest factors on a case, for the arguments of `Model.buckling`."""
    return Buckling(snapshot, *buckling_pairs(snapshot, case, count))
