"""Places on a member, given as `at`, `s` or `x`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tmm._base import checks, limits
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._definition.curve import Line
from tmm._definition.keys import Key, by_name
from tmm._definition.measures import LENGTH, RATIO

KEYS = by_name(
    Key("at", "the place as a fraction of the member's arc length, from 0 to 1", RATIO),
    Key("s", "the place as the arc length from the member's start", LENGTH),
    Key("x", "the place as global X, if the member has only one place there", LENGTH),
)
SIDES = ("before", "after")
SAME = 1e-12  # parameters closer than this are one place

Cuts = list[tuple[Array, Array]]  # each pair has members, and one parameter on each of them


def which(item: str, given: Mapping[str, Any]) -> str | None:
    """Returns which of at, s and x gives the place, or None if none does."""
    found = [key for key in KEYS if given.get(key) is not None]
    if len(found) > 1:
        raise ModelError(f"{item}: both {found[0]} and {found[1]} are given; one of at, s and x is enough", found[1])
    return found[0] if found else None


def numbers(item: str, key: str, value: Any) -> Array:
    """Returns a number or a list of them as an array, and refuses any that is not finite."""
    if not checks.is_list(value):
        return np.array(checks.number(item, key, value.item() if isinstance(value, np.ndarray) else value))
    if len(value) > limits.SAMPLES * 10:
        raise ModelError(f"{item}: {key} has {len(value):,} values; ask for {limits.SAMPLES * 10:,} at most")
    try:
        values = np.asarray(value)
    except ValueError:
        raise checks.refusal(item, key, value, "give a number or an array of numbers") from None
    if values.dtype.kind not in "fiu" or not np.isfinite(values).all():
        raise checks.refusal(item, key, value, "give finite numbers")
    return values.astype(float)


def locate(item: str, line: Line, key: str, values: Array) -> Array:
    """Returns the parameters t of places that are given by this key. `item` names the member."""
    flat = values.ravel()
    start = line.chord.start
    # Coordinates far from the origin carry fewer digits.
    slack = 1e-12 * line.length + 8e-16 * max(map(abs, start.tolist()))
    if key == "x":
        low, high = (float(start[0]) + end for end in line.x_range())
    else:
        low, high, slack = (0.0, line.length, slack) if key == "s" else (0.0, 1.0, SAME)
    off = (flat < low - slack) | (flat > high + slack)
    if off.any():
        remedy = f"that is off the member; give {key} from {low:.12g} to {high:.12g}"
        if key != "s" and 0 <= flat[off][0] <= line.length:
            remedy += ", or s for a distance along the member"
        raise checks.refusal(item, key, flat[off][0], remedy)
    if key == "x":
        t, last = line.at_x(flat - start[0], slack)
        if (last - t > 1e-9).any():
            remedy = "the member has more than one place there, so that is ambiguous; give at or s"
            raise checks.refusal(item, key, flat[last - t > 1e-9][0], remedy)
    else:
        t = line.parameter(flat / high)
    near = SAME if key == "at" else slack / line.length
    return np.where(t <= near, 0.0, np.where(t >= 1 - near, 1.0, t)).reshape(values.shape)


def given_place(item: str, line: Line, given: Mapping[str, Any]) -> Array:
    """Returns the parameters t of an entry's place, and refuses an entry that has none."""
    key = which(item, given)
    if key is None:
        raise ModelError(f"{item}: the place is missing; give one of at, s and x")
    return locate(item, line, key, numbers(item, key, given[key]))


def side_of(item: str, side: object) -> int:
    """Returns -1 for before, 1 for after, and 0 for the default: after, but inside the member at its end."""
    if side is None:
        return 0
    return -1 if checks.choice(item, "side", side, SIDES) == "before" else 1
