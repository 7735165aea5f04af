"""What inertia and prestress add to the equations, per unit of ω² or of the load factor."""

import numpy as np

from tmm._base.arrays import Array, transposed
from tmm._definition.geometry import Geometry
from tmm._engine import equation
from tmm._engine.field import Field
from tmm._engine.joints import NO_TRIPLETS, Joints, Triplets, blocks
from tmm._engine.samples import Samples


class Inertia:
    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        masses = geometry.frame.masses
        self.nodes = np.array(list(masses), np.intp)
        self.masses = np.zeros((len(masses), geometry.state.size))
        self.masses[:, : geometry.state.base] = np.reshape(
            [mass for _, mass in masses.values()], (-1, geometry.state.base)
        )

    def terms(self, samples: Samples) -> Array:
        n = self.geometry.state.size
        terms = np.zeros((*samples.ds.shape, 2 * n, 2 * n))
        terms[..., :n, :n] = -equation.mass_terms(self.geometry, samples.members, samples.properties)
        return terms

    def lumped(self, joints: Joints) -> Triplets:
        at = joints.junctions(self.nodes)
        turn, values = _defined_axes(joints)[at], joints.values_at(at)
        return blocks(values, values, -transposed(turn) @ (self.masses[:, :, None] * turn))


class Prestress:
    """The forces of a solved case, times `scale`. They keep their direction as the structure moves."""

    def __init__(self, field: Field, scale: float = 1.0) -> None:
        self.field, self.geometry, self.scale = field, field.geometry, scale
        self.nodes = np.zeros(0, np.intp)
        # Rounding is no prestress: it would give a beam with no axial force a buckling factor of 1e16.
        error = float(field.solution.errors[field.case])
        self.noise = field.noise()[: self.geometry.state.size] * max(25.0, 1e15 * error)

    def forces(self, samples: Samples) -> Array:
        t = samples.track.t
        values = self.field.at(samples.members.repeat(t.shape[1]), t.ravel())
        forces = values[:, : self.geometry.state.size].reshape(*t.shape, -1)
        significant: Array = self.scale * forces * (np.abs(forces).max(axis=1, keepdims=True) > self.noise)
        return significant

    def terms(self, samples: Samples) -> Array:
        return equation.prestress_terms(self.geometry, samples.members, samples.properties, self.forces(samples))

    def end_actions(self, members: Array, end: Array | int) -> Array:
        """Force and moment (members, 6), global, on the face that looks along each member just outside an end."""
        field = self.field
        forces = field.outer_forces(members, np.broadcast_to(end, members.shape))
        return self.geometry.state.widened(
            self.geometry.change_axes(members, -1, self.scale * forces * (np.abs(forces) > self.noise))
        )

    def lumped(self, joints: Joints) -> Triplets:
        """A rigid arm is a rod that does not strain, and a release is a strain at one point."""
        state = self.geometry.state
        strand, end = np.nonzero((joints.releases < np.inf).any(axis=2) | joints.arms.any(axis=2))
        if not len(strand):
            return NO_TRIPLETS
        n, members, onward = state.size, joints.members[strand, end], (1 - 2 * end)[:, None, None]
        actions = self.end_actions(members, end)
        force, arm = actions[:, :3, None], joints.arms[strand, end][:, :, None] * onward
        # The node's rotation and the release's jump, in global axes, from the values of this end.
        turn, jump = np.zeros((len(strand), 3, joints.maps.shape[3])), np.zeros((len(strand), 6, joints.maps.shape[3]))
        turn[..., :n] = transposed(state.widened(transposed(_defined_axes(joints)[joints.ends[strand, end]])))[:, 3:]
        jumps = self.geometry.own_axes(members) @ joints.maps[strand, end, :, n:]
        jump[..., n:] = transposed(state.widened(transposed(jumps))) * onward
        on_arm = transposed(force) @ arm * np.eye(3) - (force @ transposed(arm) + arm @ transposed(force)) / 2
        on_jump = transposed(turn) @ (
            _crossing(actions[:, :3]) @ jump[:, :3] + _crossing(actions[:, 3:]) @ jump[:, 3:] / 2
        )
        values = joints.columns[strand, end]
        return blocks(values, values, transposed(turn) @ on_arm @ turn + on_jump + transposed(on_jump))


def _defined_axes(joints: Joints) -> Array:
    """From each junction's values to its global displacements, without the directions that nothing defines."""
    axes = joints.axes.copy()
    axes[joints.loose] -= axes[joints.loose] @ joints.undefined
    return axes


def _crossing(vectors: Array) -> Array:
    """The matrices that take the cross product with these vectors, from the left."""
    return transposed(np.cross(vectors[:, None, :], np.eye(3)))
