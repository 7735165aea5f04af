"""How the members are joined and held, in one record."""

from dataclasses import dataclass

import numpy as np

from tmm._base.arrays import Array, transposed
from tmm._definition.geometry import Geometry
from tmm._definition.makeup import lacking
from tmm._engine.topology.junctions import Junctions, junctions_of
from tmm._engine.topology.strands import Strands, strands_of
from tmm._engine.topology.supports import Supports


@dataclass(frozen=True, eq=False)
class Topology:
    """The supports, strands and junctions of a structure. Loads and prestress do not change them."""

    supports: Supports
    strands: Strands
    junctions: Junctions


def topology_of(geometry: Geometry, supports: Supports, also_junctions: Array) -> Topology:
    """Finds the strands and the junctions. The nodes `also_junctions` become junctions whatever meets there."""
    strands = strands_of(geometry, supports, also_junctions)
    return Topology(supports, strands, junctions_of(geometry, supports, strands))


def undefined_displacements(geometry: Geometry, topology: Topology, nodes: Array) -> Array:
    """Marks, as (nodes, size), the global displacements that nothing defines, such as a truss joint's rotation."""
    strands, junctions = topology.strands, topology.junctions
    marked = np.zeros((len(nodes), geometry.state.size), bool)
    if len(junctions.loose):
        loose_nodes = junctions.nodes[junctions.loose]
        rows = np.minimum(loose_nodes.searchsorted(nodes), len(loose_nodes) - 1)
        axes = junctions.axes[junctions.loose[rows]]
        shares = (axes @ junctions.undefined[rows] @ transposed(axes)).diagonal(axis1=1, axis2=2)
        marked = (shares > 1e-14) & (loose_nodes[rows] == nodes)[:, None]
    if geometry.state.extras:
        inside = (~strands.is_junction[nodes]).nonzero()[0]
        marked[inside] = lacking(geometry, strands.leaving[nodes[inside]])
    return marked
