"""Parabolic arches on piers, with fixed abutments and pier feet: an influence line, load cases and frequencies."""

from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

import tmm
from tmm._base.arrays import Array
from tmm.benchmarks._timing.exact import ritz, stiffness
from tmm.benchmarks._timing.frame import DOFS, Case, Frame, force_error, plane_sections
from tmm.benchmarks._timing.peers import opensees
from tmm.benchmarks._timing.peers.opensees import Setting
from tmm.benchmarks._timing.workload import OURS, Problem, Run, Side, relative_error
from tmm.benchmarks._timing.workloads.arches import RISE, SPAN, A, E, I, parabola

SPANS, MEMBERS = 40, 24
HEIGHT, PIER_A, PIER_I, DENSITY = 15.0, 1.5, 0.25, 2.5
MODES, SIX_DIGITS = 20, 1e-6
_MESHES = (450, 600)  # chords in a span; the error is about 0.2 / chords²
_SETTINGS = (Setting("BandSPD", "Plain"), Setting("ProfileSPD", "Plain"), Setting("SparseSYM", "Plain"))


def viaduct(spans: int, members: int = MEMBERS, pier_members: int = 1) -> Frame:
    """The deck's nodes and members come first, from left to right."""
    rib = parabola(np.linspace(0, SPAN, members + 1))
    deck = np.vstack([rib[:1], *(rib[1:] + np.array([SPAN * span, 0]) for span in range(spans))])
    points, ends, fixed = [deck], [np.arange(len(deck) - 1)[:, None] + [0, 1]], [0, len(deck) - 1]
    for pier in range(1, spans):
        foot = len(deck) + (pier - 1) * pier_members
        nodes = np.append(foot + np.arange(pier_members), pier * members)
        points.append(np.linspace([SPAN * pier, -HEIGHT], [SPAN * pier, 0], pier_members, endpoint=False))
        ends.append(np.column_stack([nodes[:-1], nodes[1:]]))
        fixed.append(foot)
    return Frame(
        "plane",
        np.pad(np.vstack(points), ((0, 0), (0, 1))),
        np.vstack(ends),
        plane_sections(E, np.array([A, PIER_A]), np.array([I, PIER_I])),
        np.repeat([0, 1], [spans * members, (spans - 1) * pier_members]),
        dict.fromkeys(fixed, DOFS["plane"]),
        [],
    )


def influence(spans: int) -> Problem:
    """The moment at the quarter point of the middle span, for a unit load at each node of the deck."""
    member, count = spans // 2 * MEMBERS + MEMBERS // 4, spans * MEMBERS + 1
    frame = replace(viaduct(spans), cases=[Case([(node, (0.0, -1.0, 0.0, 0.0, 0.0, 0.0))]) for node in range(count)])
    exact = cache(lambda: stiffness.end_forces(frame)[:, member, 0, 2].copy())
    distances = frame.points[:count, 0]

    def error(found: Any) -> float:
        return relative_error(found, exact())

    def ours() -> Any:
        model = _polygons(frame, spans)
        model.path("deck", [f"span{span}" for span in range(spans)])
        model.probe("quarter", f"span{spans // 2}.{MEMBERS // 4}", at=0.0)
        return model.influence("deck", "quarter", "M")(distances)

    stepping = opensees.Script(frame)

    def stepped(setting: Setting) -> list[float]:
        ops = stepping.build(setting)
        return [-ops.basicForce(member + 1)[1] for _ in stepping.solved(ops)]

    kinked = opensees.Script(replace(frame, cases=[_kink(frame, member)]))

    def reciprocal(setting: Setting) -> list[float]:
        ops = kinked.build(setting)
        next(kinked.solved(ops))
        return [ops.nodeDisp(node + 1, 2) for node in range(count)]

    return Problem(
        [
            Side(OURS, {"": ours}, error),
            opensees.side(stepped, _SETTINGS, error),
            opensees.side(reciprocal, _SETTINGS, error, "OpenSees, by reciprocity"),
        ],
        ["OpenSees steps the load; by reciprocity it solves once, for nodal loads that the user has worked out"],
    )


