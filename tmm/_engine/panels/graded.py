"""Panels over which solutions may grow by any exponent, as in a thin rod under tension.

No state can be carried across such a panel, so each is solved as a cantilever, from u at its start and f at its end.
The unknowns are the strains ε at the Gauss nodes. They give z = (u, ε) at the nodes, and u at the end:

    z = Z_a u_a + Z ε        u_b = A₀ u_a + E ε

Write ε = imposed + R η, where R Rᵀ is the flexibility over the length that a node stands for. With G, which holds
the prestress, inertia and foundation of those lengths, and the loads p on z, the least energy has

    η = Rᵀ (Eᵀ f_b + Zᵀ (p − G z))        f_a = A₀ᵀ f_b + Z_aᵀ (p − G z)

That is Gauss collocation again, but symmetric. Its matrix I + Rᵀ Zᵀ G Z R is positive definite exactly if the panel
has no eigenvalue of its own, as the count of a structure's eigenvalues needs.
"""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np
from scipy.linalg import lapack

from tmm._base.arrays import Array, times, transposed
from tmm._engine.members.equation import FLEXIBILITY, KINEMATICS, STIFFNESS
from tmm._engine.members.samples import Samples
from tmm._engine.panels.block import LoadedPanels
from tmm._engine.panels.layout import PanelLayout
from tmm._engine.panels.sampled import SampledPanels


class Kinematics(NamedTuple):
    """How strains move some panels: u = u_a + ∫ (B u + ε) at the nodes, in own axes.

    B takes the extra states into rotations, and those into translations, so that a few rounds of substitution solve it.
    """

    integral: Array  # (nodes + 1, nodes): the rule's, from the start to each node and then to the end
    rounds: int
    B: Array  # (rows, nodes, size, size), per unit of the panel's variable
    axes: Array  # (rows, nodes, size, size): from local axes to own ones
    ds: Array  # (rows, nodes, 1, 1)

    def moved(self, start: Array | None, strains: Array) -> Array:
        """Returns u − u_a, (rows, nodes + 1, size, sides) in own axes, for u_a and for strains in local axes."""
        slopes = self.axes * self.ds @ strains
        if start is not None:
            slopes = slopes + self.B @ start[:, None]
        moved = self._integrated(self.integral, slopes)
        for _ in range(self.rounds - 1):
            moved = self._integrated(self.integral, slopes + self.B @ moved[:, :-1])
        return moved

    def carried(self, loads: Array, end_force: Array) -> tuple[Array, Array]:
        """The transpose of `moved`: for local loads and f_b, returns f times the nodes' lengths, and f_a."""
        applied = np.concatenate([self.axes @ loads, np.broadcast_to(end_force[:, None], loads[:, :1].shape)], axis=1)
        total, levers = applied.copy(), transposed(self.B)
        for _ in range(self.rounds - 1):
            total[:, :-1] = applied[:, :-1] + levers @ self._integrated(self.integral.T, total)
        return transposed(self.axes * self.ds) @ self._integrated(self.integral.T, total), total.sum(axis=1)

    @staticmethod
    def _integrated(weights: Array, values: Array) -> Array:
        sums: Array = weights @ values.reshape(*values.shape[:2], -1)
        return sums.reshape(len(values), len(weights), *values.shape[2:])


class Cantilevers(NamedTuple):
    """The equations of some panels in their unknowns η."""

    kinematics: Kinematics
    lengths: Array  # (rows, nodes): what each node stands for
    G: Array  # (rows, nodes, 2 size, 2 size), times those lengths
    R: Array  # (rows, nodes, size, flexible directions)
    dual: Array  # the same shape, with Rᵀ dual = I in the flexible directions
    inverse_root: Array  # (rows, unknowns, unknowns): L⁻¹, where L Lᵀ = I + Rᵀ Zᵀ G Z R
    stable: Array  # (rows,): whether that is positive definite; `inverse_root` means nothing otherwise


class _Response(NamedTuple):
    """What the panels do under several right-hand sides, which lie along the last axis."""

    nodes: Array  # (rows, nodes, 3 size, sides): u, ε and f in local axes
    end_displacement: Array  # (rows, size, sides): u_b − u_a
    start_force: Array  # (rows, size, sides): f_a


