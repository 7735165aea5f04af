"""Cuts slender members into panels that grow from each end and each load toward the middle.

In such a member the fast solutions e^(−k s) live only in thin layers beside the places where something jumps. Each
panel is 2.5 times as far from that place at its far end as at its near one. A polynomial of 20 terms then follows
e^(−k s) on it to rounding, whatever k is, so that the number of panels grows only with log k L.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from tmm._base import memory
from tmm._base.arrays import Array, expand
from tmm._base.threads import serial_blas
from tmm._definition.geometry import Geometry
from tmm._definition.places import Cuts
from tmm._engine.members.resolution import exponents
from tmm._engine.members.samples import Samples, Spans, most_cut
from tmm._engine.panels.graded import GradedPanels, cantilevers_of, graded_panels, kinematics_of
from tmm._engine.panels.layout import FINEST, PanelLayout, layout_of
from tmm._engine.panels.plan import PanelPlan
from tmm._engine.panels.rules import FULL, GRADED_FOR_COUNTS
from tmm._engine.panels.subdivision import Equations, equations_on, most_panels, needs_halving, split, unresolved

_RATIO = 2.5
_FIRST_EXPONENT = 6.0  # over the panel that touches a jump
_MOST_CHANGE = 1.3  # in a fast solution's rate along one panel; with more, the slow ones are not smooth on it
_BYTES_FOR_AN_ENTRY = 8 * 10  # of a panel's dense matrices


def grade(
    geometry: Geometry,
    plan: PanelPlan,
    jumps: PanelLayout,
    layout: PanelLayout,
    members: Array,
    known: Sequence[Samples],
) -> GradedPanels:
    """Cuts and solves these slender members, with layers beside the cuts of `jumps`. The block has the new layout."""
    most = most_panels(geometry, plan, layout)
    fineness = GRADED_FOR_COUNTS if plan.for_eigenvalues and not plan.resolved else FULL
    while True:
        spans = layout.spans(members)
        equations = equations_on(geometry, plan, fineness, spans, known)
        parts = 1.0 + needs_halving(equations)
        if not plan.without_layers:
            rates = [exponents(samples, np.arange(len(spans.low))) for samples in _distinct(equations)]
            fastest = np.max([found.real.max(axis=(1, 2)) for found in rates], axis=0)
            graded = layout_of(geometry.count, layout.cuts() + _layer_cuts(jumps, spans, fastest))
            if graded.count > most:
                raise unresolved(geometry, spans, fastest)
            if graded.count > layout.count:
                layout = graded
                continue
            parts = np.max([parts, *map(_parts_for_slow_solutions, rates)], axis=0)
        if not (parts > 1).any():
            needed = len(spans.low) * (fineness.order * geometry.state.size) ** 2 * _BYTES_FOR_AN_ENTRY
            memory.require(needed, "solving the slender members", partial(most_cut, geometry, spans.members))
            with serial_blas():
                unperturbed, solved = equations.unperturbed, equations.solved
                cantilevers = cantilevers_of(kinematics_of(unperturbed), unperturbed, solved.added)
                if cantilevers.stable.all():
                    return graded_panels(layout, layout.panels_of(members), solved, unperturbed, cantilevers)
            parts = 2.0 - cantilevers.stable
        layout = split(geometry, layout, spans, parts, most)


def _distinct(equations: Equations) -> list[Samples]:
    return [equations.solved] if equations.highest is None else [equations.solved, equations.highest]


def _layer_cuts(jumps: PanelLayout, spans: Spans, fastest: Array) -> Cuts:
    """Returns the graded cuts in each stretch between two jumps, for these exponents over the present panels.

    They lie at fixed fractions of the stretch, so that a slightly different prestress gives the same panels.
    """
    stretches, stretch_of = np.unique(jumps.find(spans.members, (spans.low + spans.high) / 2), return_inverse=True)
    low, high = jumps.low[stretches], jumps.high(stretches)
    rate = np.zeros(len(stretches))  # per unit of the member's parameter
    np.maximum.at(rate, stretch_of, fastest / (spans.high - spans.low))
    half = (high - low) / 2
    reach = np.minimum(rate * half / _FIRST_EXPONENT, half / (100 * FINEST))  # the half, over the first panel
    counts = np.where(reach > 0.5, np.ceil(np.log(np.maximum(reach, 1)) / np.log(_RATIO)) + 1, 0).astype(np.intp)
    row, level = expand(np.zeros(len(counts), np.intp), counts)
    distances, members = half[row] / _RATIO**level, jumps.members[stretches[row]]
    return [(members, low[row] + distances), (members[level > 0], (high[row] - distances)[level > 0])]


def _parts_for_slow_solutions(rates: Array) -> Array:
    """Returns into how many parts each panel must go, for the exponents (panels, places, 2 size) over it."""
    for_waves = rates.imag.max(axis=(1, 2)) / FULL.shape_phase
    decays = np.sort(rates.real, axis=2)
    most, least = decays.max(axis=1), decays.min(axis=1)
    uneven = ((most > _FIRST_EXPONENT) & (most > _MOST_CHANGE * least)).any(axis=1)
    return np.asarray(np.maximum(for_waves, 1.0 + uneven))
