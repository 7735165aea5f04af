"""Finds the uniform strains that give members their pretensions, and puts them in the pretensions' place.

Each load case is tuned by itself, with all its loads acting. A combination then factors those strains.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._definition.definition import Definition
from tmm._definition.loads.cases import case_loads
from tmm._definition.loads.loads import Loads
from tmm._definition.loads.pretension import Pretensions
from tmm._engine.engine import Engine
from tmm._engine.recovery.case import CaseState
from tmm._engine.recovery.solved_case import SolvedCase

_ABOVE_ROUNDING = 1e4  # by this factor a force must exceed its rounding, for a strain to count as causing it
_MOST_STEPS, _AGREED, _STALLED = 40, 1e-12, 1e-9


@dataclass(frozen=True, eq=False)
class _Tuning:
    """The pretensions of one load case."""

    members: Array
    forces: Array  # that they are to have
    influence: Array  # (members, members): in first order, the N of each under a unit strain of each
    strains: Array  # that give those forces


@dataclass(eq=False)
class Tuner:
    """Tunes the cases of one model when they are first needed, and remembers their strains."""

    definition: Definition
    engine: Engine
    _first_order: dict[str, _Tuning] = field(default_factory=dict)
    _second_order: dict[str, Array] = field(default_factory=dict)

    def loads(self, cases: Iterable[Mapping[str, float]]) -> Loads:
        """Returns the model's loads, with first-order strains for the pretensions in these factored cases."""
        return self._with({name: self._tuning(name).strains for name in self._pretensioned(cases)})

    def second_order_loads(
        self, cases: Iterable[Mapping[str, float]], solve: Callable[[str, Loads], CaseState]
    ) -> Loads:
        """Returns the model's loads, with strains that give the pretensions in second order.

        `solve` returns the second-order state of the named load case, among the loads that it is given.
        """
        names = self._pretensioned(cases)
        for name in names:
            if name not in self._second_order:
                self._second_order[name] = self._iterated(name, solve)
        return self._with({name: self._second_order[name] for name in names})

    def as_solved(self, second_order: bool) -> Definition:
        """Returns the definition, with strains in place of the pretensions of all the cases that have been solved."""
        strains = self._second_order if second_order else {name: t.strains for name, t in self._first_order.items()}
        if not strains:
            return self.definition
        definition = self.definition.copy()
        definition.loads = self._with(strains)
        return definition

    def _pretensioned(self, cases: Iterable[Mapping[str, float]]) -> list[str]:
        """Returns the load cases among these that hold a pretension."""
        loads = self.definition.loads
        if not loads.has(Pretensions):
            return []
        used, numbers = {name for factors in cases for name in factors}, set(loads.table(Pretensions).case.tolist())
        return [name for name, number in loads.cases.items() if number in numbers and name in used]

    def _with(self, strains: Mapping[str, Array]) -> Loads:
        """Returns the model's loads with no pretensions, but with these strains, which are by load case."""
        loads, frame = self.definition.loads, self.definition.frame
        if loads.has(Pretensions):
            loads = loads.without_type(Pretensions)
        for name, values in strains.items():
            for member, strain in zip(self._first_order[name].members.tolist(), values.tolist(), strict=True):
                loads.add(frame, {"case": name, "member": frame.members[member], "strain": strain})
        return loads

    def _tuning(self, name: str) -> _Tuning:
        if name not in self._first_order:
            self._first_order[name] = self._tuned(name)
        return self._first_order[name]

    def _tuned(self, name: str) -> _Tuning:
        """Solves the case without its pretensions, and a unit strain of each of their members, and adds them up."""
        frame, table = self.definition.frame, self.definition.loads.table(Pretensions)
        table = table.selected((table.case == self.definition.loads.cases[name]).nonzero()[0])
        members, names = table.member, [frame.members[member] for member in table.member.tolist()]
        if len(set(names)) < len(names):
            repeated = frame.members[int(np.bincount(members).argmax())]
            raise ModelError(f"case {name!r}: member {repeated!r} is given a pretension twice; keep one of them")
        unit_loads = Loads()
        for member in names:
            unit_loads.add(frame, {"case": member, "member": member, "strain": 1.0})
        jobs = [f"case {name!r}, pretension of member {member!r}" for member in names]
        [untuned] = self._solved(self._with({}), [name], [f"case {name!r}"])
        units = self._solved(unit_loads, names, jobs)
        influence = np.stack([_axial_forces(unit, members) for unit in units], axis=1)
        _refuse_fixed_by_statics(name, names, influence, np.array([unit.noise()[0] for unit in units]))
        strains = np.linalg.solve(influence, table.first - _axial_forces(untuned, members))
        return _Tuning(members, table.first, influence, strains)

    def _solved(self, loads: Loads, cases: list[str], jobs: list[str]) -> list[SolvedCase]:
        solution = self.engine.solve(case_loads(self.engine.geometry, loads, [{case: 1.0} for case in cases]), jobs)
        return [SolvedCase(solution, number) for number in range(len(cases))]

    def _iterated(self, name: str, solve: Callable[[str, Loads], CaseState]) -> Array:
        """Returns a case's strains in second order, by Broyden's method from those of first order."""
        tuning = self._tuning(name)
        strains, flexibility = tuning.strains, np.linalg.inv(tuning.influence)
        step, last_missing, last_size = None, tuning.forces, np.inf
        for _ in range(_MOST_STEPS):
            state = solve(name, self._with({name: strains}))
            missing = tuning.forces - _axial_forces(state, tuning.members)
            size = np.abs(missing).max() / (np.abs(state.end_forces()[..., 0]).max() or 1.0)
            if size <= _AGREED or last_size <= size <= _STALLED:
                return strains
            if step is not None:
                gained = last_missing - missing
                flexibility = flexibility + np.outer(step - flexibility @ gained, gained) / (gained @ gained or 1.0)
            step, last_missing, last_size = flexibility @ missing, missing, size
            strains = strains + step
        raise ModelError(
            f"case {name!r}: in second order no strains are found that give its pretensions (the forces are still "
            f"{last_size:.0e} off after {_MOST_STEPS} steps); reduce them, or give each member a strain instead"
        )


def _axial_forces(case: CaseState, members: Array) -> Array:
    """Returns N at the mid-length of each of these members."""
    return case.at(*case.geometry.parameters(members, np.array([0.5])))[:, 0]


def _refuse_fixed_by_statics(case: str, names: list[str], influence: Array, rounding: Array) -> None:
    """Refuses pretensions of which some sum is the same under any strains. `rounding` is that of each column."""
    sums, sizes, _ = np.linalg.svd(influence / np.where(rounding > 0, rounding, 1.0))
    shares = np.abs(sums[:, sizes < _ABOVE_ROUNDING]).max(axis=1, initial=0.0)
    fixed = [repr(name) for name, share in zip(names, shares.tolist(), strict=True) if share > 1e-6]
    if len(fixed) == 1:
        raise ModelError(
            f"case {case!r}: statics fixes the N of member {fixed[0]}, so that no strain can change it; "
            "leave out its pretension"
        )
    if fixed:
        raise ModelError(
            f"case {case!r}: statics fixes the N of members {checks.listing(fixed)}, each by itself or one by the "
            "others, so that they cannot all be chosen; leave out some of their pretensions"
        )
