"""An imposed axial strain, such as shrinkage or a lack of fit."""

from dataclasses import dataclass

from tmm._definition.loads.distributed import DistributedLoads, no_intensity
from tmm._definition.loads.table import Intensity, LoadKey, LoadPlaces
from tmm._definition.measures import RATIO


@dataclass(frozen=True, eq=False)
class AxialStrains(DistributedLoads):
    """Strains that a member would take along its axis if nothing held it."""

    keys = (LoadKey("strain", "an imposed axial strain, which lengthens the member", RATIO, ("plane", "space")),)
    acts_as = "strain"
    always_local = True

    def intensity(self, places: LoadPlaces) -> Intensity:
        found = no_intensity(places)
        found.strain[..., 0] = self.values(places.geometry, places.t, places.at)
        return found
