"""What differs between two frames, so that an analysis of the second can keep the rest from the first."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from tmm._base.arrays import Array
from tmm._definition import named
from tmm._definition.axis import AXES
from tmm._definition.curve import Curve
from tmm._definition.frame import Frame
from tmm._definition.geometry import Geometry
from tmm._definition.member_options import MemberOptions
from tmm._definition.section import Section

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Changes:
    """How a geometry compares with an earlier one. Anything in doubt counts as changed."""

    same_members: Array  # (members,): the earlier one has this member too, with the same number, axis and equation
    joined_alike: bool  # the nodes, the supports, and the members' ends, axes and options are all the same


def is_same_frame(frame: Frame, earlier: Frame) -> bool:
    """Says whether a frame is an unedited copy of the earlier one, and holds none of the user's own code."""
    return (
        frame.coordinates.array() is earlier.coordinates.array()
        and frame.connections.array() is earlier.connections.array()
        and (frame.sections, frame.option_sets) == (earlier.sections, earlier.option_sets)
        and (frame.supports, frame.masses) == (earlier.supports, earlier.masses)
        and all(map(_is_data, frame.sections))
        and all(map(_is_built_in, frame.option_sets))
    )


def changes_between(geometry: Geometry, earlier: Geometry) -> Changes:
    """Compares a geometry with an earlier one, member by member."""
    frame, earlier_frame = geometry.frame, earlier.frame
    same_members = np.zeros(geometry.count, bool)
    if geometry.state is not earlier.state:
        return Changes(same_members, joined_alike=False)
    shared = min(geometry.count, earlier.count)
    rows, earlier_rows = geometry.connections[:shared], earlier.connections[:shared]
    same_ends = (geometry.coordinates[rows[:, :2]] == earlier.coordinates[earlier_rows[:, :2]]).all(axis=(1, 2))
    same_options = _alike(
        frame.option_sets, rows[:, 3], earlier_frame.option_sets, earlier_rows[:, 3], _are_same_options
    )
    same_sections = _alike(frame.sections, rows[:, 2], earlier_frame.sections, earlier_rows[:, 2], _is_same_section)
    same_axes = same_ends & same_options
    for member in frame.curves.keys() | earlier_frame.curves.keys():
        if member < shared and not _is_same_axis(frame.curves.get(member), earlier_frame.curves.get(member)):
            same_axes[member] = False
    same_members[:shared] = same_axes & same_sections
    joined_alike = (
        geometry.count == earlier.count
        and len(geometry.coordinates) == len(earlier.coordinates)
        and bool(same_axes.all())
        and np.array_equal(rows[:, :2], earlier_rows[:, :2])
        and _support_entries(frame) == _support_entries(earlier_frame)
        # A section can leave an extra state idle, and a support can name a member.
        and (not geometry.state.extras or bool(same_sections.all()))
        and all(support.along is None for support in frame.supports.values())
    )
    return Changes(same_members, joined_alike)


def _alike(
    items: list[T], used: Array, earlier_items: list[T], earlier_used: Array, is_same: Callable[[T, T], bool]
) -> Array:
    """Marks the members whose item, a section or a set of options, is the same as their earlier one."""
    pairs, pair_of = np.unique(used.astype(np.int64) * len(earlier_items) + earlier_used, return_inverse=True)
    numbers = (divmod(pair, len(earlier_items)) for pair in pairs.tolist())
    return np.array([is_same(items[new], earlier_items[old]) for new, old in numbers], bool)[pair_of]


def _is_same_axis(curve: Curve | None, earlier: Curve | None) -> bool:
    """Says whether two curves between the same ends are the same. Only those that a file could hold are compared."""
    if curve is None or earlier is None:
        return False
    if curve is earlier:  # it was traced when its member was added
        return True
    table = named.to_table(AXES, "type", curve.axis)
    return _is_ours(curve.axis) and isinstance(table, dict) and table == named.to_table(AXES, "type", earlier.axis)


def _is_same_section(section: Section, earlier: Section) -> bool:
    return _is_data(section) and (section is earlier or (_is_data(earlier) and section.to_dict() == earlier.to_dict()))


def _are_same_options(options: MemberOptions, earlier: MemberOptions) -> bool:
    return _is_built_in(options) and (options is earlier or (_is_built_in(earlier) and options.given == earlier.given))


def _is_data(section: Section) -> bool:
    """A user's function or law may give other values when it is next called, so it never counts as the same."""
    return not any(callable(value) or not _is_ours(value) for value in section.given.values())


def _is_built_in(options: MemberOptions) -> bool:
    return _is_ours(options.element)


def _is_ours(value: object) -> bool:
    return type(value).__module__.partition(".")[0] in ("builtins", "tmm")


def _support_entries(frame: Frame) -> list[tuple[int, object]]:
    return [(node, support.given) for node, support in frame.supports.items()]
