"""A model's tables as a networkx multigraph, both ways."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from tmm._base import checks, limits
from tmm._base.errors import ModelError

_AT_NODES = {"support": "supports", "mass": "masses"}


def to_graph(document: dict[str, Any]) -> Any:
    """Returns a model's tables as a multigraph.

    Nodes have `position`, `support` and `mass`; edges have the member's keys, and its name as their key and their
    `name`.
    """
    tables = dict(document)
    nodes, members = tables.pop("nodes", {}), tables.pop("members", {})
    graph = nx.MultiGraph()
    graph.add_nodes_from((name, {"position": position}) for name, position in nodes.items())
    for key, table in _AT_NODES.items():
        nx.set_node_attributes(graph, tables.pop(table, {}), key)
    # An undirected graph keeps neither a member's direction nor the members' order, and a simple one has no keys.
    graph.add_edges_from(
        (*entry["nodes"], name, entry | {"name": name, "order": i}) for i, (name, entry) in enumerate(members.items())
    )
    graph.graph.update(tables)
    return graph


def from_graph(graph: Any) -> dict[str, Any]:
    """Returns a model's tables from any networkx graph.

    An edge is named by its `name`, else by its key if that is text, else as "start-end".
    """
    if not isinstance(graph, nx.Graph):
        raise checks.refusal("from_networkx", "the graph", graph, "give a networkx graph")
    document: dict[str, Any] = {key: value for key, value in graph.graph.items() if key != "name"}
    document |= {"nodes": {}, "members": {}}
    document |= {table: dict(checks.table("model", table, document.get(table, {}))) for table in _AT_NODES.values()}
    for node, attributes in graph.nodes(data=True):
        name = _name(node)
        checks.keys(f"node {name!r}", attributes, ("position", "pos", *_AT_NODES))
        _put(document["nodes"], "node", name, attributes.get("position", attributes.get("pos")))
        for key, table in _AT_NODES.items():
            if key in attributes:
                document[table][name] = attributes[key]
    edges: Iterable[tuple[Any, Any, Any, Any]] = (
        graph.edges(keys=True, data=True)
        if graph.is_multigraph()
        else ((a, b, 0, d) for a, b, d in graph.edges(data=True))
    )
    for start, end, label, attributes in sorted(edges, key=_order):
        entry = {option: value for option, value in attributes.items() if option not in ("order", "name")}
        ends = [_name(start), _name(end)]
        name = attributes.get(
            "name", label if isinstance(label, str) else "-".join(ends) + (f"-{label}" if label else "")
        )
        given = entry.get("nodes", ends)
        entry["nodes"] = [_name(node) for node in given] if checks.is_list(given) else []
        if sorted(entry["nodes"]) != sorted(ends):
            raise checks.refusal(
                f"member {name!r}", "nodes", given, f"its edge joins {ends}; correct or delete that attribute"
            )
        name = _name(name)
        if not graph.is_directed() and "nodes" not in attributes:
            _check_reversible(name, entry)
        # networkx turns an undirected edge into two, of which one runs against its `nodes`.
        if not (graph.is_directed() and entry["nodes"] != ends and _has_twin(graph, end, start, attributes)):
            _put(document["members"], "member", name, entry)
    return document


def _has_twin(graph: Any, start: Any, end: Any, attributes: dict[str, Any]) -> bool:
    found = graph.get_edge_data(start, end, default={})
    twins = found.values() if graph.is_multigraph() else [found]
    return any(checks.plain(twin) == checks.plain(attributes) for twin in twins)


def _check_reversible(name: str, entry: dict[str, Any]) -> None:
    """Refuses an undirected edge whose direction matters, since networkx may give its ends in either order."""
    for key in ("release", "offset"):
        if checks.plain(entry.get(f"{key}_start")) != checks.plain(entry.get(f"{key}_end")):
            raise ModelError(
                f"member {name!r}: its ends differ in their {key}s, but an undirected edge has no start; "
                "give it the attribute nodes = [start, end], or use a directed graph"
            )


def _order(edge: tuple[Any, Any, Any, Any]) -> float:
    start, end, _, attributes = edge
    return checks.number(f"edge {start!r} to {end!r}", "order", attributes.get("order", limits.MAGNITUDE))


def _name(node: Any) -> str:
    return ",".join(map(_name, node)) if isinstance(node, tuple) else checks.name("node", node)


def _put(table: dict[str, Any], what: str, name: str, entry: Any) -> None:
    if name in table:
        raise ModelError(f"{what} {name!r} is defined twice; give each {what} its own name")
    table[name] = entry
