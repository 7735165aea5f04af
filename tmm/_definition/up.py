"""The member option `up`: a global vector whose part square to the axis is local z."""

from typing import Any

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array, norm
from tmm._base.kinds import Kind
from tmm._definition.curve import Curve

NO_UP = (0.0, 0.0, 0.0)
NEARLY_ALONG = 0.015  # rad: within this, a slip in a coordinate would decide which way the section faces
_SAMPLES = np.linspace(0, 1, 129)


def checked(item: str, kind: Kind, given: Any) -> tuple[float, ...]:
    """Returns `up` as a unit vector, or NO_UP if it is not given."""
    if given is None:
        return NO_UP
    if kind.name != "space":
        raise checks.refusal(item, "up", given, f"the sections of a {kind.name} model cannot turn; use a space model")
    vector = np.array(checks.vector(item, "up", given, 3))
    if not vector.any():
        raise checks.refusal(item, "up", given, "give a direction, such as [0, 0, 1]")
    vector /= np.abs(vector).max()
    return tuple((vector / norm(vector)).tolist())


def refuse_along_chords(item: str, given: Any, up: tuple[float, ...], chords: Array) -> None:
    """Refuses an `up` that lies along any of these straight members, (members, 3)."""
    if (norm(np.cross(up, chords)) < NEARLY_ALONG * norm(chords)).any():
        raise checks.refusal(item, "up", given, "it lies along the member, or within a degree; give one across it")


def refuse_along_curve(item: str, given: Any, up: tuple[float, ...], curve: Curve) -> None:
    """Refuses an `up` that lies along a curve anywhere, where the section would turn over."""
    t = curve.edges[:-1, None] + np.diff(curve.edges)[:, None] * np.clip(_SAMPLES, 1e-12, 1 - 1e-12)
    tangents = curve.trace.derivative(t.ravel()).reshape(*t.shape, 3)
    across = np.cross(up, tangents / norm(tangents)[..., None])
    # Between two samples the cross product is nearly linear, so that its least size there is known.
    first, step = across[:, :-1], np.diff(across, axis=1)
    share = np.clip(-(first * step).sum(axis=2) / np.maximum((step * step).sum(axis=2), 1e-300), 0, 1)
    least = norm(first + share[..., None] * step).ravel()
    if least.min() < NEARLY_ALONG:
        at = curve.fraction(t[:, :-1].ravel()[[least.argmin()]]).item()
        remedy = f"the member runs along it, or within a degree, near at = {at:.2f}; give one across it, or use roll"
        raise checks.refusal(item, "up", given, remedy)
