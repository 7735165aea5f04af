"""Remembers the last small structure that each thread solved, for studies that build a new model for each variant.

A new model takes from it only what it would itself have made, so that no result depends on what was solved before.
"""

import threading

from tmm._definition.changes import changes_between, has_same_nodes, has_same_options, is_data, is_same_frame
from tmm._definition.frame import Frame
from tmm._definition.geometry import geometry_of
from tmm._engine.engine import Engine
from tmm._engine.structure.structure import Structure

# These bound the memory at some tens of megabytes.
MOST_MEMBERS = 2_500  # and as many nodes
MOST_STATIONS, MOST_SAMPLED_PANELS = 8_000, 500  # beyond which the panels and the factorisation are not kept


class _Memory(threading.local):
    engine: Engine | None = None  # it belongs to no model, and solves nothing


_memory = _Memory()


def engine_for(frame: Frame) -> Engine:
    """Returns an engine for a new model, with whatever it has in common with the remembered one."""
    earlier = _memory.engine
    if earlier is None or not _is_akin(frame, earlier.geometry.frame):
        return Engine(geometry_of(frame))
    if is_same_frame(frame, earlier.geometry.frame):
        return earlier.successor(earlier.geometry)
    geometry = geometry_of(frame)
    return earlier.successor(geometry) if changes_between(geometry, earlier.geometry).joined_alike else Engine(geometry)


def remember(engine: Engine, structure: Structure) -> None:
    """Keeps the steps of an engine that has just solved this structure, unless it is large or holds a user's code."""
    geometry = engine.geometry
    if max(geometry.count, len(geometry.coordinates)) > MOST_MEMBERS or not is_data(geometry.frame):
        return forget()
    sampled = sum(len(block.panels) for _, block in structure.mesh.sampled_blocks())
    is_small = structure.station_count <= MOST_STATIONS and sampled <= MOST_SAMPLED_PANELS
    _memory.engine = engine.successor(geometry, with_solver=is_small)


def forget() -> None:
    """Clears this thread's memory, so that the next model does all its own work."""
    _memory.engine = None


def _is_akin(frame: Frame, earlier: Frame) -> bool:
    return has_same_nodes(frame, earlier) and has_same_options(frame, earlier) and is_data(frame)
