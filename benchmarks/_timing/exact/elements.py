"""Frequencies, buckling and second order of any frame with bars, by finite elements of high degree.

The error falls exponentially with the degree. With θ the rotation vector of a section and e the member's direction,
section forces F and M add this energy per length, which is the second variation of a rod's strains:

    −½ F · θ × (θ × e) − ½ M · θ × θ′
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from tmm._base.arrays import Array
from tmm.benchmarks._timing.exact import shapes
from tmm.benchmarks._timing.exact.stiffness import UnsettledError
from tmm.benchmarks._timing.frame import Frame

DEGREE = 10
_SETTLED = 1e-11
_X = np.array([1.0, 0.0, 0.0]).reshape(1, 1, 3, 1)


@dataclass(frozen=True)
class _Mesh:
    """One element for each member. Its unknowns are its ends' six local displacements, and then its inner shapes."""

    frame: Frame
    weights: Array  # (members, points), of the quadrature along each
    places: Array  # (members, points), from the start
    motion: Array  # (members, points, 3 translations and 3 rotations, unknowns)
    strain: Array  # the same for the axial strain, two shear strains of zero, and the curvatures θ′
    gather: sparse.csr_array  # from the structure's free unknowns to those of all the members

    def integral(self, left: Array, right: Array) -> Array:
        """(members, unknowns, unknowns), of the dot product of two fields."""
        flat = (len(left), -1, left.shape[-1])
        found: Array = (left * self.weights[..., None, None]).reshape(flat).transpose(0, 2, 1) @ right.reshape(flat)
        return found

    def assembled(self, blocks: Array) -> sparse.csc_array:
        diagonal = sparse.bsr_array((blocks, np.arange(len(blocks)), np.arange(len(blocks) + 1)))
        return (self.gather.T @ diagonal.tocsr() @ self.gather).tocsc()

    def local(self, unknowns: Array) -> Array:
        """(members, unknowns)"""
        found: Array = (self.gather @ unknowns).reshape(len(self.weights), -1)
        return found


def frequencies(frame: Frame, count: int, degree: int = DEGREE) -> Array:
    """The twisting inertia is taken from J."""
    mesh = _mesh(frame, degree)
    _, _, A, J, _, _ = frame.sections[frame.section].T
    inertia = frame.density * np.column_stack([A, A, A, J * ~frame.is_bar, 0 * A, 0 * A])
    K = mesh.assembled(_stiffness(mesh))
    M = mesh.assembled(mesh.integral(mesh.motion, inertia[:, None, :, None] * mesh.motion))
    modes = eigsh(K, count, M, sigma=0.0, OPinv=_inverse(K), v0=_start(K))[1]
    squares = [_twice_the_energy(mesh, mode) / (mode @ M @ mode) for mode in modes.T]
    found: Array = np.sort(np.sqrt(squares)) / (2 * np.pi)
    return found


def buckling_factor(frame: Frame, degree: int = DEGREE) -> float:
    """The lowest factor above 1 on the first-order forces of the frame's one case."""
    mesh = _mesh(frame, degree)
    stiffness = _stiffness(mesh)
    K, G = mesh.assembled(stiffness), mesh.assembled(_geometric(mesh, _solved(mesh, stiffness)[1]))
    mode = eigsh(K, 1, -G, 1.0, "LA", _start(K), ncv=40, mode="buckling", OPinv=_inverse(K + G))[1][:, 0]
    return float(-_twice_the_energy(mesh, mode) / (mode @ G @ mode))


def end_forces(frame: Frame) -> Array:
    """First-order section forces in the frame's one case, (members, 2, components). Degree 4 is exact for them."""
    mesh = _mesh(frame, 4)
    found: Array = frame.section_forces(_solved(mesh, _stiffness(mesh))[0])[0]
    return found


def second_order_end_forces(frame: Frame, degree: int = DEGREE) -> Array:
    """Second-order section forces in the frame's one case, in the undeformed axes."""
    mesh = _mesh(frame, degree)
    stiffness = _stiffness(mesh)
    ends, prestress = _solved(mesh, stiffness)
    for _ in range(50):
        last, (ends, prestress) = ends, _solved(mesh, stiffness, prestress)
        if np.abs(ends - last).max() <= _SETTLED * np.abs(ends).max():
            found: Array = frame.section_forces(ends)[0]
            return found
    raise UnsettledError("the second-order iteration does not converge on this structure")


def _solved(mesh: _Mesh, stiffness: Array, prestress: Array | None = None) -> tuple[Array, Array]:
    """What the nodes exert on the members (members, 2, 6), and F and M along them (members, points, 6)."""
    frame, (case,) = mesh.frame, mesh.frame.cases
    q, nodal = np.zeros((len(frame.ends), 3)), np.zeros((len(frame.points), 6))
    for members, values in case.uniform:
        q[members] += (frame.axes[members] @ np.array(values)).astype(float)
    for node, values in case.nodal:
        nodal[node] += values
    spread = np.einsum("mp,mi,mpik->mk", mesh.weights, q, mesh.motion[:, :, :3])
    loads, free = mesh.gather.T @ spread.ravel(), _free(frame)
    loads[: free.sum()] += nodal[free]
    blocks = stiffness if prestress is None else stiffness + _geometric(mesh, prestress)
    local = mesh.local(_inverse(mesh.assembled(blocks)) @ loads)
    ends = (np.einsum("mjk,mk->mj", blocks, local) - spread)[:, :12].reshape(-1, 2, 6)
    forces = -ends[:, None, 0, :3] - q[:, None] * mesh.places[..., None]
    moments = (_rigidities(frame)[:, None] * np.einsum("mpik,mk->mpi", mesh.strain, local))[..., 3:]
    if prestress is not None:
        # The moments that work on θ have turned by half of θ: from the section's axes, and on to fixed ones.
        moments += np.cross(np.einsum("mpik,mk->mpi", mesh.motion[:, :, 3:], local), prestress[..., 3:]) / 2
        ends[..., 3:] += np.cross(local[:, :12].reshape(-1, 2, 6)[..., 3:], ends[..., 3:]) / 2
    return ends, np.concatenate([forces, moments], axis=2)


