"""The lowest eigenvalues of a structure under a perturbation, with a proof that none is missed.

The values and shapes come from a Krylov iteration on one factorisation, on panels that resolve the highest of them to
rounding. The Wittrick-Williams count, from the members' exact dynamic or stability matrices, then has to agree with
the number found.
"""

from dataclasses import dataclass, replace

import numpy as np

from tmm._analysis.eigen.flexibility import Flexibility, flexibility_of
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._base.threads import serial_blas
from tmm._definition.places import Cuts
from tmm._engine.engine import Engine
from tmm._engine.members.samples import ShearLimitError
from tmm._engine.panels.plan import PanelPlan, Perturbation
from tmm._engine.recovery.solution import Solution
from tmm._engine.recovery.solved_case import SolvedCase
from tmm._engine.solve.condense import Form
from tmm._engine.solve.solver import Solver
from tmm._numerics.krylov import Krylov, StalledError

_ROUGH, _FINE = 1e-2, 2e-11
_HEADROOM = 1.2
_LEAP = 100  # by which the mesh is refined at once, as a factor on the eigenvalue
_APPROACH, _NEAREST = 32, 1e-3  # how much closer a shift comes at once, and from how near, relatively, it stays
_FAR = 1e3  # times the last value found
# How far below the last value the count is taken, and in which form. The later ones are for ill-conditioned models.
_COUNTS = ((1e-7, Form.CONDENSED), (1e-7, Form.MIXED), (1e-5, Form.MIXED), (1e-3, Form.MIXED))


@dataclass(frozen=True)
class Eigenpairs:
    """`sampled` holds each shape as `Flexibility.sampled` gives it; `solution` has a case for each."""

    values: Array
    flexibility: Flexibility
    solution: Solution
    sampled: Array

    def combined(self, matrix: Array) -> "Eigenpairs":
        """With each shape replaced by the combination of all that a row of this square matrix gives."""
        return replace(self, solution=self.solution.combined(matrix), sampled=matrix @ self.sampled)

    def shapes(self, first: int = 0, stop: int | None = None) -> dict[int, SolvedCase]:
        """Returns the shapes first:stop, by their numbers from 1."""
        return {case + 1: SolvedCase(self.solution, case) for case in range(len(self.values))[first:stop]}


