"""Forces per length along a member."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tmm._base.arrays import norm
from tmm._definition.geometry import Geometry, groups
from tmm._definition.loads.distributed import DistributedLoads, no_intensity
from tmm._definition.loads.table import Intensity, LoadKey, LoadPlaces
from tmm._definition.measures import LINE_LOAD


@dataclass(frozen=True, eq=False)
class LineForces(DistributedLoads):
    """Forces per length of the member, or per length projected across their direction, as snow is."""

    keys = (
        LoadKey("qx", "a force per length along +x", LINE_LOAD, ("plane", "space"), axis=0),
        LoadKey("qy", "a force per length along +y", LINE_LOAD, ("plane", "space"), axis=1),
        LoadKey("qz", "a force per length along +z", LINE_LOAD, ("grid", "space"), axis=2),
    )
    acts_as = "force"

    def intensity(self, places: LoadPlaces) -> Intensity:
        values, directions = self.values(places.geometry, places.t, places.at), self.directions(places)
        if self.projected.any():  # a unit of arc projects to the sine of its angle with the load
            values = values * np.where(self.projected[:, None], norm(directions[..., 1:]), 1)
        found = no_intensity(places)
        found.load[..., :3] = values[..., None] * directions
        return found

    def slips(self, geometry: Geometry) -> Iterator[tuple[int, str]]:
        projected = self.selected(self.projected.nonzero()[0])
        chords = geometry.chords[projected.member]
        across = chords * (np.arange(3) != projected.axis[:, None])
        is_nothing = (norm(across) < 1e-9 * norm(chords)) & ~geometry.curved[projected.member]
        for _, rows in groups(projected.entry * len(self.keys) + projected.key):
            if is_nothing[rows].all():
                key, name = self.keys[projected.key[rows[0]]].name, geometry.frame.members[projected.member[rows[0]]]
                yield (
                    projected.entry[rows[0]],
                    f"{key} runs along member {name!r}, so that per projection it is nothing",
                )
