"""Continuous beams, and girders curved in plan. Points in plan are complex numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import cos, sin

import numpy as np

from tmm.benchmarks._closed_forms.quadrature import NODES, WEIGHTS, Array, points


def three_moments(spans: Array, EI: Array, loads: Array) -> Array:
    """Clapeyron's moments over the inner supports, under a uniform load on each span."""
    f, turns = spans / EI, loads * spans**3 / (4 * EI)
    system = np.diag(2 * (f[:-1] + f[1:])) + np.diag(f[1:-1], 1) + np.diag(f[1:-1], -1)
    return np.linalg.solve(system, -turns[:-1] - turns[1:])


def s_girder_midspan_moment(angle: float, k: float) -> float:
    """Watanabe, Sato and Usuki (1968): equal arcs of unit radius under a unit uniform load, with torsion held at both
    ends. k is EI / GJ, and the angle is in radians."""
    s, c = sin(angle), cos(angle)
    return s * (2 * (k + 1) * (1 - c) + (k - 1) * s**2) / ((k + 1) * angle + (k - 1) * s * c) + c - 1


@dataclass(frozen=True)
class Girder:
    """It sets out along +X. A segment is its length and its curvatures at both ends, positive to the left.

    Both ends rest on supports, as do the arc lengths in `props`. `held` says which ends cannot twist. A load is
    ("uniform", 0), or ("point", s) or ("torque", s): of unit size, and downward or about the tangent.
    """

    segments: Sequence[tuple[float, float, float]]
    EI: float
    GJ: float
    held: tuple[bool, bool] = (True, True)
    props: Sequence[float] = ()
    _solved: dict[tuple[str, float], Array] = field(default_factory=dict, init=False, repr=False, compare=False)

    @cached_property
    def edges(self) -> Array:
        return np.cumsum([0.0, *(length for length, _, _ in self.segments)])

    def tangent(self, s: Array) -> Array:
        heading = np.zeros(np.shape(s))
        for start, (length, first, last) in zip(self.edges, self.segments, strict=False):
            run = np.clip(s - start, 0, length)
            heading += run * (first + (last - first) * run / (2 * length))
        unit: Array = np.exp(1j * heading)
        return unit

    def forces(self, load: tuple[str, float], s: Array) -> Array:
        """M, T and V. At a point load, V is that before it."""
        if load not in self._solved:
            self._solved[load] = self._reactions(load)
        forces: Array = self._free(load, s) + np.tensordot(self._solved[load], self._units(s), 1)
        return forces

    def displacement(self, load: tuple[str, float], virtual: tuple[str, float]) -> float:
        """The deflection (downward) or the twist, where the virtual point load or torque acts."""
        s, ds = points([*self.edges, *self.props, load[1], virtual[1]])
        return float(self._compliance() @ (self.forces(load, s) * self.forces(virtual, s)) @ ds)

    def _compliance(self) -> Array:
        return np.array([1 / self.EI, 1 / self.GJ, 0])

    def _travel(self, start: float, s: Array, power: int) -> Array:
        """The integral of u^power times the tangent, from start to each s beyond it."""
        total = np.zeros(len(s), complex)
        for low, high in zip(self.edges, self.edges[1:], strict=False):
            if high > start:
                low = max(low, start)
                half, which = np.unique((np.clip(s, low, high) - low) / 2, return_inverse=True)
                u = low + half[:, None] * (NODES + 1)
                total += (half * (u**power * self.tangent(u) * WEIGHTS).sum(axis=1))[which]
        return total

    def _free(self, load: tuple[str, float], s: Array) -> Array:
        """M, T and V in the cantilever that is clamped at the far end."""
        kind, place = load
        beyond: Array = (s > place) | (place == 0)
        if kind == "torque":
            moment, shear = beyond * self.tangent(np.array(place)), 0 * s
        elif kind == "point":
            moment, shear = -1j * self._travel(place, s, 0), -1.0 * beyond
        else:
            moment, shear = -1j * self._travel(0, s, 1), -s
        local = moment / self.tangent(s)
        return np.array([local.imag, -local.real, shear])

    def _units(self, s: Array) -> Array:
        supports = [("point", place) for place in (0, *self.props)] + [("torque", 0)] * self.held[0]
        return np.array([self._free(support, s) for support in supports])

    def _reactions(self, load: tuple[str, float]) -> Array:
        """The reactions of least strain energy that leave the far end free of M, and of T unless it is held."""
        s, ds = points([*self.edges, *self.props, load[1]])
        units, end, free = self._units(s), self.edges[-1:], 2 - self.held[1]
        weighted = units * self._compliance()[:, None] * ds * self.EI
        conditions = self._units(end)[:, :free, 0]
        energy, gaps = np.einsum("aij,bij->ab", weighted, units), np.einsum("aij,ij->a", weighted, self._free(load, s))
        system = np.block([[energy, conditions], [conditions.T, np.zeros((free, free))]])
        return np.linalg.solve(system, -np.append(gaps, self._free(load, end)[:free, 0]))[: len(units)]
