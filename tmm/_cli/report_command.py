"""tmm report: writes the HTML report."""

import argparse
from pathlib import Path

from tmm._cli import console
from tmm._cli.arguments import add_model, add_output, output_path, read_model, solved
from tmm._cli.plot_command import add_view
from tmm._report import page


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    add_output(parser, "an .html file (default: the model's name with .html, in this folder)")
    parser.add_argument("--case", action="append", metavar="NAME", help="report only this case, combination or traffic")
    parser.add_argument("--second-order", action="store_true", help="use second-order theory")
    parser.add_argument("--modes", type=int, metavar="COUNT", help="of natural frequencies; 0 for none")
    parser.add_argument("--buckling", type=int, metavar="COUNT", help="of buckling shapes; 0 for none")
    add_view(parser)


def run(arguments: argparse.Namespace) -> int:
    model = read_model(arguments)
    path = output_path(arguments, model, Path(f"{arguments.file.stem}.html"))
    page.check_options(path, arguments.modes, arguments.buckling)
    result = solved(model, arguments, arguments.case)
    page.write(result, path, arguments.case, arguments.modes, arguments.buckling, arguments.view)
    console.notice(f"wrote {path}")
    return 0
