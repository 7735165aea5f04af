"""Frequencies of a plane frame of parabolic members, by the Rayleigh–Ritz method with polynomials of high degree.

Both global displacements of each member are polynomials in its parameter. The geometry is exact and the modes are
smooth, so that the error falls exponentially with the degree.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg

from tmm._base.arrays import Array
from tmm.benchmarks._timing.exact import shapes


class Member(NamedTuple):
    start: int
    end: int
    rise: float
    EA: float
    EI: float
    mass: float  # per length


def frequencies(points: Array, members: Sequence[Member], fixed: Collection[int], count: int, degree: int) -> Array:
    t, weights = np.polynomial.legendre.leggauss(2 * degree)
    basis = shapes.smooth(degree, t)
    own = 2 * basis.shape[1] - 6  # unknowns that a member does not share with its nodes
    size = 3 * len(points) + own * len(members)
    K, M, parts = np.zeros((size, size)), np.zeros((size, size)), []
    for i, member in enumerate(members):
        strain, motion = _energies(member, points[member.end] - points[member.start], t, weights, basis)
        index = np.r_[
            3 * member.start + np.arange(3), 3 * member.end + np.arange(3), size - own * i - 1 - np.arange(own)
        ]
        K[np.ix_(index, index)] += strain.T @ strain
        M[np.ix_(index, index)] += motion.T @ motion
        parts.append((index, strain, motion))
    free = np.array([i for i in range(size) if i // 3 not in fixed])
    modes = np.zeros((size, count))
    wanted = (len(free) - count, len(free) - 1)
    modes[free] = linalg.eigh(M[np.ix_(free, free)], K[np.ix_(free, free)], subset_by_index=wanted)[1]
    # Rayleigh's quotient as two sums of squares is free of the cancellation in K.
    potential = sum(((strain @ modes[index]) ** 2).sum(axis=0) for index, strain, _ in parts)
    kinetic = sum(((motion @ modes[index]) ** 2).sum(axis=0) for index, _, motion in parts)
    found: Array = np.sort(np.sqrt(potential / kinetic)) / (2 * np.pi)
    return found


def _energies(member: Member, chord: Array, t: Array, weights: Array, basis: Array) -> tuple[Array, Array]:
    """Matrices whose squared products with the unknowns sum to twice the strain and the kinetic energy.

    Vectors of the plane are complex numbers here: with z(t) the axis and u(t) the displacement, u′/z′ has the axial
    strain as its real part and the rotation as its imaginary part.
    """
    half, bend = complex(*chord) / 2, -2j * member.rise
    slope, first, last = half + bend * t, half - bend, half + bend
    # Unknowns: ux, uy and rz at each end, the axial strain at each end, then the inner shapes in x and in y.
    inner = range(4, basis.shape[1])
    shape = [0, 0, 2, 1, 1, 3, 2, 3, *inner, *inner]
    factor = np.array([1, 1j, 1j * first, 1, 1j, 1j * last, first, last, *[1] * len(inner), *[1j] * len(inner)])
    u, du, ddu = basis[:, shape] * factor[:, None]
    curvature = (ddu / slope - du * bend / slope**2).imag / np.abs(slope)
    root = np.sqrt(weights * np.abs(slope))
    strain = np.hstack([np.sqrt(member.EA) * (du / slope).real * root, np.sqrt(member.EI) * curvature * root])
    return strain.T, np.sqrt(member.mass) * np.hstack([u.real * root, u.imag * root]).T
