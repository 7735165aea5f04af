"""One extreme of an envelope, with the loading that causes it."""

from collections.abc import Sequence
from typing import Any

from tmm._analysis.moving.governing import Governing
from tmm._analysis.moving.placement import Placement
from tmm._base import checks
from tmm._definition.definition import Definition
from tmm._results.components import Coincident, PlacedTraffic
from tmm._results.record import Immutable, record_of


class Extreme(Immutable):
    """The largest or the least value of one quantity in an `Envelope`, with the loading that causes it.

    Attributes:
        value: The value, with the sign that it has in a `Response`.
        case: The name of the traffic load, case or combination that governs.
        position: The distance of the first axle along its path, or None without a vehicle.
        direction: 1 if the vehicle heads along the path, -1 if it heads back, or None without a vehicle.
        side: "before" or "after": the side of an axle at the section on which the value is read.
        at: The place, as a fraction of the member's length, or None at a node.
        coincident: The values of all the components at that place, under the same loading.
        vehicles: A record for each traffic load of the case: its name `traffic`, its `vehicle` and `direction`, the
            distances of its `axles`, and the `stretches` that carry a line load.

    >>> import tmm
    >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
    >>> beam.traffic("axle", "deck", axles=[100])
    >>> worst = beam.solve().envelope("axle").at("span1", x=4).max.V
    >>> round(worst.value, 6), round(worst.position, 6), round(worst.coincident.M, 6)
    (60.0, 4.0, 240.0)
    """

    value: float
    case: str
    position: float | None
    direction: int | None
    side: str
    at: float | None
    coincident: Coincident
    vehicles: Sequence[PlacedTraffic]  # a tuple, but an editor sees into a Sequence
    _definition: Definition
    _governing: Governing

    def __init__(self, definition: Definition, found: Governing) -> None:
        first = next((placement for placement in found.placements if placement.vehicle), None)
        vars(self).update(
            value=found.value,
            case=found.alternative.name,
            position=float(first.distances[0]) + 0.0 if first else None,
            direction=first.direction if first else None,
            side="after" if found.side > 0 else "before",
            at=found.at,
            coincident=record_of(Coincident, found.names, found.coincident),
            vehicles=tuple(map(_described, found.placements)),
            _definition=definition,
            _governing=found,
        )

    def __repr__(self) -> str:
        where = "" if self.position is None else f", position {self.position:.6g}, direction {self.direction}"
        return f"<tmm.Extreme {self.value:.6g} under {self.case!r}{where}>"

    def loads(self, case: str) -> list[dict[str, Any]]:
        """Returns the loading as an ordinary load case with this name: keywords for `Model.load`, one dict a load.

        The loads include their factors, and have the signs of `Model.load`, so that an axle's weight is negative.

        >>> import tmm
        >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
        >>> beam.traffic("axle", "deck", axles=[100])
        >>> for load in beam.solve().envelope("axle").probe("midspan1").max.M.loads("worst"):
        ...     beam.load(**load)
        >>> round(beam.solve()["worst"].probe("midspan1").M, 6)
        250.0
        """
        return [load | {"case": case} for load in self._governing.loads(self._definition)]

    def to_dict(self) -> dict[str, Any]:
        """Returns this extreme's part of the JSON result: all its attributes but `at`, as plain values.

        >>> import tmm
        >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
        >>> beam.traffic("axle", "deck", axles=[100])
        >>> list(beam.solve().envelope("axle").probe("midspan1").max.M.to_dict())
        ['value', 'position', 'direction', 'side', 'case', 'coincident', 'vehicles']
        """
        simple = {key: getattr(self, key) for key in ("value", "position", "direction", "side", "case")}
        return simple | {"coincident": dict(self.coincident), "vehicles": checks.plain(self.vehicles)}


def _described(placement: Placement) -> PlacedTraffic:
    return PlacedTraffic(
        {
            "traffic": placement.name,
            "vehicle": placement.vehicle,
            "direction": placement.direction,
            "axles": tuple(placement.distances.tolist()),
            "stretches": tuple(map(tuple, placement.stretches[:, :2].tolist())),
        }.items()
    )
