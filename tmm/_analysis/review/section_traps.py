"""Sections of which the analysis uses less than was given."""

from collections.abc import Iterator

import numpy as np

from tmm._analysis.snapshot import Snapshot
from tmm._base.arrays import Array
from tmm._definition.properties import Properties

_PLACES = np.array([[0.1, 0.5, 0.9]])
_LARGER = 1.01  # beyond the rounding of a table


def unused_strong_axes(snapshot: Snapshot) -> Iterator[str]:
    """Warns of a strong inertia given as Iy, as in European steel tables, where a plane model bends about Iz."""
    geometry = snapshot.geometry
    if geometry.kind.name != "plane":
        return
    sections = geometry.frame.sections
    typed = np.array(["Iy" in section.given and "Iy" not in section.computed for section in sections])
    if not typed.any():
        return
    members = np.flatnonzero(typed[geometry.section_of] & ~geometry.pinned)
    numbers, first = np.unique(geometry.section_of[members], return_index=True)
    if not len(numbers):
        return
    members = members[first]
    p = Properties(geometry, members, geometry.track(members, _PLACES.repeat(len(members), axis=0)))
    unused, used = p.lookup("Iy"), p.lookup("Iz")
    # No area between the top and bottom fibres has more inertia than this, so that a larger Iy is that of the width.
    of_the_width = unused > p.lookup("A") * p.lookup("top") * p.lookup("bottom")
    suspect: Array = (unused > _LARGER * used) & ~of_the_width
    for row in np.flatnonzero(suspect.any(axis=1)).tolist():
        section, place = sections[numbers[row]], suspect[row].argmax()
        key = "I" if "I" in section.given else "Iz"
        yield (
            f"{section.item}: a plane model bends about {key} = {used[row, place]:.4g}, and leaves the larger "
            f"Iy = {unused[row, place]:.4g} unused; give that value as {key} to bend about the strong axis, "
            "or leave out Iy if the weak one is meant"
        )


def dropped_properties(snapshot: Snapshot) -> Iterator[str]:
    """Warns of properties that a section gives, but that the analysis does not use."""
    for section in snapshot.frame.sections:
        for caveat in dict.fromkeys(section.computed.values()):
            if caveat:
                yield f"{section.item}: {caveat}"
