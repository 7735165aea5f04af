"""Arch bridges: continuous arches on piers, tied arches and the open-spandrel deck arch."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._model import Model
from tmm.models import _input
from tmm.models._input import Table, Units
from tmm.models._rib import AxisLike, Rib, axis_with_rise
from tmm.models._run import Run


def continuous_arch(
    *,
    spans: Sequence[float],
    rise: float | Sequence[float] | None = None,
    section: Table | Sequence[Table],
    pier: Table | Sequence[Table],
    pier_height: float | Sequence[float],
    axis: AxisLike | Sequence[AxisLike] = "parabola",
    feet: str | Sequence[str] = "fixed",
    ends: str | Sequence[str] = "fixed",
    title: str | None = None,
    units: Units = None,
) -> Model:
    """Builds arches arch1, arch2, ... from abutment A to abutment B, joined rigidly to piers pier1, pier2, ...

    Pier i runs from node foot<i> up to top<i>. All but `spans` may be one value, or a list with one for each span, pier
    or end. The probes are springing<i>, quarter<i> and crown<i>, and the path is deck.

    Args:
        spans: the span of each arch; there are at least two.
        rise: the crown's height above the middle of the chord; leave it out if the axis fixes its own.
        section, pier: the sections of the ribs and of the piers, each as the keys of `Model.section`.
        pier_height: the distance from a pier's foot up to the springings.
        axis: "parabola", "arc", or any axis, such as `Catenary(m=2.6)`.
        feet, ends: the supports of the piers and of the abutments, "fixed" or "pinned".
        title, units: as `tmm.Model` takes them.

    Example:
        >>> from tmm import models
        >>> rib = dict(E=30e6, A=1.0, I=0.05)
        >>> models.continuous_arch(spans=[30, 36], rise=6, section=rib, pier=rib, pier_height=12).members
        ('arch1', 'arch2', 'pier1')
    """
    item = "continuous_arch"
    lengths = _input.lengths(item, "spans", spans)
    count, held = len(lengths), _input.one_of("fixed", "pinned")
    if count < 2:
        raise checks.refusal(item, "spans", spans, "give two or more, or use arch for a single span")
    rises = _input.each(item, "rise", rise, count, "spans", lambda _item, _key, value: value)
    axes = _input.each(item, "axis", axis, count, "spans", lambda _item, _key, value: value)
    heights = _input.each(item, "pier_height", pier_height, count - 1, "piers", checks.positive)
    foot_supports = _input.each(item, "feet", feet, count - 1, "piers", held)
    first, last = _input.each(item, "ends", ends, 2, "abutments", held)
    model = Model("plane", title=title, units=units)
    ribs = _input.add_sections(model, item, "section", section, count, "spans", "rib")
    piers = _input.add_sections(model, item, "pier", pier, count - 1, "piers", "pier")
    nodes, x = ["A", *(f"top{i}" for i in range(1, count)), "B"], [0.0, *accumulate(lengths)]
    for node, position, support in zip(nodes, x, [first, *[None] * (count - 1), last], strict=True):
        model.node(node, position, 0.0, support=support)
    for i, (start, end) in enumerate(pairwise(nodes)):
        name = f"arch{i + 1}"
        model.member(name, start, end, ribs[i], axis=axis_with_rise(item, axes[i], rises[i]))
        model.probe(f"springing{i + 1}", name, at=0)
        model.probe(f"quarter{i + 1}", name, x=x[i] + lengths[i] / 4)
        model.probe(f"crown{i + 1}", name, x=x[i] + lengths[i] / 2)
    for i in range(1, count):
        model.node(f"foot{i}", x[i], -heights[i - 1], support=foot_supports[i - 1])
        model.member(f"pier{i}", f"foot{i}", f"top{i}", piers[i - 1])
    model.path("deck", _numbered("arch", count))
    return model


def tied_arch(
    *,
    span: float,
    rise: float | None = None,
    panels: int,
    rib: Table,
    girder: Table,
    hanger: Table,
    system: str = "tied",
    axis: AxisLike = "parabola",
    title: str | None = None,
    units: Units = None,
) -> Model:
    """Builds a rib and a girder from A (pinned) to B (on a roller), with vertical hangers between equal panels.

    The members are rib<i>, girder<i> and hanger<i>, which runs from node G<i> up to R<i>. The probes are rib_quarter,
    crown, girder_quarter and midspan, and the path is deck.

    Args:
        span: the distance from A to B.
        rise: the crown's height above the middle of the chord; leave it out if the axis fixes its own.
        panels: the number of panels, which is one more than that of the hangers.
        rib, girder, hanger: their sections, each as the keys of `Model.section`.
        system: in "tied" only the rib bends, and the girder is a tie of bars. In "langer" only the girder bends, and
            the rib is a polygon of bars. In "lohse" both bend, and are joined rigidly at their ends.
        axis: "parabola", "arc", or any axis, such as `Catenary(m=2.6)`.
        title, units: as `tmm.Model` takes them.

    Example:
        >>> from tmm import models
        >>> beam = dict(E=30e6, A=1.0, I=0.05)
        >>> models.tied_arch(span=60, rise=10, panels=2, rib=beam, girder=beam, hanger=dict(E=2e8, A=0.005)).members
        ('rib1', 'rib2', 'girder1', 'girder2', 'hanger1')
    """
    item = "tied_arch"
    span, count = checks.positive(item, "span", span), checks.count(item, "panels", panels, _input.MOST_PARTS, 2)
    checks.choice(item, "system", system, ("tied", "langer", "lohse"))
    curve = Rib(item, (0.0, 0.0), (span, 0.0), axis_with_rise(item, axis, rise))
    t, x = curve.cuts(count), [span * i / count for i in range(count + 1)]
    heights = curve.points(t)[:, 1].tolist()
    if min(heights[1:-1]) <= 0:
        raise checks.refusal(item, "axis", axis, "the rib must stay above the girder")
    model = Model("plane", title=title, units=units)
    upper, lower = (["A", *_numbered(letter, count - 1), "B"] for letter in "RG")
    model.node("A", 0.0, 0.0, support="pinned")
    model.node("B", span, 0.0, support="roller")
    for i in range(1, count):
        model.node(upper[i], x[i], heights[i])
        model.node(lower[i], x[i], 0.0)
    ribs, girders = _numbered("rib", count), _numbered("girder", count)
    options = [{"element": "bar"}] * count if system == "langer" else None
    curve.add(model, ribs, upper, t, ("rib", _input.properties(item, "rib", rib)), options, system == "langer")
    _input.add_section(model, item, "girder", girder)
    _input.add_section(model, item, "hanger", hanger)
    for name, (start, end) in zip(girders, pairwise(lower), strict=True):
        model.member(name, start, end, "girder", element="bar" if system == "tied" else None)
    for i in range(1, count):
        model.member(f"hanger{i}", lower[i], upper[i], "hanger", element="bar")
    _add_probes(Run(model, ribs, x), rib_quarter=span / 4, crown=span / 2)
    _add_probes(Run(model, girders, x), girder_quarter=span / 4, midspan=span / 2)
    model.path("deck", girders)
    return model


def deck_arch(
    *,
    span: float,
    rise: float | None = None,
    deck_height: float,
    panels: int,
    rib: Table,
    girder: Table,
    post: Table,
    axis: AxisLike = "parabola",
    hinges: int = 0,
    hinged_posts: bool = False,
    title: str | None = None,
    units: Units = None,
) -> Model:
    """Builds an open-spandrel arch from A to B, which carries a girder on posts.

    The girder runs from node G0 (pinned) to G<panels> (on a roller). The members are rib<i>, girder<i> and post<i>,
    which runs from node R<i> up to G<i>. The probes are springing, rib_quarter, crown, girder_quarter and midspan, and
    the path is deck.

    Args:
        span: the distance from A to B.
        rise: the crown's height above the middle of the chord; leave it out if the axis fixes its own.
        deck_height: the girder's height above the springings.
        panels: the number of equal panels, which is one more than that of the posts.
        rib, girder, post: their sections, each as the keys of `Model.section`.
        axis: "parabola", "arc", or any axis, such as `Catenary(m=2.6)`.
        hinges: those of the rib: 0, 1 (at the crown), 2 (at the springings) or 3.
        hinged_posts: whether the posts are bars.
        title, units: as `tmm.Model` takes them.

    Example:
        >>> from tmm import models
        >>> beam = dict(E=30e6, A=1.0, I=0.05)
        >>> models.deck_arch(span=60, rise=10, deck_height=12, panels=2, rib=beam, girder=beam, post=beam).members
        ('rib1', 'rib2', 'girder1', 'girder2', 'post1')
    """
    item = "deck_arch"
    span, count = checks.positive(item, "span", span), checks.count(item, "panels", panels, _input.MOST_PARTS, 2)
    level, hinges = checks.positive(item, "deck_height", deck_height), checks.count(item, "hinges", hinges, 3, 0)
    if hinges % 2 and count % 2:
        raise checks.refusal(item, "panels", count, "a crown hinge needs a node at the crown; give an even number")
    element = "bar" if checks.flag(item, "hinged_posts", hinged_posts) else None
    curve = Rib(item, (0.0, 0.0), (span, 0.0), axis_with_rise(item, axis, rise))
    t, x = curve.cuts(count), [span * i / count for i in range(count + 1)]
    heights = curve.points(t)[:, 1].tolist()
    crown = max(*heights, float(curve.points(curve.cuts(2))[1, 1]))
    if level <= crown * (1 + 1e-9):
        raise ModelError(f"{item}: deck_height is {level:g}; give more than the crown's {crown:g}", "deck_height")
    model = Model("plane", title=title, units=units)
    lower, upper = ["A", *_numbered("R", count - 1), "B"], [f"G{i}" for i in range(count + 1)]
    for i, node in enumerate(lower):
        support = None if 0 < i < count else "pinned" if hinges >= 2 else "fixed"
        model.node(node, x[i], heights[i] if support is None else 0.0, support=support)
    for i, node in enumerate(upper):
        model.node(node, x[i], level, support={0: "pinned", count: "roller"}.get(i))
    ribs, girders = _numbered("rib", count), _numbered("girder", count)
    options = [{"release_end": ["M"]} if hinges % 2 and 2 * (i + 1) == count else {} for i in range(count)]
    curve.add(model, ribs, lower, t, ("rib", _input.properties(item, "rib", rib)), options)
    _input.add_section(model, item, "girder", girder)
    _input.add_section(model, item, "post", post)
    for name, (start, end) in zip(girders, pairwise(upper), strict=True):
        model.member(name, start, end, "girder")
    for i in range(1, count):
        # A post on the crown hinge is hinged there too, or it would stiffen one half of the rib.
        release = ["M"] if hinges % 2 and 2 * i == count and element is None else None
        model.member(f"post{i}", lower[i], upper[i], "post", element=element, release_start=release)
    _add_probes(Run(model, ribs, x), springing=0.0, rib_quarter=span / 4, crown=span / 2)
    _add_probes(Run(model, girders, x), girder_quarter=span / 4, midspan=span / 2)
    model.path("deck", girders)
    return model


def _numbered(stem: str, count: int) -> list[str]:
    return [f"{stem}{i}" for i in range(1, count + 1)]


def _add_probes(run: Run, **places: float) -> None:
    for name, x in places.items():
        run.model.probe(name, **run.place(x))
