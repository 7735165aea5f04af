"""Pictures of models and results, as matplotlib figures.

Each function returns a figure of its own, which needs no screen: save it with `savefig`. With `ax` it draws on those
axes instead, one for each picture, and returns their figure. Grids and space frames are seen from `view`: an azimuth
from +X and an elevation, in degrees.
"""

from __future__ import annotations

import typing as _typing

import tmm as _tmm
from tmm._base import checks as _checks
from tmm._plots import catalogue as _catalogue
from tmm._plots.viewport import Viewport as _Stage

if _typing.TYPE_CHECKING:
    from collections.abc import Sequence

    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from tmm._plots.scene import Scene
    from tmm._plots.viewport import View
    from tmm._results.buckling import Buckling
    from tmm._results.envelope import Envelope
    from tmm._results.influence import InfluenceLine
    from tmm._results.modes import Modes

    _Axes: _typing.TypeAlias = Axes | Sequence[Axes] | None

__all__ = ["diagram", "envelope", "influence", "mechanism", "model", "shapes"]
_MOST_SHAPES = 12


def model(
    model: _tmm.Model, case: str | int | None = None, *, names: bool | None = None, view: View = None, ax: _Axes = None
) -> Figure:
    """The structure, with the loads of a case or combination; by default, of its only case.

    `names` of nodes, members and probes are shown if they are few, or as it says.
    """
    viewport = _Stage(_given("model", model, _tmm.Model)._snapshot(), view)
    case = _catalogue.only_case(viewport.snapshot) if case is None else case
    names = None if names is None else _checks.flag("plot", "names", names)
    return _figure([_catalogue.of_model(viewport, case, names)], model.title, ax)


def diagram(result: _tmm.Result | _tmm.Response, *what: str, view: View = None, ax: _Axes = None) -> Figure:
    """Pictures of one case, to one scale: any section force or displacement, "stress_top", "stress_bottom",
    "deflection", "thrust", "reactions" and "model". By default: the model with its loads, the reactions, the deflection
    and every section force."""
    response = result._only if isinstance(result, _tmm.Result) else _given("diagram", result, _tmm.Response)
    viewport = _Stage(response._snapshot, view)
    scenes = [_catalogue.of_response(viewport, response, name) for name in what or _catalogue.usual(viewport.snapshot)]
    return _figure(scenes, viewport.snapshot.definition.title, ax)


def envelope(envelope: Envelope, *quantities: str, view: View = None, ax: _Axes = None) -> Figure:
    """The largest and least values of section forces, displacements or stresses; by default, of every force."""
    from tmm._plots.envelopes import envelope_diagram
    from tmm._plots.envelopes import quantities as known
    from tmm._results.envelope import Envelope

    viewport = _Stage(_given("envelope", envelope, Envelope)._snapshot, view)
    chosen = [_checks.choice("plot", "the quantity", name, known(viewport)) for name in quantities]
    scenes = [envelope_diagram(viewport, envelope, name) for name in chosen or viewport.state.forces]
    return _figure(scenes, viewport.snapshot.definition.title, ax)


def influence(line: InfluenceLine, ax: Axes | None = None) -> Figure:
    """A graph of the ordinates over the distance along the path."""
    from tmm._plots.influence import influence_line
    from tmm._results.influence import InfluenceLine

    return _figure([influence_line(_given("influence", line, InfluenceLine))], None, ax)


def shapes(found: Modes | Buckling, *numbers: int, view: View = None, ax: _Axes = None) -> Figure:
    """Mode or buckling shapes by their places in `found`, which start at 1; by default, the first twelve at most."""
    from tmm._results.buckling import Buckling
    from tmm._results.modes import Modes

    if not isinstance(found, Modes | Buckling):
        raise _checks.refusal("plot.shapes", "its argument", found, "give what model.modes or model.buckling returns")
    count = len(found.shapes)
    if not count:
        raise _tmm.ModelError("plot.shapes: no shape was found, so there is none to draw; widen the search")
    chosen = [_checks.count("plot.shapes", "the number", number, count) for number in numbers]
    viewport = _Stage(found.shapes[0]._snapshot, view)
    scenes = _catalogue.of_shapes(viewport, found, chosen or range(1, min(count, _MOST_SHAPES) + 1))
    return _figure(scenes, viewport.snapshot.definition.title, ax)


def mechanism(model: _tmm.Model, *, view: View = None, ax: _Axes = None) -> Figure:
    """How a model that is refused with `MechanismError` can move."""
    found = _catalogue.of_mechanism(_Stage(_given("mechanism", model, _tmm.Model)._snapshot(), view))
    if found is None:
        raise _tmm.ModelError("plot.mechanism: the structure is no mechanism, so it has no free motion; use plot.model")
    return _figure([found[0]], model.title, ax)


_T = _typing.TypeVar("_T")


def _given(function: str, value: object, kind: type[_T]) -> _T:
    if not isinstance(value, kind):
        raise _checks.refusal(
            f"plot.{function}", "its first argument", value, f"give an object of type {kind.__name__}"
        )
    return value


def _figure(scenes: list[Scene], title: str | None, ax: _Axes) -> Figure:
    from tmm._plots import sheet  # matplotlib takes most of a second to import

    return sheet.figure(scenes, title, ax)
