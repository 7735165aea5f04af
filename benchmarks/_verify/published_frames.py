"""Frames from design codes, textbooks and other programs' manuals. docs/verification.md names the sources."""

import math
from itertools import pairwise
from typing import Any

from tmm.benchmarks._verify.family import Comparisons, as_printed, family
from tmm.benchmarks._verify.small_frames import alike, frame


@family("AISC 360 commentary, second-order benchmarks", 6e-3)
def aisc_columns() -> Comparisons:
    """A W14x48 of 28 ft, in kip and in: pinned under a side load, and as a cantilever."""
    nodes, column = {"A": [0, 0], "B": [0, 336]}, alike("A-B", {"E": 29000, "A": 14.1, "I": 484})
    for force, moment, sway in ((0, 235, 0.197), (150, 269, 0.224), (300, 313, 0.261), (450, 375, 0.311)):
        loads = [{"member": "A-B", "qx": 0.2 / 12}, {"node": "B", "fy": -force}]
        model = frame(nodes, column, {"A": "pinned", "B": {"fix": ["ux"]}}, loads=loads)
        middle = model.solve(second_order=True).at("A-B", 0.5)
        yield f"pinned, {force} kip, moment", middle.M, moment, 4e-3
        yield f"pinned, {force} kip, sway", middle.ux, sway, 5e-3
    for force, moment, sway in ((0, 336, 0.901), (100, 469, 1.33), (150, 598, 1.75), (200, 848, 2.56)):
        model = frame(nodes, column, {"A": "fixed"}, loads=[{"node": "B", "fx": 1, "fy": -force}])
        result = model.solve(second_order=True)
        yield f"cantilever, {force} kip, moment", result.reaction("A").mz, moment, 3e-3
        yield f"cantilever, {force} kip, sway", result.displacement("B").ux, sway


@family("Kassimali, example 3.35", 1e-3)
def three_hinged_gable() -> Comparisons:
    section = {"E": 4176000, "A": 0.053125, "I": 0.000834}
    result = frame(
        {"A": [0, 0], "C": [0, 12], "E": [12, 24], "D": [24, 12], "B": [24, 0]},
        alike("A-C E-D D-B", section) | alike("C-E", section, release_end=["M"]),
        {"A": "pinned", "B": "pinned"},
        loads=[{"node": "C", "fx": 20}, {"member": ["C-E", "E-D"], "qy": -1.5}],
    ).solve()
    yield "fy at A", result.reaction("A").fy, 15.46, 3.4e-4
    for node, key, printed in (("A", "fx", -8.63), ("B", "fx", -11.37), ("B", "fy", 35.45)):
        yield f"{key} at {node}", result.reaction(node)[key], printed


@family("MacNeal and Harder 1985", 0.015)
def macneal_curved_beam() -> Comparisons:
    """The published figures are not those of a thin rod, so that Castigliano's values are compared too."""
    radius, b, h, E, G = 4.22, 0.2, 0.1, 1e7, 4e6
    axis = {"type": "arc", "through": [radius / math.sqrt(2), radius / math.sqrt(2), 0]}
    result = frame(
        {"A": [radius, 0, 0], "B": [0, radius, 0]},
        alike("A-B", {"E": E, "G": G, "shape": "rectangle", "b": b, "h": h}, axis=axis),
        {"A": "fixed"},
        loads=[{"case": "in", "node": "B", "fy": 1}, {"case": "out", "node": "B", "fz": 1}],
    ).solve()
    inside, outside = result["in"].displacement("B").uy, result["out"].displacement("B").uz
    yield "in its plane", inside, 0.08734
    yield "out of its plane", outside, 0.5022, 5e-3
    quarter, J = math.pi / 4, 0.2286817 * b * h**3  # St Venant's factor for sides of 2 to 1
    yield "in its plane, by Castigliano", inside, quarter * radius / (E * b * h) * (12 * radius**2 / b**2 + 1), 1e-9
    expected = radius**3 * (12 * quarter / (E * b * h**3) + (3 * quarter - 2) / (G * J))
    yield "out of its plane, by Castigliano", outside, expected, 1e-6


@family("SAP2000 verification, example 1; every digit", 0)
def seven_storey_frame() -> Comparisons:
    """In kip and in. Inextensible beams stand for the rigid floors."""
    levels = (0, 162, 324, 480, 636, 792, 948, 1104)
    w14 = {176: (51.7, 2150), 211: (62.1, 2670), 246: (72.3, 3230), 287: (84.4, 3910)}
    outer, inner = (246, 246, 246, 211, 211, 176, 176), (287, 287, 287, 246, 246, 211, 211)
    beams, forces = (5120, 5120, 4020, 4020, 3330, 3330, 3330), (2.5, 5, 7.5, 10, 12.5, 15, 20)
    members: dict[str, dict[str, Any]] = {}
    for below, floor in pairwise(range(len(levels))):
        for line, weights in zip("abc", (outer, inner, outer), strict=True):
            area, inertia = w14[weights[below]]
            members |= alike(f"{line}{below}-{line}{floor}", {"E": 29500, "A": area, "I": inertia})
        members |= alike(f"a{floor}-b{floor} b{floor}-c{floor}", {"E": 29500, "I": beams[below], "inextensible": True})
    model = frame(
        {f"{line}{floor}": [360 * bay, y] for floor, y in enumerate(levels) for bay, line in enumerate("abc")},
        members,
        dict.fromkeys(("a0", "b0", "c0"), "fixed"),
        masses={f"b{floor}": {"ux": 0.49} for floor in range(1, len(levels))},
        loads=[{"node": f"a{floor}", "fx": force} for floor, force in enumerate(forces, 1)],
    )
    result = model.solve()
    foot = result.reaction("a0")
    yield from as_printed("sway and foot", (result.displacement("a7").ux, -foot.fy, foot.mz), "1.45076 69.99 2324.68")
    yield from as_printed("periods", model.modes(7).periods, "1.2732 0.4313 0.2420 0.1602 0.1190 0.0951 0.0795")
