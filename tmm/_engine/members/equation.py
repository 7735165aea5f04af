"""Asks the elements for their terms, a batch for each type, and lays them out as matrices in local axes."""

from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._base.kinds import DISPLACEMENTS, KINDS, StateLayout
from tmm._definition.element import ROD, Element, Equation, Points, Terms, label
from tmm._definition.geometry import Geometry, groups
from tmm._definition.makeup import lacking
from tmm._definition.properties import Properties

# The positions of B, F and K in an array of terms.
KINEMATICS, FLEXIBILITY, STIFFNESS = range(3)


@cache
def rod_kinematics(state: StateLayout) -> Array:
    """Returns B of a rod that turns as a rigid body."""
    matrix = np.zeros((state.size, state.size))
    for (row, column), value in ROD.items():
        if row in state.index and column in state.index:
            matrix[state.index[row], state.index[column]] = value
    return matrix


def static_terms(geometry: Geometry, members: Array, properties: Properties) -> Array:
    """Returns B, F and K per length, as (3, members, places, size, size). Foundations are not included."""
    state = geometry.state
    terms = np.zeros((3, *properties.shape, state.size, state.size))
    with np.errstate(all="ignore"):
        for element, rows, points in _batches(geometry, members, properties):
            equation = element.equation(points)
            if not isinstance(equation, Equation):
                remedy = "return Equation(flexibility={...})"
                raise checks.refusal(f"element {label(element)!r}", "its equation", equation, remedy)
            _fill(terms[KINEMATICS], rows, element, state, equation.kinematics, symmetric=False)
            _fill(terms[FLEXIBILITY], rows, element, state, equation.flexibility)
            _fill(terms[STIFFNESS], rows, element, state, equation.stiffness)
            _check_couplings(terms[FLEXIBILITY], rows, element, state, "flexibility", equation.flexibility)
            _check_couplings(terms[STIFFNESS], rows, element, state, "stiffness", equation.stiffness)
            for i, extra in enumerate(state.extras, state.base):
                if extra not in element.states:  # nothing joins this state, which only has to stay regular
                    terms[FLEXIBILITY, rows, :, i, i] = 1.0
            _refuse_partly_idle(geometry, members[rows], element._idle_states(points))
    if not np.isfinite(terms).all() or terms[1:].diagonal(axis1=3, axis2=4).min() < 0:
        sound = np.isfinite(terms).all(axis=(0, 2, 3, 4)) & (terms[1:].diagonal(axis1=3, axis2=4) >= 0).all((0, 2, 3))
        member = members[np.argmin(sound)]
        element = geometry.elements[geometry.element_of[member]]
        raise ModelError(
            f"member {geometry.frame.members[member]!r}: its section gives a flexibility or stiffness that is negative "
            f"or not finite; check {geometry.frame.sections[geometry.section_of[member]].item}, "
            f"and the equation of element {label(element)!r}"
        )
    return terms


def _refuse_partly_idle(geometry: Geometry, members: Array, idle: Mapping[str, Array]) -> None:
    for name, places in idle.items():
        if places.any():
            throughout = lacking(geometry, members)[:, geometry.state.index[name], None]
            for member in members[(places != throughout).any(axis=1)][:1].tolist():
                raise ModelError(
                    f"member {geometry.frame.members[member]!r}: its section has {name} along only a part of it; "
                    'split the member where that changes, or else use element = "beam"'
                )


def mass_terms(geometry: Geometry, members: Array, properties: Properties) -> Array:
    """Returns the mass per length, with the members' added mass, as (members, places, size, size)."""
    state = geometry.state
    terms = np.zeros((*properties.shape, state.size, state.size))
    for element, rows, points in _batches(geometry, members, properties):
        mass = _supplied(geometry, members[rows][0], element, element.mass(points), "mass", "frequencies")
        _fill(terms, rows, element, state, mass)
    added = np.array([options.mass for options in geometry.frame.option_sets])[geometry.option_set_of[members]]
    terms += added[:, None, None, None] * np.diag(state.translations)
    return terms


