"""A result as flat tables, which the terminal, CSV, xlsx and pandas all show."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tmm._base.arrays import Array
from tmm._base.kinds import StateLayout
from tmm._base.progress import progress
from tmm._results.response import Response, probe_values
from tmm._results.result import Result
from tmm._results.view import case_of, envelope_tables, snapshot_of

EXTREME_COLUMNS = ("max", "max_at", "min", "min_at")
ENVELOPE_LABELS = ("envelope", "probe", "node", "quantity", "extreme")
ENVELOPE_COLUMNS = ("value", "position", "direction", "side")
_BATCH = 20_000
_as_json = json.JSONEncoder(ensure_ascii=False).encode


@dataclass(frozen=True)
class Table:
    """A table whose rows hold names under `labels`, and then values under `columns`. None is an undefined value."""

    labels: tuple[str, ...]
    columns: tuple[str, ...]
    rows: list[tuple[Any, ...]]

    @property
    def header(self) -> tuple[str, ...]:
        return self.labels + self.columns


@dataclass(frozen=True)
class Numbers:
    """All that is tabulated of one case. NaN marks a displacement that nothing defines."""

    supports: list[str]
    reactions: Array  # (supports, loads)
    displacements: Array  # (nodes, displacements)
    ends: Array  # (members, 2, quantities)
    extremes: Array  # (members, quantities, EXTREME_COLUMNS)
    probes: Array  # (probes, quantities)


def numbers(response: Response) -> Numbers:
    """Returns the arrays of all that is tabulated of one case."""
    solved, snapshot = case_of(response), snapshot_of(response)
    frame, width = snapshot.frame, len(snapshot.state.quantities)
    nodes, members = np.arange(frame.nodes.count), np.arange(frame.members.count)
    supported = solved.supports.nodes.tolist()
    starts = progress(range(0, len(members), _BATCH), "extremes")
    extremes = np.concatenate([solved.extremes(members[start : start + _BATCH]) for start in starts])
    return Numbers(
        [frame.nodes[node] for node in supported],
        solved.reactions(np.arange(len(supported))) + 0.0,
        np.where(solved.undefined(nodes), np.nan, solved.displacements(nodes) + 0.0),
        np.concatenate([response.end_forces, solved.end_displacements()], axis=2) + 0.0,
        extremes.reshape(len(members), width, 4) + 0.0,
        probe_values(response),
    )


def tables(result: Result) -> dict[str, Table]:
    """Returns every table of a result by name, even those that are empty."""
    snapshot = snapshot_of(result)
    found = _empty(snapshot.state)
    nodes, members = [(name,) for name in snapshot.frame.nodes], list(snapshot.frame.members)
    ends = [(member, end) for member in members for end in ("start", "end")]
    quantities = [(member, quantity) for member in members for quantity in snapshot.state.quantities]
    for case, response in progress(result.cases.items(), "cases"):
        values = numbers(response)
        found["cases"].rows.append((case, response.error))
        found["reactions"].rows.extend(_rows(case, [(name,) for name in values.supports], values.reactions))
        found["displacements"].rows.extend(_rows(case, nodes, values.displacements))
        found["members"].rows.extend(_rows(case, ends, values.ends))
        found["extremes"].rows.extend(_rows(case, quantities, values.extremes))
        found["probes"].rows.extend(_rows(case, [(name,) for name in snapshot.definition.probes], values.probes))
    return found | {"envelopes": envelope_table(envelope_tables(result))}


def envelope_table(envelopes: Mapping[str, Any]) -> Table:
    """Returns the table of envelopes in their JSON form. The coincident values and the like add columns."""
    entries = []
    for case, envelope in envelopes.items():
        for group in ("probes", "reactions"):
            for name, extremes in envelope[group].items():
                place = (name, None) if group == "probes" else (None, name)
                entries += [
                    ((case, *place, quantity, extreme), dict(_flat(extremes[extreme][quantity])))
                    for quantity in extremes["max"]
                    for extreme in ("max", "min")
                ]
    columns = tuple(dict.fromkeys([*ENVELOPE_COLUMNS, *(key for _, values in entries for key in values)]))
    return Table(ENVELOPE_LABELS, columns, [(*labels, *map(values.get, columns)) for labels, values in entries])


def _empty(state: StateLayout) -> dict[str, Table]:
    return {
        "cases": Table(("case",), ("error",), []),
        "reactions": Table(("case", "node"), state.loads, []),
        "displacements": Table(("case", "node"), state.displacements, []),
        "members": Table(("case", "member", "end"), state.quantities, []),
        "extremes": Table(("case", "member", "quantity"), EXTREME_COLUMNS, []),
        "probes": Table(("case", "probe"), state.quantities, []),
    }


def _rows(case: str, labels: Sequence[tuple[str, ...]], values: Array) -> Iterator[tuple[Any, ...]]:
    flat = values.reshape(len(labels), values.shape[-1])
    cells = flat.astype(object)
    cells[np.isnan(flat)] = None
    return ((case, *names, *row) for names, row in zip(labels, cells.tolist(), strict=True))


def _flat(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yields the values in nested tables, each under its keys joined by dots. A list becomes JSON text."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, _as_json(value) if isinstance(value, list | tuple) else value
