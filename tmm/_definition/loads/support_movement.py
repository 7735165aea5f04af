"""Movements of supports, such as a settlement."""

from dataclasses import dataclass
from typing import Self

from tmm._base.errors import ModelError
from tmm._base.kinds import DISPLACEMENTS, kinds_with
from tmm._definition.geometry import Geometry
from tmm._definition.loads.on_node import NodeLoads
from tmm._definition.loads.table import LoadKey, LoadTarget
from tmm._definition.measures import LENGTH, RADIANS


@dataclass(frozen=True, eq=False)
class SupportMovements(NodeLoads):
    """Movements of a support's fixed directions, or of the far ends of its springs, in the support's own axes."""

    keys = tuple(
        LoadKey(
            name=name,
            description=f"a movement of the node's support along its +{name[1]}"
            if dof < 3
            else f"a rotation of the node's support about its +{name[1]}, in radians",
            measure=LENGTH if dof < 3 else RADIANS,
            kinds=kinds_with(name),
            axis=dof % 3,
        )
        for dof, name in enumerate(DISPLACEMENTS)
    )

    def checked(self, geometry: Geometry) -> Self:
        names, frame = geometry.state.displacements, geometry.frame
        rows = zip(self.node.tolist(), self.components(geometry, names).tolist(), self.value.tolist(), strict=True)
        for node, component, value in rows:
            if node not in frame.supports or not frame.supports[node].holds(names[component]):
                raise ModelError(
                    f"load on node {frame.nodes[node]!r}: {names[component]} is {value:g}, but nothing holds that "
                    "direction there; fix it in the node's support (a movement is in the support's axes)"
                )
        return self

    def act_on(self, geometry: Geometry, target: LoadTarget) -> None:
        target.move_supports(self.case, self.node, self.vectors(geometry, geometry.state.displacements))
