"""Factorises the matrix of the junctions, and counts its negative eigenvalues."""

from dataclasses import dataclass

import numpy as np

from tmm._base.arrays import Array
from tmm._engine.solve.assemble import assemble, balancing_scales
from tmm._engine.solve.condense import CondensedStructure
from tmm._numerics import symmetric


@dataclass(frozen=True, eq=False)
class Factorisation:
    """The inverse of the junctions' matrix M, as M⁻¹ b = scales × solver(scales × b)."""

    solver: symmetric.Solver  # takes and returns one row for each case
    scales: Array  # (unknowns,)
    definite: bool  # whether Cholesky's method succeeded, which proves that the structure is stable


def factorise(condensed: CondensedStructure) -> Factorisation | None:
    """Returns None if the matrix is singular to working precision in this form."""
    if not len(condensed.free) and not len(condensed.kept):
        return Factorisation(lambda loads: loads, np.zeros(0), True)
    matrix = assemble(condensed)
    if not len(condensed.kept):
        solver = symmetric.factorise(matrix, definite=True)
        # Only prestress or inertia can make this matrix indefinite.
        if solver is not None or not condensed.structure.mesh.plan.factor:
            return solver and Factorisation(solver, np.ones(matrix.size), True)
    scales = balancing_scales(condensed, matrix)
    solver = symmetric.factorise(matrix.scaled(scales), definite=False)
    return solver and Factorisation(solver, scales, False)


def negative_eigenvalues(condensed: CondensedStructure) -> int:
    """Returns the Wittrick-Williams count: how many eigenvalues the structure has below its prestress or frequency.

    No merged strand has an eigenvalue of its own, so that it is the number of the matrix's negative eigenvalues, less
    one for each force that is kept as an unknown.
    """
    if not len(condensed.free) and not len(condensed.kept):
        return 0
    matrix = assemble(condensed)
    negative = symmetric.count_negative(matrix.scaled(balancing_scales(condensed, matrix)))
    return negative - len(condensed.kept) * condensed.structure.geometry.state.size
