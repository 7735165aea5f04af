"""The largest positive μ of H W x = μ x, for a positive semi-definite H and a symmetric W, by block Krylov.

H turns loads into responses, and W responses into loads. Vectors are rows. The basis is orthonormal among the loads,
so that loads which cause no response cannot swamp it.
"""

import itertools
from collections.abc import Callable

import numpy as np

from tmm._base.arrays import Array
from tmm._base.progress import progress

Operator = Callable[[Array], Array]

_BLOCK = 4
# Values this far below the largest one still at large drown in its rounding, and wait until that is taken out.
_STAGE = 1e-4
_MOST_VECTORS = 1_500
_PATIENCE = 80
_AT_ONCE = 120  # values sought in one stage


class StalledError(ArithmeticError):
    """The iteration does not converge."""


class Krylov:
    """Values come in descending order, but a repeated one may be passed over until `find` is called again."""

    def __init__(self, respond: Operator, weigh: Operator, size: int) -> None:
        self._respond, self._weigh, self._size = respond, weigh, size
        self._random = np.random.default_rng(0)
        self.values = np.zeros(0)
        # Pairs with load · response = 1.
        self.loads, self.responses = np.zeros((0, size)), np.zeros((0, size))
        self.spread = 0.0  # the largest magnitude of any value, of either sign
        self.mixed = False  # whether there are negative values
        self.crowding = 0.0  # from 0, if the first values found stand far out from the rest, to 1, if not at all
        self.patient = False  # whether to search on while all that shows is negative
        self.noise = 0.0  # the relative error of H, which the caller may raise

    def find(self, count: int, tolerance: float) -> bool:
        """Adds at least this many values. False if there are not that many."""
        goal = len(self.values) + count
        while len(self.values) < goal:
            if not self._stage(min(goal - len(self.values), _AT_ONCE), tolerance):
                return False
        return True

    def rough_values(self, vectors: int) -> Array:
        """Rough values, descending, from a basis of about this size."""
        loads, responses = self._start()
        while len(loads) < vectors and len(block := self._next_block(loads, responses[-_BLOCK:])):
            loads, responses = np.vstack([loads, block]), np.vstack([responses, self._response(block)])
        return self._ritz(loads, responses)[0]

    def deflated(self, loads: Array, known: slice = slice(None)) -> Array:
        """These loads, less the part that excites the known modes."""
        for _ in range(2):
            loads = loads - (loads @ self.responses[known].T) @ self.loads[known]
        return loads

    def _response(self, loads: Array) -> Array:
        if not len(loads):
            return loads
        responses = self._respond(self.deflated(loads))
        for _ in range(2):
            responses = responses - (responses @ self.loads.T) @ self.responses
        return responses

    def _start(self) -> tuple[Array, Array]:
        block = self._next_block(np.zeros((0, self._size)), self._random.standard_normal((_BLOCK, self._size)))
        return block, self._response(block)

    def _next_block(self, basis: Array, responses: Array) -> Array:
        """Orthonormal loads from these responses, less what the basis already holds."""
        block: list[Array] = []
        raw = self._weigh(responses)
        sizes = np.linalg.norm(raw, axis=1)
        for _ in range(2):
            raw = raw - (raw @ basis.T) @ basis
        for load, size in zip(raw, sizes, strict=True):
            for other in block + block:
                load = load - (load @ other) * other
            if np.linalg.norm(load) > 1e-14 * size:
                load = load / np.linalg.norm(load)
                load -= (basis @ load) @ basis
                if np.linalg.norm(load) > 0.5:
                    block.append(load / np.linalg.norm(load))
        return np.array(block).reshape(len(block), self._size)

    def _ritz(self, loads: Array, responses: Array) -> tuple[Array, Array]:
        """Values, descending, and for each the combination of the basis."""
        work = loads @ responses.T
        energies, directions = np.linalg.eigh((work + work.T) / 2)
        useful = energies > max(3e-15, 1e-2 * self.noise) * energies.max(initial=0.0)
        whitening = (directions[:, useful] / np.sqrt(energies[useful])).T
        whitened = whitening @ responses
        values, vectors = np.linalg.eigh(whitened @ self._weigh(whitened).T)
        return values[::-1], (vectors.T @ whitening)[::-1]

    def _stage(self, count: int, tolerance: float) -> bool:
        loads, responses = self._start()
        newest, due = len(loads), count + 2 * _BLOCK
        for _ in progress(itertools.count(), "eigenvalues"):
            known = len(loads)
            block = self._next_block(loads, responses[known - newest :])
            newest = len(block)
            loads, responses = np.vstack([loads, block]), np.vstack([responses, self._response(block)])
            if newest and known < due:
                continue
            due = known + known // 4
            values, combinations = self._ritz(loads[:known], responses[:known])
            spread = float(np.abs(values).max(initial=0.0))
            self.spread, self.mixed = max(self.spread, spread), self.mixed or values.min(initial=0.0) < -1e-6 * spread
            exhausted = not newest or (known > _PATIENCE and not self.patient)
            if spread <= 1e-24 * self.spread or (exhausted and values[0] <= 1e-12 * spread):
                return False
            # Beside much larger negative values, the first positive one is taken as well as rounding allows.
            sought = min(count, max(int((values > _STAGE * spread).sum()), int(values[0] > 1e-12 * spread)))
            if sought and not len(self.values) and len(values) > sought + _BLOCK:
                least = min(values[-1], 0.0)
                self.crowding = (values[sought + _BLOCK - 1] - least) / (values[0] - least)
            values, combinations = values[:sought], combinations[:sought]
            shapes = combinations @ responses[:known]
            unmet = (self._weigh(shapes) @ loads.T) @ responses - values[:, None] * shapes
            allowed = tolerance * values + max(5e-14, 10 * self.noise) * spread
            converged = np.linalg.norm(unmet, axis=1) <= allowed * np.linalg.norm(shapes, axis=1)
            full = known > _MOST_VECTORS
            if sought and (converged.all() or not newest or (full and converged[0])):
                taken = sought if converged.all() or not newest else int(converged.argmin())
                return self._lock(values[:taken], shapes[:taken])
            if full:
                break
        raise StalledError

    def _lock(self, values: Array, shapes: Array) -> bool:
        loads = self.deflated(self._weigh(shapes) / values[:, None])
        # Rounding, once every true mode is taken out, gives vectors that are not what they claim to be.
        true = np.abs(np.einsum("ij,ij->i", loads, shapes) - 1) < 0.1
        if not true.any():
            return False
        loads, shapes = loads[true], shapes[true]
        shapes = np.linalg.solve(shapes @ loads.T, shapes)
        self.values = np.append(self.values, values[true])
        self.loads, self.responses = np.vstack([self.loads, loads]), np.vstack([self.responses, shapes])
        return True
