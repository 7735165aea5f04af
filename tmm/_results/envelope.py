"""Envelopes over traffic loads, cases and combinations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from tmm._analysis import fibres
from tmm._analysis.moving import path_lines
from tmm._analysis.moving.breaks import breaks, has_kink
from tmm._analysis.moving.lines import Lines
from tmm._analysis.moving.peaks import worst_sections
from tmm._analysis.moving.placement import placed
from tmm._analysis.moving.route import Route
from tmm._analysis.moving.targets import Targets, quantity_names, section_quantity
from tmm._analysis.moving.worst import Worst, worst
from tmm._analysis.snapshot import Snapshot
from tmm._base import checks
from tmm._base.arrays import Array, frozen
from tmm._base.errors import ModelError
from tmm._definition import places
from tmm._definition.geometry import groups
from tmm._engine.topology.topology import undefined_displacements
from tmm._results.extreme import Extreme
from tmm._results.record import Immutable, Record, components
from tmm._results.response import Name, Response, support_row

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SIGNS = {"max": 1, "min": -1}
_SECTIONS = 101


@dataclass(frozen=True)
class _Alternative:
    """One way to load the structure: solved cases and traffic loads, each with its factor."""

    name: str
    solved: Mapping[str, float]
    moving: Mapping[str, float]
    cases: Mapping[str, float]  # `solved`, in terms of the model's own load cases


class Envelope(Immutable):
    """The extremes over the traffic loads, cases and combinations in `names`. `Result.envelope` makes one.

    Methods return `.max` and `.min`, each with an `Extreme` for every quantity. `quantities` picks some of them, and
    may also name stress_top, stress_bottom, kern_top and kern_bottom.
    """

    names: tuple[str, ...]
    _snapshot: Snapshot
    _responses: Mapping[str, Response]
    _alternatives: list[_Alternative]

    def __init__(
        self, snapshot: Snapshot, responses: Mapping[str, Response], second_order: bool, names: Sequence[Name]
    ) -> None:
        definition = snapshot.definition
        chosen = [checks.name("envelope", name) for name in names] or list(
            definition.combinations or [*definition.traffic, *responses]
        )
        if not chosen:
            raise ModelError("envelope: the model has no loads; add a load case or a traffic load")
        alternatives = []
        for name in chosen:
            if name not in responses and name not in definition.combinations and name not in definition.traffic:
                raise checks.unknown(
                    "envelope", "name", name, [*definition.traffic, *definition.combinations, *responses]
                )
            factors = definition.combinations.get(name, {name: 1.0})
            moving = {part: factor for part, factor in factors.items() if part in definition.traffic}
            cases = {part: factor for part, factor in factors.items() if part not in moving}
            if moving and second_order:
                raise ModelError(
                    f"envelope: {name!r} holds moving loads, which rest on superposition; take the envelope in first "
                    "order, and solve its loads() in second order"
                )
            alternatives.append(_Alternative(name, cases if moving else {name: 1.0}, moving, cases))
        vars(self).update(names=tuple(chosen), _snapshot=snapshot, _responses=responses, _alternatives=alternatives)

    def __repr__(self) -> str:
        return f"<tmm.Envelope of {checks.listing(map(repr, self.names))}>"

    def at(
        self,
        member: Name,
        at: float | None = None,
        *,
        s: float | None = None,
        x: float | None = None,
        side: str | None = None,
        quantities: Sequence[str] | None = None,
    ) -> Record:
        """At one place on a member."""
        number, t, towards = self._snapshot.place(member, {"at": at, "s": s, "x": x, "side": side})
        if t.ndim:
            raise ModelError(f"member {member!r}: envelope.at takes one place; use envelope.along for several")
        return self._explained(Targets.sections(number, t, towards, self._section_quantities(quantities)))

    def probe(self, name: Name, *, quantities: Sequence[str] | None = None) -> Record:
        """At one of the model's probes."""
        probe = self._snapshot.probe(name)
        return self._explained(
            Targets.sections(probe.member, np.array(probe.t), probe.side, self._section_quantities(quantities))
        )

    def reaction(self, node: Name) -> Record:
        """Of a support's reaction."""
        snapshot, n = self._snapshot, self._snapshot.state.size
        support_row(snapshot, snapshot.structure().supports.row, node)
        return self._explained(Targets.at_node(snapshot.frame.nodes.index("envelope", node), 2 * n + np.arange(n)))

    def displacement(self, node: Name) -> Record:
        """Of those of a node's displacements that are defined."""
        snapshot = self._snapshot
        number = snapshot.frame.nodes.index("envelope", node)
        defined = (
            ~undefined_displacements(snapshot.geometry, snapshot.structure().topology, np.array([number]))[0]
        ).nonzero()[0]
        if not len(defined):
            raise ModelError(f"node {node!r} has no member and no support, and so no displacement")
        return self._explained(Targets.at_node(number, snapshot.state.size + defined))

    def along(
        self,
        member: Name,
        at: ArrayLike | None = None,
        *,
        s: ArrayLike | None = None,
        x: ArrayLike | None = None,
        side: str | None = None,
        quantities: Sequence[str] | None = None,
    ) -> Record:
        """Values only, as arrays, at these places or at 101 even ones: `.at`, `.max.M`, `.min.V` and so on."""
        given = {"at": at, "s": s, "x": x, "side": side}
        if places.which(f"member {member!r}", given) is None:
            given["at"] = np.linspace(0, 1, _SECTIONS)
        number, t, towards = self._snapshot.place(member, given)
        wanted = self._section_quantities(quantities)
        values = self._values(Targets.sections(number, t.reshape(-1, 1), towards, wanted)).reshape(
            2, t.size, len(wanted)
        )
        names = [quantity_names(self._snapshot.geometry)[quantity] for quantity in wanted]
        fractions = frozen(np.asarray(self._snapshot.frame.line(number).fraction(t)))
        return Record(
            [
                ("at", fractions),
                *((key, components(names, part, t.shape)) for key, part in zip(_SIGNS, values, strict=True)),
            ]
        )

    def extremes(self, member: Name, *, quantities: Sequence[str] | None = None) -> Record:
        """The absolute extremes over a member, each with its place `at`.

        The envelope is exact at every section. The worst section is found by closing in on each of its highest peaks.
        """
        number, wanted = self._snapshot.frame.members.index("envelope", member), self._section_quantities(quantities)
        routes, traffic = self._routes(), self._snapshot.definition.traffic
        edges = breaks(
            number,
            (r._field for r in self._responses.values()),
            [(traffic[name], routes[name]) for name in routes],
            wanted,
        )
        t, sides = worst_sections(lambda *place: self._values(Targets.sections(number, *place)), edges, wanted)
        names = quantity_names(self._snapshot.geometry)
        found: dict[str, list[tuple[str, Extreme]]] = {key: [] for key in _SIGNS}
        for which, key in enumerate(_SIGNS):
            for i, quantity in enumerate(wanted):
                there = self._explained(Targets.sections(number, t[which, i], sides[which, i], wanted[i : i + 1]))
                found[key].append((names[quantity], there[key][names[quantity]]))
        return Record((key, Record(items)) for key, items in found.items())

    def plot(self, *quantities: str, **options: Any) -> "Figure":
        """See `tmm.plot.envelope`."""
        from tmm import plot

        return plot.envelope(self, *quantities, **options)

    def to_dict(self) -> dict[str, Any]:
        """Its part of the JSON result: the probes and the reactions."""
        frame = self._snapshot.frame

        def plain(found: Record) -> dict[str, Any]:
            return {key: {name: extreme.to_dict() for name, extreme in row.items()} for key, row in found.items()}

        return {
            "probes": {name: plain(self.probe(name)) for name in self._snapshot.definition.probes},
            "reactions": {frame.nodes[node]: plain(self.reaction(frame.nodes[node])) for node in frame.supports},
        }

    def _section_quantities(self, names: Sequence[str] | None) -> Array:
        if names is None:
            return np.arange(2 * self._snapshot.state.size)
        names = names if checks.is_list(names) and len(names) else [names]  # type: ignore[list-item]
        return np.array([section_quantity(self._snapshot.geometry, "envelope", name) for name in names])

    def _routes(self) -> dict[str, Route]:
        traffic = self._snapshot.definition.traffic
        used = dict.fromkeys(name for alternative in self._alternatives for name in alternative.moving)
        return {
            name: path_lines.route(
                self._snapshot, traffic[name].item, traffic[name].path, "down", traffic[name].eccentricity
            )
            for name in used
        }

    def _values(self, targets: Targets) -> Array:
        """(max or min, targets)"""
        routes = self._routes()
        longest = max(routes.values(), key=lambda route: len(route.panels), default=None)
        values = np.empty((2, len(targets)))
        for rows in path_lines.batches(longest, len(targets)) if longest else [slice(None)]:
            totals = self._totals(targets[rows], routes)[0]
            values[0, rows], values[1, rows] = totals[:, 0].max(axis=0), totals[:, 1].min(axis=0)
        return values

    def _totals(
        self, targets: Targets, routes: dict[str, Route]
    ) -> tuple[Array, Array, dict[str, Lines], dict[tuple[str, int], Worst]]:
        """For each alternative, the extremes (alternatives, max or min, targets), the part of them that stands still,
        and what lies behind the rest."""
        traffic = self._snapshot.definition.traffic
        outer = targets.sides * (targets.t == (targets.sides > 0))
        distinct = {id(route): route for route in routes.values()}
        by_route = {key: path_lines.lines(route, targets).without_gaps(outer) for key, route in distinct.items()}
        lines = {name: by_route[id(route)] for name, route in routes.items()}
        found = {(name, sign): worst(lines[name], traffic[name], sign) for name in routes for sign in (1, -1)}
        solved = {
            name: self._read(self._responses[name], targets)
            for name in {n for a in self._alternatives for n in a.solved}
        }
        still = np.zeros((len(self._alternatives), len(targets)))
        totals = np.zeros((len(self._alternatives), 2, len(targets)))
        for row, alternative in enumerate(self._alternatives):
            for name, factor in alternative.solved.items():
                still[row] += factor * solved[name]
            for name, factor in alternative.moving.items():
                totals[row] += [factor * found[name, sign if factor >= 0 else -sign].values for sign in (1, -1)]
        return totals + still[:, None], still, lines, found

    def _read(self, response: Response, targets: Targets) -> Array:
        geometry, field, n = self._snapshot.geometry, response._field, self._snapshot.state.size
        if targets.members[0] < 0:
            node = targets.nodes[:1]
            reads = targets.quantities[0] >= 2 * n
            row = field.reactions(np.array([field.supports.row[node[0]]])) if reads else field.displacements(node)
            return np.array(row[0, targets.quantities % n])
        values = np.empty((len(targets), 2 * n))
        for side, rows in groups(targets.sides):
            values[rows] = field.at(targets.members[rows], targets.t[rows], side)
        read: Array = values[np.arange(len(values)), targets.quantities % (2 * n)]
        for quantity, rows in groups(targets.quantities):
            if quantity >= 3 * n:
                name = quantity_names(geometry)[quantity]
                weights = fibres.weights(geometry, name, targets.members[rows], targets.t[rows], targets.sides[rows])
                read[rows] = (weights * values[rows, :n]).sum(axis=1)
        return read

    def _explained(self, wanted: Targets) -> Record:
        """The extremes of some quantities at one place, each with its loading and the coincident values."""
        snapshot, routes = self._snapshot, self._routes()
        member, side, quantities = int(wanted.members[0]), int(wanted.sides[0]), wanted.quantities
        at = None
        targets = wanted
        if member >= 0:
            at = float(snapshot.frame.line(member).fraction(wanted.t[:1])[0])
            targets = Targets.sections(
                member, wanted.t[0], side, np.union1d(np.arange(2 * snapshot.state.size), quantities)
            )
        totals, still, lines, found = self._totals(targets, routes)
        names = [quantity_names(snapshot.geometry)[quantity] for quantity in targets.quantities]

        def extreme(which: int, sign: int, line: int) -> Extreme:
            row = int((sign * totals[:, which, line]).argmax())
            alternative = self._alternatives[row]
            # The other side may stand in for a limit only if no other load could tell the difference.
            sides = (
                (side, -side)
                if len(alternative.moving) == 1 and self._still_is_smooth(alternative, targets)
                else (side,)
            )
            placements, reached = [], side
            for name, factor in alternative.moving.items():
                own, traffic = sign if factor >= 0 else -sign, snapshot.definition.traffic[name]
                placement, reached = placed(
                    name, traffic, factor, routes[name], lines[name], line, own, found[name, own], sides
                )
                placements.append(placement)
            moved = [sum(p.effect(lines[p.name], other, reached) for p in placements) for other in range(len(targets))]
            return Extreme(
                placements, value=float(totals[row, which, line]) + 0.0, case=alternative.name, at=at,
                side=places.SIDES[reached > 0], coincident=components(names, still[row] + moved),
                _permanent=alternative.cases, _definition=snapshot.definition, _member=member,
            )  # fmt: skip

        lines_wanted = targets.quantities.searchsorted(quantities).tolist()
        return Record(
            (key, Record((names[line], extreme(which, sign, line)) for line in lines_wanted))
            for which, (key, sign) in enumerate(_SIGNS.items())
        )

    def _still_is_smooth(self, alternative: _Alternative, targets: Targets) -> bool:
        """Whether its solved cases, the axes, and the section if stresses are wanted, are the same on both sides."""
        if targets.members[0] < 0:
            return True
        geometry = self._snapshot.geometry
        if has_kink(geometry, int(targets.members[0]), float(targets.t[0])):
            return False
        for quantity in targets.quantities[targets.quantities >= 3 * geometry.state.size].tolist():
            name, place = quantity_names(geometry)[quantity], (targets.members[:1], targets.t[:1])
            before, after = (fibres.weights(geometry, name, *place, side) for side in (-1, 1))
            if not np.allclose(before, after, rtol=1e-9, atol=0):
                return False
        for name in alternative.solved:
            field = self._responses[name]._field
            before, after = (field.at(targets.members[:1], targets.t[:1], side) for side in (-1, 1))
            if (np.abs(after - before) > 1e3 * field.noise()).any():
                return False
        return True
