"""The ready frames."""

import math
from itertools import product
from typing import Any

import numpy as np

from tmm import models
from tmm._model import Model
from tmm._results.response import Response
from tmm.benchmarks._closed_forms import frames
from tmm.benchmarks._verify.family import Comparisons, family
from tmm.benchmarks._verify.sections import bending_only, ritter


def seto_loads(l: float, h: float, closed: bool) -> list[tuple[str, float, dict[str, Any]]]:
    """Each of Seto's loads: its name and place for the closed form, and its entry for the builder."""
    return [
        ("roof", 0, {"roof": 1}),
        ("wall", 0, {"wall": 1}),
        ("earth", 0, {"earth": 1 / h}),
        ("left", 0, {"wall": 1, "side": "left"}),
        ("point", 0.3 * l, {"point": 1, "x": 0.3 * l}),
        ("point", 0.75 * l, {"point": 1, "x": 0.75 * l}),
        ("wall_point", 0.6 * h, {"wall_point": 1, "y": 0.6 * h, "side": "left"}),
        *([("floor", 0, {"floor": 1})] if closed else []),
    ]


def seto_moments(model: Model, response: Response) -> dict[str, float]:
    moments = dict(zip("ALB", response.at("wall0", [0, 0.5, 1]).M, strict=True))
    moments |= dict(zip("CD", response.at("wall1", [0, 1]).M, strict=True))
    moments["K"] = response.probe("crown1").M
    return moments | ({"F": response.probe("floor_middle1").M} if "floor1" in model.members else {})


@family("Seto, equations 3 to 30", 1e-9)
def seto_frames() -> Comparisons:
    sizes = ((8, 4, 1.6, 0.004, 0.003, 0.005), (6, 7.5, 0.75, 0.002, 0.005, 0.002), (12, 3, 4.5, 0.01, 0.01, 0.01))
    for (l, h, d, I1, I2, I3), shape, closed in product(sizes, ("arch", "gable", "flat"), (True, False)):
        form = frames.Seto(shape == "gable", l, h, d * (shape != "flat"), I1, I2, I3 if closed else math.inf)
        loads = seto_loads(l, h, closed)
        model = models.box_frame(
            spans=l,
            height=h,
            roof_shape=shape,
            rise=form.d or None,
            wall=bending_only(I1),
            roof=ritter(crown=I2) if shape == "arch" else bending_only(I2),
            floor=bending_only(I3) if closed else None,
            loads=[{"case": i, **entry} for i, (_, _, entry) in enumerate(loads)],
        )
        label = f"{'closed' if closed else 'fixed'} {shape} frame of span {l}"
        for (load, a, _), response in zip(loads, model.solve().cases.values(), strict=True):
            found, expected = seto_moments(model, response), form.moments(load, a)
            yield f"{label}, {load}", list(found.values()), [expected[place] for place in found]
        centre = models.elastic_centre(model)
        names = ("y", "flexibility_M", "flexibility_H", "flexibility_V")
        for name, value in zip(names, form.centre(), strict=True):
            yield f"{label}, elastic centre, {name}", centre[name], value


@family("slope-deflection method; beam on a foundation", 1e-9)
def culverts() -> Comparisons:
    wall, roof, floor = (bending_only(I, 3e7) for I in (0.002, 0.004, 0.006))
    shared: dict[str, Any] = {"height": 3, "wall": wall, "roof": roof, "floor": floor, "loads": [{"roof": 1}]}
    result = models.box_frame(spans=[5, 5], **shared).solve()
    found = [*result.at("roof1", [0, 1]).M, result.at("floor1", 1).M]
    yield "two cells", found, frames.twin_culvert(5, 3, 0.002, 0.004, 0.006)
    for bedding in (2e3, 5e4, 3e6):
        result = models.box_frame(spans=5, foundation=bedding, **shared).solve()
        found = [*result.at("wall0", [1, 0]).M, result.probe("floor_middle1").M]
        yield f"foundation of {bedding:g}", found, frames.bedded_culvert(5, 3, [6e4, 12e4, 18e4], bedding)


@family("three-term equations", 1e-9)
def storeys_and_vierendeel() -> Comparisons:
    heights, forces = np.array([4.5, 3.5, 3.5, 3.0]), np.array([10.0, 14, 18, 9])
    columns, beams = np.array([5.0, 4, 3, 2]), np.array([6.0, 6, 5, 3])
    model = models.storey_frame(
        spans=7, heights=heights.tolist(), column=list(map(bending_only, columns)), beam=list(map(bending_only, beams))
    )
    for level, force in enumerate(forces, 1):
        model.load(node=f"n{level}_0", fx=force)
    result = model.solve()
    found = [-result.displacement(f"n{level}_1").rz for level in range(1, 5)]
    yield "storey frame", found, frames.storey_rotations(7, heights, columns, beams, forces)
    model = models.vierendeel(span=24, panels=6, height=3, chord=bending_only(0.02), post=bending_only(0.012))
    model.load(node="L2", fy=-1)
    x = np.linspace(0, 24, 7)
    expected = frames.vierendeel_chord_forces(4, 3, 0.02, 0.012, np.minimum(2 * x, 24 - x) / 3)
    yield "Vierendeel girder", [model.solve().at(f"lower{i}", 0.5).N for i in range(1, 7)], expected
