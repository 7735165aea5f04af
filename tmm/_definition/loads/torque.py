"""Torques per length along a member."""

from dataclasses import dataclass

from tmm._definition.geometry import Geometry
from tmm._definition.loads.distributed import DistributedLoads, no_intensity
from tmm._definition.loads.on_member import refuse_torque_on_bars
from tmm._definition.loads.table import Intensity, LoadKey, LoadPlaces, LoadTarget
from tmm._definition.measures import LINE_COUPLE


@dataclass(frozen=True, eq=False)
class LineTorques(DistributedLoads):
    """Couples per length about the member's tangent."""

    keys = (
        LoadKey("qt", "a torque per length about local +x, by the right-hand rule", LINE_COUPLE, ("grid", "space")),
    )
    acts_as = "couple"
    always_local = True

    def intensity(self, places: LoadPlaces) -> Intensity:
        found = no_intensity(places)
        found.load[..., 3] = self.values(places.geometry, places.t, places.at)
        return found

    def act_on(self, geometry: Geometry, target: LoadTarget) -> None:
        refuse_torque_on_bars(geometry, self.member)
        super().act_on(geometry, target)
