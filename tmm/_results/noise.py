"""The sizes below which a result is only rounding, and so is shown as zero."""

import numpy as np

from tmm._base.arrays import Array
from tmm._definition.properties import Properties
from tmm._results.response import Response

_MARGIN = 250  # on the engine's own floor, which is a few units of rounding
_ROUNDING = 4e-15


def floors(response: Response) -> Array:
    """For each quantity: the section forces, which serve for reactions too, and then the displacements."""
    field, geometry = response._field, response._snapshot.geometry
    n = geometry.state.size
    margin = max(_MARGIN, min(10 * response.error, 1e-3) / _ROUNDING)
    floor = field.noise() * margin
    # The engine compares forces with forces. That fails where all of them are rounding, as in a determinate structure
    # that is heated, and likewise for the displacements of an inextensible funicular arch.
    imposed = field.imposed
    rigid = any(section.given.get("inextensible") for section in geometry.frame.sections)
    if not imposed and not rigid:
        return floor
    members = np.arange(0, geometry.count, 1 + geometry.count // 200)
    p = Properties(geometry, members, geometry.track(members, np.full((len(members), 1), 0.5))).points()
    bending = float((p.get("E", 0.0) * np.maximum(p.get("Iy", 0.0), p.get("Iz", 0.0))).max()) / geometry.size**3
    lengths = geometry.length_scales
    force, displacement = floor[0] / lengths[0], floor[n] * lengths[0]
    if imposed:
        axial = p.get("E", 0.0) * p.get("A", 0.0) * (1 - p.get("inextensible", 0.0)) / geometry.size
        stiffness = max(float(np.median(axial)) / 10, 10 * bending)
        floor[:n] = np.maximum(floor[:n], displacement * stiffness * lengths)
    elif bending and geometry.kind.name != "grid":
        largest = np.abs(field.extremes(members)[:, 1:n, :, 0]).max(axis=(0, 2))
        if (largest <= floor[1:n]).all():
            floor[n:] = np.maximum(floor[n:], force / bending / 100 / lengths)
    return floor


def cleaned(values: Array, floor: Array | float) -> Array:
    return np.where(np.abs(values) <= floor, 0.0, values)
