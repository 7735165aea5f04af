"""The methods of `Model` that add nodes, and the supports and masses at them.

The overloads, and the lists of keys in the docstrings, are written by `python tools/regenerate.py`.
"""

from functools import partial
from typing import Any, overload

from tmm._base.errors import ModelError
from tmm._definition.definition import Definition
from tmm._model import hints
from tmm._model.keywords import merged, without_none
from tmm._model.state import ModelState


class NodeMethods(ModelState):
    """Adds nodes, supports and masses to a model."""

    def node(
        self,
        name: hints.Name,
        x: hints.Amount | hints.Point,
        y: hints.Amount | None = None,
        z: hints.Amount | None = None,
        *,
        support: hints.Support | None = None,
        mass: hints.Mass | None = None,
    ) -> None:
        """Adds a node at the global point (x, y), or (x, y, z) in space. Y is up in a plane model, and Z otherwise.

        Args:
            name: any text, or a whole number.
            x, y, z: the coordinates. `x` may also be the whole point, as one list.
            support: "fixed", "pinned", "roller", or a table of the keys of `Model.support`.
            mass: a number, or a table of the keys of `Model.mass`.

        Example:
            >>> import tmm
            >>> model = tmm.Model("plane")
            >>> model.node("A", 0, 0, support="fixed")
            >>> model.node("B", [4, 3], mass=2.5)
            >>> model.nodes
            ('A', 'B')
        """
        position = (x, y, z) if z is not None else (x, y) if y is not None else x
        try:  # This call is made very many times, so only an entry that is refused is searched for units.
            return self._edited().frame.add_node(name, position, support, mass)
        except ModelError:
            entry = {"position": position, "support": support, "mass": mass}
        self._definition.enter("nodes", name, entry, partial(_add_node, self._definition, name))

    @overload
    def support(
        self,
        node: hints.Name,
        support: hints.Support,
    ) -> None: ...

    @overload
    def support(
        self,
        node: hints.Name,
        support: hints.Support | None = None,
        *,
        fix: hints.Fixed | None = None,
        springs: hints.Springs | None = None,
        angle: hints.Amount | None = None,
        along: hints.Name | None = None,
    ) -> None: ...

    def support(self, node: hints.Name, support: hints.Support | None = None, **keys: Any) -> None:
        """Supports a node. Its reaction is what the support exerts on the structure, in global axes.

        `support` is one of the words that `fix` takes, or a table of the keys below.

        Keys:
            fix: the displacements that are held, in the support's axes: a list such as `["ux", "uy"]`, or `"fixed"`
                (all), `"pinned"` (all translations) or `"roller"` (the upward one).
            springs: positive stiffnesses in the support's axes: a table by displacement, or a full symmetric matrix.
            angle: the angle in degrees by which the support's axes are turned about +Z, from X toward Y.
            along: in place of `angle`: a member, whose local axes the support takes.

        Example:
            A spring as stiff as the cantilever's tip, 3 EI / L³, takes half of the load.

            >>> import tmm
            >>> beam = tmm.models.continuous_beam(spans=2, section=dict(E=8, A=1, I=1), ends=["fixed", "free"])
            >>> beam.support("S1", springs={"uy": 3})
            >>> beam.load(node="S1", fy=-10)
            >>> print(round(beam.solve().reaction("S1").fy, 6))
            5.0
        """
        keys = without_none(keys)
        if isinstance(support, str) and keys:
            support = {"fix": support}
        definition, entry = self._edited(), merged(f"support at node {node!r}", support, keys)
        definition.enter("supports", node, entry, partial(definition.frame.add_support, node))

    @overload
    def mass(
        self,
        node: hints.Name,
        mass: hints.Mass,
    ) -> None: ...

    @overload
    def mass(
        self,
        node: hints.Name,
        mass: hints.Mass | None = None,
        *,
        ux: hints.Amount | None = None,
        uy: hints.Amount | None = None,
        uz: hints.Amount | None = None,
        rx: hints.Amount | None = None,
        ry: hints.Amount | None = None,
        rz: hints.Amount | None = None,
    ) -> None: ...

    def mass(self, node: hints.Name, mass: hints.Mass | None = None, **by_displacement: Any) -> None:
        """Adds a mass at a node, for `modes`. It has no weight. With kN and m, a mass is in tonnes.

        `mass` is one number, which moves in every translation, or a table of the keys below.

        Keys:
            ux: the mass that moves along X (plane and space models).
            uy: the mass that moves along Y (plane and space models).
            uz: the mass that moves along Z (grid and space models).
            rx: the rotary inertia about X (grid and space models).
            ry: the rotary inertia about Y (grid and space models).
            rz: the rotary inertia about Z (plane and space models).

        Example:
            The tip of a cantilever swings at √(3 EI / m L³) / 2π.

            >>> import tmm
            >>> beam = tmm.models.continuous_beam(spans=1, section=dict(E=400, A=1, I=1), ends=["fixed", "free"])
            >>> beam.mass("S1", uy=3)
            >>> print(beam.modes(1).frequencies.round(3))
            [3.183]
        """
        definition, entry = self._edited(), merged(f"mass at node {node!r}", mass, without_none(by_displacement))
        definition.enter("masses", node, entry, partial(definition.frame.add_mass, node))


def _add_node(definition: Definition, name: hints.Name, entry: dict[str, Any]) -> None:
    definition.frame.add_node(name, entry["position"], entry["support"], entry["mass"])
