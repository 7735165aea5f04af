"""The ordinary beam: Euler-Bernoulli, or Timoshenko where the section has a shear area."""

from collections.abc import Mapping

import numpy as np

from tmm._base.arrays import Array
from tmm._definition.element import Element, Equation, Points, Terms

# For bending in the local xy and xz planes: deflection, rotation, inertia, shear area.
_PLANES = (("uy", "rz", "Iz", "Asy"), ("uz", "ry", "Iy", "Asz"))


class Beam(Element):
    """A thin rod with axial strain, bending, St Venant torsion and optional shear strain. It is the default element.

    Example:
        The tip of a cantilever sinks by P L³ / 3 EI + P L / G As.

        >>> import tmm
        >>> model = tmm.Model("plane")
        >>> model.section("s", E=100, G=40, A=1, I=1, As=0.5)
        >>> model.node("A", 0, 0, support="fixed")
        >>> model.node("B", 2, 0)
        >>> model.member("m", "A", "B", "s", element="beam")
        >>> model.load(node="B", fy=-3)
        >>> print(round(model.solve().displacement("B").uy, 6))
        -0.38
    """

    name = "beam"

    def equation(self, p: Points) -> Equation:
        flexibility: dict[tuple[str, str], Array | float] = {}
        if p.has("ux"):
            flexibility["ux", "ux"] = p.axial_flexibility
        if p.has("rx"):
            flexibility["rx", "rx"] = 1 / (p.G * p.J)
        for deflection, rotation, inertia, shear_area in _PLANES:
            if p.has(rotation):
                flexibility[rotation, rotation] = 1 / (p.E * getattr(p, inertia))
                area = p.get(shear_area, np.inf)
                if (area < np.inf).any():
                    flexibility[deflection, deflection] = 1 / (p.needed("G", area < np.inf) * area)
        return Equation(flexibility)

    def mass(self, p: Points) -> Terms | None:
        density = p.get("density", 0.0)
        mass = {(name, name): density * p.needed("A", density > 0) for name in ("ux", "uy", "uz")}
        if p.has("rx"):
            mass["rx", "rx"] = density * p.needed("Ip", density > 0)
        for _, rotation, inertia, shear_area in _PLANES:
            if p.has(rotation):
                mass[rotation, rotation] = density * getattr(p, inertia) * (p.get(shear_area, 0.0) > 0)
        return mass

    def prestress(self, p: Points, forces: Mapping[str, Array]) -> Terms | None:
        """Returns the second variation of a Kirchhoff rod, with N acting on the slope of the axis (Engesser)."""
        N, Vy, Vz, T, My, Mz = (forces[name] for name in ("N", "Vy", "Vz", "T", "My", "Mz"))
        return {
            **axial_prestress(N),
            ("rx", "ry"): Vy / 2,
            ("rx", "rz"): Vz / 2,
            ("ry", "e_rz"): -T / 2,
            ("rz", "e_ry"): T / 2,
            ("rz", "e_rx"): My / 2,
            ("rx", "e_rz"): -My / 2,
            ("rx", "e_ry"): -Mz / 2,
            ("ry", "e_rx"): Mz / 2,
        }


def axial_prestress(N: Array) -> Terms:
    """Returns the terms of the work ½ N (uy'² + uz'²), where uy' = rz + e_uy and uz' = −ry + e_uz."""
    return {
        ("rz", "rz"): N, ("rz", "e_uy"): N, ("e_uy", "e_uy"): N,
        ("ry", "ry"): N, ("ry", "e_uz"): -N, ("e_uz", "e_uz"): N,
    }  # fmt: skip
