"""Moving loads: a train of axles or a named vehicle, and a lane load."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tmm._base import checks, limits
from tmm._base.errors import ModelError
from tmm._definition import vehicles
from tmm._definition.keys import Key, ValueType, by_name
from tmm._definition.measures import FORCE, LENGTH, LINE_LOAD
from tmm._definition.vehicles import Train

KEYS = by_name(
    Key("path", "the path that it runs on, both ways", value=ValueType.NAME, required=True),
    Key("axles", "the axle loads, which are positive and act downward", FORCE, value=ValueType.AXLES),
    Key("spacings", "the distance from each axle to the next", LENGTH, value=ValueType.AMOUNTS),
    Key(
        "vehicle",
        "in place of axles, "
        + ", ".join(f'`"{name}"`' for name in vehicles.VEHICLES)
        + "; the model must state `units`",
        value=ValueType.VEHICLE,
    ),
    Key(
        "lane",
        "a line load, which is positive and acts downward, only where it is adverse. It replaces a named vehicle's own",
        LINE_LOAD,
    ),
    Key("eccentricity", "how far the load acts to the left of the path, seen from above", LENGTH, ("grid", "space")),
)


class Traffic:
    """A checked moving load: its path, its trains of axles, its lane load and its eccentricity."""

    def __init__(self, name: str, units: Mapping[str, str], given: Mapping[str, Any]) -> None:
        self.item = item = f"traffic {name!r}"
        checks.keys(item, given, KEYS)
        self.given = given = {key: checks.plain(value) for key, value in given.items() if value is not None}
        if "path" not in given:
            raise ModelError(f"{item}: path is missing; name the path that it runs on")
        self.path = checks.name(f"{item}, path", given["path"])
        self.eccentricity = checks.number(item, "eccentricity", given.get("eccentricity", 0.0))
        self.trains: tuple[Train, ...] = ()  # the worst of them governs
        self.lane = 0.0
        if "vehicle" in given:
            if "axles" in given or "spacings" in given:
                raise ModelError(f"{item}: both vehicle and axles are given; keep one of them", "vehicle")
            self.trains, self.lane = vehicles.in_units(item, given["vehicle"], units)
        elif "axles" in given or "spacings" in given:
            self.trains = (_train(item, given),)
        elif "lane" not in given:
            raise ModelError(f"{item}: it has no load; give axles, a vehicle or a lane load")
        if "lane" in given:
            self.lane = checks.not_negative(item, "lane", given["lane"])
            if self.trains and (trailing := self.trains[0].trailing):  # this code's line load follows its train
                self.trains = (replace(self.trains[0], trailing=(self.lane, trailing[1]) if self.lane else None),)
                self.lane = 0.0


def _train(item: str, given: Mapping[str, Any]) -> Train:
    axles, spacings = (checks.vector(item, key, given.get(key, [])) for key in ("axles", "spacings"))
    if not 1 <= len(axles) <= limits.AXLES:
        raise checks.refusal(item, "axles", axles, f"give from 1 to {limits.AXLES:,} axle loads")
    if len(spacings) != len(axles) - 1:
        raise checks.refusal(item, "spacings", spacings, f"{len(axles)} axles need {len(axles) - 1} of them")
    for axle in axles:
        checks.not_negative(f"{item} (axle loads act downward)", "axles", axle)
    for spacing in spacings:
        checks.positive(item, "spacings", spacing)
    return Train("axles", tuple(axles), tuple(np.cumsum([0.0, *spacings]).tolist()))
