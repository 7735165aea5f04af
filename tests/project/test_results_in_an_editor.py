"""Results complete in an editor, and their documentation has examples that run."""

import doctest
import inspect
from functools import cached_property
from pathlib import Path

import jedi
import pytest

import tmm
from tmm._base import kinds
from tmm._results import components

ROOT = Path(__file__).parents[2]
CLASSES = (
    "Buckling",
    "Envelope",
    "Extreme",
    "InfluenceLine",
    "Modes",
    "Record",
    "Response",
    "Result",
    "TransferMatrices",
)
SCRIPT = """import tmm
model = tmm.Model("space")
result = model.solve()
envelope = result.envelope()
line = model.influence("deck", "crown", "M")
"""
FORCES = {force for kind in kinds.KINDS.values() for force in kind.forces}
QUANTITIES = FORCES | set(kinds.DISPLACEMENTS)


def documented():
    """Yields each public class, method and property of the results, and each function that plots."""
    for cls in (getattr(tmm, name) for name in CLASSES):
        yield cls
        for name in dir(cls):
            value = inspect.getattr_static(cls, name)
            value = value.fget if isinstance(value, property) else value
            value = value.func if isinstance(value, cached_property) else value
            is_public = not name.startswith("_") or name == "__call__"
            if is_public and inspect.isfunction(value) and value.__module__.startswith("tmm."):
                yield value
    yield tmm.read_result
    yield from (getattr(tmm.plot, name) for name in tmm.plot.__all__)


@pytest.mark.parametrize("subject", dict.fromkeys(documented()), ids=lambda subject: subject.__qualname__)
def test_each_call_names_its_keywords_and_has_an_example_that_runs(subject, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if inspect.isfunction(subject):
        optional = [p.name for p in inspect.signature(subject).parameters.values() if p.default is not p.empty]
        assert [
            name for name in optional if f" {name}:" not in subject.__doc__ and f"`{name}`" not in subject.__doc__
        ] == []
    example = doctest.DocTestParser().get_doctest(subject.__doc__, {}, subject.__qualname__, None, None)
    failed, tried = doctest.DocTestRunner(verbose=False).run(example)
    assert tried and not failed


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("result.at('m', 0.5).", QUANTITIES),
        ("result['dead'].probe('crown').", QUANTITIES),
        ("result.reaction('A').", kinds.LOADS),
        ("result.displacement('A').", kinds.DISPLACEMENTS),
        ("result.stresses('m', 0.5).", ["stress_top", "stress_bottom", "kern_top", "kern_bottom"]),
        ("result.thrust_line('m', 0.5).", ["eccentricity", "x", "y", "z"]),
        ("result.extremes('m').max.", QUANTITIES),
        ("result.extremes('m').max.M.", ["value", "at"]),
        ("result.extremes('m').min.uy.", ["value", "at"]),
        ("envelope.probe('crown').max.M.", ["value", "position", "loads"]),
        ("envelope.extremes('m').min.stress_top.coincident.", QUANTITIES),
        ("envelope.at('m', 0.5).max.uy.vehicles[0].", ["axles", "stretches"]),
        ("envelope.reaction('A').max.fy.", ["value"]),
        ("envelope.displacement('A').min.", kinds.DISPLACEMENTS),
        ("envelope.along('m').max.", QUANTITIES),
        ("line.max.", ["value", "position"]),
        ("line.jumps[0].", ["position", "before", "after"]),
        ("model.modes(3).effective_masses.", ["ux", "uy", "uz"]),
        ("model.buckling().shapes[0].at('m', 0.5).", QUANTITIES),
        ("model.check().", ["parts", "indeterminacy", "warnings"]),
        ("result.plot('M', vi", ["view="]),
        ("envelope.plot('M', a", ["ax="]),
        ("tmm.plot.model(model, na", ["names="]),
    ],
)
def test_an_editor_completes(typed, expected, tmp_path_factory, monkeypatch):
    monkeypatch.setattr(jedi.settings, "cache_directory", str(tmp_path_factory.getbasetemp() / "jedi"))
    script = jedi.Script(SCRIPT + typed, project=jedi.Project(ROOT), environment=jedi.InterpreterEnvironment())
    assert set(expected) <= {completion.name for completion in script.complete()}


def test_every_component_of_a_result_is_one_that_its_record_declares():
    section = {"E": 2e8, "G": 8e7, "A": 0.01, "Iy": 1e-4, "Iz": 1e-4, "J": 1e-6, "Iw": 1e-6, "h": 0.3, "density": 8}
    model = tmm.Model("space")
    model.section("s", **section)
    model.node("A", 0, 0, 0, support="fixed")
    model.node("B", 4, 0, 0)
    model.member("m", "A", "B", "s", element="thin_walled")
    model.load(node="B", fx=-10, fz=-1, mx=1)
    model.probe("middle", "m", at=0.5)
    model.path("deck", ["m"])
    model.traffic("axle", "deck", axles=[10])
    result, line = model.solve(), model.influence("deck", "middle", "Vz")
    envelope = result.envelope("axle")
    records = [result.at("m", 0.5), result.reaction("A"), result.displacement("B"), result.stresses("m", 0.5)]
    records += [result.thrust_line("m", 0.5), result.extremes("m"), envelope.along("m", [0.5]), model.check()]
    records += [envelope.at("m", 0.5), envelope.reaction("A"), envelope.displacement("B"), line.max, *line.jumps]
    records.append(result.bedding("m", 0.5))
    seen = set()
    while records:
        record = records.pop()
        declared = {name for base in type(record).__mro__ for name in inspect.get_annotations(base)}
        assert isinstance(record, tmm.Record)
        assert set(record) <= declared
        seen.add(type(record))
        for value in record.values():
            if isinstance(value, tmm.Extreme):
                records += [value.coincident, *value.vehicles]
            elif isinstance(value, tmm.Record):
                records.append(value)
    assert {components.Peak, components.Coincident, components.PlacedTraffic, components.Jump} <= seen
    with pytest.raises(AttributeError, match="there is no component 'M'"):
        _ = result.at("m", 0.5).M  # declared for an editor, but a space model has My and Mz
