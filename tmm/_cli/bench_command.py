"""tmm bench: times the engine beside other programs."""

import argparse
import json
import os
from pathlib import Path

from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._base.output import replacing
from tmm.benchmarks._timing import runner, tables
from tmm.benchmarks._timing.workloads import WORKLOADS

_SUFFIXES = (".json", ".png", ".svg", ".pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "workloads:\n" + "\n".join(
        f"  {name:<16} {workload.title} ({workload.size:,} {workload.unit})" for name, workload in WORKLOADS.items()
    )
    parser.add_argument(
        "workloads", nargs="*", metavar="WORKLOAD", help="a name from below, or a model file; by default, all below"
    )
    parser.add_argument(
        "--sizes", nargs="*", type=int, metavar="N", help="run at these sizes; alone, at a few that suit each workload"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of the table")
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="also write JSON (.json), or a plot of time and error against size (.png, .svg, .pdf); may be repeated",
    )


def run(arguments: argparse.Namespace) -> int:
    jobs = runner.plan(arguments.workloads, arguments.sizes)
    for path in arguments.output:
        _check_output(path, [Path(workload.name) for workload, _ in jobs])
    report = runner.run(jobs)
    document = json.dumps(report, indent=2)
    print(document if arguments.json else tables.text(report))
    for path in arguments.output:
        with replacing(path) as temporary:
            if path.suffix.lower() == ".json":
                temporary.write_text(document + "\n", encoding="utf-8")
            else:
                from tmm.benchmarks._timing import plot

                plot.draw(report, temporary)
    return int(any(map(runner.failed, report["workloads"])))


def _check_output(path: Path, inputs: list[Path]) -> None:
    """Before the run, which takes minutes."""
    if path.suffix.lower() not in _SUFFIXES:
        raise checks.refusal("bench", "-o", str(path), f"give a name that ends in one of {', '.join(_SUFFIXES)}")
    if not os.path.isdir(path.parent) or os.path.isdir(path):
        raise ModelError(f"cannot write {path}: it is not a file in a folder that exists; choose another place")
    if any(path.resolve() == model.resolve() for model in inputs):
        raise ModelError(f"cannot write {path}: it is the model file; choose another name")
