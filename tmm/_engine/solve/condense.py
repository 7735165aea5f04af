"""Merges the pieces of each strand into one, which leaves only the junctions to be solved."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from tmm._base.arrays import Array, offsets
from tmm._engine.structure.structure import Structure
from tmm._kernels import merge
from tmm._kernels.records import MergedStrands, StrandEnds
from tmm._numerics import triplets
from tmm._numerics.triplets import NO_TRIPLETS, Triplets


class Form(IntEnum):
    """How much is eliminated before the junctions are solved. Later forms cost more, and lose fewer digits."""

    CONDENSED = 0  # a strand enters as a stiffness, unless its flexibility is singular
    MIXED = 1  # every strand's end force stays an unknown
    UNMERGED = 2  # so does every piece's


@dataclass(frozen=True, eq=False)
class CondensedStructure:
    """A structure as merged strands between junction values.

    A strand of the topology may be split here into shorter ones. Each such split adds values, after the junctions'.
    """

    structure: Structure
    form: Form
    merged: MergedStrands
    ends: StrandEnds  # of the merged strands
    value_count: int
    free: Array  # the values that no support holds
    kept: Array  # the merged strands whose end force is an unknown
    springs: Triplets  # on the values less the supports' movements
    perturbation: Triplets  # on the values: what masses or prestress add at the junctions
    flexibility: float  # a typical one of a strand, as a length for each unit of force


def condense(structure: Structure, form: Form) -> CondensedStructure:
    """Merges the strands, as far as this form goes."""
    state, junctions, pieces = structure.geometry.state, structure.junctions, structure.pieces
    plan, n = structure.mesh.plan, state.size
    first, ends = structure.stations.of_strand, junctions.ends
    if form is Form.UNMERGED or plan.factor:
        split_at = np.full(structure.station_count + 1, form is Form.UNMERGED)
        if form is not Form.UNMERGED:  # under prestress or inertia, a long strand could have an eigenvalue of its own
            merge.mark_poles(state.dofs, first, pieces, split_at)
        first, ends = _split(first, ends, split_at, junctions.value_count)
    count = len(first) - 1
    added_values = (count - len(junctions.of_strand)) * n
    first_step, step_count = _rows_for_steps(first, pieces.slot) if len(pieces.K) else (np.full(count, -1, np.intp), 0)
    A, C, K, stiffness = np.zeros((4, count, n, n))
    merged = MergedStrands(first, A, C, K, stiffness, first_step, np.empty((step_count, 2, n, n)))
    merge.merge_strands(state.dofs, pieces, merged)
    singular = np.ones(count, bool)
    if form is Form.CONDENSED:
        merge.invert_flexibilities(state.dofs, merged, singular)
    free = (~junctions.fixed).nonzero()[0]
    if added_values:
        free = np.concatenate([free, junctions.value_count + np.arange(added_values)])
    flexibility = _typical_flexibility(structure, C)
    perturbation = NO_TRIPLETS
    if plan.perturbation is not None and plan.factor:
        per_unit = plan.perturbation.at_junctions(structure.topology)
        perturbation = per_unit._replace(values=plan.factor * per_unit.values)
    return CondensedStructure(
        structure=structure,
        form=form,
        merged=merged,
        ends=ends,
        value_count=junctions.value_count + added_values,
        free=free,
        kept=singular.nonzero()[0],
        springs=_springs(structure, flexibility),
        perturbation=perturbation,
        flexibility=flexibility,
    )


def _split(first: Array, ends: StrandEnds, split_at: Array, value_count: int) -> tuple[Array, StrandEnds]:
    """Splits the strands at the marked stations, whose displacements become new values, numbered from `value_count`.

    Returns the first stations of the shorter strands, and their ends.
    """
    n, width = ends.maps.shape[2:]
    split_at[first] = True
    new_first = split_at.nonzero()[0]
    original = new_first.searchsorted(first)
    is_new = np.ones(len(new_first), bool)
    is_new[original] = False
    values = value_count + (is_new.cumsum()[:, None] - 1) * n + np.arange(n)
    # Every end is first joined to the new values of its station; the original ends are then put back.
    count = len(new_first) - 1
    maps, columns = np.zeros((count, 2, n, width)), np.full((count, 2, width), -1)
    maps[..., :n], columns[:, 0, :n], columns[:, 1, :n] = np.eye(n), values[:-1], values[1:]
    for end, rows in enumerate((original[:-1], original[1:] - 1)):
        maps[rows, end], columns[rows, end] = ends.maps[:, end], ends.columns[:, end]
    return new_first, StrandEnds(maps, columns)


def _rows_for_steps(first: Array, slot: Array) -> tuple[Array, int]:
    """Gives rows in `MergedStrands.steps` to the strands with a grounded piece. Returns each one's first, and all."""
    grounded = np.maximum.reduceat(slot, first[:-1]) >= 0
    starts = offsets(np.diff(first) * grounded)
    return np.where(grounded, starts[:-1], -1), int(starts[-1])


def _typical_flexibility(structure: Structure, C: Array) -> float:
    geometry = structure.geometry
    largest = (C.diagonal(axis1=1, axis2=2) * geometry.length_scales**2)[:, : geometry.state.base].max(axis=1)
    positive = np.sort(largest[largest > 0])
    return float(positive[len(positive) // 2]) if len(positive) else 1.0


def _springs(structure: Structure, flexibility: float) -> Triplets:
    """Adds springs in the directions that nothing defines. No load reaches those, so any spring keeps them at zero."""
    junctions = structure.junctions
    if not len(junctions.loose):
        return junctions.springs
    values, scales = junctions.values_at(junctions.loose), structure.geometry.length_scales
    holding = triplets.from_blocks(values, values, junctions.undefined * np.outer(scales, scales) / flexibility)
    return triplets.summed([junctions.springs, holding])
