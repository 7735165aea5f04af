"""Draws the structure itself: members, rigid arms, foundations, supports, hinges and names."""

import numpy as np

from tmm._base.arrays import Array, norm
from tmm._engine.topology.supports import supports_of
from tmm._plots import symbols
from tmm._plots.scene import BLUE, FAINT, GREEN, GREY, INK, WHITE, Label, Mark, Scene, parted, segments, unit
from tmm._plots.stations import located
from tmm._plots.viewport import Viewport
from tmm._plots.wording import short

_MOST_NAMES = 40
_MOST_SYMBOLS = 400
_DOWN = np.array([0.0, -1.0])


def draw(scene: Scene, viewport: Viewport, faint: bool = False) -> None:
    """Adds the structure to a scene, as the background of any picture."""
    geometry, axis = viewport.geometry, viewport.axis
    colour = FAINT if faint else INK
    width = (
        float(np.clip(25 * viewport.bay / viewport.size + 0.05, 0.12, 1.3))
        if viewport.bays > 100 and not viewport.slender
        else 1.3
    )
    scene.add(parted(viewport.seen(axis.points), axis.runs), colour, width * (0.7 if faint else 1), role="axis")
    members, ends, tips = arms(viewport)
    nodes = geometry.coordinates[geometry.connections[members, ends]]
    scene.add(segments(viewport.seen(nodes), viewport.seen(tips)), FAINT if faint else GREY, 2.4 * width, role="arms")
    _foundations(scene, viewport)
    _supports(scene, viewport)
    if not faint:
        places, inward = hinges(viewport)[2:]
        draw_hinges(scene, viewport, places, inward, INK)


def draw_details(scene: Scene, viewport: Viewport, names: bool | None) -> None:
    """Adds the nodes, probes and names to a scene, and says in words whatever a symbol cannot tell."""
    geometry, frame = viewport.geometry, viewport.frame
    if names is False:
        return
    most = _MOST_SYMBOLS if names else _MOST_NAMES
    nodes = np.arange(frame.nodes.count)
    if len(nodes) > most:
        nodes = np.array(list(frame.supports) if len(frame.supports) <= most else [], np.intp)
    for node, away in zip(nodes.tolist(), _away(viewport, nodes), strict=True):
        place, support = viewport.seen(geometry.coordinates[node]), frame.supports.get(node)
        text = short(frame.nodes[node], 20)
        if support is None:
            scene.marks.insert(0, Mark(place, symbols.circle(1.3), INK, INK))
        elif not viewport.flat and not isinstance(support.given, str) and support.fixed:
            text += f" ({' '.join(support.fixed)})"
        direction, gap = (unit(away, (0.5, -0.87)), 4.0) if support is None else (unit(away + _DOWN), 13.0)
        scene.labels.append(Label(text, place, direction, INK, gap, support is not None))
    for name, probe in list(viewport.snapshot.definition.probes.items())[:most]:
        place, tangent = (row[0] for row in _places(viewport, np.array([probe.member]), np.array([probe.t])))
        across = _below(tangent)
        scene.marks.append(Mark(place, symbols.turned(np.array([(0, 3.5), (0, -3.5)]), across), GREEN, width=1.2))
        scene.labels.append(Label(short(name, 20), place, across, GREEN, 5.0))
    if geometry.count <= most:
        places, tangents = _places(viewport, np.arange(geometry.count), np.full(geometry.count, 0.42))
        for name, place, tangent, length in zip(frame.members, places, tangents, geometry.lengths, strict=True):
            # The chevron shows which way the member runs, on which the signs depend.
            chevron = symbols.turned(np.array([(-2, -3.5), (0, 0), (2, -3.5)]), -unit(tangent))
            scene.marks.append(Mark(place, chevron, BLUE))
            if names or length > 0.07 * viewport.size:  # or it would seem to name a neighbour
                scene.labels.append(Label(short(name, 20), place, _below(tangent), BLUE, 4.0))
    _other_releases(scene, viewport)


