"""The truss bar."""

from collections.abc import Mapping

from tmm._base.arrays import Array
from tmm._definition.element import Element, Equation, Points, Terms
from tmm.elements._beam import axial_prestress


class Bar(Element):
    """A straight, hinged member that carries N only. It stays straight, and passes loads across it to its ends.

    Example:
        It stretches by N L / EA, and N is positive in tension.

        >>> import tmm
        >>> model = tmm.Model("plane")
        >>> model.section("s", E=100, A=2)
        >>> model.node("A", 0, 0, support="fixed")
        >>> model.node("B", 2, 0, support="roller")
        >>> model.member("m", "A", "B", "s", element="bar")
        >>> model.load(node="B", fx=5)
        >>> print(round(model.solve().displacement("B").ux, 6))
        0.05
    """

    name = "bar"
    kinds = ("plane", "space")
    pinned = True

    def equation(self, p: Points) -> Equation:
        return Equation({("ux", "ux"): p.axial_flexibility})

    def mass(self, p: Points) -> Terms | None:
        density = p.get("density", 0.0)
        return {(name, name): density * p.needed("A", density > 0) for name in ("ux", "uy", "uz")}

    def prestress(self, p: Points, forces: Mapping[str, Array]) -> Terms | None:
        return axial_prestress(forces["N"])
