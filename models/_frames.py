"""Multi-storey frames and the Vierendeel girder."""

from collections.abc import Sequence
from itertools import accumulate

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._model import Model
from tmm.models import _input
from tmm.models._input import Table, Units
from tmm.models._run import Run


def storey_frame(
    *,
    spans: float | Sequence[float],
    heights: float | Sequence[float],
    column: Table | Sequence[Table],
    beam: Table | Sequence[Table],
    feet: str = "fixed",
    title: str | None = None,
    units: Units = None,
) -> Model:
    """Builds a rigid frame of several bays and storeys.

    Node n<s>_<i> lies on level s (0 is the ground) and column line i (0 is the left one). column<s>_<i> runs up to that
    node, and beam<s>_<i> reaches it from the left. The probes are base<i>, at the feet, and the path deck runs along
    the top.

    Args:
        spans: the width of each bay, from the left.
        heights: the height of each storey, from the ground.
        column, beam: one section, or one for each storey, each as the keys of `Model.section`.
        feet: "fixed" or "pinned".
        title, units: as `tmm.Model` takes them.

    Example:
        >>> from tmm import models
        >>> section = dict(E=30e6, A=1.0, I=0.05)
        >>> models.storey_frame(spans=[6, 6], heights=[4, 3], column=section, beam=section).indeterminacy()
        12
    """
    item = "storey_frame"
    x = [0.0, *accumulate(_input.lengths(item, "spans", spans))]
    y = [0.0, *accumulate(_input.lengths(item, "heights", heights))]
    if len(x) * len(y) > 10 * _input.MOST_PARTS:
        raise ModelError(f"{item}: it has {len(x) * len(y):,} joints; give {10 * _input.MOST_PARTS:,} at most")
    checks.choice(item, "feet", feet, ("fixed", "pinned"))
    model, storeys = Model("plane", title=title, units=units), len(y) - 1
    columns = _input.add_sections(model, item, "column", column, storeys, "storeys", "column")
    beams = _input.add_sections(model, item, "beam", beam, storeys, "storeys", "beam")
    for s, level in enumerate(y):
        for i, line in enumerate(x):
            model.node(f"n{s}_{i}", line, level, support=None if s else feet)
            if s:
                model.member(f"column{s}_{i}", f"n{s - 1}_{i}", f"n{s}_{i}", columns[s - 1])
            if s and i:
                model.member(f"beam{s}_{i}", f"n{s}_{i - 1}", f"n{s}_{i}", beams[s - 1])
    for i in range(len(x)):
        model.probe(f"base{i}", f"column1_{i}", at=0)
    model.path("deck", [f"beam{storeys}_{i}" for i in range(1, len(x))])
    return model


def vierendeel(
    *,
    span: float,
    panels: int,
    height: float | Sequence[float],
    chord: Table,
    post: Table,
    title: str | None = None,
    units: Units = None,
) -> Model:
    """Builds a girder of equal rigid panels without diagonals, from node L0 (pinned) to L<panels> (on a roller).

    post<i> runs from node L<i> up to U<i>, and the chords lower<i> and upper<i> reach them from the left. The probes
    are end_panel and midspan, and the path deck is the lower chord.

    Args:
        span: the distance between the supports.
        panels: the number of panels.
        height: the distance between the chords; one value, or one for each post.
        chord, post: their sections, each as the keys of `Model.section`.
        title, units: as `tmm.Model` takes them.

    Example:
        >>> from tmm import models
        >>> section = dict(E=30e6, A=1.0, I=0.05)
        >>> models.vierendeel(span=24, panels=6, height=3, chord=section, post=section).indeterminacy()
        18
    """
    item = "vierendeel"
    span, count = checks.positive(item, "span", span), checks.count(item, "panels", panels, _input.MOST_PARTS)
    heights = _input.each(item, "height", height, count + 1, "posts", checks.positive)
    model, x = Model("plane", title=title, units=units), [span * i / count for i in range(count + 1)]
    _input.add_section(model, item, "chord", chord)
    _input.add_section(model, item, "post", post)
    for i in range(count + 1):
        model.node(f"L{i}", x[i], 0.0, support={0: "pinned", count: "roller"}.get(i))
        model.node(f"U{i}", x[i], heights[i])
        model.member(f"post{i}", f"L{i}", f"U{i}", "post")
        if i:
            model.member(f"lower{i}", f"L{i - 1}", f"L{i}", "chord")
            model.member(f"upper{i}", f"U{i - 1}", f"U{i}", "chord")
    deck = Run(model, [f"lower{i}" for i in range(1, count + 1)], x)
    model.probe("end_panel", **deck.place(0.0))
    model.probe("midspan", **deck.place(span / 2))
    model.path("deck", deck.members)
    return model
