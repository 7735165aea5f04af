"""The models of the everyday jobs, in kN, m and t. Each function builds a new one, at the usual size by default."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

import tmm
from tmm import models
from tmm.benchmarks._timing import calls, structures
from tmm.benchmarks._timing.frame import DOFS, Case, Frame, joined, plane_sections

Combinations = dict[str, dict[str, float]]
UNITS = {"force": "kN", "length": "m"}
SPAN, DECK_E, DECK_I, SECTIONS = 30.0, 3e7, 0.5, 101
AXLES, SPACINGS = (35.0, 145.0, 145.0), (4.3, 4.3)
CANTILEVER = {"E": 2.1e8, "G": 8.1e7, "A": 0.01, "Iy": 2e-4, "Iz": 2e-5, "J": 1e-6}
CANTILEVER_LENGTH, TORQUE, THRUST = 6.0, 1.0, 100.0


def network_arch(panels: int = 20) -> tmm.Model:
    """A network arch in space with one load case and its own mass: 184 members, of which 72 are bars."""
    return calls.builder(structures.network_arch(panels))()


def building(bays: int = 5, storeys: int = 6) -> tmm.Model:
    """A space frame with one load case and its own mass: 576 members."""
    return calls.builder(structures.building(bays, storeys))()


def plane_frame(bays: int = 50) -> tmm.Model:
    """A plane frame of as many storeys as bays, with its own mass."""
    return calls.builder(structures.massive_frame(bays))()


def tied_arch(panels: int = 10, diameter: float = 0.03, bars: bool = False) -> tmm.Model:
    """A plane tied arch with one load case, whose hangers are round rods: beams, or else bars."""
    return calls.builder(structures.tied_arch(panels, diameter, bars))()


def guyed_mast(levels: int = 3, diameter: float = 0.02, bars: bool = False) -> tmm.Model:
    """A mast in space with one load case, whose taut guys are round rods: beams, or else bars."""
    return calls.builder(structures.guyed_mast(levels, diameter, bars))()


def warping_constant(kL: float) -> float:
    """The Iw that gives the cantilever this value of L √(GJ / E Iw)."""
    return CANTILEVER["G"] * CANTILEVER["J"] / CANTILEVER["E"] * (CANTILEVER_LENGTH / kL) ** 2


def thin_walled_cantilever(kL: float = 3000, element: str = "thin_walled") -> tmm.Model:
    """A cantilever in space with a small Iw, and the cases "torque" and "thrust" at its tip."""
    model = tmm.Model("space")
    model.section("s", **CANTILEVER, Iw=warping_constant(kL))
    model.node("root", 0.0, 0.0, 0.0, support="fixed")
    model.node("tip", CANTILEVER_LENGTH, 0.0, 0.0)
    model.member("m", "root", "tip", "s", element=element)
    model.load(case="torque", node="tip", mx=TORQUE)
    model.load(case="thrust", node="tip", fx=-THRUST)
    return model


def ramp(segments: int = 3) -> tmm.Model:
    """The thin-walled ramp of the manual, or its first segments, with the traffic "truck", which is HL-93."""
    plan = [{"length": 20}, {"length": 25, "radius_end": 60}, {"radius": 60, "angle": 25}][:segments]
    model = models.curved_girder(
        segments=plan,
        section={"E": 210e6, "nu": 0.3, "shape": "box", "b": 1.2, "h": 1.4, "tw": 0.016, "tf": 0.025},
        supports=["fork", *["point"] * (segments - 1), "fork"],
        element="thin_walled",
        units=UNITS,
    )
    model.load(case="dead", member=model.members, qz=-30)
    model.traffic("truck", "deck", vehicle="HL-93")
    return model


def ten_spans(spans: int = 10, probes: int = SECTIONS) -> tmm.Model:
    """A continuous beam with the traffic "truck", and evenly spaced probes on each span: 1,010 in all."""
    model = tmm.Model("plane", units=UNITS)
    model.section("deck", E=DECK_E, A=1.0, I=DECK_I)
    for node in range(spans + 1):
        model.node(node, SPAN * node, 0.0, support="roller" if node else "pinned")
    for span in range(spans):
        model.member(f"span{span}", span, span + 1, "deck")
        for number, at in enumerate(np.linspace(0, 1, probes).tolist()):
            model.probe(f"p{span}_{number}", f"span{span}", at=at)
    model.path("deck", model.members)
    model.traffic("truck", "deck", axles=AXLES, spacings=SPACINGS)
    return model


def combined_building(bays: int = 8, storeys: int = 10, count: int = 60) -> tmm.Model:
    """A space frame of 2,250 members with six load cases and 60 combinations."""
    return combined(*building_cases(bays, storeys, count))


def combined_girder(count: int = 384) -> tmm.Model:
    """A girder of 11 spans with nine load cases and 384 combinations."""
    return combined(*girder_cases(count))


def combined(frame: Frame, combinations: Combinations) -> tmm.Model:
    model = calls.builder(frame)()
    for name, factors in combinations.items():
        model.combination(name, factors)
    return model


def building_cases(bays: int, storeys: int, count: int) -> tuple[Frame, Combinations]:
    """Dead load, live load on three sets of beams, and wind each way."""
    frame = structures.space_frame(bays, storeys)
    (case,) = frame.cases
    beams, windward = case.uniform[0][0], [node for node, _ in case.nodal]
    cases = [Case(uniform=case.uniform), *(Case(uniform=[(beams[i::3], (0.0, 0.0, -12.0))]) for i in range(3))]
    cases += [Case([(node, (*wind, 0.0, 0.0, 0.0, 0.0)) for node in windward]) for wind in ((50.0, 0.0), (0.0, 40.0))]
    choices = [(1.35, 1.0), *[(1.5, 0.0)] * 3, (0.9, -0.9), (0.9, -0.9)]
    return replace(frame, cases=cases), _combinations(choices, count)


def girder_cases(count: int) -> tuple[Frame, Combinations]:
    """Dead load, and live load on eight sets of spans."""
    nodes, spans = np.arange(12), list(range(11))
    cases = [Case(uniform=[(spans, (0.0, -120.0, 0.0))])]
    cases += [Case(uniform=[(spans[i::8], (0.0, -40.0, 0.0))]) for i in range(8)]
    frame = Frame(
        "plane",
        SPAN * nodes[:, None] * np.array([1.0, 0.0, 0.0]),
        joined(nodes[:-1], nodes[1:]),
        plane_sections(DECK_E, 1.0, DECK_I),
        np.zeros(len(spans), int),
        {node: [1] if node else DOFS["plane"][:2] for node in nodes.tolist()},
        cases,
    )
    return frame, _combinations([(1.35, 1.0), *[(1.5, 0.0)] * 8], count)


def _combinations(choices: Sequence[tuple[float, float]], count: int) -> Combinations:
    """The first of all the ways to choose one factor for each case."""
    rows = list(product(*choices))[:count]
    return {f"combination{i}": {f"case{j}": f for j, f in enumerate(row) if f} for i, row in enumerate(rows)}
