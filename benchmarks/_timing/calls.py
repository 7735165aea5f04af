"""A frame through our public API, one call for each node and member."""

from collections.abc import Callable, Mapping
from typing import Any

import tmm
from tmm._base.arrays import Array
from tmm.benchmarks._timing.frame import DISPLACEMENTS, LOADS, PROPERTIES, Frame

_KEYS = {
    "plane": {"E": "E", "A": "A", "Iz": "I"},
    "grid": {"E": "E", "G": "G", "J": "J", "Iy": "I"},
    "space": {key: key for key in PROPERTIES},
}


def builder(frame: Frame, bows: Mapping[int, float] | None = None) -> Callable[[], tmm.Model]:
    """The arguments are listed beforehand, as they are for the peers. `bows` makes arcs of some members."""
    kind, arcs = frame.kind, bows or {}
    sections = [
        {_KEYS[kind][key]: value for key, value in zip(PROPERTIES, row, strict=True) if key in _KEYS[kind]}
        for row in frame.sections.tolist()
    ]
    if frame.density:
        for section in sections:
            # OpenSees takes the twisting inertia from J, so we do too.
            section |= {"density": frame.density} | ({"Ip": section["J"]} if "J" in section else {})
    points = frame.points[:, : 3 if kind == "space" else 2].tolist()
    nodes: list[tuple[Any, ...]] = [(f"n{i}", *point) for i, point in enumerate(points)]
    members = [
        ((f"m{i}", f"n{a}", f"n{b}", f"s{section}"), arcs.get(i), section in frame.bars)
        for i, ((a, b), section) in enumerate(zip(frame.ends.tolist(), frame.section.tolist(), strict=True))
    ]
    supports: list[tuple[str, Any]] = [
        (f"n{node}", "fixed" if fixed == frame.dofs else {"fix": [DISPLACEMENTS[dof] for dof in fixed]})
        for node, fixed in frame.supports.items()
    ]
    loads = load_entries(frame)

    def build() -> tmm.Model:
        model = tmm.Model(kind)
        for i, section in enumerate(sections):
            model.section(f"s{i}", **section)
        for node in nodes:
            model.node(*node)
        for member, bow, bar in members:
            if bar:
                model.member(*member, element="bar")
            elif bow is None:
                model.member(*member)
            else:
                model.member(*member, axis=tmm.elements.Arc(bow=bow))
        for support in supports:
            model.support(*support)
        for load in loads:
            model.load(**load)
        return model

    return build


def load_entries(frame: Frame) -> list[dict[str, Any]]:
    """The keywords of each call of `load`. Several cases are named case0, case1 and so on."""
    loads: list[dict[str, Any]] = []
    for number, case in enumerate(frame.cases):
        name = {"case": f"case{number}"} if len(frame.cases) > 1 else {}
        loads += [{**name, "node": f"n{node}", **_named(LOADS, values)} for node, values in case.nodal]
        loads += [
            {**name, "member": [f"m{i}" for i in group], **_named(("qx", "qy", "qz"), q)} for group, q in case.uniform
        ]
    return loads


def end_forces(frame: Frame, bows: Mapping[int, float] | None = None) -> dict[str, Callable[[], Array]]:
    build = builder(frame, bows)
    return {"": lambda: build().solve().end_forces}


def _named(names: tuple[str, ...], values: tuple[float, ...]) -> dict[str, float]:
    return {name: value for name, value in zip(names, values, strict=True) if value}
