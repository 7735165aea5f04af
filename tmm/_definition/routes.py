"""Probes, where results are read, and paths, along which loads move."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array, norm
from tmm._base.errors import ModelError
from tmm._definition import places
from tmm._definition.frame import Frame
from tmm._definition.keys import Key, ValueType, by_name, word_key

TRANSFERS = ("direct", "nodes")
PROBE_KEYS = by_name(
    Key("member", "the member on which the probe lies", value=ValueType.NAME, required=True),
    *places.KEYS.values(),
    word_key(
        "side",
        'where a value jumps, `"before"` or `"after"` the place. By default after, but inside the member at its end',
        places.SIDES,
    ),
)
PATH_KEYS = by_name(
    Key("members", "members or chains, end to end; each may be drawn either way", value=ValueType.NAMES, required=True),
    word_key(
        "transfer",
        '`"direct"` (the default), or `"nodes"` to pass the load on at the nodes only, as cross-beams do',
        TRANSFERS,
    ),
)


class Probe:
    """A named place: a member's number, the parameter t on it, and the side of a jump."""

    def __init__(self, name: str, frame: Frame, given: Mapping[str, Any]) -> None:
        item = f"probe {name!r}"
        checks.keys(item, given, PROBE_KEYS)
        self.given = {key: checks.plain(value) for key, value in given.items() if value is not None}
        if "member" not in self.given:
            raise ModelError(f"{item}: member is missing; give a member and a place on it")
        self.member = frame.members.index(item, given["member"])
        where = places.given_place(f"{item} on member {given['member']!r}", frame.line(self.member), given)
        if where.ndim:
            raise ModelError(f"{item}: it has several places; give one, and a probe for each of the others")
        self.t = float(where)
        self.side = places.side_of(item, given.get("side"))


class Path:
    """Members end to end. The path runs against those that are drawn backwards."""

    def __init__(self, name: str, frame: Frame, given: Any) -> None:
        item = f"path {name!r}"
        table = given if isinstance(given, Mapping) else {"members": given}
        checks.keys(item, table, PATH_KEYS)
        self.at_nodes = checks.choice(item, "transfer", table.get("transfer", "direct"), TRANSFERS) == "nodes"
        self.members = frame.member_group(item, table.get("members", []), "members")
        rows = frame.connections.array()[self.members]
        self.backward = self._directions(item, frame, rows[:, :2])
        self._check_plan_lengths(item, frame, rows)

    def to_dict(self, frame: Frame) -> Any:
        names = [frame.members[member] for member in self.members.tolist()]
        return {"members": names, "transfer": "nodes"} if self.at_nodes else names

    def _directions(self, item: str, frame: Frame, ends: Array) -> Array:
        """Returns for each member whether the path runs against it, and refuses a path that is broken."""
        unique, counts = np.unique(self.members, return_counts=True)
        if counts.max() > 1:
            raise ModelError(
                f"{item}: it runs twice over member {frame.members[unique[counts.argmax()]]!r}; list it once"
            )
        backward = np.zeros(len(ends), bool)
        if (ends[:-1, 1] == ends[1:, 0]).all():
            return backward
        pairs, furthest = ends.tolist(), 0
        for node in pairs[0]:
            for i, (start, end) in enumerate(pairs):
                if node not in (start, end):
                    furthest = max(furthest, i)
                    break
                backward[i] = node != start
                node = start if backward[i] else end
            else:
                return backward
        before, after = (frame.members[member] for member in self.members[furthest - 1 : furthest + 1])
        raise ModelError(f"{item}: it is broken between members {before!r} and {after!r}; list them end to end")

    def _check_plan_lengths(self, item: str, frame: Frame, rows: Array) -> None:
        start_nodes, end_nodes, _, option_sets = rows.T
        offsets = np.array([options.offsets for options in frame.option_sets])[option_sets]  # (members, 2, 3)
        points = frame.coordinates.array()
        chords = (points[end_nodes] - points[start_nodes]) + (offsets[:, 1] - offsets[:, 0])
        level = np.delete(chords, frame.kind.up, axis=1)
        for member in self.members[norm(level) <= 1e-9 * norm(chords)].tolist():
            if member not in frame.curves:
                raise ModelError(f"{item}: member {frame.members[member]!r} has no length in plan; leave it out")
