"""Converts to a model's units, whether a value carries its own unit or a column's heading states it."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._definition import dimensions, measures, unit_names
from tmm._definition.measures import Measure
from tmm._definition.unit_names import Dimension, Unit

STATE_UNITS = 'state the model\'s units, as units = { force = "kN", length = "m" }'
_FAHRENHEIT = (
    "degrees Fahrenheit in values are converted to kelvins; "
    "see that every alpha and temperature without a unit is in kelvins too"
)
_QUANTITY = re.compile(r"\s*([+-]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eEdD][+-]?[0-9]++)?+)\s*(\S.*)", re.DOTALL)


class UnitSystem:
    """A model's force and length, with seconds and kelvins. Either may be unstated, or no known unit."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self.names = names

    def __str__(self) -> str:
        return " and ".join(self.names[key] for key in ("force", "length") if key in self.names)

    def size(self, dimension: Dimension) -> Fraction | None:
        """That of the model's unit for this dimension, if it is known."""
        size = Fraction(1)
        for key, base in (("force", unit_names.FORCE), ("length", unit_names.LENGTH)):
            if power := getattr(dimension, key):
                unit = unit_names.parse(self.names[key]) if key in self.names else None
                if unit is None or unit.weighed().dimension != base:
                    return None
                size *= unit.weighed().size ** power
        return size

    def is_own(self, text: str, measure: Measure) -> bool:
        """Whether this is the model's very word for the measure, which then need not be a known one."""
        return text == self.names.get({measures.FORCE: "force", measures.LENGTH: "length"}.get(measure, ""))

    def factor(self, unit: Unit, measure: Measure | None = None) -> Fraction | None:
        """What turns a number of this unit into the model's unit of the same dimension, if that is known."""
        size = unit_names.DEGREE.size if measure == measures.DEGREES else self.size(unit.dimension)
        if size is None:
            return None
        return Fraction(1) if math.isclose(unit.size, size, rel_tol=1e-13) else unit.size / size


def fitted(unit: Unit, measure: Measure) -> Unit | None:
    """The reading of the unit that has the measure's dimension, if there is one. Radians may go unsaid."""
    wanted = measure.dimension
    if wanted is None:
        return None if unit.weights or unit.dimension.angle else unit
    allowed = (wanted,) if measure == measures.DEGREES else (wanted, wanted._replace(angle=0))
    return next((reading for reading in (unit, unit.weighed()) if reading.dimension in allowed), None)


def is_fahrenheit(unit: Unit, measure: Measure) -> bool:
    """Whatever its power of ten."""
    if measure not in (measures.TEMPERATURE, measures.EXPANSION):
        return False
    return not math.isclose(math.remainder(math.log10(unit.size), 1), 0, abs_tol=1e-9)


def scaled(number: float, factor: Fraction) -> float:
    """Dividing by 1000 rounds once, where multiplying by 0.001 would round twice."""
    if abs(number) > 1e200:  # it is refused as it stands, and a whole number might not fit in a float
        return number
    return number / factor.denominator if factor.numerator == 1 else number * float(factor)


def converted(item: str, entry: Any, shape: dimensions.Shape, system: UnitSystem) -> tuple[Any, list[str]]:
    """The entry with numbers for its values that carry units, and warnings. Without any it is the same object."""
    warnings: list[str] = []

    def number(value: Any, measure: Measure, key: str) -> Any:
        found = _QUANTITY.fullmatch(unit_names.plain_text(value)) if isinstance(value, str) else None
        if found is None:
            return value
        amount, text = float(found[1].lower().replace("d", "e")), found[2].strip()
        if system.is_own(text, measure):
            return amount

        def refusal(remedy: str) -> ModelError:
            error = checks.refusal(item, key or "a value", value, remedy)
            error._key = key.partition(".")[0] or None
            return error

        unit = unit_names.GRAVITY if (text, measure) == ("g", measures.ACCELERATION) else unit_names.parse(text)
        if unit is None:
            raise refusal(_unknown_unit(text, measure))
        reading = fitted(unit, measure)
        if reading is None:
            raise refusal(f"{text} does not measure {measure.name}; {_other_unit(unit, measure)}")
        factor = system.factor(reading, measure)
        if factor is None:
            raise refusal(f"give a plain number, or {STATE_UNITS}")
        if is_fahrenheit(reading, measure):
            warnings.append(_FAHRENHEIT)
        return float(Fraction(repr(amount)) * factor) if abs(amount) < 1e100 and factor < 1e200 else math.inf

    return dimensions.mapped(entry, shape, number), warnings


def _unknown_unit(text: str, measure: Measure) -> str:
    if re.match(r"[,.']?[0-9]", text):
        return "write the number with a decimal point and no other separator, and then its unit"
    if re.search(r"(?i)\btons?\b", text):
        return "a ton may be short, long or metric; write t, tonf or kip"
    return f"{checks.shown(text)} is no known unit; give {measure.name}, or a plain number in the model's units"


def _other_unit(unit: Unit, measure: Measure) -> str:
    if measure == measures.DENSITY and unit.dimension == Dimension(1, -3):
        return "divide a unit weight by gravity, and give it as t/m3 or kg/m3"
    if measure.dimension is None:
        return "give a plain number in the model's units"
    return "correct the unit, or the key"
