"""The design codes' vehicles, scaled to a model's units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._definition.conversion import UnitSystem
from tmm._definition.unit_names import FORCE, LENGTH


@dataclass(frozen=True)
class Train:
    """A row of axles: their loads, and their distances behind the first."""

    name: str
    axles: tuple[float, ...]
    behind: tuple[float, ...]
    slack: float = 0.0  # by how much the last spacing may grow
    clear: float | None = None  # the lane load keeps this far from the first and last axles
    trailing: tuple[float, float] | None = None  # an endless line load, and how far behind the first axle it starts
    omits_relief: bool = False  # its code leaves out the axles that relieve
    pair_gap: float | None = None  # its code also asks for two of them, at least this far apart


def _hl93(
    axles: tuple[float, ...], spacing: float, longest: float, gap: float, tandem: float, pair: float
) -> tuple[Train, ...]:
    truck = Train("truck", axles, (0, spacing, 2 * spacing), slack=longest - spacing, omits_relief=True, pair_gap=gap)
    return truck, Train("tandem", (tandem, tandem), (0, pair), omits_relief=True)


_LOCOMOTIVE = (40, 80, 80, 80, 80, 52, 52, 52, 52)
_SPACINGS = (8, 5, 5, 5, 9, 5, 6, 5)  # within one locomotive; the second follows 8 ft behind it
_COOPER = Train("E80", _LOCOMOTIVE * 2, tuple(accumulate((0, *_SPACINGS, 8, *_SPACINGS))), trailing=(8, 109))

# Trains, lane load, and the units of both.
VEHICLES: dict[str, tuple[tuple[Train, ...], float, str, str]] = {
    # AASHTO LRFD 3.6.1.2. Its SI edition rounds the figures, and both are in use.
    "HL-93": (_hl93((35, 145, 145), 4.3, 9.0, 15.0, 110, 1.2), 9.3, "kN", "m"),
    "HL-93-US": (_hl93((8, 32, 32), 14, 30, 50, 25, 4), 0.64, "kip", "ft"),
    # EN 1991-2, table 4.2, lane 1: 9 kN/m² on 3 m.
    "LM1": ((Train("tandem", (300, 300), (0, 1.2)),), 27.0, "kN", "m"),
    # EN 1991-2, 6.3.2.
    "LM71": ((Train("LM71", (250,) * 4, (0, 1.6, 3.2, 4.8), clear=0.8, omits_relief=True),), 80.0, "kN", "m"),
    # AREMA: two locomotives, and 8 kip/ft from 5 ft behind them.
    "Cooper-E80": ((_COOPER,), 0.0, "kip", "ft"),
}


def in_units(item: str, vehicle: object, units: Mapping[str, str]) -> tuple[tuple[Train, ...], float]:
    """Returns the named vehicle's trains and lane load in the model's units."""
    names = {_squeezed(name): name for name in VEHICLES} | {"e80": "Cooper-E80"}
    name = checks.choice(item, "vehicle", names.get(_squeezed(checks.shown(vehicle)), vehicle), VEHICLES)
    newtons, metres = (UnitSystem(units).size(dimension) for dimension in (FORCE, LENGTH))
    if newtons is None or metres is None:
        raise ModelError(
            f"{item}: vehicle {name!r} has units, but the model's units are {dict(units) or 'not stated'}; "
            "give units with a known force (such as N, kN, tf or kip) and length (such as m, mm, ft or in)",
            "vehicle",
        )
    if name == "HL-93" and metres != Fraction(10) ** round(math.log10(metres)):
        name = "HL-93-US"
    trains, lane, force_unit, length_unit = VEHICLES[name]
    own = UnitSystem({"force": force_unit, "length": length_unit})
    force, length = float((own.size(FORCE) or 1) / newtons), float((own.size(LENGTH) or 1) / metres)
    scaled = tuple(
        replace(
            train,
            axles=tuple(axle * force for axle in train.axles),
            behind=tuple(distance * length for distance in train.behind),
            slack=train.slack * length,
            clear=train.clear and train.clear * length,
            pair_gap=train.pair_gap and train.pair_gap * length,
            trailing=train.trailing and (train.trailing[0] * force / length, train.trailing[1] * length),
        )
        for train in trains
    )
    return scaled, lane * force / length


def _squeezed(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))
