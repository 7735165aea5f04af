"""Natural frequencies and modes, as users see them."""

from typing import Any

from tmm._analysis.eigen.modes import NaturalModes, find_modes
from tmm._analysis.snapshot import Snapshot
from tmm._base import checks
from tmm._base.arrays import Array, frozen
from tmm._results import shapes
from tmm._results.record import Immutable, Record, components
from tmm._results.response import Response


class Modes(Immutable):
    """`frequencies` in Hz, ascending, with their mass-normalised `shapes`.

    `effective_masses` has an array for each global translation, and `total_mass` a number.
    """

    frequencies: Array
    shapes: tuple[Response, ...]
    effective_masses: Record
    total_mass: Record
    _numbers: list[int]  # counted from the structure's lowest mode, which a range may leave out
    _snapshot: Snapshot

    def __init__(self, snapshot: Snapshot, found: NaturalModes) -> None:
        state, frequencies = snapshot.state, found.frequencies
        names = [name for name, moves in zip(state.displacements, state.translations, strict=True) if moves]
        vars(self).update(
            frequencies=frozen(frequencies),
            shapes=shapes.responses(snapshot, found.shapes),
            effective_masses=components(names, found.effective_masses, frequencies.shape),
            total_mass=components(names, found.total_mass),
            _numbers=list(found.shapes),
            _snapshot=snapshot,
        )

    def __repr__(self) -> str:
        return f"<tmm.Modes at {checks.listing(f'{value:.6g}' for value in self.frequencies) or 'no'} Hz>"

    @property
    def periods(self) -> Array:
        return 1 / self.frequencies

    def to_dict(self) -> dict[str, Any]:
        """The JSON result. Each shape has the form of a solved case."""
        return shapes.to_dict(
            self._snapshot,
            self.shapes,
            frequencies=self.frequencies.tolist(),
            effective_masses=checks.plain(self.effective_masses),
            total_mass=dict(self.total_mass),
        )


def natural_modes(snapshot: Snapshot, count: Any, between: Any) -> Modes:
    """Finds the modes, for the arguments of `Model.modes`."""
    return Modes(snapshot, find_modes(snapshot, count, between))
