"""The members' equations, sampled at the Gauss nodes of a batch of panels.

With the state y = (u, f) in local axes, the equation of a member is

    u' = B u + F f + strain        f' = K u − Bᵀ f − load        or, in short,        y' = H y + source
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tmm._base.arrays import Array, times, transposed
from tmm._definition.geometry import Geometry, Track
from tmm._definition.properties import Properties
from tmm._engine.members.equation import FLEXIBILITY, STIFFNESS, static_terms
from tmm._kernels import collocation
from tmm._numerics.chebyshev import Rule


class ShearLimitError(ArithmeticError):
    """Compression has used up a member's shear stiffness, so that infinitely many buckling loads lie below it."""


class Spans(NamedTuple):
    """Stretches of members, each between two parameters of its axis."""

    members: Array
    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class Samples:
    """The equation at the nodes of some panels. A panel's variable runs from −1 at its start to 1 at its end."""

    geometry: Geometry
    rule: Rule  # places the nodes on a panel
    track: Track  # (panels, nodes): where the nodes lie
    properties: Properties  # (panels, nodes): the section there
    widths: Array  # (panels,): the range of the axis's parameter that each panel covers
    ds: Array  # (panels, nodes): length per unit of the panel's variable
    axes: Array  # (panels, nodes, size, size): turn a state from local axes to the member's own
    terms: Array  # (3, panels, nodes, size, size): B, F and K per length, in local axes
    # Set by `perturbed`; the terms then include the perturbation.
    added: Array | None = None  # (panels, nodes, 2 size, 2 size): G, on the displacements and then the strains
    relief: Array | None = None  # (panels, nodes, size, size): (I + F G_εε)⁻¹, if G acts on any strain

    @property
    def members(self) -> Array:
        """The member of each panel."""
        return self.track.members

    def perturbed(self, added: Array) -> "Samples":
        """Returns the samples with ½ zᵀ G z added to the energy per length, where z = (u, ε) and G is `added`.

        The force on a section becomes f = F⁻¹ ε + G_εu u + G_εε ε. Solved for the strain ε, that gives

            F* = (I + F G_εε)⁻¹ F        B* = B − F* G_εu        K* = K + G_uu − G_uε F* G_εu
        """
        n = self.geometry.state.size
        B, F, K = self.terms
        G_uu, G_ue, G_eu, G_ee = added[..., :n, :n], added[..., :n, n:], added[..., n:, :n], added[..., n:, n:]
        if not added[..., n:, :].any():
            return replace(self, terms=np.stack([B, F, K + G_uu]), added=added)
        softening = np.eye(n) + F @ G_ee
        if softening.diagonal(axis1=2, axis2=3).min() < 1e-9:
            raise ShearLimitError
        relief = np.linalg.inv(softening)
        F = relief @ F
        coupled = F @ G_eu
        return replace(self, terms=np.stack([B - coupled, F, K + G_uu - G_ue @ coupled]), added=added, relief=relief)

    def own_terms(self) -> Array:
        """Returns B, F and K in the members' own axes, and per unit of the panel's variable."""
        if not len(self.track.turned):
            scaled: Array = self.terms * self.ds[..., None, None]
            return scaled
        turned = np.empty(self.terms.shape)
        collocation.turn_terms(self.geometry.state.dofs, self.axes, self.ds, self.terms, turned)
        return turned

    def source(self, rows: Array, load: Array, strain: Array, stress: Array | None = None) -> Array:
        """Returns the source on these panels, (rows, nodes, 2 size), in own axes and per unit of the panel's variable.

        The loads per length, the imposed strains and the initial section forces (`stress`) are in local axes.
        """
        n = self.geometry.state.size
        if self.relief is not None:
            strain = times(self.relief[rows], strain)
        if stress is not None:
            strain = strain - times(self.terms[FLEXIBILITY, rows], stress)
        if self.relief is not None and self.added is not None:
            load = load - times(self.added[rows, :, :n, n:], strain)
        source = np.stack([strain, -load], axis=2)
        if len(self.track.turned):
            source = source @ transposed(self.axes[rows])
        scaled: Array = source.reshape(*load.shape[:2], 2 * n) * self.ds[rows, :, None]
        return scaled

    def selected(self, rows: Array, geometry: Geometry) -> "Samples":
        """Returns the unperturbed samples of these panels, for a geometry in which their members are the same."""
        track = self.track.selected(rows)
        properties = Properties(geometry, track.members, track)
        return Samples(
            geometry, self.rule, track, properties, self.widths[rows], self.ds[rows], self.axes[rows],
            np.ascontiguousarray(self.terms[:, rows]),
        )  # fmt: skip


def sample(geometry: Geometry, rule: Rule, panels: Spans) -> Samples:
    """Asks the elements for their equations at the rule's nodes on these panels, and adds the foundations."""
    members, widths = panels.members, panels.high - panels.low
    track = geometry.track(members, panels.low[:, None] + widths[:, None] * rule.fractions)
    properties = Properties(geometry, members, track)
    terms = static_terms(geometry, members, properties)
    foundations = [options.foundation for options in geometry.frame.option_sets]
    if any(foundations):
        depth = geometry.kind.dofs.index(geometry.kind.up)
        terms[STIFFNESS, :, :, depth, depth] += np.array(foundations)[geometry.option_set_of[members], None]
    ds = track.speed * (widths / 2)[:, None]
    return Samples(geometry, rule, track, properties, widths, ds, geometry.local_axes(track), terms)


def system_matrix(terms: Array) -> Array:
    """Returns H = [B, F; K, −Bᵀ] for stacks of B, F and K."""
    B, F, K = terms
    n = B.shape[-1]
    H = np.empty((*B.shape[:-2], 2 * n, 2 * n))
    H[..., :n, :n], H[..., :n, n:], H[..., n:, :n], H[..., n:, n:] = B, F, K, -transposed(B)
    return H
