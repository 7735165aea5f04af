"""Frames in bending only. In closed frames M is positive with tension inside."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tmm.benchmarks._closed_forms.quadrature import Array, points


@dataclass(frozen=True)
class Seto:
    """Seto's frame of span l and height h, whose roof rises by d: a gable, or a parabola with I cos φ constant.

    I1, I2 and I3 belong to the walls, the roof and the floor; an infinite I3 gives fixed feet. The loads are those of
    `box_frame`, of unit size, with "left" for a uniform load on the left wall, "wall_point" on that wall too, and
    "earth" of unit size at the feet. `a` places a point load.
    """

    gable: bool
    l: float
    h: float
    d: float
    I1: float
    I2: float
    I3: float

    def centre(self) -> tuple[float, float, float, float]:
        """The elastic centre's height, the elastic weight, and its second moments for H and for V."""
        l, h, d = self.l, self.h, self.d
        wall, roof, floor = h / self.I1, self._roof_weight(), l / self.I3
        mean, square = (d / 2, d**2 / 3) if self.gable else (2 * d / 3, 8 * d**2 / 15)
        weight = 2 * wall + roof + floor
        eta = (wall * h + roof * (h + mean)) / weight
        inertia = 2 * wall * h**2 / 3 + roof * (h**2 + 2 * h * mean + square) - weight * eta**2
        return eta, weight, inertia, l**2 * (6 * wall + roof + floor) / 12

    def moments(self, load: str, a: float = 0.0) -> dict[str, float]:
        """At the feet A and D, the eaves B and C, the crown K, and the middles L of the left wall and F of the floor.
        H is the roof's thrust."""
        l, h = self.l, self.h
        eta, *inertias = self.centre()
        u, du = points([0, 0.5, 1, a / (l if load == "point" else h)])
        shape = 1 - np.abs(2 * u - 1) ** (1 if self.gable else 2)
        members = {
            "left": (0 * u, h * u, h / self.I1),
            "right": (l + 0 * u, h * u, h / self.I1),
            "roof": (l * u, h + self.d * shape, self._roof_weight()),
            "floor": (l * u, 0 * u, l / self.I3),
        }
        # The integrands are polynomials, so that these sums are exact.
        gaps = sum(
            np.array([1 + 0 * u, eta - y, x - l / 2]) @ (self._free(load, a, member, x, y) * weight * du)
            for member, (x, y, weight) in members.items()
        )
        M, H, V = -gaps / np.array(inertias)
        places = {
            "A": ("left", 0, 0), "L": ("left", 0, h / 2), "B": ("left", 0, h), "K": ("roof", l / 2, h + self.d),
            "C": ("right", l, h), "D": ("right", l, 0), "F": ("floor", l / 2, 0),
        }  # fmt: skip
        return {"H": float(H)} | {
            name: float(self._free(load, a, member, x, y) + M + H * (eta - y) + V * (x - l / 2))
            for name, (member, x, y) in places.items()
        }

    def _roof_weight(self) -> float:
        return (math.hypot(self.l, 2 * self.d) if self.gable else self.l) / self.I2

    def _free(self, load: str, a: float, member: str, x: Any, y: Any) -> Any:
        """The moment with the roof as a simple beam, and the walls as cantilevers from the floor."""
        l, h = self.l, self.h
        if load in ("roof", "floor"):
            return x * (l - x) / 2 * (member == load)
        if load == "point":
            return np.minimum(x * (l - a), a * (l - x)) / l * (member == "roof")
        if member == "roof":
            return 0 * x
        wall = {"wall_point": np.maximum(a - y, 0), "earth": (h - y) ** 3 / (6 * h)}.get(load, (h - y) ** 2 / 2)
        return -wall * (1 if load in ("wall", "earth") else 1 - x / l)


def twin_culvert(l: float, h: float, I1: float, I2: float, I3: float) -> tuple[float, float, float]:
    """Two equal cells under a unit roof load: the roof's moment at an outer and the inner wall, and that at a corner
    of the floor. By symmetry the inner joints do not turn."""
    wall, roof, floor, clamped = I1 / h, I2 / l, I3 / l, l**2 / 12
    top, foot = np.linalg.solve([[4 * (wall + roof), 2 * wall], [2 * wall, 4 * (wall + floor)]], [clamped, 0])
    return 4 * roof * top - clamped, -2 * roof * top - clamped, -4 * floor * foot


def bedded_culvert(l: float, h: float, EI: Sequence[float], bedding: float) -> tuple[float, float, float]:
    """One cell on a Winkler foundation under a unit roof load: the moments at an eave, at a foot and in the middle of
    the floor. EI is that of the walls, the roof and the floor."""
    wall, roof, floor = EI
    root = (1 + 1j) * (bedding / (4 * floor)) ** 0.25

    def derivative(order: int, x: float) -> Array:
        """A derivative of each of the floor's two symmetric deflections."""
        value = root**order * (np.sinh if order % 2 else np.cosh)(root * x)
        return np.array([value.real, value.imag])

    slope, bend, shear = (derivative(order, -l / 2) for order in (1, 2, 3))
    k = h / (6 * wall)
    system = [[2 * k + l / (2 * roof), k, 0, 0], [k, 2 * k, *slope], [0, 1, *floor * bend], [0, 0, *floor * shear]]
    solution = np.linalg.solve(system, [-(l**3) / (24 * roof), 0, 0, -l / 2])
    return solution[0], solution[1], float(-floor * derivative(2, 0) @ solution[2:])


def storey_rotations(span: float, heights: Array, columns: Array, beams: Array, forces: Array) -> Array:
    """The clockwise rotation at each level of a one-bay frame with fixed feet, under a lateral force at each level.
    `columns` and `beams` are EI."""
    k, sway = np.append(columns / heights, 0), np.append(forces[::-1].cumsum()[::-1] * heights / 4, 0)
    system = np.diag(k[:-1] + k[1:] + 6 * beams / span) - np.diag(k[1:-1], 1) - np.diag(k[1:-1], -1)
    return np.linalg.solve(system, sway[:-1] + sway[1:])


def vierendeel_chord_forces(panel: float, height: float, chord: float, post: float, moments: Array) -> Array:
    """The tension in each lower chord, from the simple beam's moments at the posts. `chord` and `post` are I."""
    count, ratio = len(moments) - 1, height * chord / (6 * panel * post)
    system = (1 + 2 * ratio) * np.eye(count) - ratio * (np.eye(count, k=1) + np.eye(count, k=-1))
    return np.linalg.solve(system, (moments[:-1] + moments[1:]) / (2 * height))
