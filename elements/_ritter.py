"""Ritter's law (1909) for the section of an arch."""

from dataclasses import dataclass

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array, norm
from tmm._definition.laws import Along, Law


@dataclass(frozen=True)
class Ritter(Law):
    """Ritter's law for a section property I that grows from an arch's crown to its springings.

    It is crown / (I cos φ) = 1 − (1 − n) z², where φ is the slope and z runs from −1 to 1 along the span.

    Keys:
        crown: the property at the crown.
        n: the value at the crown over that at the springings times the cosine of their slope.

    Example:
        >>> import tmm
        >>> model = tmm.Model("plane")
        >>> model.section("rib", E=30e6, A=1.0, I=tmm.elements.Ritter(crown=0.05, n=0.3))
    """

    name = "ritter"
    _follows_slope = True
    crown: float
    n: float

    def _values(self, along: Along) -> Array:
        level = np.ones(3)
        level[along.up] = 0
        span = along.chord * level
        with np.errstate(all="ignore"):
            z = 2 * np.einsum("ij,ij->i", along.position, span) / np.einsum("ij,ij->i", span, span) - 1
            values: Array = self.crown / ((1 - (1 - self.n) * z**2) * np.maximum(norm(along.tangent * level), 1e-30))
        return values

    def _landmarks(self, item: str) -> list[float]:
        checks.positive(item, "n", self.n)
        return [checks.positive(item, "crown", self.crown)]
