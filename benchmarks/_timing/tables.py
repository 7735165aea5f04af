"""A report as text for the terminal, and as Markdown for the manual."""

from typing import Any

from tmm.benchmarks._timing.runner import Row

_HEADS = ("program", "time", "tmm is", "error", "added", "process", "target", "setting")
_RIGHT = ("time", "error", "added", "process")
_TARGETS = {
    "faster": "{:g}x faster",
    "slower": "at most {:g}x slower",
    "seconds": "at most {:g} s",
    "error": "error {:g}",
    "process_mb": "at most {:g} MB",
}
_LEGEND = (
    "time: the best warm run, from building the model to having the results. error: relative.\n"
    "added: the peak memory that one run adds to a fresh process. process: that process's whole peak."
)


def text(report: dict[str, Any]) -> str:
    blocks = [(row, [_cells(side) for side in row["sides"] if side["status"] == "ran"]) for row in report["workloads"]]
    everything = [_HEADS, *(cells for _, block in blocks for cells in block)]
    widths = [max(map(len, column)) for column in zip(*everything, strict=True)]

    def line(cells: tuple[str, ...]) -> str:
        padded = (
            cell.rjust(width) if head in _RIGHT else cell.ljust(width)
            for cell, width, head in zip(cells, widths, _HEADS, strict=True)
        )
        return "  " + "  ".join(padded).rstrip()

    lines = [machine(report), "", line(_HEADS)]
    for row, block in blocks:
        compared = any(side["error"] is not None for side in row["sides"])
        lines += ["", f"{row['name']}: {_title(row)}" + f"; errors against {row['answer']}" * compared]
        lines += [*map(line, block), *(f"  ({note})" for note in _notes(row))]
    return "\n".join([*lines, "", _LEGEND])


def markdown(report: dict[str, Any]) -> str:
    """The measured figures alone: the project's targets mean nothing to a reader of the manual."""
    heads = [head for head in _HEADS if head != "target"]
    lines = ["| " + " | ".join(("workload", *heads)) + " |"]
    lines += ["|---|" + "".join("--:|" if head in _RIGHT else "---|" for head in heads)]
    for row in report["workloads"]:
        ran = [side for side in row["sides"] if side["status"] == "ran"]
        for number, side in enumerate(ran):
            cells = dict(zip(_HEADS, _cells(side), strict=True))
            title = "" if number else f"`{row['name']}`: {_title(row)}"
            lines.append("| " + " | ".join((title, *(cells[head] for head in heads))) + " |")
    notes = [f"- `{row['name']}`: {note}." for row in report["workloads"] for note in _notes(row)]
    return "\n".join([f"Measured on {report['date']}: {machine(report)}.", "", *lines, "", *notes]).rstrip()


def machine(report: dict[str, Any]) -> str:
    found = report["machine"]
    versions = ", ".join(f"{name} {version or 'not installed'}" for name, version in found["versions"].items())
    return f"{found['processor']}, {found['threads']} of {found['cores']} cores, {found['system']}; {versions}"


def _title(row: Row) -> str:
    return f"{row['title']} ({row['size']:,} {row['unit']})"


def _notes(row: Row) -> list[str]:
    absent: dict[str, str] = {}
    for side in row["sides"]:
        if side["status"] != "ran":
            absent[side["name"]] = (
                f"{side['name']} {'failed:' if side['status'] == 'failed' else 'is'} {side['problem']}"
            )
    return [*absent.values(), *row["notes"]]


def _cells(side: dict[str, Any]) -> tuple[str, ...]:
    ratio, seconds = side["ratio"], side["seconds"]
    verdicts = {True: "met", False: "MISSED", None: "not measured"}
    return (
        side["name"],
        f"{_rounded(seconds)} s" if seconds >= 0.9995 else f"{_rounded(1e3 * seconds)} ms",
        "" if ratio is None else f"{_rounded(ratio)}x faster" if ratio >= 1 else f"{_rounded(1 / ratio)}x slower",
        "-" if side["error"] is None else f"{side['error']:.0e}",
        *("-" if side[key] is None else f"{side[key]:,.0f} MB" for key in ("added_mb", "process_mb")),
        "; ".join(f"{_TARGETS[t['measure']].format(t['bound'])}: {verdicts[t['met']]}" for t in side["targets"]),
        side["setting"],
    )


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
