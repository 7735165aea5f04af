"""The weight of the members themselves."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tmm._base import checks
from tmm._definition.geometry import Geometry
from tmm._definition.keys import ValueType
from tmm._definition.loads.distributed import NO_FUNCTION, DistributedLoads, no_intensity
from tmm._definition.loads.table import Entry, Intensity, LoadKey, LoadPlaces
from tmm._definition.measures import ACCELERATION

EVERY_MEMBER = -1  # in the column `member`, until the loads are `checked`; it covers members that are added later
_DESCRIPTION = (
    "the global acceleration that gives members their weight of `density` × `A`: `[0, -9.81]` in a plane model, and "
    "`[0, 0, -9.81]` otherwise"
)


@dataclass(frozen=True, eq=False)
class SelfWeights(DistributedLoads):
    """Forces per length of density × A × gravity, with a row for each global component of gravity that is not zero."""

    keys = tuple(LoadKey("gravity", _DESCRIPTION, ACCELERATION, axis=axis) for axis in range(3))
    value_type = ValueType.POINT
    acts_as = "force"

    @classmethod
    def read_all(cls, entry: Entry) -> list[tuple[Any, ...]]:
        """Returns the rows of an entry, from the column `key` on."""
        item, kind = entry.item, entry.frame.kind.name
        checks.keys(item, entry.given, ("case", "gravity", "member"))
        vector = checks.vector(item, "gravity", entry.given["gravity"], 2 if kind == "plane" else 3)
        if kind == "grid" and any(vector[:2]):
            raise checks.refusal(item, "gravity", vector, "a grid is loaded along Z only; use a space model")
        return [(axis, False, 0.0, 1.0, part, part, False, NO_FUNCTION) for axis, part in enumerate(vector) if part]

    def checked(self, geometry: Geometry) -> Self:
        everywhere = self.member == EVERY_MEMBER
        if not everywhere.any():
            return self
        named, unnamed = (~everywhere).nonzero()[0], everywhere.nonzero()[0]
        members = np.append(self.member[named], np.tile(np.arange(geometry.count), len(unnamed)))
        return replace(self.selected(np.append(named, unnamed.repeat(geometry.count))), member=members)

    def intensity(self, places: LoadPlaces) -> Intensity:
        section = places.section()
        mass = section.density * section.needed("A", section.density > 0)
        found = no_intensity(places)
        found.load[..., :3] = (self.first[:, None] * mass)[..., None] * self.directions(places)
        return found

    def slips(self, geometry: Geometry) -> Iterator[tuple[int, str]]:
        for entry in np.unique(self.entry[(self.key == geometry.kind.up) & (self.first > 0)]).tolist():
            vector, rows = np.zeros(2 if geometry.kind.name == "plane" else 3), self.entry == entry
            vector[self.key[rows]] = self.first[rows]
            shown = ", ".join(f"{part:g}" for part in vector)
            yield entry, f"gravity [{shown}] points upward; make its last part negative, if meant down"
