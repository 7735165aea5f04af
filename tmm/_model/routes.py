"""The methods of `Model` that add probes, paths and the traffic on them.

The overloads, and the lists of keys in the docstrings, are written by `python tools/regenerate.py`.
"""

from functools import partial
from typing import Any, Literal, overload

from tmm._model import hints
from tmm._model.keywords import without_none
from tmm._model.state import ModelState


class RouteMethods(ModelState):
    """Adds probes, paths and traffic to a model."""

    @overload
    def probe(
        self,
        name: hints.Name,
        member: hints.Name,
        *,
        at: hints.Amount | None = None,
        s: hints.Amount | None = None,
        x: hints.Amount | None = None,
    ) -> None: ...

    @overload
    def probe(
        self,
        name: hints.Name,
        member: hints.Name,
        *,
        at: hints.Amount | None = None,
        s: hints.Amount | None = None,
        x: hints.Amount | None = None,
        side: Literal["before", "after"] | hints.Word | None = None,
    ) -> None: ...

    def probe(self, name: hints.Name, member: hints.Name | None = None, **place: Any) -> None:
        """Names a place on a member, for results, influence lines and envelopes. Give one of `at`, `s` and `x`.

        Keys:
            member: the member on which the probe lies.
            at: the place as a fraction of the member's arc length, from 0 to 1.
            s: the place as the arc length from the member's start.
            x: the place as global X, if the member has only one place there.
            side: where a value jumps, `"before"` or `"after"` the place. By default after, but inside the member at its
                end.

        Example:
            >>> import tmm
            >>> beam = tmm.models.continuous_beam(spans=8, section=dict(E=2e8, A=0.01, I=1e-4))
            >>> beam.load(member="span1", fy=-60, x=2)
            >>> beam.probe("left", "span1", x=2, side="before")
            >>> print(round(beam.solve().probe("left").V, 6))
            45.0
        """
        definition = self._edited()
        definition.enter("probes", name, {"member": member, **place}, partial(definition.add_probe, name))

    @overload
    def path(
        self,
        name: hints.Name,
        members: hints.Names,
    ) -> None: ...

    @overload
    def path(
        self,
        name: hints.Name,
        members: hints.Names,
        *,
        transfer: Literal["direct", "nodes"] | hints.Word | None = None,
    ) -> None: ...

    def path(self, name: hints.Name, members: hints.Names = (), **keys: Any) -> None:
        """Names a row of members along which loads move. Distances along it are measured in plan.

        Keys:
            members: members or chains, end to end; each may be drawn either way.
            transfer: `"direct"` (the default), or `"nodes"` to pass the load on at the nodes only, as cross-beams do.

        Example:
            A load that reaches a simple beam only at its supports bends nothing.

            >>> import tmm
            >>> beam = tmm.models.continuous_beam(spans=8, section=dict(E=2e8, A=0.01, I=1e-4))
            >>> beam.path("stringer", ["span1"], transfer="nodes")
            >>> print(round(abs(beam.influence("stringer", "midspan1", "M")(4)), 6))
            0.0
        """
        self._edited().add_path(name, {"members": members, **without_none(keys)})

    @overload
    def traffic(
        self,
        name: hints.Name,
        path: hints.Name,
        *,
        axles: hints.Axles | None = None,
        spacings: hints.Amounts | None = None,
        lane: hints.Amount | None = None,
        eccentricity: hints.Amount | None = None,
    ) -> None: ...

    @overload
    def traffic(
        self,
        name: hints.Name,
        path: hints.Name,
        *,
        vehicle: hints.VehicleName | None = None,
        lane: hints.Amount | None = None,
        eccentricity: hints.Amount | None = None,
    ) -> None: ...

    def traffic(self, name: hints.Name, path: hints.Name | None = None, **keys: Any) -> None:
        """Adds a moving load: `axles` with their `spacings` or a named `vehicle`, a `lane` load, or both.

        Keys:
            path: the path that it runs on, both ways.
            axles: the axle loads, which are positive and act downward.
            spacings: the distance from each axle to the next.
            vehicle: in place of axles, `"HL-93"`, `"HL-93-US"`, `"LM1"`, `"LM71"`, `"Cooper-E80"`; the model must state
                `units`.
            lane: a line load, which is positive and acts downward, only where it is adverse. It replaces a named
                vehicle's own.
            eccentricity: how far the load acts to the left of the path, seen from above (grid and space models).

        Example:
            The worst moment at midspan is P L / 4 + q L² / 8.

            >>> import tmm
            >>> beam = tmm.models.continuous_beam(spans=8, section=dict(E=2e8, A=0.01, I=1e-4))
            >>> beam.traffic("truck", "deck", axles=[100], lane=5)
            >>> print(round(beam.solve().envelope("truck").probe("midspan1").max.M.value, 6))
            240.0
        """
        definition = self._edited()
        definition.enter("traffic", name, {"path": path, **keys}, partial(definition.add_traffic, name))
