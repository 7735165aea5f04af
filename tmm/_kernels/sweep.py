"""Sweeps along the strands, which are chains of pieces between two junctions. A piece from a to b obeys

    u_b = A u_a + C f_b + u0        f_a = Aᵀ f_b − K u_a + f0        where A = I + Z

`reduce_loads` carries the loads (u0, f0) to the junctions, `recover_states` carries the junctions' displacements back,
and `subtract_response` finds the residual. For a piece of a strand that is tied to the ground, steps[row, 1] is K', the
stiffness of the strand beyond it, and steps[row, 0] is D = (I + C K')⁻¹. `records.py` has the arrays' shapes.
"""

import math

from tmm._base.arrays import Array
from tmm._kernels import small
from tmm._kernels.jit import inline, kernel, matrix, vector
from tmm._kernels.records import Iterate, MergedStrands, Pieces, StrandEnds


@inline
def _gather(n: int, end_map: Array, columns: Array, x: Array, out: Array) -> None:
    """Writes the displacement of one end of a strand, from the junction values x."""
    small.clear(n, out)
    for j in range(len(columns)):
        if columns[j] >= 0:
            for i in range(n):
                out[i] += end_map[i, j] * x[columns[j]]


@inline
def _scatter(n: int, sign: float, end_map: Array, columns: Array, force: Array, out: Array) -> None:
    """Adds a force at one end of a strand to the loads on the junction values."""
    for j in range(len(columns)):
        if columns[j] >= 0:
            total = 0.0
            for i in range(n):
                total += end_map[i, j] * force[i]
            out[columns[j]] += sign * total


@inline
def _step_row(merged: MergedStrands, strand: int, piece: int) -> int:
    """Returns a piece's row in `steps`, or -1 if nothing ties its strand to the ground, so that D = I and K' = 0."""
    row: int = merged.first_step[strand] + piece - merged.first[strand] if merged.first_step[strand] >= 0 else -1
    return row


@inline
def _pull_back(dofs: tuple[int, ...], z: Array, steps: Array, row: int, g: Array) -> None:
    """Carries a force g back over a piece: g becomes Aᵀ Dᵀ g. `row` is the piece's in `steps`, or -1 if D = I."""
    n = len(dofs)
    old = vector(dofs)
    if row >= 0:
        small.add_transposed_times(n, 1.0, steps[row, 0], g, old)
        small.assign(n, old, g)
    else:
        small.assign(n, g, old)
    small.add_transposed_times(n, 1.0, z, old, g)


@inline
def _advance(dofs: tuple[int, ...], z: Array, c: Array, steps: Array, row: int, load: Array, u: Array) -> None:
    """Carries a displacement u over a piece: u becomes D (A u + C g + u0), where `load` holds u0 and g."""
    n = len(dofs)
    step, flexibility = vector(dofs), matrix(dofs)
    small.unpack(n, c, flexibility)
    small.assign(n, load[0], step)
    small.add_times(n, 1.0, flexibility, load[1], step)
    small.add_times(n, 1.0, z, u, step)
    for i in range(n):
        u[i] += step[i]
    if row >= 0:
        small.assign(n, u, step)
        small.clear(n, u)
        small.add_times(n, 1.0, steps[row, 0], step, u)


@kernel
def reduce_loads(
    dofs: tuple[int, ...], pieces: Pieces, merged: MergedStrands, ends: StrandEnds, iterate: Iterate, loads: Array
) -> None:
    """Finds each strand's (u0, f0) from its pieces', and adds its fixed-end forces, reversed, to `loads`.

    It overwrites each piece's f0 in `residual` by g, the force at the piece's end if that end is held, which
    `recover_states` needs.
    """
    n = len(dofs)
    Z, C, (maps, columns) = pieces.Z, pieces.C, ends
    first, steps = merged.first, merged.steps
    residual, strand_loads = iterate.residual, iterate.strand_loads
    g, u, f0, held = vector(dofs), vector(dofs), vector(dofs), vector(dofs)
    for case in range(len(residual)):
        for s in range(len(first) - 1):
            small.clear(n, g)
            small.clear(n, u)
            loaded = False
            # Backward: the forces.
            for p in range(first[s + 1] - 1, first[s] - 1, -1):
                load = residual[case, p]
                for i in range(n):
                    f0[i] = load[1, i]
                    loaded |= (f0[i] != 0.0) | (load[0, i] != 0.0)
                if not loaded:
                    continue
                small.assign(n, g, load[1])
                row = _step_row(merged, s, p)
                if row >= 0:
                    small.add_times(n, -1.0, steps[row, 1], load[0], g)
                _pull_back(dofs, Z[p], steps, row, g)
                for i in range(n):
                    g[i] += f0[i]
            if loaded:  # forward: the displacement of the free end
                for p in range(first[s], first[s + 1]):
                    _advance(dofs, Z[p], C[p], steps, _step_row(merged, s, p), residual[case, p], u)
            small.assign(n, u, strand_loads[case, s, 0])
            small.assign(n, g, strand_loads[case, s, 1])
            if loaded:  # the forces that hold both ends
                small.clear(n, held)
                small.add_times(n, 1.0, merged.stiffness[s], u, held)
                small.add_transposed_times(n, -1.0, merged.A[s], held, g)
                _scatter(n, 1.0, maps[s, 0], columns[s, 0], g, loads[case])
                _scatter(n, 1.0, maps[s, 1], columns[s, 1], held, loads[case])


