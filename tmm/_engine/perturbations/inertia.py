"""The inertia of a structure that vibrates: G = −mass, with ω² as the factor."""

import numpy as np

from tmm._base.arrays import Array, transposed
from tmm._definition.geometry import Geometry
from tmm._engine.members.equation import mass_terms
from tmm._engine.members.samples import Samples
from tmm._engine.topology.topology import Topology
from tmm._numerics import triplets
from tmm._numerics.triplets import Triplets


class Inertia:
    """A `Perturbation`: the members' mass per length, and the masses at nodes."""

    def __init__(self, geometry: Geometry) -> None:
        given, state = geometry.frame.masses, geometry.state
        self.nodes = np.array(list(given), np.intp)
        self.masses = np.zeros((len(given), state.size))  # at those nodes, for each global displacement
        self.masses[:, : state.base] = np.reshape([masses for _, masses in given.values()], (-1, state.base))

    def along_members(self, samples: Samples) -> Array:
        n = samples.geometry.state.size
        terms = np.zeros((*samples.ds.shape, 2 * n, 2 * n))
        terms[..., :n, :n] = -mass_terms(samples.geometry, samples.members, samples.properties)
        return terms

    def at_junctions(self, topology: Topology) -> Triplets:
        junctions = topology.junctions
        at = junctions.at_nodes(self.nodes)
        axes, values = junctions.defined_axes()[at], junctions.values_at(at)
        return triplets.from_blocks(values, values, -transposed(axes) @ (self.masses[:, :, None] * axes))
