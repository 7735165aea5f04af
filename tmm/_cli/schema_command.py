"""tmm schema: gives the JSON schema of model files."""

import argparse
import json
from pathlib import Path

from tmm._files.model_file import write_text
from tmm._files.schema import model_schema


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write it to this file")


def run(arguments: argparse.Namespace) -> int:
    text = json.dumps(model_schema(), indent=1) + "\n"
    if arguments.output:
        write_text(text, arguments.output)
    else:
        print(text, end="")
    return 0
