"""The manual's thin-walled ramp under HL-93: the extremes over each member, beside the envelope at 101 sections."""

from functools import cache
from typing import Any

import numpy as np

from tmm._base.kinds import KINDS
from tmm._definition.section import Section
from tmm.benchmarks._timing import bridges
from tmm.benchmarks._timing.exact import girder
from tmm.benchmarks._timing.workload import OURS, Problem, Side, relative_error

ALONG = "tmm, along"
_SEGMENTS = ((20.0, 0.0, 0.0), (25.0, 0.0, 1 / 60), (60 * np.radians(25), 1 / 60, 1 / 60))
_COMPARED = 10  # of the sections of `along`, one in this many


def extremes(segments: int) -> Problem:
    """All quantities are timed, and M is compared."""
    exact = cache(lambda: _girder(segments))

    def ours() -> list[list[float]]:
        model = bridges.ramp(segments)
        envelope = model.solve().envelope("truck")
        return [[found.max.M.value, found.min.M.value] for found in map(envelope.extremes, model.members)]

    def along() -> list[list[Any]]:
        model = bridges.ramp(segments)
        envelope = model.solve().envelope("truck")
        return [[found.max.M, found.min.M] for found in map(envelope.along, model.members)]

    @cache
    def peaks() -> Any:
        return np.array([[girder.extreme(exact(), i, sign) for sign in (1, -1)] for i in range(segments)])

    @cache
    def sections() -> Any:
        places = np.linspace(exact().supports[:-1], exact().supports[1:], bridges.SECTIONS).T[:, ::_COMPARED]
        return np.array([[[girder.envelope(exact(), s, sign) for s in row] for sign in (1, -1)] for row in places])

    return Problem(
        [
            Side(OURS, {"": ours}, lambda found: relative_error(found, peaks())),
            Side(ALONG, {"": along}, lambda found: relative_error(np.array(found)[..., ::_COMPARED], sections())),
        ],
        ["the errors are of M, whose independent answer has about seven digits"],
    )


def _girder(segments: int) -> girder.Girder:
    """The section's constants are the model's own, since they are the problem's data."""
    (given,) = bridges.ramp(1).to_dict()["sections"].values()
    constants = Section("box", KINDS["grid"], given).constant
    assert constants is not None
    E, G = constants["E"], constants["G"]
    return girder.solved(_SEGMENTS[:segments], E * constants["Iy"], G * constants["J"], E * constants["Iw"])
