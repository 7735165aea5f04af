"""Polynomial shape functions on [−1, 1], to which a higher degree only adds terms."""

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from tmm._base.arrays import Array

_HERMITE = ((2, -3, 0, 1), (2, 3, 0, -1), (1, -1, -1, 1), (-1, -1, 1, 1))  # four times the cubics


def smooth(degree: int, t: Array) -> Array:
    """(derivative 0 to 2, shape, place): for the two end values, the two end slopes, and then the inside."""
    shapes: list[Polynomial | Legendre] = [Polynomial(np.array(row) / 4) for row in _HERMITE]
    shapes += [Legendre.basis(k).integ(2, lbnd=-1) for k in range(2, degree - 1)]
    return np.array([[shape.deriv(order)(t) for shape in shapes] for order in range(3)])


def continuous(degree: int, t: Array) -> Array:
    """(derivative 0 to 1, shape, place): for the two end values, and then the inside."""
    shapes: list[Polynomial | Legendre] = [Polynomial([0.5, -0.5]), Polynomial([0.5, 0.5])]
    shapes += [Legendre.basis(k).integ(lbnd=-1) for k in range(1, degree)]
    return np.array([[shape.deriv(order)(t) for shape in shapes] for order in range(2)])
