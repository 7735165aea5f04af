"""Continuous beams, girders curved in plan, and grillages."""

import cmath
import math
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import Any

import numpy as np

from tmm._base import checks
from tmm._model import Model
from tmm._numerics.chebyshev import gauss
from tmm.elements import Arc, Axis, Clothoid
from tmm.models import _input
from tmm.models._input import Table, Units

# The supports of a continuous beam that let it move lengthwise.
_SLIDING: dict[str, str | Table] = {"pinned": "roller", "fixed": {"fix": ["uy", "rz"]}}
_SEGMENT_KEYS = ("length", "angle", "radius", "radius_start", "radius_end")
_BEARINGS = ("fork", "point", "fixed", "free")


def continuous_beam(
    *,
    spans: float | Sequence[float],
    section: Table | Sequence[Table],
    ends: str | Sequence[str] = "pinned",
    title: str | None = None,
    units: Units = None,
) -> Model:
    """Builds a beam of members span1, span2, ... between nodes S0, S1, ... on rigid supports.

    Only the first support holds the beam lengthwise. The probes are midspan<i>, and support<i> over each inner support,
    and the path is deck.

    Args:
        spans: the length of each span, from the left.
        section: the keys of `Model.section`; one table, or one for each span.
        ends: "pinned", "fixed" or "free", or a pair of them.
        title, units: as `tmm.Model` takes them.

    Example:
        The middle support of two equal spans takes 1.25 q L.

        >>> from tmm import models
        >>> beam = models.continuous_beam(spans=[8, 8], section=dict(E=30e6, A=1.0, I=0.05))
        >>> beam.load(member=beam.members, qy=-10)
        >>> print(round(beam.solve().reaction("S1").fy, 6))
        100.0
    """
    item = "continuous_beam"
    x = [0.0, *accumulate(_input.lengths(item, "spans", spans))]
    count = len(x) - 1
    first, last = _input.each(item, "ends", ends, 2, "ends", _input.one_of("pinned", "fixed", "free"))
    kinds = [first, *["pinned"] * (count - 1), last]
    if "fixed" not in kinds and kinds.count("pinned") < 2:
        raise checks.refusal(item, "ends", ends, "the beam would have fewer than two supports; fix an end")
    model, anchor = Model("plane", title=title, units=units), int(first == "free")
    sections = _input.add_sections(model, item, "section", section, count, "spans", "beam")
    for i, kind in enumerate(kinds):
        model.node(f"S{i}", x[i], 0.0, support=kind if i == anchor else _SLIDING.get(kind))
    for i in range(1, count + 1):
        model.member(f"span{i}", f"S{i - 1}", f"S{i}", sections[i - 1])
        model.probe(f"midspan{i}", f"span{i}", at=0.5)
        if i < count:
            model.probe(f"support{i}", f"span{i}", at=1)
    model.path("deck", model.members)
    return model


def curved_girder(
    *,
    segments: Sequence[Table],
    section: Table | Sequence[Table],
    supports: Sequence[str] | None = None,
    element: str = "beam",
    title: str | None = None,
    units: Units = None,
) -> Model:
    """Builds a grid model of members segment1, segment2, ... between nodes S0, S1, ..., which sets out along +X.

    The probes are middle<i>, and joint<i> at each inner node, and the path is deck.

    Args:
        segments: a table for each. A segment is a straight (length), an arc (radius, with length or angle in degrees)
            or a clothoid (length, with radius_start, radius_end or both). A positive radius turns left.
        section: the keys of `Model.section`; one table, or one for each segment.
        supports: for each node, "fork" (holds deflection and twist), "point" (deflection only), "fixed" or "free"; by
            default forks at the ends and points between.
        element: "beam", or "thin_walled" for warping torsion.
        title, units: as `tmm.Model` takes them.

    Example:
        >>> from tmm import models
        >>> box = dict(E=30e6, nu=0.2, I=0.3, J=0.2)
        >>> models.curved_girder(segments=[dict(length=20), dict(radius=60, angle=25)], section=box).members
        ('segment1', 'segment2')
    """
    item = "curved_girder"
    if not checks.is_list(segments) or not 1 <= len(segments) <= _input.MOST_PARTS:
        raise checks.refusal(item, "segments", segments, "give a list of tables, such as [dict(length=30, radius=80)]")
    count = len(segments)
    given = ["fork", *["point"] * (count - 1), "fork"] if supports is None else supports
    bearings = _input.each(item, "supports", given, count + 1, "nodes", _input.one_of(*_BEARINGS))
    model = Model("grid", title=title, units=units)
    sections = _input.add_sections(model, item, "section", section, count, "segments", "girder")
    shapes = [_segment(f"{item}, segment {i}", entry) for i, entry in enumerate(segments, 1)]
    members = [f"segment{i}" for i in range(1, count + 1)]
    _lay_out(model, [f"S{i}" for i in range(count + 1)], members, shapes, sections, bearings, element)
    for i, member in enumerate(members, 1):
        model.probe(f"middle{i}", member, at=0.5)
        if i < count:
            model.probe(f"joint{i}", member, at=1)
    return model


