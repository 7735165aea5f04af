"""A pretension to a stated force, as when a hanger or a stay is jacked."""

from dataclasses import dataclass
from typing import Any

from tmm._base import checks
from tmm._definition.keys import ValueType
from tmm._definition.loads.distributed import DistributedLoads
from tmm._definition.loads.on_member import Position
from tmm._definition.loads.table import Entry, LoadKey
from tmm._definition.measures import FORCE


@dataclass(frozen=True, eq=False)
class Pretensions(DistributedLoads):
    """Axial forces that members are to have. They cannot act until an analysis has found the strains that give them."""

    keys = (
        LoadKey(
            "pretension",
            "the N that the member is to have at mid-length, under all the loads of this case",
            FORCE,
            ("plane", "space"),
        ),
    )
    value_type = ValueType.AMOUNT
    acts_as = "strain"
    always_local = True

    @classmethod
    def read(cls, entry: Entry, position: Position, key: int) -> tuple[Any, ...]:
        checks.number(entry.item, "pretension", entry.given["pretension"])
        if position.key is not None:
            remedy = "a pretension strains the whole member; leave out the place"
            raise checks.refusal(entry.item, position.key, entry.given[position.key], remedy)
        return super().read(entry, position, key)
