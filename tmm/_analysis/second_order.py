"""Second-order theory with small rotations: the prestress is iterated until the result gives it back."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from tmm._analysis.buckling import critical
from tmm._analysis.imperfect import Imperfections
from tmm._analysis.response import Response
from tmm._analysis.snapshot import Snapshot
from tmm._analysis.turned import TurnedField
from tmm._base.errors import ModelError
from tmm._base.progress import progress
from tmm._engine.applied import Applied
from tmm._engine.mesh import Plan
from tmm._engine.perturbations import Prestress
from tmm._engine.samples import Samples, ShearLimitError
from tmm._engine.structure import Structure

_MOST_STEPS = 400
_AGREED, _STALLED = 1e-13, 1e-10
_MARGIN = 1e-9  # a load this close to the critical one is at it
# Where the load has to rise in steps: the iteration at each, and the factor by which the load rises.
_MOST_STEPS_ON_THE_WAY, _AGREED_ON_THE_WAY, _MARGIN_ON_THE_WAY = 20, 1e-3, 1e-4
_LARGEST_RISE, _LEAST_RISE = 4.0, 1.005
_LARGEST_ROTATION = 0.5  # rad; a path that needs more has buckled, whatever holds it there


def second_order_responses(snapshot: Snapshot, first_order: dict[str, Response]) -> dict[str, Response]:
    try:
        return {name: _solved(snapshot, response) for name, response in first_order.items()}
    except ModelError as error:
        if len(first_order) == 1:
            raise
        # A case that never acts alone, such as a live load on a network arch, may be unstable by itself.
        raise ModelError(f"{error}. To solve only some cases, name them: solve(cases=[...]) or --case") from None


class _NoEquilibriumError(Exception):
    """The iteration met an unstable prestress, that of `response`, or else did not settle."""

    def __init__(self, response: Response | None, change: float = np.inf) -> None:
        self.response, self.change = response, change


class _Case:
    """One case or combination, which can be solved at any share of its load."""

    def __init__(self, snapshot: Snapshot, first_order: Response) -> None:
        self.snapshot, self.first_order, self.name = snapshot, first_order, first_order.name

    @cached_property
    def imperfections(self) -> Imperfections:
        return Imperfections(self.snapshot, self.first_order)

    def loads(self, share: float) -> Applied:
        definition = self.snapshot.definition
        factors = {case: share * factor for case, factor in definition.static_cases()[self.name].items()}
        return Applied(self.snapshot.geometry, definition.loads, [factors])

    def stable_share(self) -> float:
        """The largest of a few shares of the load at which the first-order forces leave the structure stable."""
        plan, stable = replace(self.loads(1.0).plan(), perturbation=Prestress(self.first_order._field)), 0.0
        # A load far beyond the critical one would need very many panels to count at, so smaller factors come first.
        for share in (1e-12, 1e-8, 1e-4, 1.0):
            if self.stable(replace(plan, factor=share * (1 + _MARGIN))) is None:
                break
            stable = share
        return stable

    def stable(self, plan: Plan) -> Structure | None:
        """The structure under this prestress, unless that makes it unstable."""
        try:
            structure = Structure(self.snapshot.geometry, plan, self.snapshot.structure().form)
        except ShearLimitError:
            return None
        return structure if structure.system.is_definite() else None

    def equilibrium(self, start: Response, scale: float = 1.0, share: float = 1.0) -> Response:
        """Iterates the prestress under a share of the load, from the forces of `start` times `scale`."""
        applied, prestress = self.loads(share), Prestress(start._field, scale)
        plan = replace(applied.plan(), perturbation=prestress, factor=1.0)
        plan = replace(plan, cuts=plan.cuts + self.imperfections.cuts)
        steps, agreed = (_MOST_STEPS, _AGREED) if share == 1 else (_MOST_STEPS_ON_THE_WAY, _AGREED_ON_THE_WAY)
        response, previous = start, np.inf
        for _ in progress(range(steps), f"second order, {self.name}"):
            structure = self.stable(plan)
            if structure is None:
                raise _NoEquilibriumError(response)
            loading = applied.loading(structure.joints)
            self.imperfections.add_to(loading, prestress)
            solution = structure.solve(loading, [f"case {self.name!r}"])
            response = Response(self.snapshot, self.name, solution, 0)
            assert structure.mesh.samples is not None
            used, prestress = prestress, Prestress(response._field)
            change = _difference(structure.mesh.samples, used, prestress)
            if change <= agreed or previous <= change <= max(_STALLED, 100 * response.error):
                solution.errors[0] = max(response.error, change)
                return response
            plan, previous = replace(plan, cuts=structure.mesh.cuts(), perturbation=prestress), change
        raise _NoEquilibriumError(None, previous)

    def step(self, start: Response, scale: float, share: float) -> Response | None:
        """The equilibrium under a higher share of the load, if it is stable and its rotations are small."""
        expected = Prestress(start._field, scale)
        if self.stable(Plan(start._field.mesh.cuts(), perturbation=expected, factor=1 + _MARGIN_ON_THE_WAY)) is None:
            return None
        try:
            found = self.equilibrium(start, scale, share)
        except _NoEquilibriumError:
            return None
        return found if _largest_rotation(found) <= _LARGEST_ROTATION else None


def _solved(snapshot: Snapshot, first_order: Response) -> Response:
    case = _Case(snapshot, first_order)
    try:
        response = case.equilibrium(first_order) if case.stable_share() == 1 else None
        unstable = first_order
    except _NoEquilibriumError as failure:
        if failure.response is None:
            raise ModelError(
                f"case {case.name!r}: the second-order iteration does not converge (the forces still change by "
                f"{failure.change:.0e} after {_MOST_STEPS} steps); either the load is near the most that the structure "
                "can carry, so reduce it, or members hang so flat that they act as cables, which this theory does not "
                "cover"
            ) from None
        response, unstable = None, failure.response
    if response is None:
        response = _by_rising_load(case, unstable)
    return Response(snapshot, case.name, response._solution, 0, TurnedField(response._solution, case.imperfections))


def _by_rising_load(case: _Case, unstable: Response) -> Response:
    """Raises the load in steps, each of which starts from the forces of the last, and must be stable.

    The forces of `unstable` made the structure buckle, but it may never have them: a tie's tension, for one, takes
    away its first-order moments.
    """
    factor = _factor(case.first_order)
    response, reached = case.first_order, 0.0
    share, rise = min(factor, 1.0) / 2, _LARGEST_RISE
    while rise > _LEAST_RISE:
        found = case.step(response, share / (reached or 1.0), share)
        if found is not None:
            if share == 1:
                return found
            response, reached = found, share
        elif reached:
            rise = (share / reached) ** 0.5
        else:
            rise, share = rise**0.5, share / _LARGEST_RISE
        share = min(reached * rise, 1.0) if reached else share
    if unstable is case.first_order:
        raise ModelError(
            f"case {case.name!r} is at or beyond the critical load: its buckling factor is {factor:.6g}, and as the "
            f"load rises it stays stable, with small rotations, only to about {reached:.2g} of it; "
            "reduce the load or stiffen the structure"
        )
    raise ModelError(
        f"case {case.name!r} has no stable equilibrium that second order can find: its critical factor is "
        f"{factor:.6g} on the first-order forces, but {_factor(unstable):.6g} on those of the "
        "deflected structure; reduce the load or stiffen the structure"
    )


def _largest_rotation(response: Response) -> float:
    state = response._snapshot.state
    rotations = ~state.translations & (state.numbers < state.base)
    return float(np.abs(response._field.states[:, 0, rotations]).max())


def _factor(response: Response) -> float:
    return float(critical(response, 1).values[0])


def _difference(samples: Samples, old: Prestress, new: Prestress) -> float:
    """Relative to the largest force."""
    lengths = samples.geometry.arms
    before, after = old.forces(samples) / lengths, new.forces(samples) / lengths
    return float(np.abs(after - before).max() / (np.abs(after).max() or 1.0))
