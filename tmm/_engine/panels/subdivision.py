"""Splits panels until a polynomial on each one follows the member's equation, and its solutions, to rounding."""

from dataclasses import dataclass

import numpy as np

from tmm._base import limits
from tmm._base.arrays import Array, expand, norm
from tmm._base.errors import ModelError
from tmm._definition.geometry import Geometry, groups
from tmm._definition.places import Cuts
from tmm._engine.members.equation import KINEMATICS, STIFFNESS, rod_kinematics
from tmm._engine.members.resolution import growth, near_shear_limit, rough_panels
from tmm._engine.members.samples import Samples, Spans, sample
from tmm._engine.panels.layout import FINEST, PanelLayout, layout_of
from tmm._engine.panels.plan import PanelPlan
from tmm._numerics.chebyshev import Rule, gauss

_ORDER, _LOW_ORDER = 20, 10  # nodes on a panel
_MANY_MEMBERS = 200
# The phase that a panel may span, for each order. Under the equation that is solved, it stays below a cantilever's
# first eigenvalue (π/2). Where a shape only has to be resolved, it may be more.
_STABLE_PHASE = {_ORDER: 1.2, _LOW_ORDER: 0.6}
_RESOLVED_PHASE = {_ORDER: 4.0, _LOW_ORDER: 0.6}
_MOST_ROUGH = 4_000  # panels at once; more means that rounding in the data is being chased


@dataclass(frozen=True, eq=False)
class ResolvedPanels:
    """The panels of some members, with their equation, ready to be integrated."""

    layout: PanelLayout  # of all members
    panels: Array  # (rows,), ascending
    samples: Samples  # with the plan's perturbation
    unperturbed: Samples
    own_terms: Array  # (3, rows, nodes, size, size): see `Samples.own_terms`
    free_rods: bool  # whether B is that of a rigid rod and K is zero, in all of them


def rule_for(geometry: Geometry, plan: PanelPlan, member_count: int) -> Rule:
    """Chooses the nodes. Few will do for many members that are all prismatic, and straight or flat arcs."""
    if member_count <= _MANY_MEMBERS or plan.sampled or geometry.curves.uneven.any() or geometry.twists.any():
        return gauss(_ORDER)
    flat = (geometry.lengths < (1 + 4e-4) * norm(geometry.chords)).all()  # a turn of 0.1 rad
    return gauss(_LOW_ORDER if flat and all(section.constant for section in geometry.frame.sections) else _ORDER)


def natural_cuts(geometry: Geometry, members: Array) -> Cuts:
    """Returns the places at which the axes or the sections of these members are not smooth."""
    frame = geometry.frame
    cuts = [(np.full(len(c.edges), member), c.edges) for member, c in frame.curves.items() if len(c.edges) > 2]
    for number, rows in groups(geometry.section_of[members]):
        section = frame.sections[number]
        if section.laws:
            breaks = section.breaks()
            breaks = breaks[(breaks > 0) & (breaks < 1)]
            if len(breaks):
                cuts.append(geometry.parameters(members[rows], breaks))
            if any(law._follows_slope for law in section.laws.values()):
                for curve, row in geometry.curves_among(members[rows]):
                    turns = curve.verticals(geometry.kind.up)
                    cuts.append((np.full(len(turns), members[rows[row[0]]]), turns))
    return cuts


def subdivide(
    geometry: Geometry, plan: PanelPlan, rule: Rule, layout: PanelLayout, members: Array, known: Samples | None
) -> ResolvedPanels:
    """Splits the panels of these members. `known` are smooth samples from before, which are used again if they fit."""
    most = 8 * layout.count + limits.PANELS_ADDED * 9 // geometry.state.size**2
    active = members
    while True:
        panels = layout.panels_of(active)
        spans = Spans(layout.members[panels], layout.low[panels], layout.high(panels))
        unperturbed = known if known is not None and _fit(known, rule, spans) else sample(geometry, rule, spans)
        own_terms = unperturbed.own_terms()
        rough = np.zeros(len(panels), bool) if unperturbed is known else rough_panels(unperturbed, own_terms)
        samples, parts = _perturbed(plan, unperturbed)
        if samples is not unperturbed:
            own_terms = samples.own_terms()
        free_rods = _are_free_rods(samples)
        parts = np.maximum(parts, 1.0 + rough)
        if not free_rods:
            parts = np.maximum(parts, growth(own_terms) / _STABLE_PHASE[rule.order])
        split = (parts > 1).nonzero()[0]
        if not len(split):
            if len(active) == len(members):
                return ResolvedPanels(layout, panels, samples, unperturbed, own_terms, free_rods)
            active = members  # once more, to have all their samples in one batch
            continue
        counts = _next_counts(parts[split])
        on, low, widths = spans.members[split], spans.low[split], samples.widths[split] / counts
        noisy = np.count_nonzero(rough) > _MOST_ROUGH + 64 * len(members)
        # The need was judged by each panel's worst node, so that only a gross excess is refused in advance.
        hopeless = samples.widths.max() < 0.1 and parts.sum() > 10 * most
        if noisy or hopeless or widths.min() < 4 * FINEST or layout.count + counts.sum() > most:
            raise _unresolved(geometry, int(on[widths.argmin()]), float(low[widths.argmin()]))
        row, step = expand(np.ones(len(split), np.intp), counts)
        layout = layout_of(geometry.count, [*layout.cuts(), (on[row], low[row] + widths[row] * step)])
        active = np.unique(on)


def _fit(known: Samples, rule: Rule, spans: Spans) -> bool:
    widths = spans.high - spans.low
    return known.rule is rule and np.array_equal(known.members, spans.members) and np.array_equal(known.widths, widths)


def _are_free_rods(samples: Samples) -> bool:
    rod = rod_kinematics(samples.geometry.state)
    return not samples.terms[STIFFNESS].any() and bool((samples.terms[KINEMATICS] == rod).all())


def _perturbed(plan: PanelPlan, samples: Samples) -> tuple[Samples, Array]:
    """Returns the samples of the plan's equation, and how many parts its perturbation asks each panel to have."""
    parts = np.ones(len(samples.ds))
    if plan.perturbation is None or not (plan.factor or plan.resolved):
        return samples, parts
    per_unit = plan.perturbation.along_members(samples)
    if plan.resolved:
        highest = samples.perturbed(plan.resolved * per_unit)
        phases = growth(highest.own_terms())
        parts = np.maximum(phases / _RESOLVED_PHASE[samples.rule.order], 1.0 + near_shear_limit(highest))
    if plan.factor:
        samples = samples.perturbed(plan.factor * per_unit)
        parts = np.maximum(parts, 1.0 + near_shear_limit(samples))
    return samples, parts


def _next_counts(parts: Array) -> Array:
    """Returns into how many parts each panel is split now, of the `parts` that it seems to need.

    That is at most 16, since the need may lie at one end of the panel. Equal steps overshoot least.
    """
    needs = np.minimum(parts, 16.0**3)
    steps = np.ceil(np.log2(needs) / 4)
    return np.asarray(np.ceil(needs ** (1 / steps)), np.intp)


def _unresolved(geometry: Geometry, member: int, t: float) -> ModelError:
    at = float(geometry.frame.line(member).fraction(np.array([t]))[0])
    return ModelError(
        f"member {geometry.frame.members[member]!r} cannot be integrated to tolerance near at = {at:.6g}; "
        "look there for a section that vanishes, a kink in the axis, "
        "or a foundation, frequency or axial force far beyond the member's bending stiffness"
    )
