"""The unknowns at the junctions, and how the ends of the strands follow from them.

A junction is a node at which strands (chains of members) end. Its unknowns are called *values*: its `size`
displacements, in the axes of its support if it has one. After those of all junctions come the jumps at the releases.
"""

from dataclasses import dataclass, replace

import numpy as np

from tmm._base.arrays import Array, norm, transposed
from tmm._definition.geometry import Geometry
from tmm._definition.makeup import lacking
from tmm._engine.topology.strands import Strands
from tmm._engine.topology.supports import Supports
from tmm._kernels.records import StrandEnds
from tmm._numerics import triplets
from tmm._numerics.triplets import NO_TRIPLETS, Triplets


@dataclass(frozen=True, eq=False)
class Releases:
    """How each end of each strand is joined to its junction, force by force, in the local axes of that end."""

    axes: Array  # (strands, 2, size, size): from those axes to the member's own, which follow its chord
    stiffness: Array  # (strands, 2, size): zero for a full release, and infinite for a rigid joint
    detached: Array  # (strands, 2, size): not joined at all: states that the member lacks, and a bar's twist


@dataclass(frozen=True, eq=False)
class Junctions:
    """The junctions of a structure, and the values that the solve has to find there."""

    nodes: Array  # (junctions,), ascending
    axes: Array  # (junctions, size, size): turn a junction's values into global displacements
    supported: Array  # the junctions that have a support
    support_rows: Array  # the row of each of those in `Supports`
    of_strand: Array  # (strands, 2): the junctions at a strand's start and end
    offsets: Array  # (strands, 2, 3): the rigid arms from those junctions to the strand
    ends: StrandEnds  # a strand's end moves by maps @ x[columns], for the values x
    releases: Releases | None  # None if every end is joined rigidly
    fixed: Array  # (values,): which ones a support holds rigidly
    length_powers: Array  # (values,): 1 for a translation, 0 for a rotation
    springs: Triplets  # the stiffness of the supports' and the releases' springs, on the values
    loose: Array  # the junctions with a displacement that nothing defines, as the rotation of a truss joint
    undefined: Array  # (loose, size, size): the projectors onto those displacements

    @property
    def value_count(self) -> int:
        return len(self.fixed)

    def at_nodes(self, nodes: Array) -> Array:
        """Returns the numbers, among the junctions, of these nodes."""
        return np.asarray(self.nodes.searchsorted(nodes))

    def values_at(self, junctions: Array) -> Array:
        """Returns the numbers of these junctions' values, (..., size)."""
        return _values_at(junctions, self.axes.shape[1])

    def defined_axes(self) -> Array:
        """Returns `axes` without the displacements that nothing defines."""
        axes = self.axes.copy()
        axes[self.loose] -= axes[self.loose] @ self.undefined
        return axes


def junctions_of(geometry: Geometry, supports: Supports, strands: Strands) -> Junctions:
    """Numbers the values, and joins the strands to them through rigid arms, turned supports and releases."""
    state, n, members = geometry.state, geometry.state.size, strands.end_members
    nodes = strands.is_junction.nonzero()[0]
    # The start node of each strand's first member, and the end node of its last.
    of_strand = nodes.searchsorted(geometry.connections[members, (0, 1)])
    support_rows = strands.is_junction[supports.nodes].nonzero()[0]
    supported = nodes.searchsorted(supports.nodes[support_rows])
    axes = np.empty((len(nodes), n, n))
    axes[:] = state.identity
    # An end moves by (own axes)ᵀ (shift along the arm) (junction's axes) times the junction's values.
    maps = transposed(geometry.own_axes(members.ravel())).reshape(-1, 2, n, n)
    offsets = geometry.offsets[geometry.option_set_of[members], (0, 1)]
    if geometry.has_offsets:
        maps = maps @ state.shifts(offsets)
    if supports.turned:
        axes[supported] = supports.axes[support_rows]
        maps = maps @ axes[of_strand]
    held = _values_at(supported, n)
    fixed = np.zeros(len(nodes) * n, bool)
    fixed[held] = supports.fixed[support_rows]
    junctions = Junctions(
        nodes=nodes,
        axes=axes,
        supported=supported,
        support_rows=support_rows,
        of_strand=of_strand,
        offsets=offsets,
        ends=StrandEnds(np.ascontiguousarray(maps), _values_at(of_strand, n)),
        releases=None,
        fixed=fixed,
        length_powers=state.length_powers[None].repeat(len(nodes), axis=0).ravel(),
        springs=triplets.from_blocks(held, held, supports.springs[support_rows]) if supports.sprung else NO_TRIPLETS,
        loose=nodes[:0],
        undefined=axes[:0],
    )
    # An element with extra states, such as warping, may meet one without, from which those must be detached.
    if state.extras or any(any(options.releases) for options in geometry.frame.option_sets):
        junctions = _with_releases(geometry, junctions, _releases(geometry, members))
    return _with_undefined(geometry, supports, junctions)


