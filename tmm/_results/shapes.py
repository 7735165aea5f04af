"""What natural modes and buckling modes share: shapes that can be read like a solved case."""

from collections.abc import Sequence
from typing import Any

from tmm._analysis.snapshot import Snapshot
from tmm._base.version import FORMAT
from tmm._engine.recovery.solved_case import SolvedCase
from tmm._results.response import Response


def responses(snapshot: Snapshot, shapes: dict[int, SolvedCase]) -> tuple[Response, ...]:
    """Returns a response for each of these numbered shapes."""
    return tuple(Response(snapshot, f"mode {number}", shape) for number, shape in shapes.items())


def to_dict(snapshot: Snapshot, shapes: Sequence[Response], **figures: Any) -> dict[str, Any]:
    """Returns the JSON result of these shapes, with their `figures`, such as the frequencies."""
    definition = snapshot.definition
    header = {
        "format": FORMAT,
        "kind": definition.frame.kind.name,
        "title": definition.title,
        "units": dict(definition.units),
    }
    return header | figures | {"shapes": {shape.name: shape.to_dict() for shape in shapes}}
