"""Influence lines, as users see them."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from tmm._analysis.moving import path_lines
from tmm._analysis.moving.lines import NEAR, Lines
from tmm._analysis.moving.route import Route
from tmm._analysis.moving.targets import Targets, quantity_names, section_quantity
from tmm._analysis.snapshot import Snapshot
from tmm._base import checks, limits
from tmm._base.arrays import Array, frozen
from tmm._definition import places
from tmm._numerics import chebyshev
from tmm._results.record import Immutable, Record
from tmm._results.response import support_row

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class InfluenceLine(Immutable):
    """The effect, on `quantity` at `probe`, of a unit load at a distance along `path`, measured in plan."""

    path: str
    probe: str
    quantity: str
    length: float
    _snapshot: Snapshot
    _route: Route
    _lines: Lines
    _row: int
    _side: int

    def __init__(
        self, snapshot: Snapshot, route: Route, wanted: tuple[str, str], lines: Lines, row: int, side: int
    ) -> None:
        vars(self).update(path=route.name, probe=wanted[0], quantity=wanted[1], length=route.length)
        vars(self).update(_snapshot=snapshot, _route=route, _lines=lines, _row=row, _side=side)

    def __repr__(self) -> str:
        return f"<tmm.InfluenceLine of {self.quantity} at {self.probe!r} along {self.path!r}>"

    def _repr_html_(self) -> str | None:
        from tmm._report import notebook

        return notebook.of_line(self)

    @overload
    def __call__(self, distance: float, side: str | None = None) -> float: ...
    @overload
    def __call__(self, distance: ArrayLike, side: str | None = None) -> Any: ...
    def __call__(self, distance: ArrayLike, side: str | None = None) -> Any:
        """The ordinates, which are zero off the path.

        At a jump, `side` picks the load just "before" or "after" that distance. Without it, a load at the probe gives
        what `solve` would read there.
        """
        distances = places.numbers("influence line", "the distance", distance)
        flat = distances.ravel()
        towards = places.side_of("influence line", side) or self._lines.limits(self._row, flat, self._side)
        values = self._lines.values(self._row, flat, towards) + 0.0
        return values.reshape(distances.shape) if distances.ndim else float(values[0])

    @property
    def nodes(self) -> Mapping[str, float]:
        """The distance of each node along the path."""
        names = self._snapshot.frame.nodes
        pairs = zip(self._route.nodes.tolist(), self._route.node_distances.tolist(), strict=True)
        return Record((names[node], distance) for node, distance in pairs)

    @cached_property
    def jumps(self) -> tuple[Record, ...]:
        """Each with its `position`, and the values `before` and `after` it."""
        edges = np.unique(self._lines.edges[self._row])
        edges = edges[np.diff(edges, prepend=-np.inf) > NEAR * self.length]
        before, after = self(edges, "before"), self(edges, "after")
        found = np.abs(after - before) > 1e-7 * self._lines.scales[self._row]
        rows = np.stack([edges, before, after], axis=1)[found].tolist()
        return tuple(Record(zip(("position", "before", "after"), row, strict=True)) for row in rows)

    @cached_property
    def zeros(self) -> Array:
        """Where the line changes sign, by passing through zero or by a jump."""
        reach, signs = self._lines.signs(self._row)
        # Rounding gives a line that only touches zero a tiny dip, which is no change of sign.
        significant = (signs != 0) & (np.abs(self(reach.mean(axis=1))) > 1e-12 * self._lines.scales[self._row])
        reach, signs = reach[significant], signs[significant]
        return frozen(reach[:-1, 1][signs[1:] != signs[:-1]])

    @property
    def max(self) -> Record:
        """The largest `value`, and its `position`."""
        return self._extreme(0)

    @property
    def min(self) -> Record:
        """The least `value`, and its `position`."""
        return self._extreme(1)

    @property
    def positive_area(self) -> float:
        """The effect of a unit line load wherever the line is positive."""
        return float(self._lines.areas(1)[self._row])

    @property
    def negative_area(self) -> float:
        """The effect of a unit line load wherever the line is negative; it is zero or below."""
        return float(self._lines.areas(-1)[self._row])

    def sample(self, count: int = 401) -> tuple[Array, Array]:
        """Distances and ordinates for drawing: `count` even ones, the extremes, the probe, and each jump twice."""
        count = checks.count("influence line", "count", count, limits.SAMPLES, least=2)
        marks = [self.max.position, self.min.position, np.nan_to_num(self._lines.probes[self._row])]
        nodes = self._route.node_distances if len(self._route.nodes) <= count else []
        distances = np.unique([*np.linspace(0, self.length, count), *marks, *nodes])
        distances = distances[np.diff(distances, prepend=-np.inf) > NEAR * self.length]
        jumps = np.array([jump.position for jump in self.jumps])
        distances = np.sort(
            [*distances[(np.abs(distances[:, None] - jumps) > NEAR * self.length).all(axis=1)], *jumps, *jumps]
        )
        repeated = np.diff(distances, append=np.inf) == 0
        return distances, self._lines.values(self._row, distances, np.where(repeated, -1, 1)) + 0.0

    def plot(self, **options: Any) -> "Figure":
        """See `tmm.plot.influence`."""
        from tmm import plot

        return plot.influence(self, **options)

    def _extreme(self, which: int) -> Record:
        edges, series = self._lines.edges[self._row], self._lines.series[self._row]
        noise = 1e-14 * self._lines.scales[self._row : self._row + 1]
        found = chebyshev.extremes(np.array([0, len(series)]), edges[:-1], edges[1:], series[:, None], noise)
        return Record(zip(("value", "position"), (found[0, 0, which] + 0.0).tolist(), strict=True))


def influence_lines(snapshot: Snapshot, path: Any, wanted: Any, load: Any, eccentricity: Any) -> list[InfluenceLine]:
    route = path_lines.route(snapshot, "influence line", path, load, eccentricity)
    if not checks.is_list(wanted) or not all(checks.is_list(pair) and len(pair) == 2 for pair in wanted):
        raise checks.refusal("influences", "wanted", wanted, 'give pairs of probe and quantity, as [("crown", "M")]')
    if not len(wanted):
        return []
    members, t, sides, nodes, quantities = np.array([_target(snapshot, *pair) for pair in wanted]).T
    targets = Targets.sections(members.astype(np.intp), t, sides.astype(int), quantities.astype(np.intp))
    targets.nodes[:] = nodes
    found = []
    for rows in path_lines.batches(route, len(targets)):
        lines = path_lines.lines(route, targets[rows])
        for row, ((probe, quantity), side) in enumerate(zip(wanted[rows], targets.sides[rows].tolist(), strict=True)):
            found.append(InfluenceLine(snapshot, route, (str(probe), quantity), lines, row, side))
    return found


def _target(snapshot: Snapshot, name: Any, quantity: Any) -> tuple[int, float, int, int, int]:
    name, probes = checks.name("probe", name), snapshot.definition.probes
    item = f"influence line at {name!r}"
    if name in probes:
        probe = probes[name]
        return probe.member, probe.t, probe.side, -1, section_quantity(snapshot.geometry, item, quantity)
    node, state = snapshot.frame.nodes.find(name), snapshot.state
    if node < 0:
        raise checks.unknown("influence line", "probe or node", name, [*probes, *snapshot.frame.nodes])
    if checks.choice(item, "the quantity", quantity, state.loads + state.displacements) in state.loads:
        support_row(snapshot, snapshot.structure().supports.row, name)
    return -1, 0.0, 1, node, quantity_names(snapshot.geometry).index(quantity)
