"""Members' own axes, which lie along their chords, and changes between them."""

import math

from tmm._base.arrays import Array
from tmm._kernels import small
from tmm._kernels.jit import inline, kernel, matrix, vector
from tmm._kernels.records import Chords

VERTICAL = 1e-6  # rad


@inline
def _chord(chords: Chords, m: int) -> tuple[float, float, float]:
    points, a, b = chords.coordinates, chords.connections[m, 0], chords.connections[m, 1]
    added = chords.options[chords.connections[m, 3]]
    x, y, z = points[b, 0] - points[a, 0], points[b, 1] - points[a, 1], points[b, 2] - points[a, 2]
    return x + added[0], y + added[1], z + added[2]


@inline
def chord_length(chords: Chords, m: int) -> float:
    x, y, z = _chord(chords, m)
    return math.sqrt(x * x + y * y + z * z)


@inline
def chord_axes(dofs: tuple[int, ...], chords: Chords, m: int, out: Array) -> None:
    """Writes the matrix that turns a state from the own axes of member m to global ones."""
    x, y, z = _chord(chords, m)
    length = math.sqrt(x * x + y * y + z * z)
    x, y = x / length, y / length
    n = len(dofs)
    if n < 6 or dofs[3] != 3:  # plane or grid: a turn about Z, of the translations or of the rotations
        k = 0 if dofs[0] == 0 else 1
        for i in range(n):
            for j in range(n):
                out[i, j] = 1.0 if i == j else 0.0
        if k == 0:
            out[0, 0], out[0, 1], out[1, 0], out[1, 1] = x, -y, y, x
        else:
            out[1, 1], out[1, 2], out[2, 1], out[2, 2] = x, -y, y, x
        return
    z /= length
    if x * x + y * y > VERTICAL * VERTICAL:
        yx, yy, yz = -y, x, 0.0
    else:
        yx, yy, yz = -y * x, 1 - y * y, -y * z
    size = math.sqrt(yx * yx + yy * yy + yz * yz)
    yx, yy, yz = yx / size, yy / size, yz / size
    zx, zy, zz = y * yz - z * yy, z * yx - x * yz, x * yy - y * yx
    options = chords.options[chords.connections[m, 3]]
    c, s = options[3], options[4]
    for i in range(n):
        for j in range(n):
            out[i, j] = 1.0 if i == j else 0.0
    for k in (0, 3):
        out[k, k], out[k, k + 1], out[k, k + 2] = x, c * yx + s * zx, c * zx - s * yx
        out[k + 1, k], out[k + 1, k + 1], out[k + 1, k + 2] = y, c * yy + s * zy, c * zy - s * yy
        out[k + 2, k], out[k + 2, k + 1], out[k + 2, k + 2] = z, c * yz + s * zz, c * zz - s * yz


@kernel
def member_axes(dofs: tuple[int, ...], chords: Chords, members: Array, out: Array) -> None:
    """Writes, for each of these members, the matrix that turns a state from its own axes to global ones."""
    for i in range(len(members)):
        chord_axes(dofs, chords, members[i], out[i])


@kernel
def relative_axes(dofs: tuple[int, ...], chords: Chords, members: Array, frames: Array, out: Array) -> None:
    """The matrices that turn a state from local frames (members, places, 3, 3) to each member's own axes."""
    n = len(dofs)
    own, back, local = matrix(dofs), matrix(dofs), matrix(dofs)
    for r in range(len(members)):
        chord_axes(dofs, chords, members[r], own)
        small.transpose(n, own, back)
        for g in range(frames.shape[1]):
            for i in range(n):
                for j in range(n):
                    if dofs[i] >= 6 or dofs[i] // 3 != dofs[j] // 3:
                        local[i, j] = 1.0 if i == j else 0.0
                    else:
                        local[i, j] = frames[r, g, dofs[i] % 3, dofs[j] % 3]
            small.multiply(n, back, local, out[r, g])


@inline
def _change(dofs: tuple[int, ...], chords: Chords, old: int, new: int, state: Array) -> None:
    n = len(dofs)
    axes, turned = matrix(dofs), vector(dofs)
    if old != new:
        if old >= 0:
            chord_axes(dofs, chords, old, axes)
            small.add_times(n, 1.0, axes, state, turned)
        else:
            small.assign(n, state, turned)
        if new >= 0:
            chord_axes(dofs, chords, new, axes)
            small.clear(n, state)
            small.add_transposed_times(n, 1.0, axes, turned, state)
        else:
            small.assign(n, turned, state)


@kernel
def change_axes(dofs: tuple[int, ...], chords: Chords, old: Array, new: Array, states: Array) -> None:
    """Turns states (rows, any, size) in place from the axes of members `old` to those of `new`; -1 is global."""
    for i in range(len(states)):
        for j in range(states.shape[1]):
            _change(dofs, chords, old[i], new[i], states[i, j])
