"""Forces and couples at one place on a member."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array, norm, times
from tmm._base.errors import ModelError
from tmm._definition.geometry import Geometry
from tmm._definition.loads.node_force import FORCE_KEYS
from tmm._definition.loads.on_member import MemberLoads, Position, refuse_torque_on_bars
from tmm._definition.loads.table import Entry, LoadTarget, column
from tmm._definition.places import Cuts


@dataclass(frozen=True, eq=False)
class PointLoads(MemberLoads):
    """Forces and couples on members. `key` is also the position among the six components of space."""

    keys = FORCE_KEYS

    t: Array = column(np.float64)  # the parameter of the member's axis
    value: Array = column(np.float64, scales=True)

    @classmethod
    def read(cls, entry: Entry, position: Position, key: int) -> tuple[Any, ...]:
        name = cls.keys[key].name
        if position.t is None or position.t.ndim or "per" in entry.given:
            raise needs_one_place(entry, name)
        return key, position.local, float(position.t), checks.number(entry.item, name, entry.given[name])

    def cuts(self, geometry: Geometry) -> Cuts:
        return [(self.member, self.t)]

    def act_on(self, geometry: Geometry, target: LoadTarget) -> None:
        in_space = np.zeros((len(self), 6))
        in_space[np.arange(len(self)), self.key] = self.value
        given = geometry.state.narrowed(in_space)
        in_own_axes = geometry.change_axes(-1, self.member, given)
        local = self.local.nonzero()[0]
        if len(local):
            axes = geometry.local_axes(geometry.track(self.member[local], self.t[local, None]))[:, 0]
            in_own_axes[local] = times(axes, given[local])
        if geometry.kind.name == "space" and geometry.has_bars:
            refuse_torque_on_bars(geometry, self._twisted(in_own_axes[:, 3:6]))
        target.add_point_loads(self.case, self.member, self.t, in_own_axes)

    def _twisted(self, couples: Array) -> Array:
        """Returns the members that get a torque. The parts of a couple that is across its member add up to none."""
        places = np.stack([self.case, self.member, self.t], axis=1)
        _, first, place = np.unique(places, axis=0, return_index=True, return_inverse=True)
        torque, size = (np.bincount(place.ravel(), part) for part in (couples[:, 0], norm(couples)))
        members: Array = self.member[first][np.abs(torque) > 1e-9 * size]
        return members


def needs_one_place(entry: Entry, key: str) -> ModelError:
    """Returns the refusal of a point load that has no place of its own."""
    distributed = {"plane": "qx, qy", "grid": "qz, qt", "space": "qx, qy, qz, qt"}[entry.frame.kind.name]
    return ModelError(
        f"{entry.item}: {key} acts at a point; give one place (at, s or x), "
        f"and put distributed loads ({distributed}) in an entry of their own",
        key,
    )