class EigenSearch:
    """`what` names the problem in messages. No eigenvalue is sought at or above `limit`."""

    def __init__(self, engine: Engine, perturbation: Perturbation, cuts: Cuts, what: str) -> None:
        self.engine, self.perturbation, self.what = engine, perturbation, what
        self.plan = PanelPlan(cuts, perturbation=perturbation)
        self.first = flexibility_of(engine.perturbed(self.plan), perturbation)  # on the coarsest panels
        self.shear_limit = self.first.shear_limit()
        self.limit = 0.99 * self.shear_limit  # eigenvalues crowd there without end

    def count(self, factor: float, form: Form = Form.CONDENSED) -> float:
        """Returns the number of eigenvalues below this factor."""
        try:
            return self._solver(replace(self.plan, factor=factor), form).eigenvalues_below()
        except ShearLimitError:
            return np.inf

    def rough_reciprocals(self) -> Array:
        """Returns rough reciprocals of the eigenvalues nearest zero, of both signs, descending."""
        return self._search(self.first).rough_values(24)

    def softening_bound(self) -> float:
        """Returns a rough upper bound on the reciprocal of the first positive eigenvalue."""
        softening = self.first.softening()
        if not softening.any():
            return 0.0
        search = Krylov(lambda loads: self.first.respond(loads)[0], softening.__mul__, len(softening))
        return float(search.rough_values(12).max(initial=0.0))

    def lowest(self, count: int, shift: float = 0.0) -> Eigenpairs | None:
        """Fewer than asked if there are no more, and None if there is none. `shift` must lie below all of them."""
        try:
            with serial_blas():
                return self._lowest(count, shift)
        except StalledError:
            raise ModelError(f"{self.what}: the iteration does not converge; ask for fewer modes") from None

    def _lowest(self, count: int, shift: float) -> Eigenpairs | None:
        bound, tolerance = shift, _ROUGH
        flexibility = self._resolving(bound, shift) if shift else self.first
        while True:
            search = self._search(flexibility)
            complete = search.find(count, tolerance) or self._find_hidden(search, count, tolerance, shift)
            values = self._values(search, shift)[:count]
            if not len(search.values):
                return None
            # A coarse mesh has too few eigenvalues, and overrates its last ones.
            needed = min(values[-1] * (1 if complete else 16), _LEAP * max(bound, values[len(values) // 4]))
            movable = tolerance == _ROUGH and complete and _HEADROOM * needed < self.limit
            if movable and (closer := self._closer(search, values, shift)) > shift:
                bound, shift = max(bound, _HEADROOM * needed), closer
                flexibility = self._resolving(bound, shift)
                continue
            if needed > bound and bound < self.limit:
                if _HEADROOM * needed > self.limit and not (count := self._short_of_shear_limit(count)):
                    return None
                bound = min(_HEADROOM * needed, self.limit)
                finer = self._resolving(bound, shift)
                if len(finer.weights) > len(flexibility.weights):
                    flexibility, tolerance = finer, _FINE if complete else _ROUGH
                    continue
            if tolerance == _FINE:
                break
            tolerance = _FINE
        count = min(count, int((self._values(search, shift) < self.limit).sum()))
        self._complete(search, count, shift)
        return self._pairs(flexibility, search, count, shift) if count else None

    def _closer(self, search: Krylov, values: Array, shift: float) -> float:
        """A shift just below these rough values, if they are too crowded to converge quickly; or else the same one."""
        distance = values[0] - shift
        # Any shift makes a solve about three times as dear, so that the first one has to gain more.
        crowded = search.crowding > (0.5 if shift else 0.9) and values[-1] - values[0] < distance
        trial = float(values[0] - distance / _APPROACH)
        return trial if crowded and distance > _NEAREST * values[0] and not self.count(trial) else shift

    def _short_of_shear_limit(self, count: int) -> int:
        """How many of these eigenvalues exist. The limit moves closer for as long as that brings more of them."""
        found = self.count(self.limit)
        while found < count and self.limit < (1 - 1e-6) * self.shear_limit:
            closer = self.limit + 0.9 * (self.shear_limit - self.limit)
            more = self.count(closer)
            if more <= found:
                break
            self.limit, found = closer, more
        return int(min(found, count))

    def _find_hidden(self, search: Krylov, count: int, tolerance: float, shift: float) -> bool:
        """Negative eigenvalues may hide positive ones that lie far off. The count says whether to look for those."""
        if not search.mixed:
            return False
        search.patient = True
        far = _FAR * (self._values(search, shift)[-1] if len(search.values) else shift + 1 / search.spread)
        more = min(self.count(min(far, self.limit)), count) - len(search.values)
        return more > 0 and search.find(int(more), tolerance) and len(search.values) >= count

    def _resolving(self, bound: float, shift: float) -> Flexibility:
        return flexibility_of(self._solver(replace(self.plan, factor=shift, resolved=bound)), self.perturbation)

    def _solver(self, plan: PanelPlan, form: Form = Form.CONDENSED) -> Solver:
        return self.engine.perturbed(plan, max(form, self.first.solver.form), earlier=self.first.structure)

    def _search(self, flexibility: Flexibility) -> Krylov:
        def respond(loads: Array) -> Array:
            responses, error = flexibility.respond(loads)
            search.noise = min(max(search.noise, error), 1e-8)
            return responses

        search = Krylov(respond, flexibility.weigh, flexibility.size)
        return search

    def _values(self, search: Krylov, shift: float) -> Array:
        return np.sort(shift + 1 / search.values)

    def _complete(self, search: Krylov, count: int, shift: float) -> None:
        """Searches on until the count just below the last wanted value agrees with the number found there."""
        for margin, form in _COUNTS:
            while count:
                values = self._values(search, shift)
                test = values[count - 1] * (1 - margin)
                while (np.abs(values - test) < 0.5 * margin * test).any():
                    test *= 1 - margin
                found = int((values < test).sum())
                missing = self.count(test, form) - found
                if not missing:
                    return
                if missing > 0:
                    search.find(int(min(missing, count)), _FINE)
                if (self._values(search, shift) < test).sum() == found:
                    break
            else:
                return
        raise ModelError(
            f"{self.what}: the count of eigenvalues does not agree with those found, so that one may be missing; "
            "the stiffnesses or masses differ by too many orders of magnitude"
        )

    def _pairs(self, flexibility: Flexibility, search: Krylov, count: int, shift: float) -> Eigenpairs:
        """One more solve gives each shape everywhere, and its Rayleigh quotient the last digits."""
        order = np.argsort(-search.values, kind="stable")[:count]
        loads = search.loads[order]
        columns, stress = flexibility.load_columns(loads)
        solution = flexibility.solver.solve(columns, [self.what] * count)
        pairs = Eigenpairs(np.zeros(count), flexibility, solution, flexibility.sampled(solution, stress))
        # The rounding of a load excites the lower modes far more than its own; take them out again.
        shapes = pairs.sampled[:, flexibility.used] * flexibility.scales
        work = np.tril(shapes @ loads.T)
        pairs = pairs.combined(np.linalg.inv(work / np.diag(work)))
        shapes = pairs.sampled[:, flexibility.used] * flexibility.scales
        values = shift + np.diag(work) / np.einsum("ij,ij->i", shapes, flexibility.weigh(shapes))
        solution = flexibility.with_loads_on_supports(pairs.solution, pairs.sampled * (values - shift)[:, None])
        return replace(pairs, solution=solution, values=np.maximum.accumulate(values))
