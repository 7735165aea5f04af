"""Second order and frequencies of everyday structures, where OpenSees needs a mesh and we take whole members."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from tmm._base.arrays import Array
from tmm.benchmarks._timing import calls, structures
from tmm.benchmarks._timing.exact import elements
from tmm.benchmarks._timing.frame import Frame, divided, force_error
from tmm.benchmarks._timing.peers import opensees
from tmm.benchmarks._timing.peers.opensees import Setting
from tmm.benchmarks._timing.workload import OURS, Problem, Side

MODES = 10
UNMESHED = "OpenSees, one part a beam"
_MESHES = {"OpenSees": (0.25, 0.5, 0.75), UNMESHED: ()}
_NOTE = "OpenSees has four parts in each beam"
_THEORY = "a finer mesh does not remove its error: PDelta has no terms in the moments, and corotTruss moves in full"
_BANDED = (Setting("ProfileSPD", "RCM"), Setting("BandSPD", "RCM"))
_ALGORITHMS = ("Newton", "KrylovNewton")
# Its eigenvalues are wrong with SparseSYM.
_FOR_MODES = (*_BANDED, Setting("Mumps -matrixType 1", "RCM"), Setting("UmfPack", "Plain"))


def arch_second_order(panels: int) -> Problem:
    return _second_order(structures.network_arch(panels), (*_BANDED, *opensees.SPARSE))


def building_second_order(bays: int) -> Problem:
    return _second_order(structures.building(bays, bays + 1), opensees.SPARSE)


def arch_modes(panels: int) -> Problem:
    return _modes(structures.network_arch(panels), _FOR_MODES)


def building_modes(bays: int) -> Problem:
    return _modes(structures.building(bays, bays + 1), _FOR_MODES)


def frame_modes(bays: int) -> Problem:
    return _modes(structures.massive_frame(bays), _FOR_MODES[2:])


def _second_order(frame: Frame, systems: Sequence[Setting]) -> Problem:
    """The results are all end forces. Of a bar, only the axial force is compared."""
    exact, build = cache(lambda: elements.second_order_end_forces(frame)), calls.builder(frame)

    def error(found: Array) -> float:
        compared = np.array(found)
        compared[frame.is_bar, :, 1:] = exact()[frame.is_bar, :, 1:]
        return force_error(frame.kind, compared, exact())

    def peer(name: str, cuts: Sequence[float]) -> Side:
        mesh, parts = divided(frame, cuts)
        script = opensees.Script(mesh, second_order=True)
        wanted = np.unique(parts)

        def their_error(found: Any) -> float:
            local = np.zeros((len(mesh.ends), 12))
            local[wanted] = script.in_local_axes(found, wanted)
            return error(mesh.section_forces(local)[0][parts, [0, 1]])

        settings = [system._replace(algorithm=algorithm) for system in systems for algorithm in _ALGORITHMS]
        return opensees.side(partial(script.forces_of, wanted.tolist()), settings, their_error, name)

    ours = Side(OURS, {"": lambda: build().solve(second_order=True).end_forces}, error)
    return _raced(ours, peer, f"{_NOTE}; {_THEORY}")


def _modes(frame: Frame, settings: Sequence[Setting]) -> Problem:
    count = min(MODES, len(frame.points) // 2)
    exact, build = cache(lambda: elements.frequencies(frame, count)), calls.builder(frame)

    def error(found: Array) -> float:
        return float(np.abs(found / exact() - 1).max())

    def peer(name: str, cuts: Sequence[float]) -> Side:
        script = opensees.Script(divided(frame, cuts)[0])
        return opensees.side(partial(script.frequencies, count), settings, error, name)

    return _raced(Side(OURS, {"": lambda: build().modes(count).frequencies}, error), peer, _NOTE)


def _raced(ours: Side, peer: Callable[[str, Sequence[float]], Side], note: str) -> Problem:
    return Problem([ours, *(peer(name, cuts) for name, cuts in _MESHES.items())], [note])
