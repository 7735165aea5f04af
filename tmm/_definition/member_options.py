"""What a member has besides its nodes, section and axis. Members with the same options share one set of them."""

import math
from collections.abc import Mapping
from typing import Any

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._base.kinds import Kind
from tmm._definition import named
from tmm._definition.axis import AXES, Axis
from tmm._definition.element import ELEMENTS, Element, label

ENDS = ("start", "end")
KEYS = ("axis", "element", "release_start", "release_end", "offset_start", "offset_end", "roll", "foundation", "mass")


class MemberOptions:
    def __init__(self, item: str, kind: Kind, given: Mapping[str, Any]) -> None:
        checks.keys(item, given, ("nodes", "section", *KEYS))
        self.given = given = {key: checks.plain(value) for key, value in given.items() if value is not None}
        for key in ("nodes", "section"):
            if key in given:
                raise checks.refusal(item, key, given[key], "give the start, the end and the section as arguments")
        self.element = _element(item, kind, given.get("element", "beam"))
        forces = kind.forces + tuple(state.force for state in self.element.states)
        # For each end, the stiffness of each released force: zero for a full release.
        self.releases = tuple(_releases(item, f"release_{end}", given, forces) for end in ENDS)
        self.offsets = tuple(_offset(item, f"offset_{end}", given, kind) for end in ENDS)
        self.roll = _roll(item, kind, given.get("roll"))
        self.foundation = checks.not_negative(item, "foundation", given.get("foundation", 0.0))
        self.mass = checks.not_negative(item, "mass", given.get("mass", 0.0))
        self.has_offsets = any(self.offsets[0]) or any(self.offsets[1])
        if self.element.pinned:
            self._pin(item, kind)

    def _pin(self, item: str, kind: Kind) -> None:
        element = label(self.element)
        hinges = [force for force in kind.forces if force.startswith("M")]
        for end, releases in zip(ENDS, self.releases, strict=True):
            for force, stiffness in releases.items():
                if force != "N" and (stiffness or force not in (*hinges, "T")):
                    remedy = f"a {element} is hinged and carries N only; use a beam"
                    raise checks.refusal(item, f"release_{end}", self.given[f"release_{end}"], remedy)
            releases.update(dict.fromkeys(hinges, 0.0))
            releases.pop("T", None)
        if "T" in kind.forces:
            self.releases[1]["T"] = 0.0

    def to_dict(self) -> dict[str, Any]:
        table = {key: checks.plain(value) for key, value in self.given.items()}
        element = self.element
        if "element" in table and ELEMENTS.loaded().get(label(element)) is type(element) and not vars(element):
            table["element"] = label(element)
        return table


_shared: dict[type[Element], Element] = {}


def _element(item: str, kind: Kind, given: Any) -> Element:
    if not isinstance(given, Element):
        cls = given if isinstance(given, type) else ELEMENTS.get(item, "element", given)
        if not issubclass(cls, Element):
            raise checks.refusal(item, "element", given, "give a subclass of tmm.elements.Element, or its name")
        if cls not in _shared:
            _shared[cls] = cls()
        given = _shared[cls]
    element: Element = given
    if kind.name not in element.kinds:
        remedy = f"it works in {' and '.join(element.kinds)} models, and this one is {kind.name}"
        raise checks.refusal(item, "element", label(element), remedy)
    return element


def checked_axis(item: str, element: Element, given: Any) -> Axis:
    if element.pinned:
        raise ModelError(
            f"{item}: a {label(element)} carries N only, which a curved member cannot do; "
            "use a beam with its moments released, or leave out the axis",
            "axis",
        )
    if isinstance(given, Axis):
        return given
    if not isinstance(given, Mapping):
        raise checks.refusal(item, "axis", given, 'give a table such as { type = "parabola", rise = 4.5 }')
    return named.from_table(f"{item}, axis", AXES, "type", given)


def _releases(item: str, key: str, given: Mapping[str, Any], forces: tuple[str, ...]) -> dict[str, float]:
    value = given.get(key)
    if value is None:
        return {}
    if isinstance(value, str):
        value = [value]
    if not isinstance(value, list | Mapping):
        raise checks.refusal(item, key, value, 'give a list of section forces, ["M"], or of springs, { M = 5000 }')
    for force in value:
        if force not in forces:
            raise checks.unknown(f"{item}, {key}", "section force", force, forces, key)
    if isinstance(value, list):
        return dict.fromkeys(value, 0.0)
    return {force: checks.not_negative(f"{item}, {key}", force, spring) for force, spring in value.items()}


def _offset(item: str, key: str, given: Mapping[str, Any], kind: Kind) -> tuple[float, ...]:
    if key not in given:
        return (0.0, 0.0, 0.0)
    return (*checks.vector(item, key, given[key], kind.dimensions), 0.0)[:3]


def _roll(item: str, kind: Kind, given: Any) -> tuple[float, float]:
    if given is None:
        return (0.0, 0.0)
    start, end = (
        checks.vector(item, "roll", given, 2) if checks.is_list(given) else [checks.number(item, "roll", given)] * 2
    )
    if kind.name != "space" and (start or end):
        raise checks.refusal(item, "roll", given, f"a rolled section leaves the {kind.name}; use a space model")
    return math.radians(start), math.radians(end)
