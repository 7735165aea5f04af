"""The list of all types of load. A new one is added here, and then works in files, analyses, pictures and reports."""

from functools import cache

from tmm._definition import places
from tmm._definition.loads.curvature import Curvatures
from tmm._definition.loads.distributed import DistributedLoads
from tmm._definition.loads.line_couple import LineCouples
from tmm._definition.loads.line_force import LineForces
from tmm._definition.loads.node_force import NodeForces
from tmm._definition.loads.on_member import MemberLoads
from tmm._definition.loads.on_node import NodeLoads
from tmm._definition.loads.point_load import PointLoads
from tmm._definition.loads.self_weight import SelfWeights
from tmm._definition.loads.strain import AxialStrains
from tmm._definition.loads.support_movement import SupportMovements
from tmm._definition.loads.table import LoadTable
from tmm._definition.loads.temperature import Temperatures
from tmm._definition.loads.temperature_difference import TemperatureDifferences
from tmm._definition.loads.torque import LineTorques

ON_NODES: tuple[type[NodeLoads], ...] = (NodeForces, SupportMovements)
DISTRIBUTED: tuple[type[DistributedLoads], ...] = (
    LineForces,
    LineTorques,
    LineCouples,
    Temperatures,
    TemperatureDifferences,
    AxialStrains,
    Curvatures,
)
ON_MEMBERS: tuple[type[MemberLoads], ...] = (PointLoads, *DISTRIBUTED)
LOAD_TYPES: tuple[type[LoadTable], ...] = (*ON_NODES, *ON_MEMBERS, SelfWeights)

# The keys that give a load's size, by name, and those that say where and how it acts.
LOAD_KEYS = {key.name: key for load_type in LOAD_TYPES for key in load_type.keys}
DISTRIBUTED_KEYS = tuple(key.name for load_type in DISTRIBUTED for key in load_type.keys)
OPTIONS = ("case", "node", "member", "gravity", "axes", "per", *places.KEYS)


@cache
def node_keys(kind: str) -> dict[str, type[NodeLoads]]:
    """Returns the type for each key that a node can take in this kind of model, without the elements' own keys."""
    return {key.name: load_type for load_type in ON_NODES for key in load_type.keys if kind in key.kinds}


@cache
def member_keys(kind: str) -> dict[str, tuple[type[MemberLoads], int]]:
    """Returns the type for each key that a member can take in this kind of model, with its position in that type."""
    return {
        key.name: (load_type, position)
        for load_type in ON_MEMBERS
        for position, key in enumerate(load_type.keys)
        if kind in key.kinds
    }
