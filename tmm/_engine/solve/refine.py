"""Solves a factorised structure for many cases, checks each on the original pieces, and refines it.

Each step finds the residual r = loads − (structure × answer), piece by piece, and adds the response to r. The first
step starts from zero, and so is the solve itself. The size of the last correction is the estimate of the error, which
the caller judges. The answer is the state at each station, and the junction values x.
"""

from typing import NamedTuple

import numpy as np

from tmm._base import memory
from tmm._base.arrays import Array
from tmm._base.threads import batches, run_all
from tmm._engine.loads.columns import LoadColumns
from tmm._engine.loads.sparse_rows import SparseRows
from tmm._engine.members.samples import most_cut
from tmm._engine.recovery.solution import Solution
from tmm._engine.solve.condense import CondensedStructure
from tmm._engine.solve.factorise import Factorisation
from tmm._kernels import sweep
from tmm._kernels.records import Iterate

_STATIONS_AT_ONCE = 32_000  # cases × stations; their working arrays stay in the cache
_MOST_STEPS = 12
# An error below _GOOD_AT_ONCE needs no second correction. Once one is needed, they go on to _CONVERGED.
_CONVERGED, _GOOD_AT_ONCE = 1e-13, 2e-11
_ROUNDING = 2.3e-16


class _Measures(NamedTuple):
    """Weights that turn displacements into lengths and moments into forces, so that one size covers them all."""

    state_lengths: Array  # (2 size,): on a state; zero on its forces
    state_forces: Array  # (2 size,): on a state; zero on its displacements
    value_lengths: Array  # (junction values,)
    value_forces: Array  # (junction values,): on the loads there; zero where a support takes them


