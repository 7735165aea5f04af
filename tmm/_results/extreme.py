"""One extreme of an envelope, with the loading that causes it."""

from collections.abc import Mapping
from typing import Any

from tmm._analysis.moving.placement import Placement
from tmm._base import checks
from tmm._definition.definition import Definition
from tmm._results.record import Immutable, Record


class Extreme(Immutable):
    """`value` is reached under `case`, with the `coincident` values of the other components.

    `position` is the path distance of the first axle, and `direction` is 1 or -1; both are None without a vehicle.
    `side` says on which side of an axle at the section the value is read. `at` is the place on the member, if any.
    `vehicles` has a record for each traffic load of the case: its `traffic`, `vehicle`, `direction`, the distances of
    its `axles`, and the `stretches` under line load.
    """

    value: float
    case: str
    position: float | None
    direction: int | None
    side: str
    at: float | None
    coincident: Record
    vehicles: tuple[Record, ...]
    _placements: list[Placement]
    _permanent: Mapping[str, float]
    _definition: Definition
    _member: int

    def __init__(self, placements: list[Placement], **fields: Any) -> None:
        moving = [placement for placement in placements if placement.vehicle]
        position, direction = (float(moving[0].distances[0]) + 0.0, moving[0].direction) if moving else (None, None)
        vehicles = tuple(
            Record(
                {
                    "traffic": p.name,
                    "vehicle": p.vehicle,
                    "direction": p.direction,
                    "axles": tuple(p.distances.tolist()),
                    "stretches": tuple(map(tuple, p.stretches[:, :2].tolist())),
                }.items()
            )
            for p in placements
        )
        vars(self).update(fields, position=position, direction=direction, vehicles=vehicles, _placements=placements)

    def __repr__(self) -> str:
        where = "" if self.position is None else f", position {self.position:.6g}, direction {self.direction}"
        return f"<tmm.Extreme {self.value:.6g} under {self.case!r}{where}>"

    def loads(self, case: str) -> list[dict[str, Any]]:
        """The loading as an ordinary load case, factors included: keywords for `Model.load`, one dict a load."""
        place = (self._member, self.at, 1 if self.side == "after" else -1)
        loads = [load for placement in self._placements for load in placement.loads(*place)]
        loads += self._definition.loads.scaled_entries(self._permanent)
        frame = self._definition.frame
        nothing = {"member": frame.members[0], "qy" if frame.kind.up == 1 else "qz": 0.0}  # so that the case exists
        return [load | {"case": case} for load in loads or [nothing]]

    def to_dict(self) -> dict[str, Any]:
        """Its part of the JSON result."""
        fields = {key: getattr(self, key) for key in ("value", "position", "direction", "side", "case")}
        return fields | {"coincident": dict(self.coincident), "vehicles": checks.plain(self.vehicles)}
