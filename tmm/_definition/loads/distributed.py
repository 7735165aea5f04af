"""What the loads along a stretch of a member share.

A new type gives its `keys`, `acts_as` and `intensity`, and is listed in `registry.py`; `curvature.py` is a short one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Literal

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._definition import functions, places
from tmm._definition.geometry import Geometry, groups
from tmm._definition.keys import ValueType
from tmm._definition.loads.on_member import MemberLoads, Position
from tmm._definition.loads.table import Entry, Intensity, LoadPlaces, LoadTarget, Stretches, column
from tmm._definition.places import Cuts

PER = ("length", "projection")
NO_FUNCTION = -1


@dataclass(frozen=True)
class LoadFunction:
    """A user's function of the fraction of a member's length."""

    values: Callable[[Array], Array]
    edges: Array  # the fractions between which it is smooth


@dataclass(frozen=True, eq=False)
class DistributedLoads(MemberLoads):
    """Loads whose value runs linearly from `first` to `last`, times a user's function if they have one."""

    value_type = ValueType.INTENSITY

    # Pictures, and the report's own check of equilibrium, go by these three.
    acts_as: ClassVar[Literal["force", "couple", "strain"]]
    always_local: ClassVar[bool] = False  # whether it follows the local axes, whatever `axes` says
    symbol: ClassVar[str] = ""  # by which pictures label it, if not by its key

    start: Array = column(np.float64)  # where it begins: the parameter t, which runs from 0 to 1 along the axis
    end: Array = column(np.float64)  # and that at which it ends, which is larger
    first: Array = column(np.float64, scales=True)  # its value at `start`
    last: Array = column(np.float64, scales=True)  # and at `end`
    projected: Array = column(np.bool_)  # whether it is per length seen along its global axis, as snow is
    function: Array = column(np.intp)  # the position of a `LoadFunction` in `referred`, or NO_FUNCTION

    def intensity(self, places: LoadPlaces) -> Intensity:
        """Returns what each load exerts or imposes per length, at its row of the places."""
        raise TypeError(f"{type(self).__name__} does not say what it exerts")

    @classmethod
    def read(cls, entry: Entry, position: Position, key: int) -> tuple[Any, ...]:
        """Checks one key of an entry, and returns its row: `key`, `local`, and then the columns above in order."""
        item, name, value = entry.item, cls.keys[key].name, entry.given[cls.keys[key].name]
        start, end = (0.0, 1.0) if position.key is None else _stretch(entry, position)  # no place: the whole member
        projected = "per" in entry.given and checks.choice(item, "per", entry.given["per"], PER) == "projection"
        if projected and (cls.acts_as != "force" or (position.local and cls.keys[key].axis == 0)):
            remedy = f"{'local ' * position.local}{name} has no length projected across it; leave out per"
            raise checks.refusal(item, "per", "projection", remedy)
        function = NO_FUNCTION
        if callable(value):
            low, high = 0.0, 1.0
            if isinstance(position.members, int):
                low, high = np.sort(entry.frame.line(position.members).fraction(np.array([start, end]))).tolist()
            values = partial(_sample, item, name, value)
            function = entry.refer(cls, LoadFunction(values, functions.smooth_pieces(item, name, values, low, high)))
            first = last = 1.0
        elif type(value) is list:
            first, last = checks.vector(item, name, value, 2)
        else:
            first = last = checks.number(item, name, value)
        if start > end:
            start, end, first, last = end, start, last, first
        local = position.local or cls.always_local
        return key, local, start, end, first, last, projected and not local, function

    def cuts(self, geometry: Geometry) -> Cuts:
        cuts: Cuts = []
        in_part = (self.start > 0) | (self.end < 1)
        if in_part.any():
            cuts += [(self.member[in_part], self.start[in_part]), (self.member[in_part], self.end[in_part])]
        if geometry.frame.curves:  # a projected length has a kink wherever the curve runs along the load
            for curve, rows in geometry.curves_among(self.member, self.projected):
                for axis in set(self.axis[rows].tolist()):
                    edges = curve.projected(axis).edges
                    cuts.append((np.full(len(edges), self.member[rows[0]]), edges))
        cuts += [geometry.parameters(self.member[rows], function.edges) for function, rows in self._functions()]
        return cuts

    def sampled_members(self) -> list[Array]:
        return [self.member[rows] for _, rows in self._functions()]

    def act_on(self, geometry: Geometry, target: LoadTarget) -> None:
        stretches = Stretches(self.case, self.member, self.start, self.end, imposed=self.acts_as == "strain")
        target.add_distributed(stretches, lambda rows, places: self.selected(rows).intensity(places))

    def values(self, geometry: Geometry, t: Array, at: Array) -> Array:
        """Returns each load's own value at its row of the parameters t, whose fractions of the length are `at`."""
        values = np.repeat(self.first[:, None], t.shape[1], axis=1)
        sloping = (self.first != self.last).nonzero()[0]
        if len(sloping):
            rise = (self.last - self.first)[sloping, None]
            values[sloping] += rise * self.selected(sloping)._shares(geometry, t[sloping], at[sloping])
        for function, rows in self._functions():
            values[rows] *= function.values(at[rows].ravel()).reshape(len(rows), -1)
        return values

    def directions(self, places: LoadPlaces) -> Array:
        """Returns the unit vector of each load's axis, in local axes: (rows, places or 1, 3)."""
        axis = self.axis
        of_global_axis = places.frames[np.arange(len(axis)), :, axis]
        return np.where(self.local[:, None, None], np.eye(3)[axis][:, None], of_global_axis)

    def _shares(self, geometry: Geometry, t: Array, at: Array) -> Array:
        """Returns how far each place is along its stretch, from 0 to 1, in the length that the load is per."""
        ends = np.stack([self.start, self.end], axis=1)
        along, limits = at.copy(), geometry.fractions(self.member, ends)
        for curve, rows in geometry.curves_among(self.member, self.projected):
            for axis, same in groups(self.axis[rows]):
                projected_length, row = curve.projected(axis), rows[same]
                along[row], limits[row] = projected_length(t[row])[..., 0], projected_length(ends[row])[..., 0]
        shares: Array = (along - limits[:, :1]) / np.maximum(np.diff(limits), 1e-300)
        return shares

    def _functions(self) -> list[tuple[LoadFunction, Array]]:
        """Returns each function that occurs, with its rows."""
        found = groups(self.function) if self.referred else ()
        return [(self.referred[number], rows) for number, rows in found if number != NO_FUNCTION]


def no_intensity(places: LoadPlaces) -> Intensity:
    """Returns zero loads and strains at these places, for a type to fill in."""
    load, strain = np.zeros((2, *places.t.shape, 6))
    return Intensity(load, strain)


def _sample(item: str, key: str, function: Callable[[Any], Any], at: Array) -> Array:
    return functions.sample(item, key, function, at)[:, 0]


def _stretch(entry: Entry, position: Position) -> tuple[float, float]:
    key, t = str(position.key), position.t
    if t is None or t.shape != (2,) or abs(t[1] - t[0]) <= places.SAME:
        remedy = f"a distributed load needs two different places, as {key} = [from, to]"
        raise checks.refusal(entry.item, key, entry.given[key], remedy)
    return float(t[0]), float(t[1])