def solve(condensed: CondensedStructure, factorisation: Factorisation, loads: LoadColumns) -> Solution:
    """Returns the refined solution of these loads, with its estimated errors."""
    structure, count = condensed.structure, loads.count
    what = f"solving {count} cases on {structure.layout.count} panels"
    needed = 8.0 * count * (2 * structure.station_count * structure.geometry.state.size + 3 * condensed.value_count)
    memory.require(
        needed, what, lambda: f"solve fewer cases at once; {most_cut(structure.geometry, structure.layout.members)}"
    )
    states = np.empty((count, structure.station_count, 2, structure.geometry.state.size))
    x, stretch, unbalance = np.zeros((3, count, condensed.value_count))
    errors, first_errors, force_floors = np.zeros((3, count))
    solution = Solution(structure, loads, states, x, stretch, unbalance, errors, first_errors, force_floors)
    for rows in (loads.on_pieces, loads.on_junctions, loads.prescribed):
        if rows:  # they sort themselves when first read, which is not safe in threads
            rows.settled()
    measures, step = _measures(condensed), max(1, _STATIONS_AT_ONCE // structure.station_count)
    run_all(lambda cases: _Batch(condensed, factorisation, measures, solution, cases).run(), batches(count, step))
    return solution


def _measures(condensed: CondensedStructure) -> _Measures:
    geometry, junctions = condensed.structure.geometry, condensed.structure.junctions
    n, on_states = geometry.state.size, np.zeros((2, 2 * geometry.state.size))
    on_states[0, :n], on_states[1, n:] = geometry.length_scales, 1 / geometry.length_scales
    value_lengths = geometry.size ** (1 - junctions.length_powers)
    return _Measures(on_states[0], on_states[1], value_lengths, ~junctions.fixed / value_lengths)


class _Batch:
    """Fills in a solution for some of its cases. *Sizes* are (2, cases): the largest displacement, and force."""

    def __init__(
        self,
        condensed: CondensedStructure,
        factorisation: Factorisation,
        measures: _Measures,
        solution: Solution,
        cases: slice,
    ) -> None:
        self.condensed, self.factorisation, self.measures = condensed, factorisation, measures
        self.solution, self.loads, self.cases = solution, solution.loads, cases
        self.stretch = solution.stretch[cases]
        structure, states = condensed.structure, solution.states[cases]
        count, strands, n = len(states), len(condensed.merged.A), structure.geometry.state.size
        self.iterate = Iterate(
            states=states,
            x=solution.x[cases],
            end_forces=np.zeros((count, strands, n)),
            unbalance=solution.unbalance[cases],
            residual=np.empty(states.shape),
            strand_loads=np.empty((count, strands, 2, n)),
            kept_forces=np.zeros((count, strands, n)),
            largest=np.empty((count, 2, n)),
        )
        self.for_sweeps = (structure.geometry.state.dofs, structure.pieces, condensed.merged, condensed.ends)

    def run(self) -> None:
        """Solves, and then refines until the error is small or has stopped falling."""
        iterate, loads, count = self.iterate, self.loads, len(self.stretch)
        iterate.states.fill(0)  # fresh pages that are read before they are written would fault twice
        self._add(loads.prescribed, iterate.x)
        with np.errstate(all="ignore"):
            self._find_residual(moved=bool(loads.prescribed))
            least = np.zeros((2, count))  # the sizes that the loads alone imply
            least[1] = loads.unseen[self.cases]
            if not loads.prescribed:
                self._raise_to_unbalance(least[1])
            sizes = self._correct()  # the solve itself
            _raise_to_largest(least[0], iterate.strand_loads, self.measures.state_lengths)
            previous = np.inf
            for step in range(_MOST_STEPS):
                if step:  # the first answer may have been far too large to judge by
                    sizes = self._sizes(iterate.states, iterate.x)
                scales = self._scales(np.maximum(sizes, least))
                self._find_residual(moved=True)
                unbalance = self._raise_to_unbalance(np.zeros(count))
                changes = self._correct() / scales
                errors = np.maximum(np.maximum(changes[0], changes[1]), unbalance / scales[1])
                errors[~(errors < np.inf)] = np.inf  # a NaN too
                if not step:
                    self.solution.first_errors[self.cases] = errors
                worst = float(errors.max())
                if worst <= (_CONVERGED if step else _GOOD_AT_ONCE) or worst >= previous / 2:
                    break
                previous = worst
        self.solution.errors[self.cases] = np.maximum(errors, _ROUNDING)

    def _find_residual(self, moved: bool) -> None:
        """Leaves in `residual` and `unbalance` what the answer does not meet: all the loads, unless it has `moved`."""
        iterate = self.iterate
        iterate.residual.fill(0)
        iterate.unbalance.fill(0)
        keys, columns = self.loads.on_pieces.between(self.cases.start, self.cases.stop)
        iterate.residual.reshape(-1, *columns.shape[1:])[keys] = columns
        self._add(self.loads.on_junctions, iterate.unbalance)
        if moved:
            sweep.subtract_response(*self.for_sweeps, iterate)
            self._subtract_lumped(self.stretch, iterate.x)

    def _correct(self) -> Array:
        """Adds the response to the residual, and returns its sizes."""
        iterate = self.iterate
        on_junctions = iterate.unbalance.copy()
        sweep.reduce_loads(*self.for_sweeps, iterate, on_junctions)
        if self.condensed.has_unknowns:
            u0 = iterate.strand_loads[:, :, 0]
            change = self.factorisation.solve(self.condensed, on_junctions, u0, iterate.kept_forces)
            np.add(iterate.x, change, out=iterate.x)
            self.stretch += change
            self._subtract_lumped(change, change)
        else:
            change = np.zeros(on_junctions.shape)
        sweep.recover_states(*self.for_sweeps, iterate, change)
        return self._sizes(iterate.largest, change)

    def _add(self, rows: SparseRows, out: Array) -> None:
        """Adds this batch's rows, which are by junction value, to `out` (cases, values)."""
        if rows:
            keys, values = rows.between(self.cases.start, self.cases.stop)
            out[np.divmod(keys, rows.items)] += values

    def _subtract_lumped(self, stretch: Array, x: Array) -> None:
        """Takes from the unbalance the forces of the springs, and of the masses or prestress at the junctions."""
        for matrix, values in ((self.condensed.springs, stretch), (self.condensed.perturbation, x)):
            if len(matrix.rows):
                np.subtract.at(self.iterate.unbalance.T, matrix.rows, (values[:, matrix.columns] * matrix.values).T)

    def _sizes(self, states: Array, x: Array) -> Array:
        sizes = np.zeros((2, len(x)))
        _raise_to_largest(sizes[0], states, self.measures.state_lengths)
        _raise_to_largest(sizes[1], states, self.measures.state_forces)
        if self.condensed.has_unknowns:
            sweep.raise_to_largest(x[:, None], self.measures.value_lengths, sizes[0])
        return sizes

    def _scales(self, sizes: Array) -> Array:
        """Returns the sizes by which errors are judged, and notes the floor under the forces in the solution.

        Either size may truly be zero: the forces under a free expansion, or the displacements of a rigid member. Each
        then takes a floor from the other, through the typical flexibility.
        """
        flexibility = self.condensed.flexibility
        floors = self.solution.force_floors[self.cases] = self.loads.imposed[self.cases] * sizes[0] / flexibility
        sizes[1] = np.maximum(sizes[1], floors)
        sizes[0] = np.maximum(sizes[0], 1e-3 * flexibility * sizes[1])
        return sizes + 1e-300

    def _raise_to_unbalance(self, forces: Array) -> Array:
        """Raises each case's force to the largest by which any of its junctions is out of equilibrium."""
        if self.condensed.has_unknowns:
            sweep.raise_to_largest(self.iterate.unbalance[:, None], self.measures.value_forces, forces)
        return forces


def _raise_to_largest(out: Array, states: Array, weights: Array) -> None:
    sweep.raise_to_largest(states.reshape(len(states), -1, len(weights)), weights, out)
