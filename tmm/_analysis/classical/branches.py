"""Condenses what holds a node of a chain, its springs and side branches, to one spring matrix."""

import networkx as nx
import numpy as np

from tmm._analysis.snapshot import Snapshot
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._definition.geometry import geometry_of
from tmm._definition.loads.cases import CaseLoads
from tmm._definition.loads.on_node import NodeLoads
from tmm._definition.support import Support
from tmm._engine.engine import Engine
from tmm._engine.loads.columns import no_loads
from tmm._engine.recovery.solved_case import SolvedCase


def condensed(snapshot: Snapshot, solved: SolvedCase, loads: CaseLoads, chain: Array, node: int) -> tuple[Array, Array]:
    """Returns the global stiffness K and force f of all that holds a node of the chain, which needs K u + f."""
    n, supports = snapshot.state.size, solved.supports
    stiffness, force = np.zeros((n, n)), np.zeros(n)
    if node in supports.row:
        rows = np.array([supports.row[node]])
        axes, springs = supports.axes[rows[0]], supports.springs[rows[0]]
        stiffness, force = axes @ springs @ axes.T, -axes @ springs @ solved.solution.loads.movements.take(0, rows)[0]
    branch = _branch(snapshot, chain, node)
    if len(branch):
        more_stiffness, more_force = _held(snapshot, loads, chain, node)
        stiffness, force = stiffness + more_stiffness, force + more_force
    return stiffness, force


def _branch(snapshot: Snapshot, chain: Array, node: int) -> Array:
    """Returns the nodes that hang on this one, apart from the chain. They may not reach the chain again."""
    ends, frame = snapshot.geometry.connections[:, :2], snapshot.frame
    others = np.delete(ends, chain, axis=0)
    if node not in others:
        return others[:0, 0]
    reached = np.array(sorted(nx.node_connected_component(nx.MultiGraph(others.tolist()), node) - {node}))
    for again in np.intersect1d(reached, ends[chain])[:1].tolist():
        raise ModelError(
            f"transfer_matrices: the branch at node {frame.nodes[node]!r} meets the chain again at "
            f"{frame.nodes[again]!r}, so that it is no spring; end the chain at one of them"
        )
    return reached


def _held(snapshot: Snapshot, loads: CaseLoads, chain: Array, node: int) -> tuple[Array, Array]:
    """Returns the forces on a clamped node's branches: under each unit movement of the node, and under the loads."""
    frame, n = snapshot.frame.copy(), snapshot.state.size
    frame.supports[node] = Support("", frame.kind, "fixed")
    geometry = geometry_of(frame)
    engine = Engine(geometry)
    elsewhere = (t.selected((t.node != node).nonzero()[0]) if isinstance(t, NodeLoads) else t for t in loads.tables)
    loaded = engine.solve(CaseLoads(geometry, 1, tuple(filter(len, elsewhere))), ["transfer_matrices"])
    movements = no_loads(loaded.structure, n)
    movements.move_supports(np.arange(n), np.full(n, node), np.eye(n))
    moved = engine.static().solve(movements, ["transfer_matrices"] * n)
    members, ends = (geometry.connections[:, :2] == node).nonzero()
    members, ends = members[~np.isin(members, chain)], ends[~np.isin(members, chain)]
    arms = geometry.state.shifts(geometry.offsets[geometry.option_set_of[members], ends])
    forces = []
    for case in (*(SolvedCase(moved, number) for number in range(n)), SolvedCase(loaded, 0)):
        faces = geometry.change_axes(members, -1, case.outer_forces(members, ends))
        forces.append(np.einsum("m,mij,mi->j", 2.0 * ends - 1, arms, faces))
    return np.array(forces[:n]).T, forces[n]
