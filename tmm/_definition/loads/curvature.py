"""An imposed curvature, such as uneven shrinkage gives."""

from dataclasses import dataclass
from typing import Self

from tmm._base.errors import ModelError
from tmm._definition.geometry import Geometry
from tmm._definition.loads.distributed import DistributedLoads, no_intensity
from tmm._definition.loads.table import Intensity, LoadKey, LoadPlaces
from tmm._definition.measures import Measure
from tmm._definition.unit_names import Dimension

_CURVATURE = Measure("a curvature", Dimension(0, -1, angle=1))


@dataclass(frozen=True, eq=False)
class Curvatures(DistributedLoads):
    """Curvatures that a member would take if nothing held it. Each has the sign of the moment that would cause it."""

    keys = (
        LoadKey("curvature", "an imposed curvature, with the sign of M", _CURVATURE, ("plane", "grid"), axis=1),
        LoadKey("curvature_y", "an imposed curvature, with the sign of My", _CURVATURE, ("space",), axis=1),
        LoadKey("curvature_z", "an imposed curvature, with the sign of Mz", _CURVATURE, ("space",), axis=2),
    )
    acts_as = "strain"
    always_local = True

    def intensity(self, places: LoadPlaces) -> Intensity:
        # A positive Mz turns the sections about +z as they follow one another, but a positive My turns them about −y.
        values = self.values(places.geometry, places.t, places.at)
        about_z = ((self.axis == 2) | (places.geometry.kind.name == "plane"))[:, None]
        found = no_intensity(places)
        found.strain[..., 4], found.strain[..., 5] = -values * ~about_z, values * about_z
        return found

    def checked(self, geometry: Geometry) -> Self:
        bars = self.member[geometry.pinned[self.member]]
        if len(bars):
            name = geometry.frame.members[int(bars[0])]
            raise ModelError(f"member {name!r}: a bar stays straight, and so cannot take a curvature; use a beam")
        return self
