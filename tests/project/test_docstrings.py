"""Every call by which users build and analyse a model documents its parameters, with an example that runs."""

import doctest
import inspect
import re

import pytest

import tmm

# The interfaces for authors of elements and axes, whose examples are in the manual.
INTERFACES = {"ROD", "Axis", "Chord", "Element", "Equation", "Points", "State", "Terms", "Trace"}
CALLS = {
    "Model": tmm.Model,
    "read": tmm.read,
    "sweep": tmm.sweep,
    **{f"Model.{name}": call for name, call in inspect.getmembers(tmm.Model, inspect.isroutine) if name[0] != "_"},
    **{f"elements.{name}": getattr(tmm.elements, name) for name in tmm.elements.__all__ if name not in INTERFACES},
    **{f"models.{name}": getattr(tmm.models, name) for name in tmm.models.__all__},
}


@pytest.mark.parametrize("name", CALLS)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(CALLS[name].__doc__, {}, name, None, 0)
    report = []
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert attempted
    assert not failed, "".join(report)


@pytest.mark.parametrize("name", CALLS)
def test_every_parameter_is_explained(name):
    text = CALLS[name].__doc__.partition("Example:")[0]
    listed = ", ".join(re.findall(r"^ +([\w, ]+): ", text, re.MULTILINE)).split(", ")
    parameters = inspect.signature(CALLS[name]).parameters.values()
    named = {each.name for each in parameters if each.kind is not each.VAR_KEYWORD} - {"self", "name", "node"}
    assert named - {*listed, *re.findall(r"`(\w+)`", text)} == set()
