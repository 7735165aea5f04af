"""What the loads on members share."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._definition import places
from tmm._definition.element import label
from tmm._definition.geometry import Geometry
from tmm._definition.loads.table import Entry, LoadTable, column

AXES = ("global", "local")


class Position(NamedTuple):
    """Where an entry's loads stand, and in which axes they are given."""

    members: int | Array  # one number, or several
    local: bool
    key: str | None  # at, s or x, if the entry has a place
    t: Array | None  # the parameter of that place, or two for a stretch


@dataclass(frozen=True, eq=False)
class MemberLoads(LoadTable):
    """Loads that each have one component on one member."""

    member: Array = column(np.intp)
    key: Array = column(np.intp)  # the position in the type's `keys`
    local: Array = column(np.bool_)  # whether it is given in the member's local axes

    @classmethod
    def read(cls, entry: Entry, position: Position, key: int) -> tuple[Any, ...]:
        """Returns the row for one key of an entry, from the column `key` on."""
        raise TypeError(f"{cls.__name__} does not say how it is read")

    @property
    def axis(self) -> Array:
        """The axis along or about which each load acts: 0, 1 or 2."""
        return np.asarray(np.array([key.axis for key in self.keys])[self.key])


def position_of(entry: Entry, members: int | Array, has_options: bool) -> Position:
    """Reads an entry's `axes` and its place. Unless it `has_options` beside its member and values, it has none."""
    if not has_options:
        return Position(members, False, None, None)
    item, given = entry.item, entry.given
    local = "axes" in given and checks.choice(item, "axes", given["axes"], AXES) == "local"
    key = places.which(item, given)
    if key is None:
        return Position(members, local, None, None)
    if not isinstance(members, int):
        raise checks.refusal(item, key, given[key], "a place needs a single member; give one load for each")
    t = places.locate(item, entry.frame.line(members), key, places.numbers(item, key, given[key]))
    return Position(members, local, key, t)


def refuse_torque_on_bars(geometry: Geometry, twisted: Array) -> None:
    """Refuses the first bar among these members, each of which carries a torque."""
    bars = twisted[geometry.pinned[twisted]]
    if len(bars):
        frame, member = geometry.frame, int(bars[0])
        element = label(frame.options_of(member).element)
        raise ModelError(f"member {frame.members[member]!r}: a {element} cannot take a torque; use a beam")
