"""The check that the author of an element calls from their own tests."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._base.kinds import DISPLACEMENTS, KINDS, LOADS
from tmm._definition.element import Element, label
from tmm.elements._conformance_terms import TOLERANCE, Sample, mass_faults, prestress_faults
from tmm.elements._conformance_trial import Trial

_Faults = Iterator[str]


def check_element(
    element: Element | type[Element], section: Mapping[str, Any], *, length: float, skip: Collection[str] = ()
) -> None:
    """Raises AssertionError, with every fault found, unless the `element` behaves as a member must.

    `section` holds constant properties by their names in space, with a density if the element has mass terms, and
    `length` is that of a typical member of it. The checks are "rigid motions", "equilibrium", "reciprocity",
    "splitting", "reversal", "mass" and "prestress". `skip` names those that the theory breaks on purpose.

    Example:
        >>> import tmm
        >>> tmm.elements.check_element(tmm.elements.Bar, dict(E=2e8, A=0.01, density=7.85), length=4)
    """
    item = "check_element"
    if isinstance(element, type) and issubclass(element, Element):
        element = element()
    if not isinstance(element, Element):
        raise checks.refusal(item, "element", element, "give a subclass of tmm.elements.Element, or an instance")
    length = checks.positive(item, "length", length)
    skipped = [checks.choice(item, "skip", name, _CHECKS) for name in ([skip] if isinstance(skip, str) else skip)]
    faults: dict[tuple[str, str], list[str]] = {}
    for kind in element.kinds:
        sample = Sample(element, KINDS[checks.choice(item, "kinds", kind, KINDS)], section)
        for curved in (False,) if element.pinned else (False, True):
            trial = Trial(sample, length, curved)
            for name in (name for name in _CHECKS if name not in skipped):
                try:
                    found = next(_CHECKS[name](trial), None)
                except ModelError as error:
                    found = f"the model is refused: {error}"
                if found:
                    faults.setdefault((name, found), []).append(f"{kind}, {'curved' if curved else 'straight'}")
    if faults:
        lines = [f"- {name} ({'; '.join(places)}): {found}" for (name, found), places in faults.items()]
        raise AssertionError("\n".join([f"element {label(element)!r} does not conform", *lines]))


def _differs(what: str, found: Array, expected: Array) -> _Faults:
    error = np.abs(found - expected).max() / max(np.abs(expected).max(), np.abs(found).max(), 1e-300)
    if not error <= TOLERANCE:
        yield f"{what}, by {error:.1e} of the largest value"


def _rigid_motions(trial: Trial) -> _Faults:
    for dof in trial.kind.dofs:
        motion = np.eye(6)[dof] / trial.lengths
        moved = np.array([[*(motion[:3] + np.cross(motion[3:], point)), *motion[3:]] for point in trial.points[::2]])
        model = trial.model(whole=True, pins=True)
        # Bars are carried by both ends, and the rest by their start.
        for node, values in zip("AB" if trial.pinned else "A", moved, strict=False):
            model.load(node=node, **{DISPLACEMENTS[i]: values[i] for i in trial.joined})
        state = model.solve().at("first", 0.5 if trial.pinned else 1.0)
        found = np.array([state.get(name, 0.0) for name in DISPLACEMENTS])
        expected = moved.mean(axis=0) if trial.pinned else moved[1]
        what = f"a rigid motion in {DISPLACEMENTS[dof]} strains the member"
        yield from _differs(what, (found * trial.lengths)[trial.joined], (expected * trial.lengths)[trial.joined])


def _equilibrium(trial: Trial) -> _Faults:
    for dof in trial.joined:
        model, load = trial.model(whole=True, pins=True), np.eye(6)[dof] * trial.lengths
        model.load(member="first", at=0.5, **{LOADS[dof]: load[dof]})
        result = model.solve()
        resultant = np.zeros(6)
        for node, point in zip("AB" if trial.pinned else "A", trial.points[::2], strict=False):
            reaction = np.array([result.reaction(node).get(name, 0.0) for name in LOADS])
            resultant += reaction + np.append(np.zeros(3), np.cross(point - trial.points[1], reaction[:3]))
        what = f"the reactions do not balance a load {LOADS[dof]}"
        yield from _differs(what, -resultant / trial.lengths, load / trial.lengths)


def _reciprocity(trial: Trial) -> _Faults:
    places = [(at, dof) for at in (0.4, 0.9) for dof in trial.joined]
    rows = []
    for at, dof in places:  # a model for each, since one factorisation is symmetric whatever the element does
        model = trial.model(whole=True)
        model.load(member="first", at=at, **{LOADS[dof]: trial.lengths[dof]})
        result = model.solve()
        rows.append([result.at("first", t)[DISPLACEMENTS[i]] * trial.lengths[i] for t, i in places])
    yield from _differs("the flexibility between two places is not symmetric", np.array(rows), np.array(rows).T)


def _alike(trial: Trial, change: str, **first: bool) -> _Faults:
    """Compares the answers after a change in how the member is drawn with those of two members drawn the same way."""
    for (what, found), (_, expected) in zip(trial.answers(**first), trial.answers(), strict=False):
        yield from _differs(f"{change} changes its {what}", found, expected)


_CHECKS: dict[str, Callable[[Trial], _Faults]] = {
    "rigid motions": _rigid_motions,
    "equilibrium": _equilibrium,
    "reciprocity": _reciprocity,
    "splitting": lambda trial: _alike(trial, "cutting a tapered member in two", whole=True),
    "reversal": lambda trial: _alike(trial, "drawing half of a member backward", backward=True),
    "mass": lambda trial: mass_faults(trial.sample, trial.curvature),
    "prestress": lambda trial: iter(()) if trial.curvature else prestress_faults(trial.sample, trial.length),
}
