"""Envelopes over traffic loads, cases and combinations, as users see them."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Never

import numpy as np
from numpy.typing import ArrayLike

from tmm._analysis.moving.alternatives import Alternatives
from tmm._analysis.moving.bounds import bounds, worst_places
from tmm._analysis.moving.governing import Governing, governing
from tmm._analysis.moving.targets import Sort, Targets, quantities_of, quantity_names, section_quantity
from tmm._analysis.snapshot import Snapshot
from tmm._base import checks
from tmm._base.arrays import Array, frozen
from tmm._base.errors import ModelError
from tmm._definition import places
from tmm._engine.topology.topology import undefined_displacements
from tmm._results.case_reader import Name
from tmm._results.components import Bounds, BoundsAlong, Displacements, Reactions, SectionValues
from tmm._results.extreme import Extreme
from tmm._results.record import Immutable, Record, record_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tmm._plots.sheet import AnyAxes

_KEYS = ("max", "min")
_SECTIONS = 101


class Envelope(Immutable):
    """The extremes over some traffic loads, cases and combinations. `Result.envelope` returns one.

    Its methods return `max` and `min`, each with an `Extreme` for every quantity. The quantities and their signs are
    those of a `Response`, so that `min` is the most negative value.

    Attributes:
        names: The traffic loads, cases and combinations of which it takes the worst.

    >>> import tmm
    >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
    >>> beam.traffic("axle", "deck", axles=[100])
    >>> beam.solve().envelope().names
    ('axle',)
    """

    names: tuple[str, ...]
    _snapshot: Snapshot
    _alternatives: Alternatives

    def __init__(self, alternatives: Alternatives) -> None:
        names = tuple(alternative.name for alternative in alternatives.each)
        vars(self).update(names=names, _snapshot=alternatives.snapshot, _alternatives=alternatives)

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
    ) -> Bounds[SectionValues[Extreme]]:
        """Returns the `max` and `min` at one place on a member, with an `Extreme` for each quantity.

        Args:
            member: The member's name.
            at: The place, as a fraction of the member's length: 0 at its start and 1 at its end.
            s: The place, as the arc length from the member's start.
            x: The place, as its global X. Give just one of `at`, `s` and `x`.
            side: "before" or "after", where a value jumps. The default is after, but inside the member at its end.
            quantities: The names of the section forces and displacements that are wanted; by default, all of them. It
                may also name stress_top, stress_bottom, kern_top and kern_bottom.

        >>> import tmm
        >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
        >>> beam.traffic("axle", "deck", axles=[100])
        >>> worst = beam.solve().envelope("axle").at("span1", x=4).max.M
        >>> round(worst.value, 6), round(worst.position, 6)  # P a b / l, with the axle on the section
        (240.0, 4.0)
        """
        number, t, towards = self._snapshot.place(member, {"at": at, "s": s, "x": x, "side": side})
        if t.ndim:
            raise ModelError(f"member {member!r}: envelope.at takes one place; use envelope.along for several")
        targets = Targets.sections(number, t, towards, self._section_quantities(quantities))
        return self._as_record(SectionValues, governing(self._alternatives, targets))

    def probe(self, name: Name, *, quantities: Sequence[str] | None = None) -> Bounds[SectionValues[Extreme]]:
        """Returns the `max` and `min` at one of the model's probes, with an `Extreme` for each quantity.

        Args:
            name: The probe's name.
            quantities: The names of the section forces and displacements that are wanted; by default, all of them. It
                may also name stress_top, stress_bottom, kern_top and kern_bottom.

        >>> import tmm
        >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
        >>> beam.traffic("axle", "deck", axles=[100])
        >>> round(beam.solve().envelope("axle").probe("midspan1", quantities=["V"]).min.V.value, 6)
        -50.0
        """
        probe = self._snapshot.probe(name)
        targets = Targets.sections(probe.member, np.array(probe.t), probe.side, self._section_quantities(quantities))
        return self._as_record(SectionValues, governing(self._alternatives, targets))

    def reaction(self, node: Name) -> Bounds[Reactions[Extreme]]:
        """Returns the `max` and `min` of what a node's support exerts, with an `Extreme` for each global component.

        >>> import tmm
        >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
        >>> beam.traffic("axle", "deck", axles=[100])
        >>> round(beam.solve().envelope("axle").reaction("S0").max.fy.value, 6)  # upward
        100.0
        """
        snapshot = self._snapshot
        snapshot.support_row(snapshot.structure().supports, node)
        number = snapshot.frame.nodes.index("envelope", node)
        targets = Targets.at_node(number, quantities_of(snapshot.geometry, Sort.REACTION))
        return self._as_record(Reactions, governing(self._alternatives, targets))

    def displacement(self, node: Name) -> Bounds[Displacements[Extreme]]:
        """Returns the `max` and `min` of a node's global displacements, with an `Extreme` for each that is defined.

        >>> import tmm
        >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
        >>> beam.traffic("axle", "deck", axles=[100])
        >>> round(beam.solve().envelope("axle").displacement("S0").min.rz.value, 6)  # P l² / 9√3 EI, clockwise
        -0.032075
        """
        geometry, number = self._snapshot.geometry, self._snapshot.frame.nodes.index("envelope", node)
        undefined = undefined_displacements(geometry, self._snapshot.structure().topology, np.array([number]))[0]
        if undefined.all():
            raise ModelError(f"node {node!r} has no member and no support, and so no displacement")
        targets = Targets.at_node(number, quantities_of(geometry, Sort.DISPLACEMENT)[~undefined])
        return self._as_record(Displacements, governing(self._alternatives, targets))

    def along(
        self,
        member: Name,
        at: ArrayLike | None = None,
        *,
        s: ArrayLike | None = None,
        x: ArrayLike | None = None,
        side: str | None = None,
        quantities: Sequence[str] | None = None,
    ) -> BoundsAlong:
        """Returns the envelope's values, without their loadings, at these places on a member or at 101 even ones.

        Args:
            member: The member's name.
            at: The place, as a fraction of the member's length: 0 at its start and 1 at its end.
            s: The place, as the arc length from the member's start.
            x: The place, as its global X. Give just one of `at`, `s` and `x`.
            side: "before" or "after", where a value jumps. The default is after, but inside the member at its end.
            quantities: The names of the section forces and displacements that are wanted; by default, all of them. It
                may also name stress_top, stress_bottom, kern_top and kern_bottom.

        Returns:
            at: The places, as fractions of the member's length.
            max, min: An array of the places' shape for each quantity.

        >>> import tmm
        >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
        >>> beam.traffic("axle", "deck", axles=[100])
        >>> beam.solve().envelope("axle").along("span1", x=[2, 5]).max.M.round(6).tolist()
        [160.0, 250.0]
        """
        given = {"at": at, "s": s, "x": x, "side": side}
        if places.which(f"member {member!r}", given) is None:
            given["at"] = np.linspace(0, 1, _SECTIONS)
        number, t, towards = self._snapshot.place(member, given)
        wanted = self._section_quantities(quantities)
        values = bounds(self._alternatives, Targets.sections(number, t.reshape(-1, 1), towards, wanted))
        names = [quantity_names(self._snapshot.geometry)[quantity] for quantity in wanted]
        largest, least = (record_of(SectionValues, names, row.reshape(t.size, len(wanted)), t.shape) for row in values)
        fractions = frozen(np.asarray(self._snapshot.frame.line(number).fraction(t)))
        return BoundsAlong([("at", fractions), ("max", largest), ("min", least)])

    def extremes(self, member: Name, *, quantities: Sequence[str] | None = None) -> Bounds[SectionValues[Extreme]]:
        """Returns the absolute `max` and `min` over a member, with an `Extreme` for each quantity that has its place.

        The envelope is exact at every section. The worst section is found by closing in on each of its highest peaks.

        Args:
            member: The member's name.
            quantities: The names of the section forces and displacements that are wanted; by default, all of them. It
                may also name stress_top, stress_bottom, kern_top and kern_bottom.

        >>> import tmm
        >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
        >>> beam.traffic("axle", "deck", axles=[100])
        >>> worst = beam.solve().envelope("axle").extremes("span1", quantities=["M"]).max.M
        >>> round(worst.value, 6), round(worst.at, 4)
        (250.0, 0.5)
        """
        number, wanted = self._snapshot.frame.members.index("envelope", member), self._section_quantities(quantities)
        t, sides = worst_places(self._alternatives, number, wanted)
        found: list[dict[str, Governing]] = [{}, {}]
        for bound, i in np.ndindex(t.shape):
            target = Targets.sections(number, t[bound, i], sides[bound, i], wanted[i : i + 1])
            found[bound] |= governing(self._alternatives, target)[bound]
        return self._as_record(SectionValues, found)

    def plot(
        self, *quantities: str, view: Sequence[float] | None = None, ax: "AnyAxes" = None, **options: Never
    ) -> "Figure":
        """Returns a matplotlib figure of the largest and least values along all the members.

        Args:
            quantities: Any section force or displacement, "stress_top" and "stress_bottom". The default is every
                section force. Moments are drawn on the tension side.
            view: The azimuth from +X and the elevation, in degrees, from which a grid or a space frame is seen.
            ax: The matplotlib axes to draw on, one for each picture. By default a new figure is made.

        >>> import tmm
        >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
        >>> beam.traffic("axle", "deck", axles=[100])
        >>> figure = beam.solve().envelope("axle").plot("M")
        """
        from tmm import plot

        return plot.envelope(self, *quantities, view=view, ax=ax, **options)

    def to_dict(self) -> dict[str, Any]:
        """Returns this envelope's part of the JSON result: its "probes" and its "reactions".

        Each is nested as [name]["max" or "min"][quantity], and holds `Extreme.to_dict` there.

        >>> import tmm
        >>> beam = tmm.models.continuous_beam(spans=[10], section={"E": 2e8, "A": 0.01, "I": 1e-4})
        >>> beam.traffic("axle", "deck", axles=[100])
        >>> round(beam.solve().envelope("axle").to_dict()["probes"]["midspan1"]["max"]["M"]["value"], 6)
        250.0
        """
        frame = self._snapshot.frame

        def plain(found: Record) -> dict[str, Any]:
            return {key: {name: extreme.to_dict() for name, extreme in row.items()} for key, row in found.items()}

        return {
            "probes": {name: plain(self.probe(name)) for name in self._snapshot.definition.probes},
            "reactions": {frame.nodes[node]: plain(self.reaction(frame.nodes[node])) for node in frame.supports},
        }

    def _section_quantities(self, names: Sequence[str] | None) -> Array:
        """Returns the positions in `quantity_names` of these names, or of every section force and displacement."""
        if names is None:
            return np.arange(len(self._snapshot.state.quantities))
        names = names if checks.is_list(names) and len(names) else [names]  # type: ignore[list-item]
        return np.array([section_quantity(self._snapshot.geometry, "envelope", name) for name in names])

    def _as_record(self, kind: type[Record], found: Sequence[Mapping[str, Governing]]) -> Bounds[Any]:
        """Returns the largest and the least values that were found, each as a record of this kind."""
        definition = self._snapshot.definition
        rows = (kind((name, Extreme(definition, each)) for name, each in row.items()) for row in found)
        return Bounds(zip(_KEYS, rows, strict=True))
