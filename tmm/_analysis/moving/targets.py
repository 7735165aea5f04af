"""What influence lines and envelopes are asked about: quantities at places."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from tmm._analysis import fibres
from tmm._base import checks
from tmm._base.arrays import Array
from tmm._definition.geometry import Geometry


class Sort(IntEnum):
    """The sorts of quantity, in the order in which `quantity_names` lists them."""

    SECTION_FORCE = 0
    DISPLACEMENT = 1
    REACTION = 2
    FIBRE = 3  # a stress or a kern moment


@dataclass(frozen=True)
class Targets:
    """Quantities, each at a place on a member or at a node. Every array has one value for each target."""

    members: Array  # -1 for a target at a node
    t: Array  # the parameter of the member's axis
    sides: Array  # -1 for just before the place, 1 for just after it
    nodes: Array  # -1 for a target on a member
    quantities: Array  # positions in `quantity_names`

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, rows: slice | Array) -> "Targets":
        return Targets(*(column[rows] for column in vars(self).values()))

    @classmethod
    def sections(cls, members: Array | int, t: Array, side: Array | int, quantities: Array | int) -> "Targets":
        """Returns targets on members, for arguments that broadcast. A side of 0 is after, but inside the member."""
        blank = np.zeros(np.broadcast(members, t, side, quantities).shape, np.intp)
        members, t, side, quantities = ((blank + column).ravel() for column in (members, t, side, quantities))
        return cls(members, t, np.where(side == 0, np.where(t < 1, 1, -1), side), np.full(len(t), -1), quantities)

    @classmethod
    def at_nodes(cls, nodes: Array) -> "Targets":
        """Returns a target at each of these nodes, whose quantity is still to be chosen."""
        return replace(cls.sections(-1, np.zeros(len(nodes)), 1, 0), nodes=nodes)

    def outer_sides(self) -> Array:
        """Returns the side of each target that lies just outside an end of its member, and 0 for any other."""
        is_outside = np.where(self.sides > 0, self.t == 1, self.t == 0)
        return np.where(is_outside, self.sides, 0)

    def sorts(self, geometry: Geometry) -> Array:
        """Returns the `Sort` of each target's quantity."""
        return np.asarray(np.minimum(self.quantities // geometry.state.size, Sort.FIBRE))

    def components(self, geometry: Geometry) -> Array:
        """Returns each quantity's position among those of its sort."""
        components: Array = self.quantities - self.sorts(geometry) * geometry.state.size
        return components


def quantity_names(geometry: Geometry) -> tuple[str, ...]:
    """Returns the names of the section forces, the displacements, the reactions, and the fibre quantities."""
    return geometry.state.quantities + geometry.state.loads + fibres.QUANTITIES


def quantities_of(geometry: Geometry, sort: Sort) -> Array:
    """Returns the positions in `quantity_names` of all the section forces, displacements or reactions."""
    return sort * geometry.state.size + np.arange(geometry.state.size)


def section_quantity(geometry: Geometry, item: str, name: object) -> int:
    """Returns the position in `quantity_names` of a quantity that a section has, or refuses the name."""
    known = geometry.state.quantities + fibres.available(geometry)
    return quantity_names(geometry).index(checks.choice(item, "the quantity", name, known))
