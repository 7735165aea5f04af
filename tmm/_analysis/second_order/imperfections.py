"""Initial imperfections as loads: the prestress acting through the initial displacements."""

import numpy as np

from tmm._analysis import static
from tmm._analysis.eigen.buckling import critical
from tmm._analysis.eigen.search import Eigenpairs
from tmm._analysis.snapshot import Snapshot
from tmm._base.arrays import Array, norm, times
from tmm._base.errors import ModelError
from tmm._definition.geometry import Track
from tmm._definition.imperfection import Imperfection
from tmm._definition.places import Cuts
from tmm._engine.loads.columns import LoadColumns
from tmm._engine.members.equation import FLEXIBILITY, KINEMATICS
from tmm._engine.members.samples import Samples
from tmm._engine.perturbations.geometric_stiffness import GeometricStiffness
from tmm._engine.recovery.solved_case import SolvedCase
from tmm._numerics import chebyshev

_LARGEST_ROTATION = 0.5  # of a buckling shape, in radians


class Imperfections:
    """Those of one case."""

    def __init__(self, snapshot: Snapshot, name: str, first_order: SolvedCase) -> None:
        self.geometry = snapshot.geometry
        self.entries = [entry for entry in snapshot.definition.imperfections if entry.case in (None, name)]
        self.cuts: Cuts = []
        self._modes: dict[Imperfection, Eigenpairs] = {}
        for entry in self.entries:
            if entry.form == "bow":
                self.cuts.append(self.geometry.parameters(entry.members, np.linspace(0, 1, 9)))
            elif entry.form == "mode":
                shaped = first_order if entry.shape_of is None else static.solved_case(snapshot, entry.shape_of)
                pairs = self._modes[entry] = _buckling_shapes(snapshot, entry, entry.shape_of or name, shaped)
                self.cuts += pairs.flexibility.structure.layout.cuts()

    def add_to(self, loads: LoadColumns, prestress: GeometricStiffness) -> None:
        block, junctions = loads.structure.mesh.collocated, loads.structure.junctions
        samples, n = block.samples, self.geometry.state.size
        if not self.entries or samples.added is None:
            return
        along, values = np.zeros((*samples.ds.shape, 2 * n)), np.zeros(junctions.value_count)
        couples = np.zeros((*samples.ds.shape, n))
        for entry in self.entries:
            if entry.form == "sway":
                tilt = self.geometry.state.narrowed(np.append(np.zeros(3), self._tilt(entry)))
                along[..., :n] += tilt @ self.geometry.state.rotations(samples.track.frames)
                values[: len(junctions.nodes) * n] += (tilt @ junctions.axes).ravel()
            elif entry.form == "bow":
                along += self._bow(entry, samples)
                couples += self._stretching_couples(entry, samples, prestress)
                self._kink_ends(entry, loads, prestress)
            else:
                pairs = self._modes[entry]
                along += entry.sizes[0] * _interpolated(pairs, entry.mode - 1, samples.track)
                values += entry.sizes[0] * pairs.solution.x[entry.mode - 1, : junctions.value_count]
        forces = times(samples.added, along)
        loaded = block.loaded(block.panels, couples - forces[..., :n], np.zeros(couples.shape), forces[..., n:])
        loads.add_loaded_panels(np.zeros(len(block.panels), np.intp), 0, block.panels, loaded)
        rows, columns, entries = prestress.at_junctions(loads.structure.topology)
        loads.on_junctions.add(np.zeros(len(rows), np.intp), rows, -entries * values[columns])

    def rotations(self, track: Track, outside: Array | bool) -> Array:
        """Global. A place `outside` a member's end is not part of its bow."""
        total, state = np.zeros(track.position.shape), self.geometry.state
        for entry in self.entries:
            if entry.form == "sway":
                total += self._tilt(entry)
            elif entry.form == "bow":
                total += np.cross(track.frames[..., 0], self._bow_slopes(entry, track)) * ~np.array(outside)[..., None]
            else:
                found = self._shape(entry).at(track.members.repeat(track.t.shape[1]), track.t.ravel())
                total += entry.sizes[0] * state.widened(found[:, state.size :])[:, 3:].reshape(total.shape)
        return total

    def strains(self, track: Track) -> Array:
        """Those of the buckling shapes, in local axes. No other form has shear strain."""
        n = self.geometry.state.size
        total = np.zeros((*track.t.shape, n))
        for entry in self.entries:
            if entry.form == "mode":
                total += entry.sizes[0] * _interpolated(self._modes[entry], entry.mode - 1, track)[..., n:]
        return total

    def node_rotations(self, nodes: Array) -> Array:
        """Global, of a model in space."""
        total = np.zeros((len(nodes), 3))
        for entry in self.entries:
            if entry.form == "sway":
                total += self._tilt(entry)
            elif entry.form == "mode":
                total += entry.sizes[0] * self._shape(entry).displacements(nodes)[:, 3:6]
        return total

    def _shape(self, entry: Imperfection) -> SolvedCase:
        return SolvedCase(self._modes[entry].solution, entry.mode - 1)

    def _tilt(self, entry: Imperfection) -> Array:
        x, y = entry.sizes
        return np.array((0, 0, -x) if self.geometry.kind.up == 1 else (-y, x, 0))

    def _bow_slopes(self, entry: Imperfection, track: Track) -> Array:
        """The global derivative by arc length of half a sine wave along own y and z; zero on other members."""
        members = track.members
        rates = np.isin(members, entry.members) * np.pi / self.geometry.lengths[members]
        heights = self.geometry.own_frames(members) @ np.array([0, *entry.sizes])
        slopes: Array = (rates[:, None] * np.cos(np.pi * track.at))[..., None] * heights[:, None]
        return slopes

    def _bow_rotations(self, entry: Imperfection, track: Track) -> Array:
        """As states in own axes."""
        rotations = np.zeros((*track.t.shape, 6))
        turns = np.cross(track.frames[..., 0], self._bow_slopes(entry, track))
        rotations[..., 3:] = turns @ self.geometry.own_frames(track.members)
        return self.geometry.state.narrowed(rotations)

    def _bow(self, entry: Imperfection, samples: Samples) -> Array:
        rotations = self._bow_rotations(entry, samples.track)
        curvatures = samples.rule.derivative @ rotations / samples.ds[..., None]
        local, base = np.stack([rotations, curvatures], axis=2) @ samples.axes, self.geometry.state.base
        if self.geometry.state.extras:
            # A strain that an element forbids goes into the state that stands for it, as twist does into warping.
            links = samples.terms[KINEMATICS, ..., :base, base:] * ~samples.terms[FLEXIBILITY, ..., :base, :].any(
                axis=3, keepdims=True
            )
            local[..., 0, base:] = times(np.linalg.pinv(links), local[..., 1, :base])
            local[..., 1, :base] -= times(links, local[..., 0, base:])
        shape: Array = local.reshape(*samples.ds.shape, -1)
        return shape

    def _stretching_couples(self, entry: Imperfection, samples: Samples, prestress: GeometricStiffness) -> Array:
        """On a curve the bow also moves sections along the axis, which lengthens the lever of the shear forces."""
        state, track = self.geometry.state, samples.track
        stretch = (track.frames[..., 0] * self._bow_slopes(entry, track)).sum(axis=2, keepdims=True)
        couples = np.zeros((*track.t.shape, 6))
        couples[..., 3:] = stretch * np.cross(
            [1, 0, 0], state.widened(prestress.forces(samples) * state.signs)[..., :3]
        )
        return state.narrowed(couples)

    def _kink_ends(self, entry: Imperfection, loads: LoadColumns, prestress: GeometricStiffness) -> None:
        """A bowed member meets its nodes at an angle, through which its end moments act."""
        geometry, members, state = self.geometry, entry.members, self.geometry.state
        for member in members[geometry.pinned[members]][:1].tolist():
            raise ModelError(
                f"{entry.item}: member {geometry.frame.members[member]!r} is a bar, which stays straight; use a beam"
            )
        ends = geometry.track(members, np.tile([0.0, 1.0], (len(members), 1)))
        kinks, axes = state.widened(self._bow_rotations(entry, ends)), geometry.local_axes(ends)
        moments = state.widened(times(axes, prestress.scale * prestress.case.end_forces()[members] * state.signs))
        for end, sign in ((0, 0.5), (1, -0.5)):
            couples = np.zeros((len(members), 6))
            couples[:, 3:] = sign * np.cross(kinks[:, end, 3:], moments[:, end, 3:])
            loads.add_point_loads(
                np.zeros(len(members), np.intp), members, np.full(len(members), float(end)), state.narrowed(couples)
            )


