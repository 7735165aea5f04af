"""The axis that carries a dead load without bending."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._definition import functions
from tmm._numerics.piecewise import Piecewise, UnresolvedError, fit
from tmm.elements import Axis, Catenary, Chord, Trace
from tmm.elements._catenary import catenary_root
from tmm.models import _input

_ROUNDS = 300


def catenary_for_fill(
    *,
    span: float,
    rise: float,
    fill: float,
    cover: float,
    fall: float = 0.0,
    rib_weight: float | Sequence[float] = 0.0,
) -> Catenary:
    """Returns Takeda's axis for an arch under fill, with its `m` and `q`.

    The axis suits the rib's weight at the crown and the springings, and is the exact funicular if that is zero.

    Args:
        span, rise: those of the arch.
        fill: the fill's weight per area of elevation, which is positive.
        cover: the height of its top above the axis at the crown.
        fall: how far its top drops to the springings, along a parabola.
        rib_weight: the rib's weight per arc length beyond that of the fill in its place; one value, or a pair for the
            crown and the springings.

    Example:
        Under a level fill, m is (cover + rise) / cover.

        >>> from tmm import models
        >>> print(round(models.catenary_for_fill(span=40, rise=6, fill=18, cover=2).m, 6))
        4.0
    """
    item = "catenary_for_fill"
    span, rise, fill = (checks.positive(item, *pair) for pair in (("span", span), ("rise", rise), ("fill", fill)))
    cover, fall = checks.not_negative(item, "cover", cover), checks.number(item, "fall", fall)
    weights = _input.each(item, "rib_weight", rib_weight, 2, "places (crown, springing)", checks.not_negative)
    crown = cover + weights[0] / fill  # loads are heights of fill from here on
    if crown <= 1e-9 * rise:
        raise checks.refusal(item, "cover", cover, "the crown carries no load; give some cover or rib_weight")
    if fall > cover + rise:
        raise checks.refusal(
            item, "fall", fall, f"the fill would end below the springings; give {cover + rise:g} or less"
        )
    slope = 4 * rise / span
    for _ in range(_ROUNDS):  # the rib's weight per horizontal length depends on the slope that is sought
        m = (cover + rise - fall + weights[1] / fill * math.hypot(1, slope)) / crown
        q = (fall + (weights[0] - weights[1] * math.hypot(1, slope)) / fill) / crown
        k, before = catenary_root(m, q), slope
        slope = 2 * crown * ((m - 1) * k / math.tanh(k / 2) + 2 * q) / span
        if abs(slope - before) <= 1e-13 * slope or not weights[1]:
            return Catenary(m=m, q=q + 0.0, rise=rise)
        if not m < 1e12:
            break
    raise checks.refusal(item, "rib_weight", rib_weight, "no such catenary suits so heavy a rib; use funicular")


@dataclass(frozen=True, eq=False)
class _Funicular(Axis):
    """An axis that is given by its slope, which is the derivative of its height by the fraction of the span."""

    span: float
    rise: float
    slope: Piecewise = field(repr=False)

    def trace(self, chord: Chord) -> Trace:
        up = chord.lift(1.0, None)
        if abs(float(np.abs(chord.vector - [self.span, 0, 0]).max())) > 1e-9 * self.span:
            raise chord.refusal(f"its funicular axis is for a level span of {self.span:g} along +X; make another")
        height = self.slope.integral()
        return Trace(
            lambda t: t[:, None] * chord.vector + height(t) * up,
            lambda t: chord.vector + self.slope(t) * up,
            self.slope.edges.tolist(),
        )


def funicular(
    *,
    span: float,
    rise: float,
    load: float | Callable[[Any, Any], Any] = 0.0,
    point_loads: Sequence[Sequence[float]] = (),
    self_weight: float | Callable[[Any], Any] = 0.0,
) -> Axis:
    """Returns the axis on which these loads cause no bending, if the rib is inextensible.

    All the loads are positive downward. Those that depend on the axis are iterated with it.

    Args:
        span: the distance between the springings.
        rise: the height of the axis at midspan.
        load: the load per horizontal length: a number, or a function of x and of the axis's height y, both from the
            left springing.
        point_loads: pairs of x and force.
        self_weight: the load per arc length: a number, or a function of `at`.

    Example:
        >>> from tmm import models
        >>> axis = models.funicular(span=40, rise=8, load=30, point_loads=[(12, 200)])
        >>> rib = dict(E=30e6, A=1.0, I=0.05, inextensible=True)
        >>> loads = [dict(case="dead", uniform=30), dict(case="dead", point=200, x=12)]
        >>> arch = models.arch(span=40, axis=axis, section=rib, loads=loads)
        >>> print(round(abs(arch.solve().probe("crown").M), 4))
        0.0
    """
    item = "funicular"
    span, rise = checks.positive(item, "span", span), checks.positive(item, "rise", rise)
    for key, value in (("load", load), ("self_weight", self_weight)):
        if not callable(value):
            checks.not_negative(item, key, value)
    if not checks.is_list(point_loads):
        raise checks.refusal(item, "point_loads", point_loads, "give a list of pairs, each of x and force")
    points = np.array([checks.vector(item, "point_loads", pair, 2) for pair in point_loads]).reshape(-1, 2)
    places = np.array([_input.place(item, "x", x, span) / span for x in points[:, 0]])
    edges = np.union1d(np.linspace(0, 1, 9), places)
    edges = np.append(edges[:-1][np.diff(edges) > 1e-13], 1.0)
    slope, checked = fit(lambda t: 4 * rise * (1 - 2 * t), edges), np.linspace(0, 1, 201)
    for _ in range(_ROUNDS):
        before = slope.integral()(checked)
        try:
            shear = _beam_shear(_intensity(item, span, slope, load, self_weight), edges, places, points[:, 1])
        except UnresolvedError as error:
            where = error.args[0] * span
            raise ModelError(
                f"{item}: the load cannot be integrated near x = {where:.6g}; give a smoother one"
            ) from None
        moments = shear.integral()(checked)[:, 0]
        if moments[100] <= 1e-9 * np.abs(moments).max():
            raise ModelError(f"{item}: the loads do not push midspan down, so no arch suits them; give downward loads")
        slope = Piecewise(shear.edges, shear.coefficients * (rise / moments[100]))
        if np.abs(slope.integral()(checked) - before).max() <= 2e-14 * rise:
            return _Funicular(span, rise, slope)
    raise ModelError(f"{item}: the axis does not settle in {_ROUNDS} rounds; check how the load depends on y")


def _intensity(item: str, span: float, slope: Piecewise, load: Any, weight: Any) -> Callable[[Array], Array]:
    """Returns the load per fraction of the span, on the axis found so far."""
    height = slope.integral()

    def speed(t: Array) -> Array:
        rate: Array = np.hypot(span, slope(t)[:, 0])
        return rate

    def at_fraction(t: Any) -> Any:
        return load(span * t, height(np.asarray(t))[..., 0])

    arc = fit(speed, slope.edges).integral() if callable(weight) else None

    def intensity(t: Array) -> Array:
        level = functions.sample(item, "load", at_fraction, t)[:, 0] if callable(load) else load
        own = weight
        if arc is not None:
            own = functions.sample(item, "self_weight", weight, (arc(t)[:, 0] / arc.last()).clip(0, 1))[:, 0]
        total: Array = span * level + own * speed(t)
        return total

    return intensity


def _beam_shear(intensity: Callable[[Array], Array], edges: Array, places: Array, forces: Array) -> Piecewise:
    """Returns the shear force in a simple beam under these loads.

    The funicular is that beam's moment diagram, to scale.
    """
    carried = fit(intensity, edges).integral()
    middles = (carried.edges[:-1] + carried.edges[1:]) / 2
    coefficients = -carried.coefficients
    coefficients[:, 0, 0] -= (middles[:, None] > places) @ forces
    coefficients[:, 0, 0] -= Piecewise(carried.edges, coefficients).integral().last()
    return Piecewise(carried.edges, coefficients)
