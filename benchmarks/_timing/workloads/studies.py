"""Variants of the network arch, one after another, in first order. The results are all end forces in each."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

import tmm
from tmm._base.arrays import Array
from tmm.benchmarks._timing import calls, structures
from tmm.benchmarks._timing.exact import elements
from tmm.benchmarks._timing.frame import PROPERTIES, Case, Frame, force_error
from tmm.benchmarks._timing.peers import opensees
from tmm.benchmarks._timing.peers.opensees import Setting
from tmm.benchmarks._timing.workload import OURS, Compare, Problem, Run, Side

_SETTINGS = (Setting("BandSPD", "RCM"), Setting("ProfileSPD", "RCM"), Setting("SparseSYM", "Plain"))
_RIB, _VARIED = 0, ("A", "Iy", "Iz")


def loads(count: int) -> Problem:
    """An axle of growing weight moves along the ties. Each variant is solved before the next is given."""
    arch = replace(structures.network_arch(), density=0.0)
    left, right = arch.ends[arch.section == 2][1:-1].T.tolist()
    cases = [
        Case(
            [(tie[i % len(tie)], (0.0, 0.0, -weight - i, 0.0, 0.0, 0.0)) for tie, weight in ((left, 200), (right, 100))]
        )
        for i in range(count)
    ]
    variants = [replace(arch, cases=[case]) for case in cases]
    build, entries = calls.builder(replace(arch, cases=[])), [calls.load_entries(variant) for variant in variants]

    builders = [calls.builder(variant) for variant in variants]

    def ours() -> list[Array]:
        model, found = build(), []
        for variant in entries:
            for load in variant:
                model.load(case="axle", **load)
            found.append(model.solve().end_forces)
            model.remove("case", "axle")
        return found

    def built_anew() -> list[Array]:
        return [builder().solve().end_forces for builder in builders]

    script, error = opensees.Script(replace(arch, cases=cases)), _error(variants)

    def theirs(setting: Setting) -> list[Any]:
        ops = script.build(setting)
        return [script.forces(ops) for _ in script.solved(ops)]

    peer = opensees.side(theirs, _SETTINGS, _translated(script, error))
    sides = [Side(OURS, {"": ours}, error), Side("tmm, a new model for each", {"": built_anew}, error), peer]
    return Problem(sides, ["OpenSees factorises once, and swaps the load pattern"])


def sections(count: int) -> Problem:
    """The ribs grow. Each program may build every variant anew, or edit the last."""
    arch = replace(structures.network_arch(), density=0.0)
    columns, variants = [PROPERTIES.index(key) for key in _VARIED], []
    for scale in np.linspace(1, 1.5, count + 1)[1:]:
        table = arch.sections.copy()
        table[_RIB, columns] *= scale ** np.array([2, 4, 4])
        variants.append(replace(arch, sections=table))
    values = [dict(zip(_VARIED, variant.sections[_RIB, columns].tolist(), strict=True)) for variant in variants]
    build, builders = calls.builder(arch), [calls.builder(variant) for variant in variants]

    def edited() -> list[Array]:
        tables, found = build().to_dict(), []
        for rib in values:
            tables["sections"][f"s{_RIB}"].update(rib)
            found.append(tmm.Model.from_dict(tables).solve().end_forces)
        return found

    script, scripts = opensees.Script(arch), [opensees.Script(variant) for variant in variants]
    ribs = (np.flatnonzero(arch.section == _RIB) + 1).tolist()

    def updated(setting: Setting) -> list[Any]:
        ops, found = script.build(setting._replace(algorithm="Linear")), []
        script.apply(ops, 0, 1)
        for rib in values:
            for key, value in rib.items():
                ops.setParameter("-val", value, "-ele", *ribs, key)
            ops.reset()
            script.analyse(ops)
            found.append(script.forces(ops))
        return found

    def rebuilt(setting: Setting) -> list[Any]:
        found = []
        for variant in scripts:
            found.append(variant.forces_of(None, setting))
            opensees.wipe()
        return found

    error = _error(variants)
    ours: dict[str, Run] = {"built anew": lambda: [b().solve().end_forces for b in builders], "from_dict": edited}
    ways = {"setParameter": updated, "built anew": rebuilt}
    theirs: dict[str, Run] = {f"{name}, {s}": partial(way, s) for name, way in ways.items() for s in _SETTINGS}
    peer = Side("OpenSees", theirs, _translated(script, error), peer="OpenSees", tidy=opensees.wipe)
    return Problem([Side(OURS, ours, error), peer])


def _error(variants: Sequence[Frame]) -> Compare:
    exact = cache(lambda: np.array([elements.end_forces(variant) for variant in variants]))
    return lambda found: force_error("space", found, exact())


def _translated(script: opensees.Script, error: Compare) -> Compare:
    one = replace(script.frame, cases=[Case()])
    return lambda found: error([one.section_forces(script.in_local_axes(forces))[0] for forces in found])
