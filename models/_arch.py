"""The single arch, and its loads."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._model import Model
from tmm.models import _input
from tmm.models._input import Table, Units
from tmm.models._rib import AxisLike, Rib, axis_with_rise
from tmm.models._run import Run, intensity_along

_LOADS = {
    "uniform": ("x",),
    "point": ("x",),
    "horizontal": ("x",),
    "fill": ("cover", "fall"),
    "temperature": (),
    "temperature_difference": (),
    "shrinkage": (),
    "spread": ("abutment",),
    "settlement": ("abutment",),
    "rotation": ("abutment",),
}
_PROBES = {"springing": 0.0, "quarter": 0.25, "crown": 0.5}


def arch(
    *,
    span: float,
    rise: float | None = None,
    section: Table,
    axis: AxisLike = "parabola",
    hinges: int = 0,
    chords: int | None = None,
    climb: float = 0.0,
    abutments: Mapping[str, float] | None = None,
    loads: Sequence[Table] = (),
    title: str | None = None,
    units: Units = None,
) -> Model:
    """Builds an arch from node A at the origin to node B at (span, climb).

    The rib is the member "rib"; with a crown hinge it is "left" and "right", which meet at node C; as a polygon it is
    rib.0, rib.1 and so on. The probes are springing, quarter and crown, and the path is deck.

    Each of `loads` has one of: uniform (downward, per horizontal length, perhaps over x = [from, to]); point
    (downward) or horizontal (along +X) at x; fill (weight per area of elevation) with cover (its height above the
    crown's axis) and fall (of its top, to the springings); temperature; temperature_difference; shrinkage; or spread,
    settlement or rotation (anticlockwise) of abutment "A" or "B" (the default). Its case is named after it, unless
    it has a case.

    Args:
        span: the horizontal distance between the springings.
        rise: the crown's height above the middle of the chord; leave it out if the axis fixes its own.
        section: the keys of `Model.section`, for the whole rib.
        axis: "parabola", "arc", or any axis, such as `Catenary(m=2.6)`.
        hinges: 0, 1 (at the crown), 2 (at the springings) or 3.
        chords: the number of straight members, if the rib is to be a polygon.
        climb: the height of B above A.
        abutments: the stiffness of any of ux, uy and rz that is not rigid.
        loads: a list of tables, as above.
        title, units: as `tmm.Model` takes them.

    Example:
        With three hinges, the thrust is q L² / 8 f.

        >>> from tmm import models
        >>> rib = dict(E=30e6, A=1.0, I=0.05)
        >>> arch = models.arch(span=40, rise=8, section=rib, hinges=3, loads=[dict(uniform=10)])
        >>> print(round(arch.solve().reaction("A").fx, 6))
        250.0
    """
    item = "arch"
    span, climb = checks.positive(item, "span", span), checks.number(item, "climb", climb)
    hinges = checks.count(item, "hinges", hinges, 3, 0)
    rib = Rib(item, (0.0, 0.0), (span, climb), axis_with_rise(item, axis, rise))
    table = _input.properties(item, "section", section)
    support = _abutment(item, abutments, hinges >= 2)
    model = Model("plane", title=title, units=units)
    model.node("A", 0.0, 0.0, support=support)
    model.node("B", span, climb, support=support)
    if chords is not None:
        run = _polygon(item, model, rib, table, chords, hinges % 2 == 1)
    elif hinges % 2:
        t = rib.cuts(2)
        model.node("C", span / 2, float(rib.points(t)[1, 1]))
        rib.add(model, ["left", "right"], ["A", "C", "B"], t, ("rib", table), [{"release_end": ["M"]}, {}])
        run = Run(model, ["left", "right"], [0, span / 2, span])
    else:
        rib.add(model, ["rib"], ["A", "B"], rib.cuts(1), ("rib", table))
        run = Run(model, ["rib"], [0, span])
    for name, fraction in _PROBES.items():
        model.probe(name, **run.place(fraction * span))
    model.path("deck", run.members if hinges % 2 else "rib")
    for entry in _input.load_entries(item, loads, _LOADS):
        _add_load(run, rib, hinges, *entry)
    return model


def _abutment(item: str, springs: Any, hinged: bool) -> Any:
    if springs is None:
        return "pinned" if hinged else "fixed"
    held = ("ux", "uy") if hinged else ("ux", "uy", "rz")
    if hinged and "rz" in checks.table(item, "abutments", springs):
        raise checks.refusal(item, "abutments", springs, "a hinged springing has no rz spring; give hinges = 0 or 1")
    checks.keys(f"{item}, abutments", checks.table(item, "abutments", springs), held)
    stiffness = {key: checks.positive(f"{item}, abutments", key, value) for key, value in springs.items()}
    return {"fix": [key for key in held if key not in springs], "springs": stiffness}


def _polygon(item: str, model: Model, rib: Rib, table: Table, chords: Any, hinged: bool) -> Run:
    count = checks.count(item, "chords", chords, _input.MOST_PARTS * (1 if hinged else 10), 2)
    if hinged and count % 2:
        raise checks.refusal(item, "chords", count, "a crown hinge needs a node at the crown; give an even number")
    t = rib.corners(count, hinged)
    points, names = rib.points(t), [f"rib.{i}" for i in range(count)]
    if hinged:  # a chain has the same options throughout
        for name, point in zip(names[1:], points[1:-1].tolist(), strict=True):
            model.node(name, *point)
        options = [{"release_end": ["M"]} if 2 * (i + 1) == count else {} for i in range(count)]
        rib.add(model, names, ["A", *names[1:], "B"], t, ("rib", table), options, straight=True)
    else:
        sections = rib.add_sections(model, names, t, "rib", table, straight=True)
        model.chain("rib", points, "rib" if sections[0] == "rib" else sections, start="A", end="B")
    return Run(model, names, points[:, 0])


def _add_load(run: Run, rib: Rib, hinges: int, item: str, key: str, value: float, case: Any, entry: Table) -> None:
    model = run.model
    members = run.members if hinges % 2 else "rib"
    match key:
        case "uniform":
            run.uniform(case, -value, *_input.stretch(item, entry.get("x"), rib.span))
        case "point" | "horizontal":
            where = run.place(_input.place(item, "x", entry.get("x"), rib.span))
            if key == "point":
                model.load(case=case, **where, fy=-value)
            else:
                model.load(case=case, **where, fx=value)
        case "fill":
            _add_fill(run, rib, item, value, case, entry)
        case "temperature":
            model.load(case=case, member=members, temperature=value)
        case "temperature_difference":
            model.load(case=case, member=members, temperature_difference=value)
        case "shrinkage":
            model.load(case=case, member=members, strain=-value)
        case _:
            node = checks.choice(item, "abutment", entry.get("abutment", "B"), ("A", "B"))
            if key == "rotation" and hinges >= 2:
                raise checks.refusal(item, key, value, "a hinged springing does not feel it; leave it out")
            outward = value if node == "B" else -value
            movement = {"spread": {"ux": outward}, "settlement": {"uy": -value}, "rotation": {"rz": value}}[key]
            model.load(case=case, node=node, **movement)


def _add_fill(run: Run, rib: Rib, item: str, weight: float, case: Any, entry: Table) -> None:
    checks.positive(item, "fill", weight)
    cover = checks.not_negative(item, "cover", entry.get("cover", 0.0))
    fall = checks.number(item, "fall", entry.get("fall", 0.0))
    intensity = partial(_fill, weight, float(rib.points(rib.cuts(2))[1, 1]) + cover, fall, rib.span)
    x, y = rib.points(np.linspace(0, 1, 401)).T
    if (np.diff(x) < 0).any():
        raise checks.refusal(item, "fill", weight, "the rib overhangs its springings; give its loads with model.load")
    if intensity(x, y).max() > 1e-12 * weight * rib.span:
        raise ModelError(f"{item}: with cover = {cover:g} and fall = {fall:g} the rib rises above the fill; add cover")
    for member in run.members:
        qy = intensity_along(run.model, member, intensity, linear=not fall)
        run.model.load(case=case, member=member, qy=qy, per="projection")


def _fill(weight: float, top: float, fall: float, span: float, x: Array, y: Array) -> Array:
    qy: Array = -weight * (top - fall * (2 * x / span - 1) ** 2 - y)
    return qy
