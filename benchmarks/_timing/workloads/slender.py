"""Members whose bending or warping dies away within a small part of their length, beside the same without it."""

from collections.abc import Callable
from functools import cache

import numpy as np

from tmm._base.arrays import Array
from tmm.benchmarks._timing import bridges, calls, structures
from tmm.benchmarks._timing.bridges import CANTILEVER, CANTILEVER_LENGTH, THRUST, TORQUE
from tmm.benchmarks._timing.exact import elements
from tmm.benchmarks._timing.frame import Frame, divided
from tmm.benchmarks._timing.workload import OURS, Problem, Side

BARS, BEAM, TENTH = "tmm, with bars", "tmm, without warping", "tmm, a tenth of kL"
_LONGEST_HANGER, _LONGEST_GUY = 10.0, 72.0
_GRADED = (0.003, 0.02, 0.15, 0.85, 0.98, 0.997)
_DEGREE = 12


def hangers(slenderness: int) -> Problem:
    diameter = round(_LONGEST_HANGER / slenderness, 4)
    return _rods(lambda bars: structures.tied_arch(diameter=diameter, bars=bars), diameter)


def guys(slenderness: int) -> Problem:
    diameter = round(_LONGEST_GUY / slenderness, 4)
    return _rods(lambda bars: structures.guyed_mast(diameter=diameter, bars=bars), diameter)


def torsion(kL: int) -> Problem:
    """The results are the twist at the tip, and the bimoment at the root where there is one."""

    def side(name: str, kL: float, element: str) -> Side:
        warps = element == "thin_walled"
        held = CANTILEVER_LENGTH * np.tanh(kL) / kL * warps
        twist = TORQUE * (CANTILEVER_LENGTH - held) / (CANTILEVER["G"] * CANTILEVER["J"])

        def run() -> list[float]:
            response = bridges.thin_walled_cantilever(kL, element).solve()["torque"]
            return [response.displacement("tip").rx, *([response.at("m", at=0.0).B] if warps else [])]

        return Side(name, {"": run}, lambda found: _error(found, [twist, -TORQUE * held][: 1 + warps]))

    return _cantilevers(side, kL)


def column(kL: int) -> Problem:
    """The cantilever buckles at Euler's load, far below its torsional one."""
    euler = np.pi**2 * CANTILEVER["E"] * CANTILEVER["Iz"] / (2 * CANTILEVER_LENGTH) ** 2 / THRUST

    def side(name: str, kL: float, element: str) -> Side:
        def run() -> Array:
            return bridges.thin_walled_cantilever(kL, element).buckling("thrust", 1).factors

        return Side(name, {"": run}, lambda found: _error(found, euler))

    return _cantilevers(side, kL)


def _cantilevers(side: Callable[[str, float, str], Side], kL: float) -> Problem:
    return Problem([side(OURS, kL, "thin_walled"), side(BEAM, kL, "beam"), side(TENTH, kL / 10, "thin_walled")])


def _rods(structure: Callable[[bool], Frame], diameter: float) -> Problem:
    """The result is the lowest buckling factor. Each side is compared with the answer to its own model.

    The rods have the last section, and only they need a mesh that is graded toward the ends.
    """

    def side(name: str, frame: Frame) -> Side:
        rods = len(frame.sections) - 1
        exact = cache(lambda: elements.buckling_factor(divided(frame, _GRADED, rods)[0], _DEGREE))
        build = calls.builder(frame)
        return Side(name, {"": lambda: build().buckling("default", 1).factors}, lambda found: _error(found, exact()))

    return Problem([side(OURS, structure(False)), side(BARS, structure(True))], [f"rods of {1e3 * diameter:g} mm"])


def _error(found: Array, exact: float | list[float]) -> float:
    return float(np.abs(np.divide(found, exact) - 1).max())
