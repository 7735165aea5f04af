"""The unit load that travels along a path."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array, norm
from tmm._base.kinds import Kind

_NAMES = {"plane": ("down", "along"), "grid": ("down", "torque"), "space": ("down", "along", "across", "torque")}


@dataclass(frozen=True)
class UnitLoad:
    """A load of size 1, given by a name or as a global force, which acts `eccentricity` to the left of its path."""

    kind: Kind
    load: str | tuple[float, ...]
    eccentricity: float

    @classmethod
    def checked(cls, item: str, kind: Kind, load: Any, eccentricity: Any) -> "UnitLoad":
        """Returns the unit load that a user asks for, or refuses one that this kind of model cannot take."""
        offset = checks.number(item, "eccentricity", eccentricity)
        if offset and (kind.name == "plane" or load == "torque"):
            remedy = (
                "a torque has no place across the path" if load == "torque" else "that leaves the plane of the model"
            )
            raise checks.refusal(item, "eccentricity", offset, f"{remedy}; leave it out")
        if not checks.is_list(load):
            return cls(kind, checks.choice(item, "load", load, _NAMES[kind.name]), offset)
        force = (*checks.vector(item, "load", load, 2 if kind.name == "plane" else 3), 0.0)[:3]
        if kind.name == "grid" and any(force[:2]):
            raise checks.refusal(item, "load", load, "a grid is loaded along Z only; use a space model")
        return cls(kind, force, offset)

    @property
    def twists(self) -> bool:
        """Whether the load has a moment about the path."""
        return self.load == "torque" or bool(self.eccentricity)

    def actions(self, headings: Array) -> Array:
        """Returns the global force and moment (..., 6) of the load, where the path has these unit tangents."""
        actions = np.zeros((*headings.shape[:-1], 6))
        if self.load == "down":
            actions[..., self.kind.up] = -1
        elif self.load == "torque":
            actions[..., 3:] = headings
        elif not isinstance(self.load, str):
            actions[..., :3] = self.load
        if self.load in ("along", "across") or self.eccentricity:
            level = headings * (np.arange(3) != self.kind.up)
            level /= np.maximum(norm(level), 1e-300)[..., None]
            left = np.cross([0, 0, 1], level)
            if self.load in ("along", "across"):
                actions[..., :3] = level if self.load == "along" else left
            actions[..., 3:] = self.eccentricity * np.cross(left, actions[..., :3])
        return actions
