"""A short way to write the small models of published test cases."""

from collections.abc import Mapping, Sequence
from typing import Any

from tmm._model import Model


def frame(
    nodes: Mapping[str, Sequence[float]], members: Mapping[str, Mapping[str, Any]], supports: Any, **tables: Any
) -> Model:
    """A member is named by its two nodes, as "A-B", and holds its `section` as a table among its other keys."""
    return Model.from_dict(
        {
            "kind": "space" if len(next(iter(nodes.values()))) == 3 else "plane",
            "nodes": nodes,
            "sections": {name: member["section"] for name, member in members.items()},
            "members": {
                name: {**member, "nodes": name.split("-"), "section": name} for name, member in members.items()
            },
            "supports": supports,
            **tables,
        }
    )


def alike(names: str, section: Mapping[str, Any], **options: Any) -> dict[str, dict[str, Any]]:
    """Members with one section, from their names with spaces between."""
    return {name: {"section": section, **options} for name in names.split()}
