"""The outcome of a parameter study."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, overload

from tmm._base import checks
from tmm._base.extras import require
from tmm._results.record import Immutable, Record

_SHOWN = 20


class SweepTable(Immutable, Sequence[Record]):
    """A row for each variant: its `parameters`, the `value` that the function returned, and its `failure`.

    A variant that succeeded has the failure None; one that failed has a message there, and the value None.
    """

    _rows: tuple[Record, ...]

    def __init__(self, rows: Iterable[tuple[Mapping[str, Any], Any, str | None]]) -> None:
        vars(self)["_rows"] = tuple(Record(zip(("parameters", "value", "failure"), row, strict=True)) for row in rows)

    @overload
    def __getitem__(self, index: int) -> Record: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Record]: ...
    def __getitem__(self, index: int | slice) -> Record | Sequence[Record]:
        if isinstance(index, str):
            raise TypeError(f"rows are picked by number; for a column, use table.to_pandas()[{index!r}]")
        return self._rows[index]

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        head, failed = self._rows[:_SHOWN], len(self.failures)
        lines = [f"<tmm.SweepTable: {len(self):,} variants, {failed:,} failed>"]
        columns = [[name, *map(_cell, values)] for name, values in _columns(head).items()]
        *columns, failures = columns
        widths = [max(map(len, column)) for column in columns]
        for number in range(len(head) + 1 if head else 0):
            cells = [column[number].rjust(width) for column, width in zip(columns, widths, strict=True)]
            lines.append("  ".join([*cells, failures[number] if failed else ""]).rstrip())
        return "\n".join(lines + ["..."] * (len(self) > _SHOWN))

    @property
    def failures(self) -> tuple[Record, ...]:
        """The rows of the variants that failed."""
        return tuple(row for row in self._rows if row["failure"] is not None)

    def to_pandas(self) -> Any:
        """Returns the table as a DataFrame.

        It has a column for each parameter, one for each key of the values (or "value"), and "failure".
        """
        return require("pandas", "pandas", "to_pandas").DataFrame(_columns(self._rows))


def _columns(rows: Sequence[Record]) -> dict[str, list[Any]]:
    """Returns the table's columns, of which the last is "failure".

    A name that is taken gets a prefix, so that no column hides another.
    """
    values = [
        {} if row.failure is not None else row.value if isinstance(row.value, Mapping) else {"value": row.value}
        for row in rows
    ]
    columns: dict[str, list[Any]] = {}
    for prefix, tables in (("parameters", [row.parameters for row in rows]), ("value", values)):
        for key in dict.fromkeys(key for table in tables for key in table):
            name = str(key)
            while name in columns or name == "failure":
                name = f"{prefix}.{name}"
            columns[name] = [table.get(key) for table in tables]
    return {**columns, "failure": [row.failure for row in rows]}


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return "" if value is None else " ".join((value if isinstance(value, str) else checks.shown(value)).split())
