"""The result of a static analysis."""

import os
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from tmm._analysis.snapshot import Snapshot
from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._base.version import FORMAT
from tmm._results.record import Immutable, Record
from tmm._results.response import Name, Response

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tmm._results.envelope import Envelope


class _UnknownCaseError(ModelError, KeyError):
    __str__ = ModelError.__str__


class Result(Immutable):
    """The solved cases and combinations. If it holds just one, the result answers for it.

    `second_order` says which theory gave it.
    """

    second_order: bool
    _snapshot: Snapshot
    _responses: dict[str, Response]
    _whole: bool  # or else it holds chosen cases, and no traffic

    def __init__(self, snapshot: Snapshot, responses: dict[str, Response], second_order: bool, whole: bool) -> None:
        vars(self).update(second_order=second_order, _snapshot=snapshot, _responses=responses, _whole=whole)

    def __repr__(self) -> str:
        return f"<tmm.Result of {checks.listing(map(repr, self._responses)) or 'no load cases'}>"

    def _repr_html_(self) -> str | None:
        from tmm._report import notebook

        return notebook.of_result(self)

    def __getitem__(self, name: Name) -> Response:
        text = checks.name("case", name)
        if text not in self._responses:
            self._refuse_unsolved(text)
            if text in self._moving():
                raise _UnknownCaseError(f"{text!r} holds moving loads; use result.envelope({text!r})")
            raise _UnknownCaseError(str(checks.unknown("result", "case", name, self._responses)))
        return self._responses[text]

    def __contains__(self, name: object) -> bool:
        return str(name) in self._responses

    __iter__ = None  # or Python would try result[0], result[1], ...; iterate over `cases`

    @property
    def cases(self) -> Mapping[str, Response]:
        """The load cases, and then the combinations that hold no traffic."""
        return MappingProxyType(self._responses)

    @property
    def error(self) -> float:
        """The largest estimate of relative error among the cases."""
        return max((response.error for response in self._responses.values()), default=0.0)

    def envelope(self, *names: Name) -> "Envelope":
        """The extremes under the worst of these traffic loads, cases and combinations, or of all combinations."""
        from tmm._results.envelope import Envelope

        if not self._whole:
            combinations = self._snapshot.definition.combinations
            names = names or tuple(filter(combinations.__contains__, self._responses)) or tuple(self._responses)
            for name in names:
                self._refuse_unsolved(checks.name("envelope", name))
        return Envelope(self._snapshot, self._responses, self.second_order, names)

    def to_dict(self) -> dict[str, Any]:
        """The JSON result."""
        definition = self._snapshot.definition
        return {
            "format": FORMAT,
            "kind": definition.frame.kind.name,
            "title": definition.title,
            "units": dict(definition.units),
            "second_order": self.second_order,
            "cases": {name: response.to_dict() for name, response in self._responses.items()},
            "envelopes": self._envelope_tables(),
        }

    def to_pandas(self) -> dict[str, Any]:
        """DataFrames by name: cases, reactions, displacements, members, extremes, probes and envelopes."""
        from tmm._files import result_file

        return result_file.to_pandas(self)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes a JSON, CSV or xlsx file, whole or not at all. It never replaces a file that the model came from."""
        from tmm._files import result_file

        result_file.write(self, result_file.spared(self, path))

    def plot(self, *what: str, **options: Any) -> "Figure":
        """See `tmm.plot.diagram`."""
        from tmm import plot

        return plot.diagram(self, *what, **options)

    def report(
        self,
        path: str | os.PathLike[str],
        *,
        cases: Sequence[Name] | None = None,
        modes: int | None = None,
        buckling: int | None = None,
        view: Sequence[float] | None = None,
    ) -> None:
        """Writes a self-contained HTML report, whole or not at all, of these cases, combinations and traffic loads.

        `modes` and `buckling` are numbers of shapes. By default a small model gets a few, if it has any.
        """
        from tmm._files import result_file
        from tmm._report import page

        page.write(self, result_file.spared(self, path), cases, modes, buckling, view)

    def reaction(self, node: Name) -> Record:
        """See `Response.reaction`."""
        return self._only.reaction(node)

    def displacement(self, node: Name) -> Record:
        """See `Response.displacement`."""
        return self._only.displacement(node)

    def at(
        self,
        member: Name,
        at: ArrayLike | None = None,
        *,
        s: ArrayLike | None = None,
        x: ArrayLike | None = None,
        side: str | None = None,
    ) -> Record:
        """See `Response.at`."""
        return self._only.at(member, at, s=s, x=x, side=side)

    def probe(self, name: Name) -> Record:
        """See `Response.probe`."""
        return self._only.probe(name)

    def extremes(self, member: Name) -> Record:
        """See `Response.extremes`."""
        return self._only.extremes(member)

    def stresses(
        self,
        member: Name,
        at: ArrayLike | None = None,
        *,
        s: ArrayLike | None = None,
        x: ArrayLike | None = None,
        side: str | None = None,
    ) -> Record:
        """See `Response.stresses`."""
        return self._only.stresses(member, at, s=s, x=x, side=side)

    def thrust_line(
        self,
        member: Name,
        at: ArrayLike | None = None,
        *,
        s: ArrayLike | None = None,
        x: ArrayLike | None = None,
        side: str | None = None,
    ) -> Record:
        """See `Response.thrust_line`."""
        return self._only.thrust_line(member, at, s=s, x=x, side=side)

    def in_deformed_axes(self) -> Response:
        """See `Response.in_deformed_axes`."""
        return self._only.in_deformed_axes()

    @property
    def end_forces(self) -> Array:
        """See `Response.end_forces`."""
        return self._only.end_forces

    def _moving(self) -> list[str]:
        """The traffic loads, and the combinations that hold any."""
        if not self._whole:
            return []
        definition = self._snapshot.definition
        return [*definition.traffic, *(name for name in definition.combinations if name not in self._responses)]

    def _refuse_unsolved(self, name: str) -> None:
        definition = self._snapshot.definition
        exists = name in definition.loads.cases or name in definition.combinations or name in definition.traffic
        if exists and not self._whole and name not in self._responses:
            solved = checks.listing(map(repr, self._responses))
            raise _UnknownCaseError(f"{name!r} is not among the cases that were solved ({solved}); solve without cases")

    def _envelope_tables(self) -> dict[str, Any]:
        return {} if self.second_order else {name: self.envelope(name).to_dict() for name in self._moving()}

    @property
    def _only(self) -> Response:
        if not self._responses:
            raise ModelError("the model has no loads, so the result has no cases; add a load")
        first, *others = self._responses
        if others:
            names = checks.listing(map(repr, self._responses))
            raise ModelError(f"the result has several cases ({names}); pick one, as in result[{first!r}]")
        return self._responses[first]
