"""Natural frequencies."""

import math
from typing import Any

import numpy as np

from tmm._analysis import shapes
from tmm._analysis.record import Immutable, Record, components
from tmm._analysis.response import Response
from tmm._analysis.snapshot import Snapshot
from tmm._analysis.spectrum import Spectrum
from tmm._base import checks, limits
from tmm._base.arrays import Array, frozen
from tmm._base.errors import ModelError
from tmm._engine.perturbations.inertia import Inertia


class Modes(Immutable):
    """`frequencies` in Hz, ascending, with their mass-normalised `shapes`.

    `effective_masses` has an array for each global translation, and `total_mass` a number.
    """

    frequencies: Array
    shapes: tuple[Response, ...]
    effective_masses: Record
    total_mass: Record
    _snapshot: Snapshot

    def __init__(
        self, snapshot: Snapshot, frequencies: Array, found: tuple[Response, ...], effective: Array, total: Array
    ) -> None:
        state = snapshot.state
        names = [name for name, moves in zip(state.displacements, state.translations, strict=True) if moves]
        vars(self).update(frequencies=frozen(frequencies), shapes=found, total_mass=components(names, total))
        vars(self).update(effective_masses=components(names, effective, frequencies.shape), _snapshot=snapshot)

    def __repr__(self) -> str:
        return f"<tmm.Modes at {checks.listing(f'{value:.6g}' for value in self.frequencies) or 'no'} Hz>"

    @property
    def _numbers(self) -> list[int]:
        """Counted from the structure's lowest mode, which a range may leave out."""
        return [int(shape.name.removeprefix("mode ")) for shape in self.shapes]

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
    if (count is None) == (between is None):
        raise ModelError("modes: give either the number of frequencies, or between = (lowest, highest) in Hz")
    low, high = (0.0, math.inf) if between is None else checks.vector("modes", "between", between, 2)
    if not 0 <= low < high:
        raise checks.refusal("modes", "between", between, "give two frequencies from zero up, the lower one first")
    if between is None:
        count = checks.count("modes", "count", count, limits.MODES)
    spectrum = Spectrum(snapshot.engine, Inertia(snapshot.geometry), [], "modes")
    if not spectrum.first.size:
        raise _no_mass()
    if between is not None:
        count = _number_up_to(spectrum, high)
    pairs = spectrum.lowest(count) if count else None
    translations = spectrum.first.translations()
    total = np.einsum("ij,ij->i", translations, (spectrum.first.full_matrix @ translations.T).T)
    if pairs is None:
        if count:
            raise _no_mass()
        return Modes(snapshot, np.zeros(0), (), np.zeros((0, len(total))), total)
    mass = pairs.flexibility.full_matrix
    roots = np.sqrt(np.einsum("ij,ij->i", pairs.sampled, (mass @ pairs.sampled.T).T))
    pairs = pairs.combined(np.diag(np.sign(shapes.amplitudes(pairs)) / roots))
    effective = (pairs.sampled @ (mass @ pairs.flexibility.translations().T)) ** 2
    frequencies = np.sqrt(pairs.values) / math.tau
    first, stop = frequencies.searchsorted([low * (1 - 1e-12), high * (1 + 1e-12)]).tolist()
    return Modes(
        snapshot, frequencies[first:stop], shapes.responses(snapshot, pairs, first, stop), effective[first:stop], total
    )


def _number_up_to(spectrum: Spectrum, frequency: float) -> int:
    """Counted in steps from the first frequency, so that a range that is far too wide is refused early."""
    top = (math.tau * frequency) ** 2 * (1 + 1e-6)
    lowest = spectrum.rough_reciprocals()
    bound = 1e4 / lowest[0] if len(lowest) else top
    while (found := spectrum.count(min(bound, top))) <= limits.MODES:
        if bound >= top:
            return int(found)
        bound *= 30
    raise checks.refusal(
        "modes", "between", frequency, f"more than {limits.MODES:,} frequencies lie below that; lower it"
    )


def _no_mass() -> ModelError:
    return ModelError(
        "the model has no mass that can move; give its sections a density, its members a mass per length, "
        "or its nodes masses"
    )