def _values_at(junctions: Array, size: int) -> Array:
    values: Array = junctions[..., None] * size + np.arange(size)
    return values


def _releases(geometry: Geometry, end_members: Array) -> Releases:
    forces = geometry.state.forces
    by_option_set = [
        [[end.get(force, np.inf) for force in forces] for end in s.releases] for s in geometry.frame.option_sets
    ]
    stiffness = np.array(by_option_set)[geometry.option_set_of[end_members], (0, 1)]
    detached = lacking(geometry, end_members.ravel()).reshape(stiffness.shape)
    stiffness[detached] = np.inf
    if "T" in forces:  # a bar's twist is tied to zero at its start, not to the junction, and is released at its end
        detached[:, 0, forces.index("T")] = geometry.pinned[end_members[:, 0]]
    axes = np.stack([geometry.end_axes(end_members[:, end])[:, end] for end in (0, 1)], axis=1)
    return Releases(axes, stiffness, detached)


def _with_releases(geometry: Geometry, junctions: Junctions, releases: Releases) -> Junctions:
    """Adds one value for each release: the jump across it, which its spring resists if it has one."""
    released = releases.stiffness < np.inf
    new_values = junctions.value_count + np.arange(released.sum())
    jump_columns = np.full(released.shape, -1)
    jump_columns[released] = new_values
    joined = np.where(releases.detached[..., None], 0.0, junctions.ends.maps)
    maps = np.concatenate([joined, releases.axes * released[:, :, None, :]], axis=3)
    columns = np.concatenate([junctions.ends.columns, jump_columns], axis=2)
    components = released.nonzero()[2]
    return replace(
        junctions,
        ends=StrandEnds(np.ascontiguousarray(maps), columns),
        releases=releases,
        fixed=np.concatenate([junctions.fixed, np.zeros(len(new_values), bool)]),
        length_powers=np.concatenate([junctions.length_powers, geometry.state.length_powers[components]]),
        springs=triplets.summed([junctions.springs, Triplets(new_values, new_values, releases.stiffness[released])]),
    )


def _with_undefined(geometry: Geometry, supports: Supports, junctions: Junctions) -> Junctions:
    """Finds what no member or support resists: the rotation of a hinged joint, and any motion of a node by itself.

    Each member and support adds vᵀ v to a junction's `grip`, for each unit direction v that it holds. The null space
    of that sum is undefined.
    """
    state, n, releases = geometry.state, geometry.state.size, junctions.releases
    attached = np.zeros(len(junctions.nodes), bool)
    attached[junctions.of_strand] = True
    if releases is None and attached.all():
        return junctions
    grip = np.zeros((len(junctions.nodes), n, n))
    if releases is None:
        grip[attached] = np.eye(n)
    else:
        directions = (transposed(releases.axes) @ junctions.ends.maps[..., :n]) * (releases.stiffness > 0)[..., None]
        # A force grips a rotation only through a rigid arm, whose length must not count.
        arm_lengths = norm(junctions.offsets)[..., None, None]
        directions[..., state.translations, :] /= np.where(arm_lengths > 0, arm_lengths, 1)
        directions[..., state.translations] = 0
        np.add.at(grip, junctions.of_strand, transposed(directions) @ directions)
        grip[attached] += np.diag(state.translations)  # held in any case; a true mechanism is refused elsewhere
    # Each support is scaled to a unit diagonal, so that a soft spring counts as much as a rigid one.
    held = supports.held()[junctions.support_rows]
    roots = np.sqrt(held.diagonal(axis1=1, axis2=2))
    roots = np.where(roots > 0, roots, 1)
    grip[junctions.supported] += held / roots[:, :, None] / roots[:, None, :]
    doubtful = (np.linalg.det(grip) < 1e-6).nonzero()[0]
    strengths, vectors = np.linalg.eigh(grip[doubtful])
    vectors = vectors * (strengths < 1e-14)[:, None, :]
    projectors = vectors @ transposed(vectors)
    projectors[np.abs(projectors) < 1e-15] = 0
    found = projectors.any(axis=(1, 2))
    return replace(junctions, loose=doubtful[found], undefined=projectors[found])