def s_girder(
    *,
    radius: float | Sequence[float],
    angle: float | Sequence[float],
    section: Table,
    torsion: str = "both",
    element: str = "beam",
    title: str | None = None,
    units: Units = None,
) -> Model:
    """Builds the S-shaped girder with no middle support: arc1 turns right from A to C, and arc2 turns left to B.

    The probes station1 to station17 divide each arc in eight, and the path is deck.

    Args:
        radius: the radius of the arcs, which is positive; one value or a pair.
        angle: the angle of each arc, in degrees; one value or a pair.
        section: the keys of `Model.section`.
        torsion: where the twist is held: at "both" ends, or at "A" or "B" only.
        element: "beam", or "thin_walled" for warping torsion.
        title, units: as `tmm.Model` takes them.

    Example:
        >>> from tmm import models
        >>> models.s_girder(radius=30, angle=40, section=dict(E=30e6, nu=0.2, I=0.3, J=0.2)).members
        ('arc1', 'arc2')
    """
    item = "s_girder"
    radii = _input.each(item, "radius", radius, 2, "arcs", checks.positive)
    angles = _input.each(item, "angle", angle, 2, "arcs", checks.positive)
    checks.choice(item, "torsion", torsion, ("both", "A", "B"))
    model = Model("grid", title=title, units=units)
    _input.add_section(model, item, "section", section, "girder")
    shapes = [_segment(item, {"radius": r, "angle": a}) for r, a in zip((-radii[0], radii[1]), angles, strict=True)]
    bearings = ["point" if torsion == "B" else "fork", "free", "point" if torsion == "A" else "fork"]
    _lay_out(model, ["A", "C", "B"], ["arc1", "arc2"], shapes, ["girder"] * 2, bearings, element)
    for i in range(17):
        model.probe(f"station{i + 1}", "arc1" if i <= 8 else "arc2", at=(i if i <= 8 else i - 8) / 8)
    return model


