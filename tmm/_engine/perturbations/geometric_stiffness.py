"""The geometric stiffness: the second-order work of the forces that a structure already carries."""

import numpy as np

from tmm._base.arrays import Array, transposed
from tmm._definition.geometry import Track
from tmm._engine.members.equation import prestress_terms
from tmm._engine.members.samples import Samples
from tmm._engine.recovery.solved_case import SolvedCase
from tmm._engine.topology.topology import Topology
from tmm._numerics import triplets
from tmm._numerics.triplets import NO_TRIPLETS, Triplets


class GeometricStiffness:
    """A `Perturbation`: that of the forces of a solved case, times `scale`. They keep their direction."""

    def __init__(self, case: SolvedCase, scale: float = 1.0) -> None:
        self.case, self.scale = case, scale
        self.nodes = np.zeros(0, np.intp)
        # Rounding is no prestress: it would give a beam with no axial force a buckling factor of 1e16.
        self.noise = case.noise()[: case.geometry.state.size] * max(25.0, 1e15 * case.error)
        self._forces: dict[Track, Array] = {}  # the last few that were asked for, which is one for each block

    def forces(self, samples: Samples) -> Array:
        """Returns the section forces at the samples, (panels, nodes, size)."""
        if samples.track not in self._forces:
            forces = self.case.section_forces(samples.track)
            significant = np.abs(forces).max(axis=1, keepdims=True) > self.noise
            self._forces = dict(list(self._forces.items())[-2:]) | {samples.track: self.scale * forces * significant}
        return self._forces[samples.track]

    def along_members(self, samples: Samples) -> Array:
        return prestress_terms(samples.geometry, samples.members, samples.properties, self.forces(samples))

    def at_junctions(self, topology: Topology) -> Triplets:
        """Returns G of the rigid arms and the releases, which carry the force F and the moment M of a strand's end.

        An arm a is a rod that does not strain, and a release is a strain at one point, with the jumps Δu and Δθ. Both
        are taken in the direction of the strand. When the node turns by θ, their second-order energy is

            ½ θᵀ [(F · a) I − ½ (F aᵀ + a Fᵀ)] θ + θ · (F × Δu + ½ M × Δθ)
        """
        geometry, junctions = self.case.geometry, topology.junctions
        state, n, (maps, columns) = geometry.state, geometry.state.size, junctions.ends
        special = junctions.offsets.any(axis=2)
        if junctions.releases is not None:
            released = junctions.releases.stiffness < np.inf
            # A bar's hinges pass no moment, so that they do no such work.
            released[geometry.pinned[topology.strands.end_members]] &= state.translations
            special = special | released.any(axis=2)
        strand, end = np.nonzero(special)
        if not len(strand):
            return NO_TRIPLETS
        members, onward = topology.strands.end_members[strand, end], (1 - 2 * end)[:, None, None]
        actions = self._end_actions(members, end)
        force, moment = actions[:, :3], actions[:, 3:]

        def widened_rows(matrices: Array) -> Array:
            return transposed(state.widened(transposed(matrices)))

        # θ, and then Δu and Δθ, in global axes, as matrices on the values of the end.
        rotation, jump = np.zeros((len(strand), 3, maps.shape[3])), np.zeros((len(strand), 6, maps.shape[3]))
        rotation[..., :n] = widened_rows(junctions.defined_axes()[junctions.of_strand[strand, end]])[:, 3:]
        jump[..., n:] = widened_rows(geometry.own_axes(members) @ maps[strand, end, :, n:]) * onward
        F, a = force[:, :, None], junctions.offsets[strand, end][:, :, None] * onward
        of_arm = transposed(F) @ a * np.eye(3) - (F @ transposed(a) + a @ transposed(F)) / 2
        of_jump = transposed(rotation) @ (_crossing(force) @ jump[:, :3] + _crossing(moment) @ jump[:, 3:] / 2)
        matrices = transposed(rotation) @ of_arm @ rotation + of_jump + transposed(of_jump)
        return triplets.from_blocks(columns[strand, end], columns[strand, end], matrices)

    def _end_actions(self, members: Array, ends: Array) -> Array:
        """Returns the global force and moment (members, 6) just outside an end, on the face along the member."""
        geometry, forces = self.case.geometry, self.case.outer_forces(members, ends)
        significant = self.scale * forces * (np.abs(forces) > self.noise)
        return geometry.state.widened(geometry.change_axes(members, -1, significant))


def _crossing(vectors: Array) -> Array:
    """Returns the matrices that take the cross product with these vectors, from the left."""
    return transposed(np.cross(vectors[:, None, :], np.eye(3)))
