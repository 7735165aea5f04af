"""Cuts all the members into panels, and chooses for each member the method that integrates them.

On a panel the state is a polynomial to rounding, so the mesh is no approximation, and users never see it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tmm._base.arrays import Array
from tmm._definition.geometry import Geometry, groups
from tmm._engine.panels.block import PanelBlock
from tmm._engine.panels.closed_form import ClosedFormPanels, prismatic_members
from tmm._engine.panels.collocated import CollocatedPanels, collocate
from tmm._engine.panels.layout import PanelLayout, layout_of
from tmm._engine.panels.plan import PanelPlan
from tmm._engine.panels.subdivision import natural_cuts, rule_for, subdivide
from tmm._engine.topology.mechanism import Bedding
from tmm._numerics.chebyshev import Rule


@dataclass(frozen=True, eq=False)
class Mesh:
    """The panels of all the members, in blocks."""

    geometry: Geometry
    plan: PanelPlan
    layout: PanelLayout
    requested: PanelLayout  # as the plan and the members' kinks cut them, before any was split for accuracy
    blocks: tuple[PanelBlock, ...]
    block_of: Array  # (members,): the position in `blocks`

    @property
    def collocated(self) -> CollocatedPanels:
        """The one block of a mesh whose plan has a perturbation. Its rows are all the panels, in order."""
        (block,) = self.blocks
        assert isinstance(block, CollocatedPanels)
        return block

    def by_block(self, panels: Array) -> Iterator[tuple[int, Array | slice]]:
        """Yields the number of each block that has any of these panels, with their positions among them."""
        if len(self.blocks) > 1:
            yield from groups(self.block_of[self.layout.members[panels]])
        elif len(panels):
            yield 0, slice(None)

    def straight_lengths(self, panels: Array) -> Array:
        """Returns the lengths of these panels, whose members must be straight."""
        layout = self.layout
        lengths: Array = self.geometry.lengths[layout.members[panels]] * (layout.high(panels) - layout.low[panels])
        return lengths

    def field_matrices(self, panels: Array, fractions: Array) -> Array:
        """Returns the matrices that carry the state from each panel's start to `fractions` (panels, places) of it.

        They are (panels, places, 2 size, 2 size), in the members' own axes.
        """
        width = 2 * self.geometry.state.size
        matrices = np.empty((*fractions.shape, width, width))
        for block, rows in self.by_block(panels):
            matrices[rows] = self.blocks[block].field_matrices(panels[rows], fractions[rows])
        matrices += np.eye(width)
        return matrices

    def largest_flexibility(self) -> float:
        """Returns the largest flexibility per length of any member, as a strain for each unit of force."""
        base = self.geometry.state.base
        squares = self.geometry.length_scales[:base] ** 2
        return max(float((block.flexibility_diagonals()[..., :base] * squares).max()) for block in self.blocks)

    def inextensible_members(self) -> Array:
        """Returns the members that are straight and have no axial flexibility."""
        if self.geometry.kind.name == "grid":
            return np.zeros(0, np.intp)
        return np.concatenate([block.inextensible_members() for block in self.blocks])

    def bedding(self) -> Iterator[Bedding]:
        """Yields places at which foundations hold the members."""
        for block in self.blocks:
            yield from block.bedding()


class EarlierMesh(NamedTuple):
    """A mesh from which a new one may take what is still right."""

    mesh: Mesh
    unchanged: Array  # (members of the new geometry,): those that it has too, with the same number and equation


def mesh_of(geometry: Geometry, plan: PanelPlan, earlier: EarlierMesh | None = None) -> Mesh:
    """Cuts and integrates the panels. A member has a closed form if it can, and is collocated otherwise."""
    prismatic = None if plan.perturbation is not None else prismatic_members(geometry, plan.sampled)
    others = np.arange(geometry.count) if prismatic is None else (prismatic.type_of < 0).nonzero()[0]
    layout = requested = layout_of(geometry.count, plan.cuts + natural_cuts(geometry, others))
    block_of = np.zeros(geometry.count, np.int8)
    blocks: list[PanelBlock] = []
    if len(others):
        rule = rule_for(geometry, plan, len(others))
        source, kept = _reusable(earlier, plan, rule, requested, others)
        fresh = others[~kept[others]]
        if source is not None and len(fresh) < len(others):
            layout = layout_of(geometry.count, requested.cuts() + source.layout.cuts(_padded(kept, source.layout)))
        if len(fresh):
            known = source.unperturbed if source is not None and source.samples.geometry is geometry else None
            resolved = subdivide(geometry, plan, rule, layout, fresh, known)
            layout = resolved.layout
            blocks.append(collocate(resolved))
        if source is not None and len(fresh) < len(others):
            block_of[kept] = len(blocks)
            blocks.append(source.kept(kept.nonzero()[0], geometry, layout))
    if prismatic is not None:
        if blocks:
            block_of[prismatic.type_of >= 0] = len(blocks)
        blocks.append(ClosedFormPanels(geometry, layout, prismatic))
    return Mesh(geometry, plan, layout, requested, tuple(blocks), block_of)


def _reusable(
    earlier: EarlierMesh | None, plan: PanelPlan, rule: Rule, requested: PanelLayout, members: Array
) -> tuple[CollocatedPanels | None, Array]:
    """Returns the earlier mesh's largest collocated block, and marks those of these members that it has ready."""
    ready = np.zeros(len(requested.first) - 1, bool)
    blocks = earlier.mesh.blocks if earlier else ()
    candidates = [block for block in blocks if isinstance(block, CollocatedPanels) and block.rule is rule]
    if earlier is None or not candidates:
        return None, ready
    source = max(candidates, key=lambda block: len(block.panels))
    if plan.perturbation is None and earlier.mesh.plan.perturbation is None:
        ready[np.intersect1d(members, source.samples.members)] = True
        ready &= earlier.unchanged & requested.cut_alike(earlier.mesh.requested)
    return source, ready


def _padded(marks: Array, layout: PanelLayout) -> Array:
    """Returns marks on the members for a layout that may have more of them."""
    return np.append(marks, np.zeros(len(layout.first), bool))
