"""tmm check: prints a model's size, and warns of its likely slips."""

import argparse
import math

from tmm._analysis.review import check as review
from tmm._base.errors import MechanismError, ModelError
from tmm._base.version import FORMAT
from tmm._cli import console
from tmm._cli.arguments import add_json, add_model, read_model
from tmm._results.view import current_snapshot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    model = read_model(arguments, warn=False)  # the warnings are its output
    if not arguments.json:  # before the analysis, which may refuse the model
        sizes = review.sizes(current_snapshot(model))
        counts = (console.counted(count, name.removesuffix("s")) for name, count in sizes.items())
        console.print_heading(model.title, [f"{model.kind} model", *counts], model.units)
    try:
        found = model.check()
    except MechanismError as error:
        raise ModelError(f"{error}\ntmm plot draws the motion") from None
    degree = found.indeterminacy
    if arguments.json:
        console.print_json({"format": FORMAT, **found, "indeterminacy": None if math.isinf(degree) else degree})
        return 0
    if math.isinf(degree):
        print("degree of indeterminacy: infinite (a member lies on a foundation)")
    else:
        print(f"degree of indeterminacy: {degree}" + " (statically determinate)" * (degree == 0))
    for warning in found.warnings:
        print(f"warning: {console.visible(warning)}")
    if not found.warnings:
        print("no likely slips found")
    return 0
