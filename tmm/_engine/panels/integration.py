"""Integrates the equation y' = H y + source over panels, from rest at each one's start, by Gauss collocation.

Collocation keeps the field matrix symplectic, which is reciprocity. It also keeps the work of a source equal to the
strain energy, whatever its samples are, so that the structure's flexibility stays symmetric and positive.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from tmm._base.arrays import Array, offsets
from tmm._base.kinds import StateLayout
from tmm._base.threads import batches, run_all
from tmm._engine.members.samples import OwnTerms
from tmm._kernels import picard
from tmm._kernels.lanes import LANES
from tmm._kernels.picard import SparseEquation
from tmm._numerics.chebyshev import Rule

_MOST_SWEEPS = 40
_JOBS_AT_ONCE = 1_024  # for one thread


class _Pattern(NamedTuple):
    """Where H has entries. The fields are those of `SparseEquation`, and `term` says which of B, F and K each is in."""

    order: Array
    first: Array
    column: Array
    term: Array
    place: Array  # within one matrix of that term
    sign: Array
    most_sweeps: int


def sparse_equation(state: StateLayout, rule: Rule, own: OwnTerms) -> SparseEquation:
    """Lists the entries of H that are not zero in all of these panels."""
    pattern = _pattern(state, own.peaks.any(axis=1).tobytes())
    _, panels, nodes, n, _ = own.values.shape
    return SparseEquation(
        terms=own.values.reshape(-1),
        panel_stride=nodes * n * n,
        node_stride=n * n,
        order=pattern.order,
        first=pattern.first,
        column=pattern.column,
        place=pattern.term * (panels * nodes * n * n) + pattern.place,
        sign=pattern.sign,
        integral=rule.integral,
        most_sweeps=pattern.most_sweeps,
    )


def field_matrices(equation: SparseEquation, panels: int) -> Array:
    """Returns T − I of each panel, to each node and then to its end: (panels, nodes + 1, 2 size, 2 size)."""
    width = len(equation.order)
    fields = np.empty((panels, len(equation.integral), width, width))
    _integrate(equation, picard.Sources(np.arange(panels), np.zeros((0, 0, 0)), fields))
    return fields


def states_from_rest(equation: SparseEquation, panels: Array, sources: Array) -> Array:
    """Returns what sources (rows, nodes, 2 size) on these panels cause, as (rows, nodes + 1, 2, size)."""
    states = np.empty((len(panels), len(equation.integral), len(equation.order), 1))
    _integrate(equation, picard.Sources(panels, np.ascontiguousarray(sources), states))
    return states.reshape(*states.shape[:2], 2, -1)


def _integrate(equation: SparseEquation, sources: picard.Sources) -> None:
    width, nodes = len(equation.order), len(equation.integral) - 1

    def run(jobs: slice) -> None:
        lanes = picard.Lanes(
            H=np.zeros((len(equation.column), nodes, LANES)),
            source=np.empty((width, nodes, LANES)),
            y=np.empty((width, nodes + 1, LANES)),
            slope=np.empty((nodes, LANES)),
        )
        picard.integrate(equation, sources, lanes, jobs.start, jobs.stop)

    run_all(run, batches(len(sources.states) * sources.states.shape[3], _JOBS_AT_ONCE))


@cache
def _pattern(state: StateLayout, present: bytes) -> _Pattern:
    """Finds the entries of H = [B, F; K, −Bᵀ] from flags (3, size, size) on those of B, F and K."""
    n = state.size
    numbers = np.arange(3 * n * n).reshape(3, n, n)
    B, F, K = numbers
    source = np.block([[B, F], [K, B.T]])
    # In a free rod, forces give moments, those give rotations, and those give translations: one sweep solves it.
    outward = np.argsort(np.where(state.numbers < state.base, ~state.translations, 2), kind="stable")
    order = np.concatenate([n + outward, outward[::-1]])
    step, column = np.frombuffer(present, bool)[source[order]].nonzero()
    term, place = np.divmod(source[order[step], column], n * n)
    sign = np.where((order[step] >= n) & (column >= n), -1.0, 1.0)
    needs_later_ones = (np.argsort(order)[column] >= step).any()
    first = offsets(np.bincount(step, minlength=2 * n))
    return _Pattern(order, first, column.copy(), term, place, sign, _MOST_SWEEPS if needs_later_ones else 1)
