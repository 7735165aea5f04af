"""A difference in temperature between the top and the bottom of a member."""

from dataclasses import dataclass

from tmm._definition.loads.distributed import DistributedLoads, no_intensity
from tmm._definition.loads.table import Intensity, LoadKey, LoadPlaces
from tmm._definition.measures import TEMPERATURE


@dataclass(frozen=True, eq=False)
class TemperatureDifferences(DistributedLoads):
    """Differences that are linear over the depth h, and impose the curvature α ΔT / h. A warmer top hogs."""

    keys = (
        LoadKey(
            "temperature_difference", "by how much the top is warmer than the bottom, over `h`", TEMPERATURE, axis=2
        ),
    )
    acts_as = "strain"
    always_local = True
    symbol = "ΔT top − bottom"

    def intensity(self, places: LoadPlaces) -> Intensity:
        section = places.section()
        hogging = self.values(places.geometry, places.t, places.at) * section.alpha / section.h
        found = no_intensity(places)
        if places.geometry.kind.name == "plane":  # the top is on +y, so that hogging turns sections about −z
            found.strain[..., 5] = -hogging
        else:  # the top is on +z, so that hogging turns them about +y
            found.strain[..., 4] = hogging
        return found