@dataclass(frozen=True, eq=False)
class GradedPanels(SampledPanels):
    """A `SampledBlock`. Its `particular` is u, ε and f at each node, in local axes, with u_a and f_b at zero."""

    cantilevers: Cantilevers
    from_boundary: Array  # (rows, nodes, 3 size, 2 size): the same three, for u_a and f_b
    force_at_end: ClassVar[bool] = True

    @property
    def particular_shape(self) -> tuple[int, ...]:
        return self.from_boundary.shape[1:3]

    def field_matrices(self, panels: Array, fractions: Array) -> Array:
        raise TypeError("graded panels have no field matrices; ask for a plan with `loads_anywhere`")

    def loaded(self, panels: Array, load: Array, strain: Array | None, stress: Array | None = None) -> LoadedPanels:
        # Loads on the same panel are solved together, as the columns of one right-hand side.
        n, rows = load.shape[2], self.panels.searchsorted(panels)
        used, row = np.unique(rows, return_inverse=True)
        order = np.argsort(row, kind="stable")
        side = np.empty(len(row), np.intp)
        side[order] = np.arange(len(row)) - row[order].searchsorted(row[order])
        given = np.zeros((len(used), self.rule.order, 3 * n, side.max() + 1))
        nothing = np.zeros(load.shape)
        parts = [load, nothing if stress is None else -stress, nothing if strain is None else strain]
        given[row, :, :, side] = np.concatenate(parts, axis=2)
        cantilevers = self.cantilevers if len(used) == len(self.panels) else _selected(self.cantilevers, used)
        found = _respond(cantilevers, np.zeros((len(used), 2 * n, 1)), given[:, :, : 2 * n], given[:, :, 2 * n :])
        nodes = found.nodes[row, :, :, side]
        end = np.stack([found.end_displacement[row, :, side], found.start_force[row, :, side]], axis=1)
        return LoadedPanels(nodes, end, nodes[:, ::3, 2 * n :])

    def series(self, panels: Array, boundary: Array, particular: Array | float) -> Array:
        rows, n = self.panels.searchsorted(panels), boundary.shape[-1]
        nodes = self._nodes(rows, boundary, particular)
        states = np.stack([times(self.samples.axes[rows], nodes[..., :n]), nodes[..., 2 * n :]], axis=2)
        series: Array = self.rule.to_series @ states.reshape(len(rows), self.rule.order, -1)
        return series.reshape(states.shape)

    def forces(self, panels: Array, boundary: Array, particular: Array | float) -> Array:
        return self._nodes(self.panels.searchsorted(panels), boundary, particular)[..., 2 * boundary.shape[-1] :]

    def deformations(self, boundary: Array, particular: Array, stress: Array | None) -> Array:
        return self._nodes(slice(None), boundary, particular)[..., : 2 * boundary.shape[-1]]

    def _nodes(self, rows: Array | slice, boundary: Array, particular: Array | float) -> Array:
        flat = boundary.reshape(*boundary.shape[:-2], -1)
        nodes: Array = np.einsum("pgij,...pj->...pgi", self.from_boundary[rows], flat) + particular
        return nodes


def kinematics_of(samples: Samples) -> Kinematics:
    """Takes the kinematics from unperturbed samples."""
    rounds, B = 3 if samples.geometry.state.extras else 2, samples.own_terms().values[KINEMATICS]
    return Kinematics(samples.rule.integral, rounds, B, samples.axes, samples.ds[..., None, None])


def cantilevers_of(kinematics: Kinematics, unperturbed: Samples, added: Array | None) -> Cantilevers:
    """Sets up and factorises the equations of panels under the perturbation `added`."""
    (rows, m), n = unperturbed.ds.shape, unperturbed.geometry.state.size
    lengths = unperturbed.ds * unperturbed.rule.weights
    G = np.zeros((rows, m, 2 * n, 2 * n)) if added is None else added.copy()
    G[..., :n, :n] += unperturbed.terms[STIFFNESS]
    G *= lengths[..., None, None]
    R, dual = _roots(unperturbed.terms[FLEXIBILITY] / lengths[..., None, None])
    width, nodes = R.shape[3], np.arange(m)
    # Z R has a column for each unknown. Only the rows of z that G involves are needed.
    strains = np.zeros((rows, m, n, m * width))
    strains.reshape(rows, m, n, m, width)[:, nodes, :, nodes] = R.swapaxes(0, 1)
    involved = G.any(axis=(0, 1, 2)).nonzero()[0]
    of_u, of_strains = involved[involved < n], involved[involved >= n] - n
    translates = bool(unperturbed.geometry.state.translations[of_u].any())
    moved = kinematics._replace(rounds=kinematics.rounds - (not translates)).moved(None, strains)
    ZR = np.concatenate([transposed(kinematics.axes)[:, :, of_u] @ moved[:, :m], strains[:, :, of_strains]], axis=2)
    GZR = G[:, :, involved[:, None], involved] @ ZR
    matrices = transposed(ZR.reshape(rows, -1, m * width)) @ GZR.reshape(rows, -1, m * width)
    matrices += np.eye(m * width)
    stable = np.zeros(rows, bool)
    for row, matrix in enumerate(matrices):
        factor, failed = lapack.dpotrf(matrix.T, lower=1)
        if not failed:
            matrices[row], stable[row] = lapack.dtrtri(factor, lower=1, overwrite_c=1)[0], True
    return Cantilevers(kinematics, lengths, G, R, dual, matrices, stable)


