"""Many combinations of a few load cases: their envelope over every member, and their result file."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import tmm
from tmm._base.arrays import Array
from tmm.benchmarks._timing import bridges
from tmm.benchmarks._timing.bridges import Combinations
from tmm.benchmarks._timing.exact import stiffness
from tmm.benchmarks._timing.frame import Frame, force_error
from tmm.benchmarks._timing.workload import OURS, Problem, Side, scratch

SOLVE = "tmm, the solve alone"
COUNT = 60
_FORCES = {"plane": ("N", "V", "M"), "space": ("N", "Vy", "Vz", "T", "My", "Mz")}
_SHEAR_OF = {"M": "V", "My": "Vz", "Mz": "Vy"}


def envelope(bays: int) -> Problem:
    """All quantities are timed, and the section forces are compared."""
    frame, combinations = bridges.building_cases(bays, bays + bays // 4, COUNT)
    names, ends = _FORCES[frame.kind], cache(lambda: _end_forces(frame, combinations))

    def ours() -> list[list[list[float]]]:
        model = bridges.combined(frame, combinations)
        found = map(model.solve().envelope().extremes, model.members)
        return [[[member[key][name].value for name in names] for key in ("max", "min")] for member in found]

    def error(found: Any) -> float:
        each = _extremes(frame, ends())
        return force_error(frame.kind, found, np.stack([each[:, :, 0].max(axis=0), each[:, :, 1].min(axis=0)], axis=1))

    def solve_error(result: tmm.Result) -> float:
        return force_error(frame.kind, np.array([result[name].end_forces for name in combinations]), ends())

    solve = Side(SOLVE, {"": lambda: bridges.combined(frame, combinations).solve()}, solve_error)
    return Problem([Side(OURS, {"": ours}, error), solve], [f"{len(frame.ends):,} members; both times hold the solve"])


def writing(count: int) -> Problem:
    """From the model file to the JSON result, whose extremes of the section forces are compared."""
    frame, combinations = bridges.girder_cases(count)
    folder, names = scratch(), _FORCES[frame.kind]
    source, target = folder / "girder.toml", folder / "result.json"
    bridges.combined(frame, combinations).write(source)

    def ours() -> Path:
        tmm.read(source).solve().write(target)
        return target

    def error(path: Path) -> float:
        cases = tmm.read_result(path)["cases"]
        members = [member for name in combinations for member in cases[name]["members"].values()]
        found = [[[member[key][name]["value"] for name in names] for key in ("max", "min")] for member in members]
        return force_error(frame.kind, np.array(found), _extremes(frame, _end_forces(frame, combinations)))

    return Problem([Side(OURS, {"": ours}, error)])


def _end_forces(frame: Frame, combinations: Combinations) -> Array:
    factors = [[parts.get(f"case{i}", 0.0) for i in range(len(frame.cases))] for parts in combinations.values()]
    return np.tensordot(factors, stiffness.end_forces(frame), 1)


def _extremes(frame: Frame, ends: Array) -> Array:
    """(combinations, members, max or min, components). Under uniform loads, moments are parabolas and forces lines."""
    names, start, end = _FORCES[frame.kind], ends[:, :, 0], ends[:, :, 1]
    bulge = np.zeros_like(start)
    for moment in _SHEAR_OF.keys() & names:
        bulge[..., names.index(moment)] = (start - end)[..., names.index(_SHEAR_OF[moment])] * frame.lengths / 2
    t = np.clip(0.5 + np.divide(end - start, 2 * bulge, out=np.zeros_like(start), where=bulge != 0), 0, 1)
    values = np.array([start, end, start + (end - start) * t + bulge * t * (1 - t)])
    return np.stack([values.max(axis=0), values.min(axis=0)], axis=2)
