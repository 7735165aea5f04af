"""The model: what users build, and ask for analyses."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from tmm._analysis import static
from tmm._analysis.classical import indeterminacy
from tmm._analysis.snapshot import Snapshot
from tmm._base import checks
from tmm._base.errors import ModelError
from tmm._definition.definition import Definition
from tmm._engine.recovery.case import CaseState
from tmm._files import document
from tmm._results.components import ModelCheck
from tmm._results.response import Name, Response
from tmm._results.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from tmm._results.buckling import Buckling
    from tmm._results.influence import InfluenceLine
    from tmm._results.modes import Modes
    from tmm._results.transfer_matrices import TransferMatrices


class Model:
    """A structure of `kind` "plane", "grid" or "space", with its loads.

    Each method that adds an entry takes the keys of the model file as keywords. An entry that is refused raises
    `ModelError` and leaves the model as it was. With `units`, a value may carry its own unit, as E="210 GPa".
    """

    def __init__(self, kind: str, *, title: str | None = None, units: Mapping[str, str] | None = None) -> None:
        self._definition = Definition(kind, title, units)
        self._analysed: Snapshot | None = None  # the last one, from which the next keeps what is still right
        self._is_edited = False  # since then

    def __repr__(self) -> str:
        frame = self._definition.frame
        return f"<tmm.Model {self.kind!r}: {frame.nodes.count:,} nodes, {frame.members.count:,} members>"

    def _repr_html_(self) -> str | None:
        from tmm._report import notebook

        try:
            return notebook.of_model(self._snapshot())
        except ModelError:  # it is still being built
            return None

    def __getstate__(self) -> dict[str, Any]:
        return {"_definition": self._definition.copy(), "_analysed": None, "_is_edited": False}

    @property
    def kind(self) -> str:
        return self._definition.frame.kind.name

    @property
    def title(self) -> str | None:
        return self._definition.title

    @property
    def units(self) -> dict[str, str]:
        return dict(self._definition.units)

    @property
    def nodes(self) -> tuple[str, ...]:
        """Their names, in order."""
        return tuple(self._definition.frame.nodes)

    @property
    def members(self) -> tuple[str, ...]:
        """Their names, in the order of `end_forces`."""
        return tuple(self._definition.frame.members)

    def section(self, name: Name, **properties: Any) -> None:
        """Adds a section. A property may be a number, a list, a table, a law or a function of `at`."""
        definition = self._edited()
        definition.enter("sections", name, properties, partial(definition.frame.add_section, name))

    def node(
        self,
        name: Name,
        x: ArrayLike,
        y: float | None = None,
        z: float | None = None,
        *,
        support: Any = None,
        mass: Any = None,
    ) -> None:
        """Adds a node at (x, y), or at (x, y, z) in space. The position may also be one list, as in the file."""
        position = (x, y, z) if z is not None else (x, y) if y is not None else x
        try:  # the short way, for a call that is made very many times
            return self._edited().frame.add_node(name, position, support, mass)
        except ModelError:
            entry = {"position": position, "support": support, "mass": mass}
        self._definition.enter("nodes", name, entry, partial(_add_node, self._definition, name))

    def member(
        self,
        name: Name,
        start: Name | None = None,
        end: Name | None = None,
        section: Name | None = None,
        *,
        nodes: Sequence[Name] | None = None,
        **options: Any,
    ) -> None:
        """Adds a member from `start` to `end`, or between two `nodes` as in the file, with any of axis, element,
        release_start, release_end, offset_start, offset_end, roll, foundation and mass."""
        if nodes is not None:
            if start is not None or end is not None or not checks.is_list(nodes) or len(nodes) != 2:
                raise checks.refusal(f"member {name!r}", "nodes", nodes, "give either two nodes, or start and end")
            start, end = nodes
        if start is None or end is None or section is None:
            raise ModelError(f"member {name!r}: its start, its end or its section is missing; give all three")
        try:  # the short way, as for a node
            return self._edited().frame.add_member(name, start, end, section, options)
        except ModelError:
            add = partial(self._definition.frame.add_member, name, start, end, section)
        self._definition.enter("members", name, options, add)

    def chain(
        self,
        name: Name,
        points: ArrayLike,
        section: Name | Sequence[Name],
        start: Name | None = None,
        end: Name | None = None,
        **options: Any,
    ) -> None:
        """Adds a polygon, with nodes name.0 ... name.n and members name.0 ... name.(n-1).

        `section` is one name, or one for each member. `start` and `end` name existing nodes to use for the first and
        last point. In loads and paths, the chain's name stands for all its members.
        """
        definition = self._edited()

        def add(entry: dict[str, Any]) -> None:
            others = {key: value for key, value in entry.items() if key != "points"}
            definition.frame.add_chain(name, entry["points"], section, start, end, others)

        definition.enter("members", name, {"points": points, **options}, add)

    def support(self, node: Name, support: str | Mapping[str, Any] | None = None, **keys: Any) -> None:
        """Supports a node: "fixed", "pinned" or "roller", or with fix and springs; angle or along turns it."""
        if isinstance(support, str) and keys:
            support = {"fix": support}
        definition, entry = self._edited(), _merged(f"support at node {node!r}", support, keys)
        definition.enter("supports", node, entry, partial(definition.frame.add_support, node))

    def mass(self, node: Name, mass: float | Mapping[str, float] | None = None, **by_displacement: float) -> None:
        """Adds a mass at a node, for `modes`: one number, or masses and inertias by displacement."""
        definition, entry = self._edited(), _merged(f"mass at node {node!r}", mass, by_displacement)
        definition.enter("masses", node, entry, partial(definition.frame.add_mass, node))

    def load(self, /, **keys: Any) -> None:
        """Adds a load on a `node` or a `member`, or self weight by `gravity`, to a `case`."""
        definition = self._edited()
        try:  # the short way, as for a node
            return definition.loads.add(definition.frame, keys)
        except ModelError:
            add = partial(definition.loads.add, definition.frame)
        definition.enter("loads", len(definition.loads.given), keys, add)

    def combination(self, name: Name, factors: Mapping[Any, float] | None = None, /, **by_case: float) -> None:
        """Adds a combination of load cases and traffic loads, each with its factor."""
        self._edited().add_combination(name, _merged(f"combination {name!r}", factors, by_case))

    def probe(self, name: Name, member: Name | None = None, **place: Any) -> None:
        """Names a place on a member, by at, s or x, and perhaps side."""
        definition = self._edited()
        definition.enter("probes", name, {"member": member, **place}, partial(definition.add_probe, name))

    def path(self, name: Name, members: Name | Sequence[Name] = (), **keys: Any) -> None:
        """Names members, end to end, along which loads move. transfer="nodes" passes them on at the nodes only."""
        self._edited().add_path(name, {"members": members, **keys})

    def traffic(self, name: Name, path: Name | None = None, **keys: Any) -> None:
        """Adds a moving load: axles with spacings, or a named vehicle; a lane load; an eccentricity."""
        definition = self._edited()
        definition.enter("traffic", name, {"path": path, **keys}, partial(definition.add_traffic, name))

    def imperfection(self, /, **keys: Any) -> None:
        """Adds an initial sway, a member's bow or a buckling mode, for second-order analysis."""
        definition = self._edited()
        definition.enter("imperfections", len(definition.imperfections), keys, definition.add_imperfection)

    def remove(self, what: str, name: Name) -> None:
        """Removes a "support" or "mass" (by its node), "case", "combination", "probe", "path" or "traffic"."""
        self._edited().remove(what, name)

    def solve(self, second_order: bool = False, *, cases: Name | Sequence[Name] | None = None) -> Result:
        """Solves every case and combination, or only these `cases`, which must hold no traffic."""
        snapshot = self._snapshot()
        chosen = snapshot.definition.static_cases() if cases is None else snapshot.cases("solve", cases)
        solved: Mapping[str, CaseState] = (first_order := static.solved_cases(snapshot, chosen))
        if checks.flag("solve", "second_order", second_order):
            from tmm._analysis.second_order.iteration import second_order_cases

            solved = second_order_cases(snapshot, first_order)
        responses = {name: Response(snapshot, name, case) for name, case in solved.items()}
        return Result(snapshot, responses, bool(second_order), whole=cases is None)

    def influence(
        self, path: Name, probe: Name, quantity: str, *, load: str | Sequence[float] = "down", eccentricity: float = 0.0
    ) -> "InfluenceLine":
        """The influence line of a quantity at a probe, or of a node's reaction or displacement.

        `load` is "down", "along" the path or "across" it (both horizontal), a "torque", or a global force vector. It
        acts `eccentricity` to the left of the path.
        """
        return self.influences(path, [(probe, quantity)], load=load, eccentricity=eccentricity)[0]

    def influences(
        self,
        path: Name,
        wanted: Sequence[tuple[Name, str]],
        *,
        load: str | Sequence[float] = "down",
        eccentricity: float = 0.0,
    ) -> "list[InfluenceLine]":
        """Many influence lines in one batch, for pairs of probe and quantity."""
        from tmm._results.influence import influence_lines

        return influence_lines(self._snapshot(), path, wanted, load, eccentricity)

    def modes(self, count: int | None = None, *, between: Sequence[float] | None = None) -> "Modes":
        """The lowest `count` natural frequencies, or all `between` two frequencies, with their shapes."""
        from tmm._results.modes import natural_modes

        return natural_modes(self._snapshot(), count, between)

    def buckling(self, case: Name | None = None, count: int = 1) -> "Buckling":
        """The lowest positive factors on a case or combination at which the structure buckles, with the shapes."""
        from tmm._results.buckling import buckling_modes

        return buckling_modes(self._snapshot(), case, count)

    def transfer_matrices(self, members: Name | Sequence[Name], case: Name | None = None) -> "TransferMatrices":
        """The classical field, rotation-point and spring matrices along these members, with a case's load column."""
        from tmm._analysis.classical.matrices import transfer_matrices
        from tmm._results.transfer_matrices import TransferMatrices

        return TransferMatrices(transfer_matrices(self._snapshot(), members, case))

    def indeterminacy(self) -> int | float:
        """The degree of static indeterminacy; infinite on a foundation. A mechanism is refused."""
        return indeterminacy.degree(self._snapshot().structure())

    def check(self) -> ModelCheck:
        """The numbers of nodes, members, supports, cases and parts, the indeterminacy, and warnings of likely slips."""
        from tmm._analysis.review.check import review

        return ModelCheck(review(self._snapshot()).items())

    def plot(self, case: Name | None = None, **options: Any) -> "Figure":
        """See `tmm.plot.model`."""
        from tmm._plots import figures

        return figures.of_model(self._snapshot(), case, **options)

    def to_dict(self) -> dict[str, Any]:
        """The structure of the model file."""
        return document.to_document(self._definition)

    @classmethod
    def from_dict(cls, tables: Mapping[str, Any]) -> "Model":
        """From the structure of the model file."""
        return cls._of(document.from_document(tables))

    def to_networkx(self) -> Any:
        """A MultiGraph, with the model's data as attributes of its nodes, its edges and itself."""
        from tmm._files.graph import to_graph

        return to_graph(self.to_dict())

    @classmethod
    def from_networkx(cls, graph: Any) -> "Model":
        """From any networkx graph with the attributes that `to_networkx` gives."""
        from tmm._files.graph import from_graph

        return cls.from_dict(from_graph(graph))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes a TOML or JSON model file, whole or not at all."""
        from tmm._files import model_file

        model_file.write(self._definition, checks.path(path))

    @classmethod
    def _of(cls, definition: Definition) -> "Model":
        model = cls(definition.frame.kind.name)
        model._definition = definition
        return model

    def _edited(self) -> Definition:
        self._is_edited = True
        return self._definition

    def _snapshot(self) -> Snapshot:
        if self._analysed is None or self._is_edited:
            self._analysed, self._is_edited = Snapshot(self._definition, self._analysed), False
        return self._analysed


def read(path: str | os.PathLike[str]) -> Model:
    """Reads a TOML or JSON model file."""
    from tmm._files import model_file

    return Model._of(model_file.read(checks.path(path)))


def _add_node(definition: Definition, name: Name, entry: dict[str, Any]) -> None:
    definition.frame.add_node(name, entry["position"], entry["support"], entry["mass"])


def _merged(item: str, given: Any, keywords: dict[str, Any]) -> Any:
    """An entry given as one value, as keywords, or as a table and keywords."""
    if not keywords:
        return {} if given is None else given
    if given is not None and not (isinstance(given, Mapping) and keywords.keys().isdisjoint(given)):
        raise ModelError(f"{item}: {checks.shown(given)} and the keywords {checks.listing(keywords)} clash; give one")
    return {**(given or {}), **keywords}
