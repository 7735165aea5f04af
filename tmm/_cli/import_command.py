"""tmm import: turns a DXF drawing into a model file."""

import argparse
import os
from pathlib import Path

from tmm._analysis.review import check as review
from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._base.kinds import KINDS
from tmm._cli import console
from tmm._cli.arguments import add_output, output_path
from tmm._definition.geometry import geometry_of
from tmm._files import model_file
from tmm._files.drawings import dxf, joining


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="DRAWING", help="a DXF file")
    parser.add_argument("--kind", choices=KINDS, help="plane if the drawing is flat, else space")
    parser.add_argument("--layer", action="append", metavar="NAME", help="take only this layer; may be repeated")
    parser.add_argument(
        "--tolerance", type=float, metavar="LENGTH", help="join ends this close (default: 1e-5 of the drawing's size)"
    )
    parser.add_argument(
        "--split", choices=joining.SPLITS, help="cut curves where the ends of others touch them, or at crossings too"
    )
    add_output(parser, "the model file, .toml or .json (default: the drawing's name, with .toml)")


def run(arguments: argparse.Namespace) -> int:
    if arguments.tolerance is not None:
        checks.not_negative("import", "--tolerance", arguments.tolerance)
    drawing = dxf.read(arguments.file)
    path = output_path(arguments, [arguments.file], arguments.file.with_suffix(".toml"))
    if os.path.exists(path) and not arguments.force:  # by now it may hold someone's sections and loads
        raise ModelError(f"{path} exists already; choose another name with -o, or add --force to replace it")
    if arguments.layer:
        _keep_layers(drawing, arguments.layer)
    options = arguments.kind, arguments.tolerance, arguments.split
    found = joining.to_definition(drawing, *options) if drawing.curves else None
    _tell(drawing)
    if found is None or not found[0].frame.members.count:
        remedy = "draw the axes in model space, as lines, arcs, polylines or splines"
        raise ModelError(f"{arguments.file} gives no member; {remedy}")
    definition, tolerance = found
    frame = definition.frame
    model_file.write(definition, path)
    warnings = review.joints(geometry_of(frame))
    for warning in warnings:
        console.notice(f"warning: {warning}")
    if warnings and not arguments.split:
        console.notice("--split ends joins an end to the curve that it touches, and --tolerance closes wider gaps")
    counts = (console.counted(len(names), names.what) for names in (frame.nodes, frame.members, frame.section_names))
    console.notice(
        f"wrote {path}: a {frame.kind.name} model with {', '.join(counts)}; ends within {tolerance:g} are joined\n"
        "now fill in its sections, and add supports and loads"
    )
    return 0


def _tell(drawing: dxf.Drawing) -> None:
    for notice in drawing.notices:
        console.notice(notice)
    for (layer, entity, reason), count in sorted(drawing.left_out.items()):
        console.notice(f"left out {count:,} {entity} on layer {layer!r}: {reason}")
    taken = {layer for layer, _, _ in drawing.curves}
    for (layer, entity, doubt), count in sorted(drawing.doubts.items()):
        if layer in taken or entity == "INSERT":  # a block may hold any layer
            console.notice(f"warning: {count:,} {entity} on layer {layer!r}: {doubt}")


def _keep_layers(drawing: dxf.Drawing, names: list[str]) -> None:
    layers = {layer.lower(): layer for layer, *_ in (*drawing.curves, *drawing.left_out)}
    for name in names:
        if name.lower() not in layers:
            raise checks.unknown("--layer", "layer", name, layers.values())
    wanted = {name.lower() for name in names}
    for layer, entity, _ in drawing.curves:
        if layer.lower() not in wanted:
            drawing.left_out[layer, entity, "the layer is not chosen"] += 1
    drawing.curves = [curve for curve in drawing.curves if curve[0].lower() in wanted]
