"""What each key of a model measures. A key that is not here takes no unit."""

import dataclasses
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from tmm._base.kinds import DISPLACEMENTS, State, layout
from tmm._definition import named
from tmm._definition.axis import AXES, Axis
from tmm._definition.element import DECLARED_PROPERTIES, declared_states
from tmm._definition.laws import LAWS, Law
from tmm._definition.loads.registry import LOAD_KEYS
from tmm._definition.measures import (
    DEGREES,
    DENSITY,
    EXPANSION,
    FORCE,
    LENGTH,
    LINE_LOAD,
    MASS,
    RADIANS,
    RATIO,
    STRESS,
    UNDECLARED,
    Measure,
)
from tmm._definition.unit_names import Dimension

# A shape is a Measure, for a number or lists of them; a list of shapes, by position; or a dict of shapes, by key, in
# which BARE gives the shape of a value that is no table.
Shape = Any
BARE = ""

_SECTION = {
    **dict.fromkeys(("E", "G"), STRESS),
    **dict.fromkeys(("h", "top", "bottom", "b", "d", "t", "tw", "tf"), LENGTH),
    **dict.fromkeys(("A", "As", "Asy", "Asz"), Measure("an area", Dimension(0, 2))),
    **dict.fromkeys(("I", "Iy", "Iz", "Ip", "J"), Measure("a length to the power 4", Dimension(0, 4))),
    "Iw": Measure("a length to the power 6", Dimension(0, 6)),
    "nu": RATIO,
    "density": DENSITY,
    "alpha": EXPANSION,
}
VARYING = ("values", "crown")  # the keys of a varying property that are in its unit
AXIS = dict.fromkeys(("rise", "bow", "through", "points", "center", "radius_start", "radius_end"), LENGTH)
_PLACE = {"at": RATIO, "s": LENGTH, "x": LENGTH}
# Each displacement, as powers of length and angle. A load and a spring follow from it, since their work is a moment.
_MOTIONS = dict(zip(DISPLACEMENTS, [(1, 0)] * 3 + [(0, 1)] * 3, strict=True))


def shapes(kind: str) -> dict[str, Shape]:
    """For an entry of each table."""
    return _shapes(kind, tuple(declared_states()), frozenset(DECLARED_PROPERTIES))


@cache
def _shapes(kind: str, states: tuple[State, ...], properties: frozenset[str]) -> dict[str, Shape]:
    motions = _MOTIONS | {s.displacement: (s.length_power, int(s.displacement == "warping")) for s in states}
    own = layout(kind)

    def spring(row: str, column: str) -> Measure:
        length = 1 - motions[row][0] - motions[column][0]
        name = {-1: LINE_LOAD.name, 0: "a force per angle", 1: "a moment per angle"}.get(length)
        angle = -max(motions[row][1], motions[column][1])
        return Measure(name or f"a force × length^{length}", Dimension(1, length, angle=angle))

    springs = {name: spring(name, name) for name in motions}
    released = dict(zip(own.forces, own.displacements, strict=True)) | {s.force: s.displacement for s in states}
    releases = {force: springs[name] for force, name in released.items()}
    matrix = [[spring(row, column) for column in own.displacements] for row in own.displacements]
    support = {"springs": springs | {BARE: matrix}, "angle": DEGREES}
    inertia = Measure("a mass × length²", Dimension(1, 1, 2))
    mass = {BARE: MASS} | dict(zip(DISPLACEMENTS, [MASS] * 3 + [inertia] * 3, strict=True))
    load = {name: key.measure for name, key in LOAD_KEYS.items()} | _PLACE
    for state in states:
        length, angle = motions[state.displacement]
        load[state.displacement] = Measure(f"a length^{length}", Dimension(0, length, angle=angle))
        load[state.load] = Measure(f"a force × length^{1 - length}", Dimension(1, 1 - length))
    section = dict.fromkeys(properties, UNDECLARED) | _SECTION
    return {
        "sections": {key: dict.fromkeys((BARE, *VARYING), measure) for key, measure in section.items()},
        "nodes": {BARE: LENGTH, **dict.fromkeys(("x", "y", "z", "position"), LENGTH), "support": support, "mass": mass},
        "points": dict.fromkeys("xyz", LENGTH),
        "members": {
            **dict.fromkeys(("offset_start", "offset_end", "points"), LENGTH),  # the last are those of a chain
            **dict.fromkeys(("release_start", "release_end"), releases),
            "axis": AXIS,
            "roll": DEGREES,
            "foundation": STRESS,
            "mass": Measure("a mass per length", Dimension(1, -2, 2)),
        },
        "supports": support,
        "masses": mass,
        "loads": load,
        "probes": _PLACE,
        "traffic": {"axles": FORCE, "spacings": LENGTH, "lane": LINE_LOAD, "eccentricity": LENGTH},
        "imperfections": {"sway": RADIANS, "bow": LENGTH, "amplitude": LENGTH},
    }


def within(shape: Shape, *keys: Any) -> Shape | None:
    """The shape of the value under these keys, which may be in any letter case."""
    for key in keys:
        if not isinstance(shape, dict) or not isinstance(key, str):
            return None
        shape = shape.get(key) or next((shape[known] for known in shape if known.lower() == key.lower()), None)
    return shape


def mapped(value: Any, shape: Shape | None, change: Callable[[Any, Measure, str], Any], key: str = "") -> Any:
    """The value with `change` applied to all that has a measure; the very same object if that changes nothing.

    `change` also gets the keys that lead there, joined by dots.
    """
    if not isinstance(shape, dict):
        return value if shape is None else _mapped_lists(value, shape, change, key, 2)
    if isinstance(value, Axis | Law) and dataclasses.is_dataclass(value):
        table = named.to_table(*((AXES, "type") if isinstance(value, Axis) else (LAWS, "law")), value)
        changed = value if table is value else mapped(table, shape, change, key)
        return value if changed is table else changed
    if isinstance(value, Mapping):
        entries = {k: mapped(v, within(shape, k), change, f"{key}.{k}".lstrip(".")) for k, v in value.items()}
        return value if all(entries[k] is v for k, v in value.items()) else entries
    return mapped(value, shape.get(BARE), change, key)


def _mapped_lists(value: Any, shape: Shape, change: Callable[[Any, Measure, str], Any], key: str, depth: int) -> Any:
    """No value is deeper than a list of points."""
    if not isinstance(value, list | tuple):
        return change(value, shape, key) if isinstance(shape, Measure) else value
    inner = shape if isinstance(shape, list) else [shape] * len(value)
    if not depth or len(inner) != len(value):
        return value
    parts = [_mapped_lists(part, its, change, key, depth - 1) for part, its in zip(value, inner, strict=True)]
    return value if all(new is old for new, old in zip(parts, value, strict=True)) else parts