def graded_panels(
    layout: PanelLayout, panels: Array, samples: Samples, unperturbed: Samples, cantilevers: Cantilevers
) -> GradedPanels:
    """Solves stable panels for each component of u_a and f_b, which gives their hybrid form."""
    (rows, m), n = samples.ds.shape, samples.geometry.state.size
    nothing = np.zeros((rows, m, 2 * n, 1))
    found = _respond(cantilevers, np.tile(np.eye(2 * n), (rows, 1, 1)), nothing, nothing[:, :, :n])
    Z, C, K = found.end_displacement[..., :n], found.end_displacement[..., n:], -found.start_force[..., :n]
    hybrid = np.stack([Z, (C + transposed(C)) / 2, (K + transposed(K)) / 2])
    return GradedPanels(layout, panels, samples, unperturbed, hybrid, cantilevers, found.nodes)


def _respond(cantilevers: Cantilevers, boundary: Array, loads: Array, imposed: Array) -> _Response:
    """Solves for (u_a, f_b), loads per length on z, and imposed strains. Their last axes broadcast as the sides."""
    kinematics, lengths, G, R, dual, inverse_root, _ = cantilevers
    rows, m, n, width = R.shape
    u_a, f_b, p = boundary[:, :n], boundary[:, n:], loads * lengths[..., None, None]
    unknowns = np.zeros((rows, m, width, max(boundary.shape[-1], loads.shape[-1])))
    # The first round finds what is unmet at rest, the second solves, and the third wins back the digits that the
    # inverse loses in a long panel.
    for solves_again in (True, True, False):
        strains = imposed + R @ unknowns
        moved = kinematics.moved(u_a, strains)
        z = np.concatenate([transposed(kinematics.axes) @ (u_a[:, None] + moved[:, :m]), strains], axis=2)
        net = p - G @ z
        forces, f_a = kinematics.carried(net[:, :, :n], f_b)
        unmet = transposed(R) @ (forces + net[:, :, n:]) - unknowns
        if solves_again:
            change = transposed(inverse_root) @ (inverse_root @ unmet.reshape(rows, m * width, -1))
            unknowns = unknowns + change.reshape(unknowns.shape)
    # A tie's moment is the small difference of two large ones in statics, but its curvature gives it in full.
    forces -= dual @ unmet
    nodes = np.concatenate([z, forces / lengths[..., None, None]], axis=2)
    return _Response(nodes, end_displacement=moved[:, m], start_force=f_a)


def _roots(F: Array) -> tuple[Array, Array]:
    """Returns R with R Rᵀ = F, and its dual, without the columns of the directions that are rigid everywhere."""
    roots = np.sqrt(F.diagonal(axis1=2, axis2=3))
    scales = np.where(roots > 0, roots, np.inf)
    values, vectors = 1.0 * (roots > 0), np.eye(F.shape[-1])  # of F, scaled to a unit diagonal
    if np.count_nonzero(F) > np.count_nonzero(roots):
        values, vectors = np.linalg.eigh(F / scales[..., None] / scales[..., None, :])
    sizes = np.sqrt(values * (values > 1e-14))[..., None, :]
    R, dual = roots[..., None] * vectors * sizes, vectors / scales[..., None] / np.where(sizes > 0, sizes, np.inf)
    flexible = R.any(axis=(0, 1, 2))
    return R[..., flexible], dual[..., flexible]


def _selected(cantilevers: Cantilevers, rows: Array) -> Cantilevers:
    (integral, rounds, *by_row), *others = cantilevers
    return Cantilevers(
        Kinematics(integral, rounds, *(array[rows] for array in by_row)), *(array[rows] for array in others)
    )
