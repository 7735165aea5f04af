"""Sections analysed by the `sectionproperties` package."""

import warnings
from typing import Any

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._base.kinds import KINDS
from tmm._definition.computed import Computed

# Shares of the polar radius of gyration, or of its cube, that a coarse mesh of a symmetric outline stays below.
_OFF_CENTRE = 0.01
_LOPSIDED = 1e-3
# A rule for triangles that is exact for cubics: the weights of the corners at each point, and the points' weights.
_CORNERS = np.array([[1 / 3, 1 / 3, 1 / 3], [0.6, 0.2, 0.2], [0.2, 0.6, 0.2], [0.2, 0.2, 0.6]])
_WEIGHTS = np.array([-27, 25, 25, 25]) / 48


def from_sectionproperties(section: Any, kind: str, *, shear: bool = False) -> dict[str, float]:
    """Returns keywords for `Model.section`, from an analysed `sectionproperties` Section.

    J needs its frame or warping analysis; Iw and (if `shear`) the shear areas need the latter. With materials, the
    properties are those of the section transformed to the effective modulus, and E, G and the density come too.
    A shear centre off the centroid cannot be kept, and gives a warning here and from `Model.check`.

    Args:
        section: the analysed Section, whose y axis is the depth.
        kind: that of the model, which decides the names of the properties.
        shear: whether to give the shear areas too.

    Example:
        >>> import tmm
        >>> from sectionproperties.analysis import Section
        >>> from sectionproperties.pre.library import rectangular_section
        >>> outline = Section(rectangular_section(d=0.6, b=0.3).create_mesh(mesh_sizes=0))
        >>> outline.calculate_geometric_properties()
        >>> properties = tmm.elements.from_sectionproperties(outline, "plane")
        >>> tmm.Model("plane").section("s", E=30e6, **properties)
        >>> print(round(properties["Iz"], 6))
        0.0054
    """
    item = "from_sectionproperties"
    checks.choice(item, "kind", kind, KINDS)
    found = getattr(section, "section_props", None)
    if found is None or found.ixx_c is None:
        raise ModelError(
            f"{item}: give a sectionproperties Section after its calculate_geometric_properties() "
            "or calculate_frame_properties() (the extra tmm-structures[sections] installs that package)"
        )
    if abs(found.ixy_c) > 1e-6 * (found.ixx_c * found.iyy_c) ** 0.5:
        raise ModelError(f"{item}: its principal axes are at {found.phi:.4g} degrees; rotate it to them, and use roll")
    if shear and found.a_sx is None:
        raise ModelError(f"{item}: shear areas need its calculate_warping_properties(); call that first")
    modulus = found.ea / found.area
    depth, width = ("z", "y") if kind == "plane" else ("y", "z")
    weighted = {"A": found.ea, f"I{depth}": found.ixx_c, f"I{width}": found.iyy_c, "J": found.j, "Iw": found.gamma}
    if shear:
        weighted |= {f"As{width}": found.a_sy, f"As{depth}": found.a_sx}
    keys = {key: float(value / modulus) for key, value in weighted.items() if value is not None and value > 0}
    # The frame analysis leaves out the section moduli and the materials' averages, so these come from the mesh.
    heights = np.asarray(section.mesh["vertices"])[:, 1] - found.cy
    keys |= {"top": float(heights.max()), "bottom": float(-heights.min())}
    if section.is_composite():
        areas, materials = _areas(_triangles(section)), [element.material for element in section.elements]
        means = np.average([(m.shear_modulus, m.density) for m in materials], axis=0, weights=areas)
        keys |= {"E": float(modulus), "G": float(means[0]), "density": float(means[1])}
    if kind == "plane":
        keys["Iy"] = Computed(keys["Iy"])
    elif caveat := _shear_centre_caveat(section, kind):
        keys["A"] = Computed(keys["A"], caveat)
        warnings.warn(f"{item}: {caveat}", stacklevel=2)  # since a model file cannot keep it
    return keys


def _shear_centre_caveat(section: Any, kind: str) -> str:
    """Returns a warning if the shear centre is off the centroid.

    A grid has vertical loads and no buckling, so that only an offset to the side matters there.
    """
    found, parts = section.section_props, slice(1 if kind == "grid" else 2)
    radius = ((found.ixx_c + found.iyy_c) / found.ea) ** 0.5
    if found.x_st is not None:
        offset = np.array([found.x_st, found.y_st])
        offset[np.abs(offset) < _OFF_CENTRE * radius] = 0
        if not offset[parts].any():
            return ""
        fault = f"its shear centre lies at x = {offset[0]:.4g}, y = {offset[1]:.4g} from the centroid"
    elif (np.abs(_third_moments(section)[parts]) > _LOPSIDED * found.ea * radius**3).any():
        fault = "it is not symmetric, so that its shear centre (see calculate_warping_properties) is off the centroid"
    else:
        return ""
    if kind == "grid":
        return f"{fault}, but is taken to be on it; add each load's torque about the shear centre as qt or mx"
    return (
        f"{fault}, but is taken to be on it, so that twist is wrong and torsional buckling loads may be far too high; "
        "add each load's torque about the shear centre as qt or mx, and check that buckling by other means"
    )


def _third_moments(section: Any) -> Array:
    """Returns ∫ E x r² dA and ∫ E y r² dA about the centroid. Each is zero if the section is symmetric that way."""
    triangles, found = _triangles(section), section.section_props
    stiffnesses = _areas(triangles) * [element.material.elastic_modulus for element in section.elements]
    points = _CORNERS @ triangles - [found.cx, found.cy]
    moments: Array = np.einsum("t,p,tp,tpi->i", stiffnesses, _WEIGHTS, (points**2).sum(axis=2), points)
    return moments


def _triangles(section: Any) -> Array:
    """Returns the corners of the mesh's elements, (elements, 3, 2)."""
    return np.array([element.coords[:, :3].T for element in section.elements])


def _areas(triangles: Array) -> Array:
    return np.asarray(np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1])) / 2)