def _rigidities(frame: Frame) -> Array:
    E, G, A, J, Iy, Iz = frame.sections[frame.section].T
    beam = ~frame.is_bar
    return np.column_stack([E * A, 0 * E, 0 * E, beam * G * J, beam * E * Iy, beam * E * Iz])


def _stiffness(mesh: _Mesh) -> Array:
    return mesh.integral(mesh.strain, _rigidities(mesh.frame)[:, None, :, None] * mesh.strain)


def _twice_the_energy(mesh: _Mesh, unknowns: Array) -> float:
    """As a sum of squares, it is free of the cancellation in the stiffness matrix."""
    strains = np.einsum("mpik,mk->mpi", mesh.strain, mesh.local(unknowns))
    return float(np.einsum("mp,mi,mpi->", mesh.weights, _rigidities(mesh.frame), strains**2))


def _geometric(mesh: _Mesh, prestress: Array) -> Array:
    turn, curvature = mesh.motion[:, :, 3:], mesh.strain[:, :, 3:]
    F, M = prestress[:, :, :3, None], prestress[:, :, 3:, None]
    # F · θ × b is θ · b × F, and likewise for M.
    half = -mesh.integral(turn, np.cross(np.cross(turn, _X, axis=2), F, axis=2) + np.cross(curvature, M, axis=2)) / 2
    found: Array = half + half.transpose(0, 2, 1)
    return found


def _mesh(frame: Frame, degree: int) -> _Mesh:
    t, weights = np.polynomial.legendre.leggauss(degree + 3)
    half, inner = frame.lengths.astype(float)[:, None] / 2, degree - 3
    # (derivative along the member, member, point, displacement or twist, unknown)
    fields = np.zeros((3, len(half), len(t), 4, 12 + 4 * inner))
    smooth, continuous = (basis(degree, t).transpose(0, 2, 1)[:, None] for basis in (shapes.smooth, shapes.continuous))
    own = 12 + np.arange(4 * inner).reshape(4, inner)
    fields[:2, :, :, 0, [0, 6, *own[0]]] = fields[:2, :, :, 3, [3, 9, *own[3]]] = continuous[..., : 2 + inner]
    fields[..., 1, [1, 7, 5, 11, *own[1]]] = fields[..., 2, [2, 8, 4, 10, *own[2]]] = smooth
    fields[..., 1, [5, 11]] *= half[..., None]
    fields[..., 2, [4, 10]] *= -half[..., None]
    straight = np.zeros_like(fields[:, :1])
    for axis in range(3):
        straight[:2, :, :, axis, [axis, 6 + axis]] = continuous[..., :2]
    straight[..., 0, :] = fields[:, :1, :, 0]
    fields[:, frame.is_bar] = straight
    fields /= (half.T ** np.arange(3)[:, None])[..., None, None, None]
    u, v, w, twist = np.moveaxis(fields, 3, 0)
    motion = np.stack([u[0], v[0], w[0], twist[0], -w[1], v[1]], axis=2)
    strain = np.stack([u[1], 0 * u[1], 0 * u[1], twist[1], -w[2], v[2]], axis=2)
    return _Mesh(frame, half * weights, half * (1 + t), motion, strain, _gather(frame, inner))


def _free(frame: Frame) -> Array:
    """(nodes, 6). A node that only bars meet has no rotations."""
    free = np.zeros((len(frame.points), 6), bool)
    free[:, frame.dofs] = True
    free[np.setdiff1d(frame.ends, frame.ends[~frame.is_bar]), 3:] = False
    for node, fixed in frame.supports.items():
        free[node, fixed] = False
    return free


def _gather(frame: Frame, inner: int) -> sparse.csr_array:
    count, size, nodal = len(frame.ends), 12 + 4 * inner, 6 * len(frame.points)
    turn = np.tile(np.eye(size), (count, 1, 1))
    for first in range(0, 12, 3):
        turn[:, first : first + 3, first : first + 3] = frame.axes
    shared = (6 * frame.ends[:, :, None] + np.arange(6)).reshape(count, 12)
    columns = np.hstack([shared, nodal + np.arange(count * 4 * inner).reshape(count, -1)])
    member, row, column = np.nonzero(turn)
    entries = (turn[member, row, column], (member * size + row, columns[member, column]))
    whole = sparse.csr_array(entries, shape=(count * size, nodal + count * 4 * inner))
    field = np.arange(4).repeat(inner)  # a bar has inner shapes only for its stretching
    inside = np.isin(field, frame.dofs) & (~frame.is_bar[:, None] | (field == 0))
    return whole[:, np.flatnonzero(np.r_[_free(frame).ravel(), inside.ravel()])]


def _inverse(matrix: sparse.csc_array) -> LinearOperator:
    factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    return LinearOperator(matrix.shape, factors.solve, dtype=float)


def _start(matrix: sparse.csc_array) -> Array:
    vector: Array = np.random.default_rng(0).standard_normal(matrix.shape[0])
    return vector