def arms(viewport: Viewport) -> tuple[Array, Array, Array]:
    """Returns the members that have a rigid offset, the end at which each has it, and the offsets' tips."""
    geometry = viewport.geometry
    members, ends = norm(geometry.offsets)[geometry.option_set_of].nonzero()
    offsets = geometry.offsets[geometry.option_set_of[members], ends]
    return members, ends, geometry.coordinates[geometry.connections[members, ends]] + offsets


def hinges(viewport: Viewport) -> tuple[Array, Array, Array, Array]:
    """Returns the hinges' members, ends, places and directions into the member (zero if the whole joint is a hinge)."""
    geometry = viewport.geometry
    released = [
        [any(force.startswith("M") and not spring for force, spring in end.items()) for end in options.releases]
        for options in viewport.frame.option_sets
    ]
    members, ends = np.array(released)[geometry.option_set_of].nonzero()
    nodes = geometry.connections[members, ends]
    rigid = viewport.degrees - np.bincount(nodes, minlength=len(viewport.degrees))
    for node, support in viewport.frame.supports.items():
        rigid[node] += 2 * any(support.holds(name) for name in ("rx", "ry", "rz"))
    if len(members) > 4 * _MOST_SYMBOLS:  # they would hide the members
        members, ends, nodes = members[:0], ends[:0], nodes[:0]
    places, tangents = _places(viewport, members, ends.astype(float))
    return members, ends, places, tangents * ((1 - 2 * ends) * (rigid[nodes] > 1))[:, None]


def draw_hinges(scene: Scene, viewport: Viewport, places: Array, inward: Array, colour: str) -> None:
    radius = float(np.clip(45 * viewport.bay / viewport.size, 0.9, 2.3))
    shifts = np.array([(radius + 0.9) * unit(direction, (0, 0)) for direction in inward]).reshape(-1, 2)
    for row in np.unique(np.hstack([np.rint(places / viewport.pixel), shifts]), axis=0, return_index=True)[1]:
        scene.marks.append(Mark(places[row], symbols.circle(radius) + shifts[row], colour, WHITE))


def sparse(places: Array, cell: float, sizes: Array | None = None) -> Array:
    """Returns the row of one place in each cell of a grid: the one of largest size, or else the first."""
    order = np.arange(len(places)) if sizes is None else np.argsort(-sizes, kind="stable")
    cells = np.floor((places[order] - places.min(axis=0, initial=np.inf)) / cell)
    rows: Array = order[np.sort(np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True)[1])]
    return rows


def _places(viewport: Viewport, members: Array, t: Array) -> tuple[Array, Array]:
    points, frames = located(viewport.geometry, members, t)
    return viewport.seen(points), viewport.seen(frames[:, :, 0])


def _below(tangent: Array) -> Array:
    across = unit(np.array([tangent[1], -tangent[0]]))
    return -across if across[1] - 1e-3 * across[0] > 0 else across


def _away(viewport: Viewport, nodes: Array) -> Array:
    """Returns, for each node, the sum of the directions in which members arrive at it."""
    geometry = viewport.geometry
    members, ends = np.isin(geometry.connections[:, :2], nodes).nonzero()
    arriving = _places(viewport, members, ends.astype(float))[1] * (2 * ends - 1)[:, None]
    total = np.zeros((len(geometry.coordinates), 2))
    np.add.at(total, geometry.connections[members, ends], arriving)
    away: Array = total[nodes]
    return away


def _foundations(scene: Scene, viewport: Viewport) -> None:
    members = np.flatnonzero(viewport.geometry.bedded)
    if len(members):
        step = max(viewport.size / 30, float(viewport.geometry.lengths[members].sum()) / _MOST_SYMBOLS)
        beds = viewport.along(members, fine=False).spaced(step, with_ends=True)
        beds = beds[sparse(viewport.seen(beds.points), step / 2)]
        for place, depth in zip(
            viewport.seen(beds.points), viewport.seen(beds.frames[:, :, viewport.kind.up]), strict=True
        ):
            down = unit(depth) * (1 if depth[1] < -1e-9 else -1)
            scene.marks.append(Mark(place, symbols.turned(symbols.BED, down), FAINT, width=0.5))


