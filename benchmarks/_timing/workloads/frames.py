"""Structures in which nearly every node is a junction, built call by call; the results are all end forces."""

from functools import cache

import numpy as np

from tmm._base.arrays import Array
from tmm.benchmarks._timing import calls
from tmm.benchmarks._timing.exact import stiffness
from tmm.benchmarks._timing.frame import Case, Frame, Nodal, force_error, joined
from tmm.benchmarks._timing.peers import opensees
from tmm.benchmarks._timing.peers.opensees import Setting
from tmm.benchmarks._timing.structures import E, G, plane_frame, space_frame
from tmm.benchmarks._timing.workload import OURS, Problem, Side

GIRDERS, RADIUS, GIRDER_SPACING, CROSS_BEAM_SPACING, BAYS_IN_A_SPAN = 5, 300.0, 2.5, 4.0, 10
_BANDED = (Setting("BandSPD", "Plain"), Setting("ProfileSPD", "Plain"), Setting("SparseSYM", "Plain"))


def plane(bays: int) -> Problem:
    return Problem(_straight(plane_frame(bays)))


def space(bays: int) -> Problem:
    return Problem(_straight(space_frame(bays)), opensees.blas_notes())


def grillage(cross_beams: int) -> Problem:
    """Our girders are true arcs. OpenSees has one chord between cross-beams, its fastest mesh, at some error."""
    station, girder = np.indices((cross_beams, GIRDERS))
    number = station * GIRDERS + girder
    step = CROSS_BEAM_SPACING / RADIUS
    radii, angles = (RADIUS + GIRDER_SPACING * girder).ravel(), step * station.ravel()
    arcs, beams = joined(number[:-1], number[1:]), joined(number[:, :-1], number[:, 1:])
    bearings = np.union1d(number[::BAYS_IN_A_SPAN], number[-1])
    loaded = np.setdiff1d(number[:, -1], bearings).tolist()
    loads: Nodal = [(node, (0.0, 0.0, -100.0, 0.0, 0.0, 0.0)) for node in loaded]
    frame = Frame(
        "grid",
        np.column_stack([radii * np.sin(angles), radii * np.cos(angles), np.zeros(number.size)]),
        np.vstack([arcs, beams]),
        np.array([[E, G, 1.0, 0.2, 0.6, 0.6], [E, G, 0.4, 0.02, 0.1, 0.1]]),
        np.repeat([0, 1], [len(arcs), len(beams)]),
        {node: [2] for node in bearings.tolist()},
        [Case(loads)],
    )
    bows = dict(enumerate((2 * radii[arcs[:, 0]] * np.sin(step / 4) ** 2).tolist()))
    exact = cache(lambda: stiffness.end_forces(frame, bows))

    def along_chords(found: Array) -> float:
        return force_error("grid", found, exact())

    def along_tangents(found: Array) -> float:
        turned = np.array(found)
        for end, angle in enumerate((step / 2, -step / 2)):
            cos, sin = np.cos(angle), np.sin(angle)
            turned[: len(arcs), end, 1:] = found[: len(arcs), end, 1:] @ [[cos, -sin], [sin, cos]]
        return along_chords(turned)

    ours = Side(OURS, calls.end_forces(frame, bows), along_tangents)
    return Problem([ours, opensees.end_forces(frame, _BANDED, along_chords)])


def _straight(frame: Frame) -> list[Side]:
    exact = cache(lambda: stiffness.end_forces(frame))

    def error(found: Array) -> float:
        return force_error(frame.kind, found, exact())

    return [Side(OURS, calls.end_forces(frame), error), opensees.end_forces(frame, opensees.SPARSE, error)]
