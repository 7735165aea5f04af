"""Where the members are cut into panels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tmm._base.arrays import Array, expand, offsets
from tmm._definition.places import SAME, Cuts
from tmm._engine.members.samples import Spans
from tmm._kernels import graph
from tmm._kernels.records import PanelEdges

FINEST = 2e-15  # cuts closer than this, in a member's parameter, are one cut


@dataclass(frozen=True, eq=False)
class PanelLayout:
    """The panels of all members, numbered member by member and from each one's start to its end."""

    first: Array  # (members + 1,): member m has the panels first[m]:first[m + 1]
    low: Array  # (panels,): the parameter of the member's axis, from 0 to 1, at which each panel starts

    @property
    def count(self) -> int:
        return len(self.low)

    @property
    def edges(self) -> PanelEdges:
        """The same, as the kernels take it."""
        return PanelEdges(self.first, self.low)

    @cached_property
    def members(self) -> Array:
        """The member of each panel."""
        numbers = np.arange(len(self.first) - 1)
        return numbers if self.count == len(numbers) else numbers.repeat(self.first[1:] - self.first[:-1])

    def high(self, panels: Array) -> Array:
        """Returns the parameter at which each of these panels ends."""
        following = self.low.take(panels + 1, mode="wrap")
        return np.where(following > 0, following, 1.0)  # a panel that starts at 0 belongs to the next member

    def panels_of(self, members: Array) -> Array:
        """Returns all the panels of these members, in order."""
        return expand(self.first[members], self.first[members + 1])[1]

    def spans(self, members: Array) -> Spans:
        """Returns all the panels of these members, in order, as stretches of their axes."""
        panels = self.panels_of(members)
        return Spans(self.members[panels], self.low[panels], self.high(panels))

    def find(self, members: Array, t: Array) -> Array:
        """Returns, for each member, its panel that holds the parameter t."""
        panels = np.empty(len(members), np.intp)
        graph.find_in_groups(self.first, self.low, np.array(members, np.intp), np.array(t, float), panels)
        return panels

    def on_side(self, members: Array, t: Array, side: int) -> Array:
        """Returns the panel that holds each parameter t. At an edge, that is the one before it if `side` is -1."""
        return self.find(members, t - SAME if side < 0 else t + SAME)

    def inside(self, panels: Array, t: Array, margin: float = 2e-16) -> Array:
        """Returns each parameter t, moved just inside its panel, where the axes are that panel's even at a kink."""
        low, high = self.low[panels], self.high(panels)
        inside: Array = np.clip(t, low + margin * (low > 0), high - margin * (high < 1))
        return inside

    def variable(self, panels: Array, t: Array) -> Array:
        """Returns the place of each parameter t in its panel, from −1 at the start to 1 at the end."""
        low = self.low[panels]
        variable: Array = np.clip(2 * (t - low) / (self.high(panels) - low) - 1, -1, 1)
        return variable

    def cuts(self, among: Array | None = None) -> Cuts:
        """Returns the cuts that would give these panels again, on all members or on those that `among` marks."""
        inner = self.low.nonzero()[0]
        if among is not None:
            inner = inner[among[self.members[inner]]]
        return [(self.members[inner], self.low[inner])]

    def cut_alike(self, other: "PanelLayout") -> Array:
        """Marks the members that the other layout has too, and cuts in the same places."""
        count = len(self.first) - 1
        shared = min(count, len(other.first) - 1)
        alike = np.zeros(count, bool)
        alike[:shared] = np.diff(self.first[: shared + 1]) == np.diff(other.first[: shared + 1])
        members = alike.nonzero()[0]
        panels = self.panels_of(members)
        alike[self.members[panels[self.low[panels] != other.low[other.panels_of(members)]]]] = False
        return alike


def layout_of(member_count: int, cuts: Cuts) -> PanelLayout:
    """Cuts the members at these places, which may come in any order and more than once."""
    if not cuts:
        return PanelLayout(np.arange(member_count + 1), np.zeros(member_count))
    members, t = (np.concatenate(column) for column in zip(*cuts, strict=True))
    inside = (t > FINEST) & (t < 1 - FINEST)
    members, t = members[inside].astype(np.intp), t[inside]
    order = np.lexsort((t, members))
    members, t = members[order], t[order]
    distinct = np.ones(len(t), bool)
    distinct[1:] = (t[1:] - t[:-1] > FINEST) | (members[1:] != members[:-1])
    members, t = members[distinct], t[distinct]
    first = offsets(np.bincount(members, minlength=member_count) + 1)
    # Before the panel that starts at cut i lie i other cuts' panels, and the first panel of each member up to its own.
    low = np.zeros(first[-1])
    low[np.arange(len(t)) + members + 1] = t
    return PanelLayout(first, low)
