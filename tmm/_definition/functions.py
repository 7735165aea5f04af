"""Users' Python functions of the place on a member."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._numerics.piecewise import UnresolvedError, fit_unknown

# A low order leaves room for the products that the function enters later.
_ORDER = 13
_FIRST_PIECES = 16


def sample(item: str, key: str, function: Callable[[Any], Any], at: Array, width: int = 1) -> Array:
    """Returns a user's function at these places, as finite values (len(at), width).

    The function is called once with an array if it takes one.
    """
    with np.errstate(all="ignore"):
        try:
            values = np.asarray(function(at.copy()))
            whole = values.shape == ((len(at),) if width == 1 else (width, len(at))) and len(at) != width
        except Exception:  # it is written for one number at a time, or else fails again below
            whole = False
        try:
            values = values.T if whole else np.array([function(place) for place in at.tolist()])
            if values.dtype.kind == "c":
                raise TypeError("it returns complex numbers")
            values = values.astype(float).reshape(len(at), width)
        except (ArithmeticError, TypeError, ValueError) as error:
            wanted = "one number" if width == 1 else f"{width} numbers"
            raise ModelError(f"{item}: the function for {key} fails ({error}); it must return {wanted}", key) from error
    if not np.isfinite(values).all():
        row = int(np.argmin(np.isfinite(values).all(axis=1)))
        raise checks.refusal(item, f"{key}({at[row]:.6g})", values[row].squeeze(), "the function must stay finite")
    return values


def smooth_pieces(item: str, key: str, function: Callable[[Array], Array], low: float, high: float) -> Array:
    """Returns the edges between which a user's function is smooth. Its steps and kinks are found to rounding."""
    try:
        return fit_unknown(function, np.linspace(low, high, _FIRST_PIECES + 1), _ORDER, 1e-13).edges
    except UnresolvedError as error:
        raise ModelError(
            f"{item}: the function for {key} cannot be integrated to tolerance near at = {error.args[0]:.6g}; "
            "it must be bounded, and smooth between a modest number of steps and kinks",
            key,
        ) from None
