"""Displaced shapes: deflections, modes, buckling shapes, and the motion of a mechanism."""

from dataclasses import replace

import numpy as np

from tmm._base.arrays import Array, norm
from tmm._base.kinds import DISPLACEMENTS
from tmm._plots import structure
from tmm._plots.scene import BLUE, RED, Label, Readings, Scene, parted, segments, unit
from tmm._plots.stations import Stations
from tmm._plots.viewport import Viewport
from tmm._plots.wording import headed, measured, number, round_down, titled, unit_of
from tmm._results import noise
from tmm._results.response import Response
from tmm._results.view import case_of

_BAR = 0.35  # the half length of the cross-bars that show twist, as a share of the amplitude


def deflection(viewport: Viewport, response: Response) -> Scene:
    """Returns the picture of a case's deflected shape."""
    scene = viewport.scene(titled("Deflected shape", response.name))
    stations = _displaced(viewport, response)
    scale = _scale(viewport, stations, 0.9)
    scale = scale and round_down(scale)
    scene.notes.append(f"Displacements × {number(scale)}." if scale else "Nothing moves, to rounding.")
    tips = _draw(scene, viewport, stations, scale, BLUE, response)
    moves = stations.values[:, :3]
    largest = np.abs(moves).max(axis=0)
    # Both ways along the main direction, and the largest along each other one.
    for rank, axis in enumerate(np.argsort(-largest).tolist()):
        name, values = DISPLACEMENTS[axis], moves[:, axis]
        rows = sorted({int(values.argmax()), int(values.argmin())}, key=lambda row: -abs(values[row]))
        for row in rows[: 1 if rank else 2]:
            if abs(values[row]) > 0.1 * largest.max():
                text = f"{name} = {measured(values[row], unit_of(viewport.snapshot, name))}"
                way = unit(viewport.seen(np.eye(3)[axis]) * np.sign(values[row]))
                scene.labels.append(Label(text, tips[row], way, BLUE, 4.0, True, not scene.labels, dot=True))
    axes = [dof for dof in viewport.kind.dofs if dof < 3]
    columns = tuple(headed(viewport.snapshot, DISPLACEMENTS[axis]) for axis in axes)
    places = viewport.seen(stations.points)
    scene.readings = Readings(columns, moves[:, axes], places, tips[:, None], stations.members, stations.t)
    return scene


def shape(viewport: Viewport, response: Response, title: str) -> Scene:
    """Returns the picture of a mode or a buckling shape, whose size means nothing."""
    scene = viewport.scene(title)
    stations = _displaced(viewport, response)
    _draw(scene, viewport, stations, _scale(viewport, stations, 0.6), BLUE, response)
    return scene


def mechanism(viewport: Viewport, motion: Array) -> Scene:
    """Returns the picture of a mechanism, whose `motion` is each member's translation and rotation at its start."""
    scene = viewport.scene("Mechanism: the structure can move like this")
    scene.notes.append("No member strains. Add a support or a member, or remove a release.")
    stations = viewport.along(np.arange(viewport.geometry.count))
    values = motion[stations.members]
    values[:, :3] += np.cross(values[:, 3:], stations.points - viewport.geometry.starts(stations.members))
    stations = replace(stations, values=values).thinned(viewport.pixel)
    _draw(scene, viewport, stations, _scale(viewport, stations, 0.7), RED, None)
    structure.draw_details(scene, viewport, None)
    return scene


def _displaced(viewport: Viewport, response: Response) -> Stations:
    """Returns stations along the members, with all six displacements as their values."""
    state = viewport.state
    columns = list(range(state.size, state.size + state.base))
    floor, count = noise.floors(case_of(response))[columns], int(state.translations.sum())
    stations = viewport.sampled(
        case_of(response), columns, lambda series: np.polynomial.chebyshev.chebder(series[:, :count], axis=2)
    )
    return stations.changed(lambda values: state.widened(noise.cleaned(values, floor))).thinned(viewport.pixel)


def _twist(stations: Stations) -> Array:
    twist: Array = (stations.values[:, 3:] * stations.frames[:, :, 0]).sum(axis=1)
    return twist


def _scale(viewport: Viewport, stations: Stations, share: float) -> float:
    """Returns the magnification of a shape. Twist counts too, since a shape may have nothing else."""
    twist = float(np.abs(_twist(stations)).max()) * 0.7 * viewport.amplitude
    largest = max(float(norm(stations.values[:, :3]).max()), twist)
    return share * viewport.reach / largest if largest else 0.0


def _draw(
    scene: Scene, viewport: Viewport, stations: Stations, scale: float, colour: str, response: Response | None
) -> Array:
    """Draws a displaced shape, and returns the places of its stations on the page."""
    geometry = viewport.geometry
    structure.draw(scene, viewport, faint=True)
    tips = viewport.seen(stations.points + scale * stations.values[:, :3])
    scene.add(
        parted(tips, stations.runs),
        colour,
        1.4 if viewport.bays < 400 else 0.2 if viewport.dense else 0.6,
        role="displaced",
    )
    # In a grillage or a frame the other members show the twist, unless there is little else.
    if (
        scale * np.abs(_twist(stations)).max() > (0.15 if viewport.bays < 12 else 0.7)
        and stations.arc[-1] < 30 * viewport.size
    ):
        bars = stations.spaced(viewport.size / 20, with_ends=True)
        angle, middle = scale * _twist(bars)[:, None], bars.points + scale * bars.values[:, :3]
        half = _BAR * viewport.amplitude * (np.cos(angle) * bars.frames[:, :, 1] + np.sin(angle) * bars.frames[:, :, 2])
        scene.add(segments(viewport.seen(middle - half), viewport.seen(middle + half)), colour, 0.6, role="twist")
        scene.notes.append("Cross-bars along local y show the twist.")

    def nearest(members: Array, ends: Array) -> Array:
        """Returns the stations at these ends of members, or the next ones where thinning took them."""
        rows = np.where(
            ends, stations.members.searchsorted(members, "right") - 1, stations.members.searchsorted(members)
        )
        return np.clip(rows, 0, len(stations) - 1)

    members, ends, arm_tips = structure.arms(viewport)
    if len(members):
        nodes, rows = geometry.connections[members, ends], nearest(members, ends)
        moves = stations.values[rows, :3] + np.cross(stations.values[rows, 3:], geometry.coordinates[nodes] - arm_tips)
        if response is not None:
            moves = viewport.state.widened(case_of(response).displacements(nodes))[:, :3]
        scene.add(segments(viewport.seen(geometry.coordinates[nodes] + scale * moves), tips[rows]), colour, 2.6)
    members, ends, _, inward = structure.hinges(viewport)
    structure.draw_hinges(scene, viewport, tips[nearest(members, ends)], inward, colour)
    return tips
