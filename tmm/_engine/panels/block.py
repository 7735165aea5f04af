"""The one interface through which the engine uses panels, however their field matrices are found."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from tmm._base.arrays import Array
from tmm._definition.loads.table import LoadPlaces
from tmm._engine.members.samples import Samples
from tmm._engine.topology.mechanism import Bedding
from tmm._kernels.records import Pieces, Stations
from tmm._numerics.chebyshev import Rule


class LoadedPanels(NamedTuple):
    """What distributed loads cause in panels whose boundary state is zero."""

    particular: Array  # (panels, ...): whatever the block needs to give those states again, in `series`
    end: Array  # (panels, 2, size), in own axes: u at the panel's end, and f at the end that is not the boundary's
    inside: Array  # (panels, any, size): forces at places inside, where they may exceed those at the end


class PanelBlock(Protocol):
    """All the panels of some members, which one method integrates. `panels` are numbers in the mesh's layout.

    A state is (2, size): the displacements u, and the forces f on the face that looks along the member. A panel's
    *boundary* state, which with its loads fixes all else, is u at its start and f at its start or else at its end.
    """

    @property
    def force_at_end(self) -> bool:
        """Whether the boundary state has f at the panel's end. Such a block has no `field_matrices`."""

    @property
    def rule(self) -> Rule:
        """Nodes at which a polynomial through the field matrices' values is exact to rounding."""

    @property
    def term_count(self) -> int:
        """The number of terms in each series that `series` returns."""

    @property
    def particular_shape(self) -> tuple[int, ...]:
        """The shape of one panel's entry in `LoadedPanels.particular`."""

    def fill_pieces(self, stations: Stations, pieces: Pieces) -> Pieces:
        """Writes the hybrid form of each panel, in its member's own axes. Returns the pieces with its K added."""

    def field_matrices(self, panels: Array, fractions: Array) -> Array:
        """Returns the field matrices less the identity, from each panel's start to `fractions` (panels, places) of it.

        They are (panels, places, 2 size, 2 size), in own axes.
        """

    def load_places(self, panels: Array) -> LoadPlaces:
        """Returns the places at which `loaded` wants the distributed loads."""

    def loaded(self, panels: Array, load: Array, strain: Array) -> LoadedPanels:
        """Integrates loads and imposed strains per length, given as (panels, places, size) in local axes."""

    def series(self, panels: Array, boundary: Array, particular: Array | float) -> Array:
        """Returns the state along panels with these boundary states, as Chebyshev series (panels, terms, 2, size).

        The displacements are in own axes, and the forces in local axes. `particular` is 0 where there is no load.
        """

    def flexibility_diagonals(self) -> Array:
        """Returns the diagonals of all the F that occur, (..., size)."""

    def inextensible_members(self) -> Array:
        """Returns the members that are straight and have no axial flexibility."""

    def bedding(self) -> Iterator[Bedding]:
        """Yields places at which a foundation holds the members, if any does."""


class SampledBlock(PanelBlock, Protocol):
    """A block that holds its equation at Gauss nodes. Under prestress or inertia, every block is one."""

    @property
    def panels(self) -> Array:
        """The panel of each row of the samples, ascending."""

    @property
    def samples(self) -> Samples:
        """The equation that is solved."""

    @property
    def unperturbed(self) -> Samples:
        """The samples of the equation without prestress or inertia."""

    def loaded(self, panels: Array, load: Array, strain: Array | None, stress: Array | None = None) -> LoadedPanels:
        """Integrates loads, imposed strains and initial section forces (`stress`) per length, in local axes."""

    def forces(self, panels: Array, boundary: Array, particular: Array | float) -> Array:
        """Returns f at the nodes, (panels, nodes, size) in local axes."""

    def deformations(self, boundary: Array, particular: Array, stress: Array | None) -> Array:
        """Returns z = (u, ε) at the nodes, (cases, rows, nodes, 2 size) in local axes, where no strain is imposed.

        The arguments have one entry for each case and each of the block's panels. Without `stress`, the strains are
        not wanted, and may be left at zero.
        """
