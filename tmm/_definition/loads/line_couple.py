"""Couples per length along a member."""

from dataclasses import dataclass

import numpy as np

from tmm._base.arrays import Array, norm
from tmm._definition.geometry import Geometry
from tmm._definition.loads.distributed import DistributedLoads, no_intensity
from tmm._definition.loads.on_member import refuse_torque_on_bars
from tmm._definition.loads.table import Intensity, LoadKey, LoadPlaces, LoadTarget
from tmm._definition.measures import LINE_COUPLE
from tmm._definition.properties import Properties

_TRIED_AT = np.linspace(0.03, 0.97, 12)  # fractions of a stretch


@dataclass(frozen=True, eq=False)
class LineCouples(DistributedLoads):
    """Couples per length, about global or local axes. Under them the shear force is not dM/ds."""

    keys = (
        LoadKey("qmx", "a couple per length about +x, by the right-hand rule", LINE_COUPLE, ("grid", "space"), axis=0),
        LoadKey("qmy", "a couple per length about +y, by the right-hand rule", LINE_COUPLE, ("grid", "space"), axis=1),
        LoadKey("qmz", "a couple per length about +z, by the right-hand rule", LINE_COUPLE, ("plane", "space"), axis=2),
    )
    acts_as = "couple"

    def intensity(self, places: LoadPlaces) -> Intensity:
        found = no_intensity(places)
        found.load[..., 3:] = self.values(places.geometry, places.t, places.at)[..., None] * self.directions(places)
        return found

    def act_on(self, geometry: Geometry, target: LoadTarget) -> None:
        on_bars = self.selected(geometry.pinned[self.member].nonzero()[0])
        if len(on_bars):
            refuse_torque_on_bars(geometry, on_bars._twisted(geometry))
        super().act_on(geometry, target)

    def _twisted(self, geometry: Geometry) -> Array:
        """Returns the straight members that get a torque. The parts of a couple across its member add up to none."""
        t = self.start[:, None] + (self.end - self.start)[:, None] * _TRIED_AT
        track = geometry.track(self.member, t)
        places = LoadPlaces(geometry, self.member, t, t, track.frames, Properties(geometry, self.member, track).points)
        stretches = np.stack([self.case, self.member, self.start, self.end], axis=1)
        _, first, stretch = np.unique(stretches, axis=0, return_index=True, return_inverse=True)
        couples = np.zeros((len(first), len(_TRIED_AT), 3))
        np.add.at(couples, stretch.ravel(), self.intensity(places).load[..., 3:])
        members: Array = self.member[first][np.abs(couples[..., 0]).max(axis=1) > 1e-9 * norm(couples).max(axis=1)]
        return members