def load_cases(count: int) -> Problem:
    """Each case is an inclined load at one node of the deck. The results are all end forces in every case."""
    inner = [node for node in range(SPANS * MEMBERS) if node % MEMBERS]
    loads = [(inner[37 * case % len(inner)], 1.0 + case % 7, -100.0 - case) for case in range(count)]
    frame = replace(viaduct(SPANS), cases=[Case([(node, (fx, fy, 0.0, 0.0, 0.0, 0.0))]) for node, fx, fy in loads])
    entries: list[dict[str, Any]] = [
        {"case": f"case{case}", "node": f"span{node // MEMBERS}.{node % MEMBERS}", "fx": fx, "fy": fy}
        for case, (node, fx, fy) in enumerate(loads)
    ]
    exact = cache(lambda: stiffness.end_forces(frame))

    def error(found: Array) -> float:
        return force_error("plane", found, exact())

    def ours() -> list[Array]:
        model = _polygons(frame, SPANS)
        for entry in entries:
            model.load(**entry)
        return [case.end_forces for case in model.solve().cases.values()]

    return Problem([Side(OURS, {"": ours}, error), opensees.end_forces(frame, _SETTINGS, error)])


def frequencies(spans: int) -> Problem:
    """We take one member for each arch; OpenSees, the coarsest of a few meshes that gives six digits."""
    count = min(MODES, 2 * spans)
    exact = cache(lambda: ritz_frequencies(spans, count))

    def error(found: Array) -> float:
        return float(np.abs(found / exact() - 1).max())

    def ours() -> Array:
        model = _springings(spans, density=DENSITY)
        for span in range(spans):
            model.member(f"span{span}", f"top{span}", f"top{span + 1}", "rib", axis=tmm.elements.Parabola(rise=RISE))
        _add_piers(model, spans)
        return model.modes(count).frequencies

    settings: dict[str, Run] = {}
    for chords in _MESHES:
        script = opensees.Script(replace(viaduct(spans, chords, chords // 10), density=DENSITY))
        for setting in (Setting("BandSPD", "RCM"), Setting("ProfileSPD", "RCM")):
            settings[f"{chords:,} chords a span, {setting}"] = partial(script.frequencies, count, setting)
    peer = Side("OpenSees", settings, error, peer="OpenSees", tolerance=SIX_DIGITS, tidy=opensees.wipe)
    return Problem([Side(OURS, {"": ours}, error), peer])


def ritz_frequencies(spans: int, count: int, degree: int = 24) -> Array:
    frame = viaduct(spans, members=1)
    members = [
        ritz.Member(a, b, 0.0, E * PIER_A, E * PIER_I, DENSITY * PIER_A)
        if pier
        else ritz.Member(a, b, RISE, E * A, E * I, DENSITY * A)
        for (a, b), pier in zip(frame.ends.tolist(), frame.section.tolist(), strict=True)
    ]
    return ritz.frequencies(frame.points[:, :2], members, frame.supports, count, degree)


def _kink(frame: Frame, member: int) -> Case:
    """Müller-Breslau: the nodal loads of a unit kink at a member's start deflect the nodes into its moment's line."""
    length = float(frame.lengths[member])
    (x, y, _), moment = (6 * E * I / length**2 * frame.axes[member, 1]).astype(float).tolist(), 2 * E * I / length
    start, end = frame.ends[member].tolist()
    return Case([(start, (x, y, 0.0, 0.0, 0.0, 2 * moment)), (end, (-x, -y, 0.0, 0.0, 0.0, moment))])


def _springings(spans: int, **mass: float) -> tmm.Model:
    model = tmm.Model("plane")
    model.section("rib", E=E, A=A, I=I, **mass)
    model.section("pier", E=E, A=PIER_A, I=PIER_I, **mass)
    for top in range(spans + 1):
        model.node(f"top{top}", SPAN * top, 0.0, support="fixed" if top in (0, spans) else None)
    return model


def _add_piers(model: tmm.Model, spans: int) -> None:
    for pier in range(1, spans):
        model.node(f"foot{pier}", SPAN * pier, -HEIGHT, support="fixed")
        model.member(f"pier{pier}", f"foot{pier}", f"top{pier}", "pier")


def _polygons(frame: Frame, spans: int) -> tmm.Model:
    model = _springings(spans)
    for span in range(spans):
        points = frame.points[span * MEMBERS : (span + 1) * MEMBERS + 1, :2]
        model.chain(f"span{span}", points, "rib", start=f"top{span}", end=f"top{span + 1}")
    _add_piers(model, spans)
    return model
