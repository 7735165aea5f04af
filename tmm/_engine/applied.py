"""The model's own loads: where they cut the members, and their values on the panels."""

from collections.abc import Mapping

import numpy as np

from tmm._base.arrays import Array, expand, norm, times
from tmm._base.errors import ModelError
from tmm._definition import loads as table
from tmm._definition.element import Points, label
from tmm._definition.geometry import Geometry, groups
from tmm._definition.loads import Loads
from tmm._definition.makeup import lacking
from tmm._definition.places import SAME
from tmm._definition.properties import Properties
from tmm._engine.joints import Joints
from tmm._engine.loading import Loading, unresisted_load
from tmm._engine.mesh import Cuts, Plan

_BATCH = 20_000
# The columns of Loads.spreads.
_CASE, _MEMBER, _FROM, _TO, _WHAT, _FIRST, _LAST, _LOCAL, _PROJECTED, _FUNCTION = range(10)


class Applied:
    """The loads of some cases and combinations, numbered in the order given. A combination is a case like any other."""

    def __init__(self, geometry: Geometry, loads: Loads, cases: list[Mapping[str, float]]) -> None:
        self.geometry, self.count, self._functions = geometry, len(cases), loads.functions
        uses = [
            (loads.cases[name], case, factor) for case, factors in enumerate(cases) for name, factor in factors.items()
        ]
        as_given = len(uses) == len(loads.cases) and all(use == (i, i, 1) for i, use in enumerate(uses))
        self._uses = None if as_given else np.array(sorted(uses)).reshape(-1, 3)
        self.nodal = self._factored(self._nodal_rows(loads), [3])
        self.points = self._factored(loads.points.array(), [4])
        self.spreads = self._factored(loads.spreads.array(), [_FIRST, _LAST])
        everywhere = self.spreads[:, _MEMBER] == table.EVERY_MEMBER
        if everywhere.any():
            rows = self.spreads[everywhere].repeat(geometry.count, axis=0)
            rows[:, _MEMBER] = np.tile(np.arange(geometry.count), everywhere.sum())
            self.spreads = np.concatenate([self.spreads[~everywhere], rows])

    def plan(self) -> Plan:
        cuts: Cuts = []
        general = []
        if len(self.points):
            cuts.append((self.points[:, 1], self.points[:, 2]))
        spreads = self.spreads
        if len(spreads):
            members = spreads[:, _MEMBER].astype(np.intp)
            part = (spreads[:, _FROM] > 0) | (spreads[:, _TO] < 1)
            if part.any():
                cuts.append((members[part].repeat(2), spreads[part, _FROM : _TO + 1].ravel()))
            for curve, rows in self.geometry.curves_among(members, spreads[:, _PROJECTED] > 0):
                for axis in set(spreads[rows, _WHAT].tolist()):
                    edges = curve.projected(int(axis)).edges
                    cuts.append((np.full(len(edges), members[rows[0]]), edges))
            if self._functions:
                for number, rows in groups(spreads[:, _FUNCTION]):
                    if number >= 0:
                        general.append(members[rows])
                        cuts.append(self.geometry.parameters(members[rows], self._functions[number].edges))
        return Plan(cuts, general)

    def loading(self, joints: Joints) -> Loading:
        loading = Loading(joints, self.count)
        if len(self.nodal):
            self._on_nodes(loading)
        if len(self.points):
            self._on_points(loading)
        if len(self.spreads):
            self._spread(loading)
        return loading

    def _nodal_rows(self, loads: Loads) -> Array:
        """Rows of case, node, component (loads, then movements) and value."""
        state, frame = self.geometry.state, self.geometry.frame
        index = {key: i for i, key in enumerate(state.loads + state.displacements)}
        for _, node, key, value in loads.nodal:
            i = index.get(key, -1)
            if i < 0:
                raise ModelError(f"load on node {frame.nodes[node]!r}: no member's element has {key}; leave it out")
            if i >= state.size:
                if node not in frame.supports or not frame.supports[node].holds(key):
                    raise ModelError(
                        f"load on node {frame.nodes[node]!r}: {key} is {value:g}, but nothing holds that direction "
                        "there; fix it in the node's support (a movement is in the support's axes)"
                    )
            elif i >= state.base:
                attached = (self.geometry.connections[:, :2] == node).any(axis=1).nonzero()[0]
                if lacking(self.geometry, attached)[:, i].all():
                    raise unresisted_load(frame.nodes[node], key)
        return np.array([(case, node, index[key], value) for case, node, key, value in loads.nodal]).reshape(-1, 4)

    def _factored(self, rows: Array, values: list[int]) -> Array:
        if self._uses is None or not len(rows):
            return rows
        sources = self._uses[:, 0]
        row, use = expand(sources.searchsorted(rows[:, 0]), sources.searchsorted(rows[:, 0], "right"))
        rows = rows[row]
        rows[:, 0] = self._uses[use, 1]
        rows[:, values] *= self._uses[use, 2:]
        return rows

    def _on_nodes(self, loading: Loading) -> None:
        n = self.geometry.state.size
        cases, nodes, component = self.nodal[:, :3].astype(np.intp).T
        vectors = np.zeros((len(cases), n))
        vectors[np.arange(len(cases)), component % n] = self.nodal[:, 3]
        moved = component >= n
        if moved.any():
            rows = np.array([loading.joints.supports.row[node] for node in nodes[moved].tolist()])
            loading.move_supports(cases[moved], rows, vectors[moved])
            cases, nodes, vectors = cases[~moved], nodes[~moved], vectors[~moved]
        loading.on_nodes(cases, nodes, vectors)
        loading.refuse_unresisted()

    def _on_points(self, loading: Loading) -> None:
        geometry, points = self.geometry, self.points
        cases, members, component = points[:, [0, 1, 3]].astype(np.intp).T
        given = np.zeros((len(points), 6))
        given[np.arange(len(points)), component] = points[:, 4]
        given = geometry.state.narrowed(given)
        forces = geometry.change_axes(-1, members, given)
        local = points[:, 5].nonzero()[0]
        if len(local):
            axes = geometry.local_axes(geometry.track(members[local], points[local, 2:3]))[:, 0]
            forces[local] = times(axes, given[local])
        if geometry.kind.name == "space" and geometry.has_bars:
            # The parts of a couple that is across the bar add up to no torque.
            _, first, entry = np.unique(points[:, :3], axis=0, return_index=True, return_inverse=True)
            torque, size = (np.bincount(entry.ravel(), part) for part in (forces[:, 3], norm(forces[:, 3:6])))
            self._refuse_torque(members[first][np.abs(torque) > 1e-9 * size])
        loading.on_points(cases, members, points[:, 2], forces)

    def _refuse_torque(self, members: Array) -> None:
        frame = self.geometry.frame
        for member in members[self.geometry.pinned[members]][:1].tolist():
            element = label(frame.style(member).element)
            raise ModelError(f"member {frame.members[member]!r}: a {element} cannot take a torque; use a beam")

    def _spread(self, loading: Loading) -> None:
        geometry, mesh, spreads = self.geometry, loading.mesh, self.spreads
        cases, members, what = spreads[:, [_CASE, _MEMBER, _WHAT]].astype(np.intp).T
        self._refuse_torque(members[what == table.TORQUE])
        loading.imposed[cases[(what > table.TORQUE) & (what < table.GRAVITY)]] = True
        first, last = mesh.find(members, spreads[:, _FROM] + SAME), mesh.find(members, spreads[:, _TO] - SAME)
        all_rows, all_panels = expand(first, last + 1)
        is_plain = mesh.types[members[all_rows]] >= 0
        for plain in (True, False):
            chosen = (is_plain == plain).nonzero()[0]
            for start in range(0, len(chosen), _BATCH):
                rows, panels = all_rows[chosen[start : start + _BATCH]], all_panels[chosen[start : start + _BATCH]]
                on = members[rows]
                if plain or mesh.samples is None:
                    t = np.stack([mesh.low[panels], mesh.high(panels)], axis=1)
                    frames, points = geometry.own_frames(on)[:, None], Properties(geometry, on)
                    load, strain = self._sample(spreads[rows], on, t, t, frames, points, np.arange(len(on)))
                    loading.on_plain_panels(cases[rows], panels, load, strain)
                else:
                    samples, where = mesh.samples, mesh.general.searchsorted(panels)
                    track = samples.track
                    load, strain = self._sample(
                        spreads[rows],
                        on,
                        track.t[where],
                        track.at[where],
                        track.frames[where],
                        samples.properties,
                        where,
                    )
                    loading.on_general_panels(cases[rows], where, samples.source(where, load, strain))

    def _sample(
        self, spreads: Array, members: Array, t: Array, at: Array, frames: Array, properties: Properties, where: Array
    ) -> tuple[Array, Array]:
        """Load and strain per length in local axes. `where` gives each row's place in `properties`."""
        values = self._values(spreads, members, t, at)
        load, strain = np.zeros((2, *t.shape, 6))
        for what, rows in groups(spreads[:, _WHAT]):
            value = values[rows]
            if what < table.TORQUE or what >= table.GRAVITY:
                axis = what % table.GRAVITY
                direction = np.where(spreads[rows, _LOCAL, None, None] > 0, np.eye(3)[axis], frames[rows, :, axis])
                if what >= table.GRAVITY:
                    value = value * _weight(properties.points(where[rows]))
                elif spreads[rows, _PROJECTED].any():
                    value = value * np.where(spreads[rows, _PROJECTED, None] > 0, norm(direction[..., 1:]), 1)
                load[rows, :, :3] = value[..., None] * direction
            elif what == table.TORQUE:
                load[rows, :, 3] = value
            elif what == table.DIFFERENCE:  # a warmer top hogs
                points = properties.points(where[rows])
                curvature = value * points.alpha / points.h
                strain[rows, :, 5 if self.geometry.kind.up == 1 else 4] = curvature * (2 * self.geometry.kind.up - 3)
            else:
                strain[rows, :, 0] = value * (properties.points(where[rows]).alpha if what == table.TEMPERATURE else 1)
        return self.geometry.state.narrowed(load), self.geometry.state.narrowed(strain)

    def _values(self, spreads: Array, members: Array, t: Array, at: Array) -> Array:
        """Each load's own value: linear in the length that it is per, or a function."""
        first, rise = spreads[:, _FIRST, None], (spreads[:, _LAST] - spreads[:, _FIRST])[:, None]
        values = np.repeat(first, t.shape[1], axis=1)
        sloping = rise[:, 0].nonzero()[0]
        if len(sloping):
            sloped, ends = spreads[sloping], spreads[sloping, _FROM : _TO + 1]
            along, limits = at[sloping], self.geometry.fractions(members[sloping], ends)
            for curve, rows in self.geometry.curves_among(members[sloping], sloped[:, _PROJECTED] > 0):
                for axis, same in groups(sloped[rows, _WHAT]):
                    length, row = curve.projected(axis), rows[same]
                    along[row], limits[row] = length(t[sloping[row]])[..., 0], length(ends[row])[..., 0]
            values[sloping] += rise[sloping] * (along - limits[:, :1]) / np.maximum(np.diff(limits), 1e-300)
        if self._functions:
            for number, rows in groups(spreads[:, _FUNCTION]):
                if number >= 0:
                    values[rows] *= self._functions[number].values(at[rows].ravel()).reshape(len(rows), -1)
        return values


def _weight(points: Points) -> Array:
    density = points.density
    mass: Array = density * points.needed("A", density > 0)
    return mass
