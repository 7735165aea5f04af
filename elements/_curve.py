"""An axis that a Python function gives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tmm._base.arrays import Array
from tmm._base.kinds import KINDS
from tmm._definition import functions
from tmm._definition.axis import Axis, Chord, Trace
from tmm._numerics.piecewise import Piecewise, UnresolvedError, fit_unknown


@dataclass(frozen=True)
class Curve(Axis):
    """An axis that a Python function gives. A model that has one cannot be written to a file.

    Args:
        function: returns the global point for t, from 0 at the member's start to 1 at its end.
        derivative: returns its derivative by t. Without it the tangent comes from a fitted series, which is good to
            about twelve digits.

    Example:
        >>> import tmm
        >>> model = tmm.Model("plane")
        >>> model.section("s", E=30e6, A=1.0, I=0.05)
        >>> model.node("A", 0, 0)
        >>> model.node("B", 40, 0)
        >>> axis = tmm.elements.Curve(lambda t: (40 * t, 32 * t * (1 - t)))
        >>> model.member("m", "A", "B", "s", axis=axis)
    """

    function: Callable[[Any], Any]
    derivative: Callable[[Any], Any] | None = None

    def trace(self, chord: Chord) -> Trace:
        def sampled(function: Callable[[Any], Any]) -> Callable[[Array], Array]:
            size = np.size(function(0.0)) if callable(function) else 0
            if size not in (KINDS[chord.kind].dimensions, 3):
                raise chord.refusal(f"its curve must be a function that returns {KINDS[chord.kind].dimensions} numbers")
            return lambda t: np.pad(functions.sample(chord.label, "axis", function, t, size), ((0, 0), (0, 3 - size)))

        points = sampled(self.function)
        slopes = sampled(self.derivative) if self.derivative else None
        try:
            fitted = fit_unknown(slopes or points, np.array([0.0, 1.0]), 25, 1e-14 if slopes else 2e-15)
        except UnresolvedError as error:
            reason = f"its curve cannot be integrated to tolerance near t = {error.args[0]:.6g}; give a smoother one"
            raise chord.refusal(reason) from None
        if slopes is None:
            # Differentiation magnifies the last terms, which hold only rounding.
            noise = 4e-16 * np.abs(fitted.coefficients).max()
            fitted = Piecewise(fitted.edges, np.where(np.abs(fitted.coefficients) > noise, fitted.coefficients, 0))
            fitted = fitted.derivative()
        start, travelled = points(np.zeros(1)), fitted.integral()
        checked = np.linspace(0, 1, 38)
        moved = points(checked) - start
        if np.abs(travelled(checked) - moved).max() > 1e-8 * np.abs(moved).max():
            raise chord.refusal("its curve jumps, or derivative is not its derivative by t; correct the function")
        return Trace(lambda t: travelled(t) + (start - chord.start), fitted, fitted.edges.tolist())
