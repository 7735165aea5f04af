"""A model's system of units, and the factors that turn other units into it."""

import math
from collections.abc import Mapping
from fractions import Fraction

from tmm._definition import measures, unit_names
from tmm._definition.measures import Measure
from tmm._definition.unit_names import Dimension, Unit

STATE_UNITS = 'state the model\'s units, as units = { force = "kN", length = "m" }'


class UnitSystem:
    """A model's force and length, with seconds and kelvins. Either may be unstated, or no known unit."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self.names = names

    def __str__(self) -> str:
        return " and ".join(self.names[key] for key in ("force", "length") if key in self.names)

    def size(self, dimension: Dimension) -> Fraction | None:
        """Returns the size in SI of the model's unit for this dimension, or None if that is not known."""
        size = Fraction(1)
        for key, base in (("force", unit_names.FORCE), ("length", unit_names.LENGTH)):
            if power := getattr(dimension, key):
                unit = unit_names.parse(self.names[key]) if key in self.names else None
                if unit is None or unit.weighed().dimension != base:
                    return None
                size *= unit.weighed().size ** power
        return size

    def is_own(self, text: str, measure: Measure) -> bool:
        """Returns whether the text is the model's own word for this measure, which then need not be a known unit."""
        return text == self.names.get({measures.FORCE: "force", measures.LENGTH: "length"}.get(measure, ""))

    def factor(self, unit: Unit, measure: Measure | None = None) -> Fraction | None:
        """Returns the factor from this unit to the model's unit of the same dimension, or None if that is not known."""
        size = unit_names.DEGREE.size if measure == measures.DEGREES else self.size(unit.dimension)
        if size is None:
            return None
        return Fraction(1) if math.isclose(unit.size, size, rel_tol=1e-13) else unit.size / size


def fitted(unit: Unit, measure: Measure) -> Unit | None:
    """Returns the reading of the unit that has the measure's dimension, if there is one. Radians may go unsaid."""
    wanted = measure.dimension
    if wanted is None:
        return None if unit.weights or unit.dimension.angle else unit
    allowed = (wanted,) if measure == measures.DEGREES else (wanted, wanted._replace(angle=0))
    return next((reading for reading in (unit, unit.weighed()) if reading.dimension in allowed), None)


def is_fahrenheit(unit: Unit, measure: Measure) -> bool:
    """Returns whether this is a unit of temperature or expansion in °F, with any power of ten."""
    if measure not in (measures.TEMPERATURE, measures.EXPANSION):
        return False
    return not math.isclose(math.remainder(math.log10(unit.size), 1), 0, abs_tol=1e-9)


def scaled(number: float, factor: Fraction) -> float:
    """Returns the number times the factor.

    Dividing by 1000 rounds once, where multiplying by 0.001 would round twice.
    """
    if abs(number) > 1e200:  # it is refused as it stands, and a whole number might not fit in a float
        return number
    return number / factor.denominator if factor.numerator == 1 else number * float(factor)