def prestress_terms(geometry: Geometry, members: Array, properties: Properties, forces: Array) -> Array:
    """Returns G (members, places, 2 size, 2 size), on the displacements and strains, under these section forces."""
    state = geometry.state
    terms = np.zeros((*properties.shape, 2 * state.size, 2 * state.size))
    in_space = KINDS["space"].forces
    names = [in_space[dof] for dof in state.kind.dofs] + [extra.force for extra in state.extras]
    for element, rows, points in _batches(geometry, members, properties):
        own = forces[rows]
        named = dict.fromkeys(in_space, np.zeros(own.shape[:2])) | {name: own[..., i] for i, name in enumerate(names)}
        given = element.prestress(points, _Forces(named))
        given = _supplied(geometry, members[rows][0], element, given, "prestress", "buckling and second order")
        _fill(terms, rows, element, state, given, strains=True)
    return terms


class _Forces(dict[str, Array]):
    def __missing__(self, name: str) -> Array:
        raise ModelError(
            f"an element's prestress asks for the force {name!r}; use its name in space, one of {checks.listing(self)}"
        )


def _check_couplings(
    filled: Array, rows: Array | slice, element: Element, state: StateLayout, what: str, terms: Terms
) -> None:
    """Refuses a term that outweighs the two diagonal ones that it joins."""
    for row, column in terms:
        if row != column and row in state.index and column in state.index:
            i, j = state.index[row], state.index[column]
            if (
                np.abs(filled[rows, :, i, j]) > (1 + 1e-9) * np.sqrt(filled[rows, :, i, i] * filled[rows, :, j, j])
            ).any():
                raise ModelError(
                    f"element {label(element)!r}: its {what} stores negative energy, since the square of term "
                    f"({row}, {column}) exceeds ({row}, {row}) times ({column}, {column}); check those three"
                )


def _batches(
    geometry: Geometry, members: Array, properties: Properties
) -> Iterator[tuple[Element, Array | slice, Points]]:
    """Yields each element among these members, with its rows and the section properties in those rows."""
    if len(geometry.elements) == 1:
        yield geometry.elements[0], slice(None), properties.points()
    else:
        for number, rows in groups(geometry.element_of[members]):
            yield geometry.elements[number], rows, properties.points(rows)


def _supplied(geometry: Geometry, member: int, element: Element, terms: Terms | None, method: str, use: str) -> Terms:
    if terms is None:
        raise ModelError(
            f"member {geometry.frame.members[member]!r}: its element {label(element)!r} has no {method} terms, "
            f"which {use} need; give it a {method} method, or use another element"
        )
    return terms


def _fill(
    out: Array,
    rows: Array | slice,
    element: Element,
    state: StateLayout,
    terms: Terms,
    symmetric: bool = True,
    strains: bool = False,
) -> None:
    """Writes an element's named terms into these rows of `out`. With `strains`, names such as `e_ux` are known too."""
    known = DISPLACEMENTS + tuple(extra.displacement for extra in element.states)
    index = state.index
    if strains:
        known += tuple(f"e_{name}" for name in known)
        index = index | {f"e_{name}": i + state.size for name, i in index.items()}
    if not isinstance(terms, Mapping) or not all(type(pair) is tuple and len(pair) == 2 for pair in terms):
        remedy = 'give a dictionary by pairs of displacements, such as {("rz", "rz"): 1 / (p.E * p.Iz)}'
        raise checks.refusal(f"element {label(element)!r}", "a set of terms", terms, remedy)
    for (row, column), value in terms.items():
        for name in (row, column):
            if name not in known:
                raise checks.unknown(f"element {label(element)!r}", "state", name, known)
        if row in index and column in index:
            try:
                out[rows, :, index[row], index[column]] = value
            except (TypeError, ValueError):
                remedy = "give a real number, or an array with one for each place, as p.E has"
                raise checks.refusal(f"element {label(element)!r}", f"term ({row}, {column})", value, remedy) from None
            if symmetric and row != column:
                if (column, row) in terms and not np.allclose(terms[column, row], value, rtol=1e-12, atol=0):
                    raise ModelError(
                        f"element {label(element)!r}: its terms ({row}, {column}) and ({column}, {row}) differ, "
                        "which breaks reciprocity; give one of them"
                    )
                out[rows, :, index[column], index[row]] = value