@kernel
def recover_states(
    dofs: tuple[int, ...], pieces: Pieces, merged: MergedStrands, ends: StrandEnds, iterate: Iterate, x: Array
) -> None:
    """Adds to the iterate the states that follow from a change x of the junction values, after `reduce_loads`.

    A strand's end force is g = C⁻¹ (u_b − A u_a − u0). If the solve had g as an unknown, it is in `kept_forces`, and
    `stiffness` is zero. A sweep backward carries g to each piece, and one forward then gives the states.
    """
    n = len(dofs)
    Z, C, (maps, columns) = pieces.Z, pieces.C, ends
    first, steps = merged.first, merged.steps
    states, _, end_forces, unbalance, residual, strand_loads, kept_forces, largest = iterate
    u, f, gap, g = vector(dofs), vector(dofs), vector(dofs), vector(dofs)
    for case in range(len(residual)):
        most_u, most_f = vector(dofs), vector(dofs)
        for s in range(len(first) - 1):
            _gather(n, maps[s, 0], columns[s, 0], x[case], u)
            _gather(n, maps[s, 1], columns[s, 1], x[case], gap)
            small.add_times(n, -1.0, merged.A[s], u, gap)
            for i in range(n):
                gap[i] -= strand_loads[case, s, 0, i]
            small.assign(n, kept_forces[case, s], g)
            small.add_times(n, 1.0, merged.stiffness[s], gap, g)
            for i in range(n):
                end_forces[case, s, i] += g[i]
            _scatter(n, -1.0, maps[s, 1], columns[s, 1], g, unbalance[case])
            for p in range(first[s + 1] - 1, first[s] - 1, -1):
                for i in range(n):
                    residual[case, p, 1, i] += g[i]
                _pull_back(dofs, Z[p], steps, _step_row(merged, s, p), g)
            for i in range(n):
                f[i] = g[i] + strand_loads[case, s, 1, i]
            small.add_times(n, -1.0, merged.K[s], u, f)
            _scatter(n, 1.0, maps[s, 0], columns[s, 0], f, unbalance[case])
            for p in range(first[s], first[s + 1]):
                for i in range(n):
                    states[case, p, 0, i] += u[i]
                    states[case, p, 1, i] += f[i]
                    most_u[i], most_f[i] = max(most_u[i], abs(u[i])), max(most_f[i], abs(f[i]))
                row = _step_row(merged, s, p)
                _advance(dofs, Z[p], C[p], steps, row, residual[case, p], u)
                small.assign(n, residual[case, p, 1], f)
                if row >= 0:
                    small.add_times(n, -1.0, steps[row, 1], u, f)
            for i in range(n):
                # max() drops a NaN; this brings it back
                most_u[i] += 0.0 * (u[i] + f[i])
        small.assign(n, most_u, largest[case, 0])
        small.assign(n, most_f, largest[case, 1])


@kernel
def subtract_response(
    dofs: tuple[int, ...], pieces: Pieces, merged: MergedStrands, ends: StrandEnds, iterate: Iterate
) -> None:
    """Turns the loads in `residual` and `unbalance` into what the states leave unmet, piece by piece.

        r_u = u0 + A u_a + C f_b − u_b        r_f = f0 + Aᵀ f_b − K u_a − f_a

    Each strand's first displacement is set from x. Neighbouring states are subtracted first, which is exact, so that
    the rounding of a long sweep shows in full.
    """
    n = len(dofs)
    (Z, C, slot, K), (maps, columns), first = pieces, ends, merged.first
    states, x, end_forces = iterate.states, iterate.x, iterate.end_forces
    residual, unbalance = iterate.residual, iterate.unbalance
    ua, fa, ub, fb = vector(dofs), vector(dofs), vector(dofs), vector(dofs)
    gap, rest, flexibility = vector(dofs), vector(dofs), matrix(dofs)
    for case in range(len(residual)):
        for s in range(len(first) - 1):
            _gather(n, maps[s, 0], columns[s, 0], x[case], ua)
            small.assign(n, ua, states[case, first[s], 0])
            small.assign(n, states[case, first[s], 1], fa)
            _scatter(n, 1.0, maps[s, 0], columns[s, 0], fa, unbalance[case])
            for p in range(first[s], first[s + 1]):
                if p + 1 < first[s + 1]:
                    small.assign(n, states[case, p + 1, 0], ub)
                    small.assign(n, states[case, p + 1, 1], fb)
                else:
                    _gather(n, maps[s, 1], columns[s, 1], x[case], ub)
                    small.assign(n, end_forces[case, s], fb)
                    _scatter(n, -1.0, maps[s, 1], columns[s, 1], fb, unbalance[case])
                for i in range(n):
                    gap[i], rest[i] = ua[i] - ub[i], fb[i] - fa[i]
                small.add_times(n, 1.0, Z[p], ua, gap)
                small.unpack(n, C[p], flexibility)
                small.add_times(n, 1.0, flexibility, fb, gap)
                small.add_transposed_times(n, 1.0, Z[p], fb, rest)
                if slot[p] >= 0:
                    small.add_times(n, -1.0, K[slot[p]], ua, rest)
                for i in range(n):
                    residual[case, p, 0, i] += gap[i]
                    residual[case, p, 1, i] += rest[i]
                    ua[i], fa[i] = ub[i], fb[i]


@kernel
def raise_to_largest(values: Array, weights: Array, out: Array) -> None:
    """Raises out[case] to the largest of values (cases, rows, any) times the weights. A NaN gives infinity."""
    for case in range(len(values)):
        most = out[case]
        for row in range(values.shape[1]):
            for i in range(len(weights)):
                size = abs(values[case, row, i] * weights[i])
                most = max(most, size) if size == size else math.inf
        out[case] = most
