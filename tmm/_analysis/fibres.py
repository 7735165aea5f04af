"""What follows from the section forces and the section's depth: fibre stresses, kern moments and the line of thrust."""

import numpy as np

from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._definition.geometry import Geometry
from tmm._definition.places import SAME
from tmm._definition.properties import Properties

QUANTITIES = ("stress_top", "stress_bottom", "kern_top", "kern_bottom")


def depth_moment(geometry: Geometry) -> int:
    """Returns the position, among the section forces, of the moment that bends a section over its depth."""
    return geometry.state.forces.index("My" if geometry.kind.name == "space" else "M")


def available(geometry: Geometry) -> tuple[str, ...]:
    """Returns the names of the fibre quantities that a model has. A grid has no axial force, and so no kern."""
    return QUANTITIES[:2] if geometry.kind.name == "grid" else QUANTITIES


def weights(geometry: Geometry, quantity: str, members: Array, t: Array, side: Array | int) -> Array:
    """Returns a fibre quantity as factors (places, size) on the section forces. Tension and sagging are positive."""
    if quantity not in available(geometry):
        raise ModelError(f"a grid has no axial force, and so no {quantity}; use M")
    # Just beside the place, so that a step in the section is read on the right side.
    beside = np.clip(t + np.where(np.asarray(side) < 0, -SAME, SAME) / 10, 1e-15, 1 - 1e-15)
    section = Properties(geometry, members, geometry.track(members, beside[:, None])).points()
    kind, fibre = quantity.split("_")
    bends = ~geometry.pinned[members, None]
    inertia = section.needed("Iz" if geometry.kind.up == 1 else "Iy", bends)
    up = 1 if fibre == "top" else -1
    factors = np.zeros((len(members), 1, geometry.state.size))
    if kind == "kern":
        # kern_top = M + N I / (A bottom) and kern_bottom = M − N I / (A top): each point governs the opposite fibre.
        factors[..., depth_moment(geometry)] = 1
        factors[..., 0] = (
            up * inertia / (section.A * section.needed("bottom" if fibre == "top" else "top", bends)) * bends
        )
    else:
        # stress_top = N / A − M top / I and stress_bottom = N / A + M bottom / I
        factors[..., depth_moment(geometry)] = -up * section.needed(fibre, bends) / inertia
        if geometry.kind.name != "grid":
            factors[..., 0] = 1 / section.A
    return factors[:, 0]


def thrust_points(geometry: Geometry, member: int, t: Array, forces: Array) -> tuple[Array, Array]:
    """Returns where the resultant of the section forces (places, size) crosses each section of a member.

    That is its eccentricity toward the top, (places, 1), and its global position, (places, 3). N must not be zero.
    """
    members, axial = np.array([member]), forces[:, :1]
    track = geometry.track(members, t.reshape(1, -1))
    local_axes = track.frames[0]
    # Toward the top, e = −M / N. In space, the resultant also lies −Mz / N along local y.
    eccentricity = -forces[:, depth_moment(geometry), None] / axial
    points = geometry.starts(members) + track.position[0] + eccentricity * local_axes[:, :, geometry.kind.up]
    if geometry.kind.name == "space":
        points -= forces[:, geometry.state.forces.index("Mz"), None] / axial * local_axes[:, :, 1]
    return eccentricity, points