def _supports(scene: Scene, viewport: Viewport) -> None:
    supports, state = supports_of(viewport.geometry), viewport.state
    places = viewport.seen(viewport.geometry.coordinates[supports.nodes])
    rows = np.arange(len(places))
    if len(rows) > 30:
        rows = sparse(places, viewport.size / (90 if len(rows) < _MOST_SYMBOLS else 40))
    scale = float(np.clip((14 / max(len(rows), 1)) ** 0.5, 0.4, 1.0))
    for row, away in zip(rows.tolist(), _away(viewport, supports.nodes[rows]), strict=True):
        fixed, sprung = state.widened(supports.fixed[row]) > 0, state.widened(supports.springs[row].diagonal()) > 0
        directions = np.zeros((6, 2))
        directions[state.spatial] = viewport.seen(state.widened(supports.axes[row].T[: state.base])[:, :3])
        parts = (_flat_support if viewport.flat else _spatial_support)(fixed, directions, away, state.spatial)
        parts += [(symbols.SPRING, _side(directions[i], away), None) for i in np.flatnonzero(sprung[:3])]
        parts += [(symbols.COIL, _DOWN, None)] * bool(sprung[3:].any())
        for shape, direction, fill in parts:
            scene.marks.append(Mark(places[row], symbols.turned(shape, direction, scale), INK, fill, 0.8 * scale**0.5))


_Parts = list[tuple[Array, Array, str | None]]


def _side(direction: Array, away: Array) -> Array:
    """Returns the way along a line in which to draw a symbol: below or to the left, unless the members are there."""
    direction = unit(direction)
    return direction * (1 if direction @ (away + np.array([-0.01, -0.85])) > 0 else -1)


def _flat_support(fixed: Array, directions: Array, away: Array, _: Array) -> _Parts:
    if not fixed[:2].any():
        return [(symbols.square(2.8), _DOWN, INK)] * bool(fixed[5])
    side = _side(directions[1 if fixed[1] else 0], away)
    if fixed[5] and fixed[:2].all():
        return [(symbols.WALL, unit(away) if norm(away) > 0.3 else _DOWN, None)]
    if fixed[5]:
        return [(symbols.SLIDER, side, None)]
    return [(symbols.TRIANGLE, side, WHITE), (symbols.PIN if fixed[:2].all() else symbols.ROLLER, side, None)]


def _spatial_support(fixed: Array, directions: Array, away: Array, dofs: Array) -> _Parts:
    if fixed[dofs].all():
        return [(symbols.WALL, unit(away) if norm(away) > 0.3 else _DOWN, None)]
    pinned = fixed[dofs[dofs < 3]].all()
    parts: _Parts = []
    if fixed[2]:
        side = _side(directions[2], away)
        parts += [(symbols.TRIANGLE, side, WHITE), (symbols.PIN if pinned else symbols.ROLLER, side, None)]
    if not pinned:
        parts += [(symbols.LINK, _side(directions[i], away), None) for i in np.flatnonzero(fixed[:2])]
    return parts + [(symbols.square(2.2), _DOWN, INK)] * bool(fixed[3:].any())


def _other_releases(scene: Scene, viewport: Viewport) -> None:
    """Labels the releases that are not plain hinges."""
    option_sets = viewport.frame.option_sets

    def told(releases: dict[str, float]) -> str:
        plain = viewport.kind.name != "space" or {"My", "Mz"} <= {
            name for name, spring in releases.items() if not spring
        }
        return ", ".join(
            f"{name} spring" if spring else f"{name} = 0"
            for name, spring in releases.items()
            if spring or not (name.startswith("M") and plain)
        )

    texts = [["" if options.element.pinned else told(end) for end in options.releases] for options in option_sets]
    members, ends = np.array([[bool(text) for text in pair] for pair in texts])[
        viewport.geometry.option_set_of
    ].nonzero()
    members, ends = members[:_MOST_NAMES], ends[:_MOST_NAMES]
    for member, end, place, tangent in zip(members, ends, *_places(viewport, members, ends.astype(float)), strict=True):
        inward = unit(tangent) * (1 - 2 * end)
        scene.marks.append(Mark(place, symbols.turned(symbols.square(2) - (0, 8), inward), INK, WHITE))
        text = texts[viewport.geometry.option_set_of[member]][end]
        scene.labels.append(Label(text, place, unit(inward - _below(tangent)), GREY, 8.0))
