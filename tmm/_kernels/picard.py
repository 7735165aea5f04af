"""Solves y = ∫ (H y + source) at the Gauss nodes of panels, by iteration, for many sources side by side.

The equation is of Volterra's kind, so that the iteration converges like a power series. A sweep takes the components
of y one at a time, each from the newest values of the others, and uses only the entries of H that are not zero. Each
source has a *lane*, and all lanes are worked on at once.
"""

from typing import NamedTuple

from tmm._base.arrays import Array
from tmm._kernels.jit import inline, kernel, vector
from tmm._kernels.lanes import ALL_LANES, LANES, add_distance, add_product, set_product

_SETTLED = 1e-15


class SparseEquation(NamedTuple):
    """H of some panels, with a list of the entries that any of them has."""

    terms: Array  # B, F and K of all panels and nodes, flattened
    panel_stride: int  # from an entry in `terms` to the same one of the next panel
    node_stride: int  # and to that of the next node
    order: Array  # (2 size,): the components of y, in the order of a sweep
    first: Array  # (2 size + 1,): component order[i] has the entries first[i]:first[i + 1]
    column: Array  # (entries,): the component that each entry multiplies
    place: Array  # (entries,): where it lies in `terms` for the first node of the first panel
    sign: Array  # (entries,)
    integral: Array  # (nodes + 1, nodes): from the start to each node, and then to the end
    most_sweeps: int


class Sources(NamedTuple):
    """What drives the equation, and room for the answer."""

    panels: Array  # (rows,): the position of each row's panel in the equation
    values: Array  # (rows, nodes, 2 size); without any rows, the sources are the columns of H, which gives T − I
    states: Array  # (rows, nodes + 1, 2 size, 1), or with 2 size columns for T − I: at the nodes, then at the end


class Lanes(NamedTuple):
    """Working space for one thread. It must hold finite numbers, since lanes without a job are computed too."""

    H: Array  # (entries, nodes, lanes)
    source: Array  # (2 size, nodes, lanes)
    y: Array  # (2 size, nodes + 1, lanes)
    slope: Array  # (nodes, lanes)


@inline
def _fill(equation: SparseEquation, sources: Sources, lanes: Lanes, start: int, count: int) -> None:
    """Copies H and the source of the jobs from `start` on into the lanes. A job is one column of one row."""
    H, source, terms = lanes.H, lanes.source, equation.terms
    width, nodes, columns = len(source), H.shape[1], sources.states.shape[3]
    for i in range(width):
        for g in range(nodes + 1):
            set_product(lanes.y[i, g], 0.0, 0.0)
        for g in range(nodes):
            set_product(source[i, g], 0.0, 0.0)
    for lane in range(count if len(sources.values) else 0):
        for g in range(nodes):
            for i in range(width):
                source[i, g, lane] = sources.values[start + lane, g, i]
    lane = 0
    while lane < count:  # each turn fills the neighbouring lanes that have the same panel
        panel, stop = sources.panels[(start + lane) // columns], lane + 1
        while stop < count and sources.panels[(start + stop) // columns] == panel:
            stop += 1
        first_column = (start + lane) % columns
        for i in range(width):
            for e in range(equation.first[i], equation.first[i + 1]):
                at = equation.place[e] + panel * equation.panel_stride
                lane_of_column = lane + equation.column[e] - first_column
                is_source = not len(sources.values) and lane <= lane_of_column < stop
                for g in range(nodes):
                    value = equation.sign[e] * terms[at + g * equation.node_stride]
                    for same in range(lane, stop):
                        H[e, g, same] = value
                    if is_source:
                        source[equation.order[i], g, lane_of_column] = value
        lane = stop


@inline
def _update(equation: SparseEquation, lanes: Lanes, i: int, count: int) -> bool:
    """Integrates component order[i] anew. Says whether it has stayed the same, to rounding, in every lane."""
    H, source, y, slope = lanes
    own, nodes = equation.order[i], len(slope)
    total, changes, sizes = vector(ALL_LANES), vector(ALL_LANES), vector(ALL_LANES)
    for g in range(nodes):
        set_product(total, 1.0, source[own, g])
        for e in range(equation.first[i], equation.first[i + 1]):
            add_product(total, H[e, g], y[equation.column[e], g])
        set_product(slope[g], 1.0, total)
    for g in range(nodes + 1):
        set_product(total, 0.0, 0.0)
        for k in range(nodes):
            add_product(total, equation.integral[g, k], slope[k])
        add_distance(changes, total, y[own, g])
        add_distance(sizes, total, 0.0)
        set_product(y[own, g], 1.0, total)
    add_product(changes, -_SETTLED, sizes)
    set_product(slope[0], 1.0, changes)  # single lanes are read from there, so that the sums can stay in registers
    settled = True
    for lane in range(count):
        settled &= slope[0, lane] <= 0.0
    return settled


@kernel
def integrate(equation: SparseEquation, sources: Sources, lanes: Lanes, start: int, stop: int) -> None:
    """Fills in `sources.states` for the jobs start:stop, from rest at each panel's start."""
    states, y = sources.states, lanes.y
    columns = states.shape[3]
    for first in range(start, stop, LANES):
        count = min(LANES, stop - first)
        _fill(equation, sources, lanes, first, count)
        for _ in range(equation.most_sweeps):
            settled = True
            for i in range(len(y)):
                settled &= _update(equation, lanes, i, count)
            if settled:
                break
        for lane in range(count):
            row, column = (first + lane) // columns, (first + lane) % columns
            for g in range(y.shape[1]):
                for i in range(len(y)):
                    states[row, g, i, column] = y[i, g, lane]
