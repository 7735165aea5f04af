"""The response of a structure to one case, or one of its mode shapes."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from tmm._analysis import fibres
from tmm._analysis.snapshot import Snapshot
from tmm._base import checks
from tmm._base.arrays import Array, frozen
from tmm._base.errors import ModelError
from tmm._engine.recovery.case import CaseState
from tmm._results.record import Immutable, Record, components

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Name = str | int
_BATCH = 20_000


class Response(Immutable):
    """Displacements and forces everywhere in the structure.

    `name` is that of the case, and `error` an estimate of the relative error.
    """

    name: str
    error: float
    _snapshot: Snapshot
    _field: CaseState

    def __init__(self, snapshot: Snapshot, name: str, field: CaseState) -> None:
        vars(self).update(name=name, error=field.error, _snapshot=snapshot, _field=field)

    def __repr__(self) -> str:
        return f"<tmm.Response {self.name!r}, error {self.error:.0e}>"

    def _repr_html_(self) -> str | None:
        from tmm._report import notebook

        return notebook.of_response(self)

    def reaction(self, node: Name) -> Record:
        """What the node's support exerts on the structure, in global axes."""
        row = support_row(self._snapshot, self._field.supports.row, node)
        return components(self._snapshot.state.loads, self._field.reactions(np.array([row])))

    def displacement(self, node: Name) -> Record:
        """In global axes. A rotation that nothing defines, as at a truss joint, is None."""
        nodes = np.array([self._snapshot.frame.nodes.index("displacement", node)])
        return Record(self._displacement_rows(nodes)[0].items())

    def at(
        self,
        member: Name,
        at: ArrayLike | None = None,
        *,
        s: ArrayLike | None = None,
        x: ArrayLike | None = None,
        side: str | None = None,
    ) -> Record:
        """Section forces and global displacements at a place on a member, or at an array of places."""
        number, t, towards = self._snapshot.place(member, {"at": at, "s": s, "x": x, "side": side})
        return components(self._snapshot.state.quantities, self._values(number, t, towards), t.shape)

    def probe(self, name: Name) -> Record:
        """As `at`, at one of the model's probes."""
        probe = self._snapshot.probe(name)
        return components(self._snapshot.state.quantities, self._values(probe.member, np.array(probe.t), probe.side))

    def extremes(self, member: Name) -> Record:
        """The true extremes along a member: `.max.M.value`, `.min.uy.at` and so on."""
        members = np.array([self._snapshot.frame.members.index("extremes", member)])
        table = self._extreme_tables(members)[0]
        return Record(
            (key, Record((name, Record(found.items())) for name, found in row.items())) for key, row in table.items()
        )

    def stresses(
        self,
        member: Name,
        at: ArrayLike | None = None,
        *,
        s: ArrayLike | None = None,
        x: ArrayLike | None = None,
        side: str | None = None,
    ) -> Record:
        """`stress_top` and `stress_bottom`, from N and from bending over the depth, and the moments about the upper
        and lower kern points, `kern_top` and `kern_bottom`."""
        geometry = self._snapshot.geometry
        number, t, towards = self._snapshot.place(member, {"at": at, "s": s, "x": x, "side": side})
        forces = self._values(number, t, towards)[:, : geometry.state.size]
        names, members = fibres.available(geometry), np.full(t.size, number)
        sums = [(fibres.weights(geometry, name, members, t.ravel(), towards) * forces).sum(axis=1) for name in names]
        return components(names, np.stack(sums, axis=1), t.shape)

    def thrust_line(
        self,
        member: Name,
        at: ArrayLike | None = None,
        *,
        s: ArrayLike | None = None,
        x: ArrayLike | None = None,
        side: str | None = None,
    ) -> Record:
        """Where the resultant crosses the section: its `eccentricity` toward the top, and its global position."""
        geometry = self._snapshot.geometry
        number, t, towards = self._snapshot.place(member, {"at": at, "s": s, "x": x, "side": side})
        values, members = self._values(number, t, towards), np.array([number])
        if geometry.kind.name == "grid" or (np.abs(values[:, 0]) <= 100 * self._field.noise()[0]).any():
            raise ModelError(
                f"member {member!r}: it has no axial force there, and so no line of thrust; read M instead"
            )
        eccentricity = -values[:, fibres.depth_moment(geometry), None] / values[:, :1]
        track = geometry.track(members, t.reshape(1, -1))
        points = geometry.starts(members) + track.position[0] + eccentricity * track.frames[0, :, :, geometry.kind.up]
        if geometry.kind.name == "space":
            points -= values[:, 5:6] / values[:, :1] * track.frames[0, :, :, 1]
        size = geometry.kind.dimensions
        return components(("eccentricity", *"xyz"[:size]), np.hstack([eccentricity, points[:, :size]]), t.shape)

    @cached_property
    def end_forces(self) -> Array:
        """Every member's section forces at both ends: (members, 2, components), in the order of `model.members`."""
        return frozen(self._field.end_forces())

    def in_deformed_axes(self) -> "Response":
        """The same response, with its section forces in the axes of the deflected sections: what their material
        carries. It differs only in second order."""
        return Response(self._snapshot, self.name, self._field.in_deformed_axes())

    def plot(self, *what: str, **options: Any) -> "Figure":
        """See `tmm.plot.diagram`."""
        from tmm import plot

        return plot.diagram(self, *what, **options)

    def to_dict(self) -> dict[str, Any]:
        """This case's part of the JSON result."""
        field, frame, state = self._field, self._snapshot.frame, self._snapshot.state
        supports = field.supports.nodes
        reactions = (field.reactions(np.arange(len(supports))) + 0.0).tolist()
        ends = (np.concatenate([self.end_forces, field.end_displacements()], axis=2) + 0.0).tolist()
        members = np.arange(frame.members.count)
        extremes = (
            table for start in members[::_BATCH] for table in self._extreme_tables(members[start : start + _BATCH])
        )
        quantities = state.quantities
        return {
            "error": self.error,
            "displacements": dict(zip(frame.nodes, self._displacement_rows(np.arange(frame.nodes.count)), strict=True)),
            "reactions": {
                frame.nodes[node]: dict(zip(state.loads, row, strict=True))
                for node, row in zip(supports.tolist(), reactions, strict=True)
            },
            "members": {
                name: {
                    "start": dict(zip(quantities, start, strict=True)),
                    "end": dict(zip(quantities, end, strict=True)),
                    **table,
                }
                for name, (start, end), table in zip(frame.members, ends, extremes, strict=True)
            },
            "probes": {name: dict(self.probe(name)) for name in self._snapshot.definition.probes},
        }

    def _values(self, member: int, t: Array, side: int) -> Array:
        return self._field.at(np.full(t.size, member), t.ravel(), side)

    def _displacement_rows(self, nodes: Array) -> list[dict[str, float | None]]:
        values = (self._field.displacements(nodes) + 0.0).astype(object)
        values[self._field.undefined(nodes)] = None
        return [dict(zip(self._snapshot.state.displacements, row, strict=True)) for row in values.tolist()]

    def _extreme_tables(self, members: Array) -> list[dict[str, dict[str, dict[str, float]]]]:
        quantities = self._snapshot.state.quantities
        return [
            {
                key: {name: {"value": value, "at": at} for name, (value, at) in zip(quantities, row, strict=True)}
                for key, row in zip(("max", "min"), rows, strict=True)
            }
            for rows in (self._field.extremes(members).swapaxes(1, 2) + 0.0).tolist()
        ]


def support_row(snapshot: Snapshot, rows: dict[int, int], node: Name) -> int:
    number = snapshot.frame.nodes.index("reaction", node)
    if number not in rows:
        supported = checks.listing(repr(snapshot.frame.nodes[other]) for other in rows)
        raise ModelError(f"node {node!r} has no support, and so no reaction; the supported nodes are {supported}")
    return rows[number]
