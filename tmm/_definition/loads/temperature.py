"""An even change of a member's temperature."""

from dataclasses import dataclass

from tmm._definition.loads.distributed import DistributedLoads, no_intensity
from tmm._definition.loads.table import Intensity, LoadKey, LoadPlaces
from tmm._definition.measures import TEMPERATURE


@dataclass(frozen=True, eq=False)
class Temperatures(DistributedLoads):
    """Changes of temperature, which impose the axial strain α ΔT."""

    keys = (
        LoadKey("temperature", "a rise in temperature, which lengthens the member", TEMPERATURE, ("plane", "space")),
    )
    acts_as = "strain"
    always_local = True
    symbol = "ΔT"

    def intensity(self, places: LoadPlaces) -> Intensity:
        found = no_intensity(places)
        found.strain[..., 0] = self.values(places.geometry, places.t, places.at) * places.section().alpha
        return found