def _buckling_shapes(snapshot: Snapshot, entry: Imperfection, name: str, shaped: SolvedCase) -> Eigenpairs:
    """Those up to the one that the imperfection takes."""
    try:
        pairs = critical(snapshot, name, shaped, entry.mode)
    except ModelError as error:
        remedy = "Limit the imperfection with case, or take its shape from another case with shape_of"
        raise ModelError(f"{entry.item}: {error}. {remedy}") from None
    if len(pairs.values) < entry.mode:
        raise ModelError(f"{entry.item}: mode is {entry.mode}, but case {name!r} has only {len(pairs.values)}")
    along = pairs.flexibility.along_panels(pairs.sampled[entry.mode - 1])
    rotation = abs(entry.sizes[0]) * norm(snapshot.state.widened(along)[..., 3:]).max()
    if rotation > _LARGEST_ROTATION:
        raise ModelError(
            f"{entry.item}: amplitude is {entry.sizes[0]:g}, which turns sections by {rotation:.3g} rad in mode "
            f"{entry.mode} of case {name!r}, far beyond small rotations. It is the largest translation even of "
            "a shape that mainly twists; give a smaller one"
        )
    return pairs


def _interpolated(pairs: Eigenpairs, mode: int, track: Track) -> Array:
    """A shape's displacements and strains at other places, in local axes."""
    layout, t = pairs.flexibility.structure.layout, track.t.ravel()
    series = pairs.flexibility.samples.rule.series(pairs.flexibility.along_panels(pairs.sampled[mode]))
    panels = layout.find(track.members.repeat(track.t.shape[1]), t)
    return chebyshev.evaluate(series, panels, layout.variable(panels, t)).reshape(*track.t.shape, -1)
