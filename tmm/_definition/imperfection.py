"""Initial imperfections, for second-order analysis."""

from collections.abc import Mapping
from typing import Any

from tmm._base import checks, limits
from tmm._base.errors import ModelError
from tmm._definition.frame import Frame
from tmm._definition.keys import Key, ValueType, by_name
from tmm._definition.measures import LENGTH, RADIANS

FORMS = {"sway": ("sway",), "bow": ("bow", "member"), "mode": ("mode", "amplitude", "shape_of")}
KEYS = by_name(
    Key("case", "the one case or combination for which it holds; all of them if absent", value=ValueType.NAME),
    Key(
        "sway",
        "a tilt, as the displacement along +X per unit of height; in space a pair, along +X and +Y",
        RADIANS,
        value=ValueType.PAIR,
    ),
    Key(
        "bow",
        "the height of half a sine wave along local +y; in space a pair, along +y and +z",
        LENGTH,
        value=ValueType.PAIR,
    ),
    Key("member", "the member that has the `bow`, or a list of them", value=ValueType.NAMES),
    Key("mode", "the number of a buckling shape, 1 for the lowest", value=ValueType.COUNT),
    Key("amplitude", "the largest translation of that shape; a negative one reverses it", LENGTH),
    Key("shape_of", "the case whose buckling shape it is, if not the one being solved", value=ValueType.NAME),
)


class Imperfection:
    """A checked sway, bow or buckling mode. `form` says which, and `sizes` has its size in two directions."""

    def __init__(self, index: int, frame: Frame, given: Mapping[str, Any]) -> None:
        self.index = index
        self.item = item = f"imperfection {index + 1}"
        checks.table(item, "it", given)
        self.given = given = {key: checks.plain(value) for key, value in given.items() if value is not None}
        checks.keys(item, given, KEYS)
        forms = [form for form in FORMS if form in given]
        if len(forms) != 1:
            raise ModelError(f"{item}: give one of sway, bow (with member) and mode (with amplitude)")
        self.form = forms[0]
        checks.keys(item, given, ("case", *FORMS[self.form]))
        if frame.kind.name == "grid":
            raise ModelError(f"{item}: a grid has no second-order effects; use a space model")
        self.case, self.shape_of = (
            checks.name(f"{item}, {key}", given[key]) if key in given else None for key in ("case", "shape_of")
        )
        if self.form == "mode":
            self.mode = checks.count(item, "mode", given["mode"], limits.MODES)
            self.sizes = [checks.number(item, "amplitude", given.get("amplitude")), 0.0]
        elif frame.kind.name == "plane":
            self.sizes = [checks.number(item, self.form, given[self.form]), 0.0]
        else:
            self.sizes = checks.vector(item, self.form, given[self.form], 2)
        if self.form == "bow":
            self.members = frame.member_group(item, given.get("member", []))
            named = given["member"] if checks.is_list(given["member"]) else [given["member"]]
            if len(self.members) > len(named):
                remedy = "a chain has no one bow; list its members to bow each, or draw its points bowed, or use mode"
                raise checks.refusal(item, "member", given["member"], remedy)
            if len(set(self.members.tolist())) < len(named):
                raise checks.refusal(item, "member", given["member"], "name each member once")
