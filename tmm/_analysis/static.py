"""First-order analysis: all cases on one factorisation."""

from collections.abc import Mapping

from tmm._analysis import recent
from tmm._analysis.snapshot import Snapshot
from tmm._definition.loads.cases import case_loads
from tmm._engine.recovery.solved_case import SolvedCase


def solved_cases(snapshot: Snapshot, cases: Mapping[str, Mapping[str, float]]) -> dict[str, SolvedCase]:
    """Solves these cases, each of which is given as factors on the model's load cases."""
    loads = case_loads(snapshot.geometry, snapshot.tuner.loads(cases.values()), list(cases.values()))
    if not cases:
        snapshot.structure()  # even with no loads, a mechanism is refused
        return {}
    solution = snapshot.engine.solve(loads, [f"case {name!r}" for name in cases])
    recent.remember(snapshot.engine, solution.structure)
    return {name: SolvedCase(solution, case) for case, name in enumerate(cases)}


def solved_case(snapshot: Snapshot, name: str) -> SolvedCase:
    """Solves one case or combination in first order."""
    return solved_cases(snapshot, {name: snapshot.definition.static_cases()[name]})[name]