def grillage(
    *,
    span: float | Sequence[float],
    girders: int,
    spacing: float,
    panels: int | Sequence[int],
    girder: Table | Sequence[Table],
    cross_beam: Table,
    skew: float = 0.0,
    radius: float | None = None,
    title: str | None = None,
    units: Units = None,
) -> Model:
    """Builds parallel girders on point supports, with cross-beams at the ends of equal panels.

    Girders count from 1, on the right. Node n<g>_<i> is the i-th on girder g, from 0; girder<g>_<i> reaches it, and
    cross<g>_<i> leaves it for girder g + 1. The probes are midspan<g>, or with a list of spans midspan<g>_<k> in the
    k-th. Each girder has a path girder<g>, and deck is that of the middle one.

    Args:
        span: the length of the centre line, which sets out from the origin along +X; or a list of continuous spans.
        girders: the number of girders.
        spacing: the distance between two girders.
        panels: the number of panels in a span; one value, or one for each span.
        girder: the keys of `Model.section`; one table, or one for each girder.
        cross_beam: the section of the cross-beams.
        skew: the angle in degrees by which the supports and cross-beams are turned clockwise.
        radius: that of the centre line; positive turns left, and absent is straight.
        title, units: as `tmm.Model` takes them.

    Example:
        >>> from tmm import models
        >>> beam = dict(E=30e6, nu=0.2, I=0.3, J=0.2)
        >>> len(models.grillage(span=24, girders=3, spacing=2.5, panels=4, girder=beam, cross_beam=beam).nodes)
        15
    """
    item = "grillage"
    listed: Any = span if checks.is_list(span) else [span]
    if not len(listed):
        raise checks.refusal(item, "span", span, "give at least one span")
    spans, spacing = [checks.positive(item, "span", one) for one in listed], checks.positive(item, "spacing", spacing)
    lines = checks.count(item, "girders", girders, 1000, 2)
    most = _input.MOST_PARTS // lines // len(spans)
    counts = _input.each(item, "panels", panels, len(spans), "spans", partial(checks.count, most=most))
    if not abs(checks.number(item, "skew", skew)) < 90:
        raise checks.refusal(item, "skew", skew, "give an angle between -90 and 90 degrees")
    half, slope = spacing * (lines - 1) / 2, math.tan(math.radians(skew))
    if radius is not None and abs(checks.number(item, "radius", radius)) <= (least := max(half, sum(spans) / math.tau)):
        raise checks.refusal(item, "radius", radius, f"this span and width need more than {least:g}")
    supported = list(accumulate(counts, initial=0))  # the numbers of the nodes at the ends of the spans
    stations, lengths = [0.0], [0.0]  # of each node along the centre line, and of the panel before it
    for start, length, count in zip(accumulate(spans, initial=0.0), spans, counts, strict=False):
        stations += [start + length * i / count for i in range(1, count + 1)]
        lengths += [length / count] * count
    model = Model("grid", title=title, units=units)
    sections = _input.add_sections(model, item, "girder", girder, lines, "girders", "girder")
    _input.add_section(model, item, "cross_beam", cross_beam)
    for g in range(1, lines + 1):
        left = (g - 1) * spacing - half
        for i, station in enumerate(stations):
            point = complex(station + left * slope, left)
            if radius is not None:
                point = 1j * (radius - (radius - left) * cmath.exp(1j * point.real / radius))
            model.node(f"n{g}_{i}", point.real + 0.0, point.imag, support="roller" if i in supported else None)
            if i:
                axis = None if radius is None else _arc(radius - left, lengths[i] / radius)
                model.member(f"girder{g}_{i}", f"n{g}_{i - 1}", f"n{g}_{i}", sections[g - 1], axis=axis)
            if g > 1:
                model.member(f"cross{g - 1}_{i}", f"n{g - 1}_{i}", f"n{g}_{i}", "cross_beam")
        members = [f"girder{g}_{i}" for i in range(1, len(stations))]
        for k, (first, count) in enumerate(zip(supported, counts, strict=False), 1):
            name = f"midspan{g}_{k}" if checks.is_list(span) else f"midspan{g}"
            model.probe(name, members[first + count // 2], at=count % 2 / 2)
        model.path(f"girder{g}", members)
        if g == (lines + 1) // 2:
            model.path("deck", members)
    return model


def _arc(radius: float, turn: float) -> Arc:
    """Works out an arc from its radius and its turn, which are both signed.

    An arc that turns left lies to the right of its chord.
    """
    return Arc(bow=-2 * radius * math.sin(turn / 4) ** 2)


def _segment(item: str, given: Any) -> tuple[complex, float, Axis | None]:
    """Returns a segment's chord if it sets out along +X, its turn, and its axis."""
    checks.keys(item, checks.table(item, "it", given), _SEGMENT_KEYS)
    radii = {key: checks.number(item, key, given[key]) for key in _SEGMENT_KEYS[2:] if key in given}
    for key, radius in radii.items():
        if abs(radius) < 1e-60:
            raise checks.refusal(item, key, radius, "leave it out where the girder is straight")
    if ("length" in given) == ("angle" in given) or ("radius" in radii and len(radii) > 1):
        raise checks.refusal(item, "it", given, "give length or angle, and either radius or radius_start, radius_end")
    key = "length" if "length" in given else "angle"
    size = checks.positive(item, key, given[key])
    if "radius" in radii:
        radius = radii["radius"]
        turn = size / radius if key == "length" else math.copysign(math.radians(size), radius)
        if abs(turn) >= math.tau - 1e-6:
            raise checks.refusal(item, key, size, "an arc must turn less than 360 degrees")
        return 2 * radius * math.sin(turn / 2) * cmath.exp(0.5j * turn), turn, _arc(radius, turn)
    if key == "angle":
        raise checks.refusal(item, key, size, "only an arc, which has a radius, is given by angle; give length")
    if not radii:
        return complex(size), 0.0, None
    first, last = (1 / radii[key] if key in radii else 0.0 for key in ("radius_start", "radius_end"))
    if size * (abs(first) + abs(last)) > math.tau:  # beyond this, a shorter clothoid may span the same chord
        raise checks.refusal(item, key, size, "a clothoid must turn less than 180 degrees; make two segments of it")
    rule = gauss(48)
    headings = size * rule.fractions * (first + (last - first) * rule.fractions / 2)
    return complex(size / 2 * np.exp(1j * headings) @ rule.weights), size * (first + last) / 2, Clothoid(**radii)


def _lay_out(
    model: Model,
    nodes: Sequence[str],
    members: Sequence[str],
    shapes: Sequence[tuple[complex, float, Axis | None]],
    sections: Sequence[str],
    bearings: Sequence[str],
    element: str,
) -> None:
    point, heading = 0j, 0.0
    model.node(nodes[0], 0.0, 0.0)
    for i, (chord, turn, axis) in enumerate(shapes):
        point, heading = point + chord * cmath.exp(1j * heading), heading + turn
        model.node(nodes[i + 1], point.real, point.imag)
        options = {} if element == "beam" else {"element": element}
        model.member(members[i], nodes[i], nodes[i + 1], sections[i], axis=axis, **options)
    for i, bearing in enumerate(bearings):
        if bearing == "fork":
            model.support(nodes[i], fix=["uz", "rx"], along=members[max(i - 1, 0)])
        elif bearing != "free":
            model.support(nodes[i], "roller" if bearing == "point" else "fixed")
    model.path("deck", members)
