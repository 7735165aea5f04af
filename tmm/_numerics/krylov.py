"""The largest positive μ of H W x = μ x, for a positive semi-definite H and a symmetric W, by block Krylov.

H turns loads into responses, and W responses into loads. Vectors are rows. The basis is orthonormal among the loads,
so that loads which cause no response cannot swamp it.
"""

import itertools
from collections.abc import Callable

import numpy as np

from tmm._base import memory
from tmm._base.arrays import Array
from tmm._base.progress import progress
from tmm._base.threads import batches

Operator = Callable[[Array], Array]

_BLOCK = 4
# Values this far below the largest one still at large drown in its rounding, and wait until that is taken out.
_STAGE = 1e-4
_MOST_VECTORS = 1_500
_FIRST_ROOM = 128  # vectors
_RITZ_AT_ONCE = 16
_PATIENCE = 80
_AT_ONCE = 120  # values sought in one stage


class StalledError(ArithmeticError):
    """The iteration does not converge."""


class Basis:
    """Orthonormal loads, and the response to each. It grows a block at a time, and can outlive an iteration."""

    def __init__(self, size: int, noise: float = 0.0) -> None:
        self.size = size
        self.count = self.newest = 0  # of the vectors, and of those in the last block
        self.noise = noise  # the relative error of the responses
        self._store = np.empty((2, 0, size))

    @property
    def loads(self) -> Array:
        loads: Array = self._store[0, : self.count]
        return loads

    @property
    def responses(self) -> Array:
        responses: Array = self._store[1, : self.count]
        return responses

    def add(self, loads: Array, responses: Array) -> None:
        total = self.count + len(loads)
        if total > self._store.shape[1]:
            what = f"finding the eigenvalues, with {total:,} vectors of {self.size:,} values,"
            memory.require(48.0 * total * self.size, what, lambda: "ask for fewer modes, or use fewer members")
            store = np.empty((2, max(2 * total, _FIRST_ROOM), self.size))  # untouched room takes no memory
            store[:, : self.count] = self._store[:, : self.count]
            self._store = store
        self._store[0, self.count : total], self._store[1, self.count : total] = loads, responses
        self.count, self.newest = total, len(loads)


class Krylov:
    """Values come in descending order, but a repeated one may be passed over until `find` is called again.

    `respond` also returns its relative error. The first stage goes on from `basis`, which may be empty.
    """

    def __init__(self, respond: Callable[[Array], tuple[Array, float]], weigh: Operator, basis: Basis) -> None:
        self._respond, self._weigh, self._first_basis, size = respond, weigh, basis, basis.size
        self._random = np.random.default_rng(basis.count)  # other numbers than those that began the basis
        self.values = np.zeros(0)
        # Pairs with load · response = 1.
        self.loads, self.responses = np.zeros((0, size)), np.zeros((0, size))
        self.spread = 0.0  # the largest magnitude of any value, of either sign
        self.mixed = False  # whether there are negative values
        self.crowding = 0.0  # from 0, if the first values found stand far out from the rest, to 1, if not at all
        self.patient = False  # whether to search on while all that shows is negative

    def find(self, count: int, tolerance: float) -> bool:
        """Adds at least this many values. False if there are not that many."""
        goal = len(self.values) + count
        while len(self.values) < goal:
            if not self._stage(min(goal - len(self.values), _AT_ONCE), tolerance):
                return False
        return True

    def rough_values(self, vectors: int) -> Array:
        """Rough values, descending, from a basis of about this size."""
        basis = self._start()
        while basis.count < vectors and basis.newest:
            self._extend(basis)
        return self._ritz(basis.loads, basis.responses)[0]

    def drop_basis(self) -> None:
        """Frees the memory of the first stage, which is of no use to later ones."""
        self._first_basis = Basis(self._first_basis.size, self._first_basis.noise)

    def deflated(self, loads: Array, known: slice = slice(None)) -> Array:
        """These loads, less the part that excites the known modes."""
        for _ in range(2 if len(self.values) else 0):
            loads = loads - (loads @ self.responses[known].T) @ self.loads[known]
        return loads

    def _response(self, loads: Array) -> Array:
        if not len(loads):
            return loads
        responses, error = self._respond(self.deflated(loads))
        self._first_basis.noise = min(max(self._first_basis.noise, error), 1e-8)
        for _ in range(2 if len(self.values) else 0):
            responses = responses - (responses @ self.loads.T) @ self.responses
        return responses

    def _start(self) -> Basis:
        """Returns the basis for a stage. Once modes are known, it must be a new one that does not excite them."""
        basis = Basis(self._first_basis.size) if len(self.values) else self._first_basis
        if not basis.count:
            block = self._next_block(basis.loads, self._random.standard_normal((_BLOCK, basis.size)))
            basis.add(block, self._response(block))
        return basis

    def _extend(self, basis: Basis) -> None:
        block = self._next_block(basis.loads, basis.responses[basis.count - basis.newest :])
        basis.add(block, self._response(block))

    def _next_block(self, basis: Array, responses: Array) -> Array:
        """Orthonormal loads from these responses, less what the basis already holds."""
        block: list[Array] = []
        raw = np.array(self._weigh(responses), order="C")
        sizes = np.linalg.norm(raw, axis=1)
        for _ in range(2):
            raw -= (raw @ basis.T) @ basis
        for load, size in zip(raw, sizes, strict=True):
            before = np.linalg.norm(load)
            for other in block + block:
                load = load - (load @ other) * other
            if (left := np.linalg.norm(load)) > 1e-14 * size:
                load = load / left
                if left < 0.1 * before or left < 1e-10 * size:  # so much has cancelled that the basis may show again
                    load -= (basis @ load) @ basis
                if np.linalg.norm(load) > 0.5:
                    block.append(load / np.linalg.norm(load))
        return np.array(block).reshape(len(block), basis.shape[1])

    def _ritz(self, loads: Array, responses: Array) -> tuple[Array, Array]:
        """Values, descending, and for each the combination of the basis."""
        work = loads @ responses.T
        energies, directions = np.linalg.eigh((work + work.T) / 2)
        useful = energies > max(3e-15, 1e-2 * self._first_basis.noise) * energies.max(initial=0.0)
        whitening = (directions[:, useful] / np.sqrt(energies[useful])).T
        # A few whitened responses at a time, to spare memory.
        matrix = np.empty((len(whitening), len(whitening)))
        for rows in batches(len(whitening), _RITZ_AT_ONCE):
            matrix[rows] = (self._weigh(whitening[rows] @ responses) @ responses.T) @ whitening.T
        values, vectors = np.linalg.eigh(matrix)
        return values[::-1], (vectors.T @ whitening)[::-1]

    def _stage(self, count: int, tolerance: float) -> bool:
        basis, due = self._start(), count + 2 * _BLOCK
        for _ in progress(itertools.count(), "eigenvalues"):
            known = basis.count
            self._extend(basis)
            loads, responses, newest = basis.loads, basis.responses, basis.newest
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
            allowed = tolerance * values + max(5e-14, 10 * self._first_basis.noise) * spread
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
