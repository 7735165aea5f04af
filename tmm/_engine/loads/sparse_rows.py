"""Values that exist for only a few pairs of a case and an item, such as a station or a panel."""

import numpy as np

from tmm._base.arrays import Array, expand


class SparseRows:
    """Holds an array of `shape` for pairs of a case and one of `items`. Those added for the same pair add up.

    A pair is kept as its key, case × items + item.
    """

    def __init__(self, items: int, shape: tuple[int, ...] = ()) -> None:
        self.items, self.shape = items, shape
        self._parts: list[tuple[Array, Array]] = []
        self._sorted = True

    def __bool__(self) -> bool:
        return bool(self._parts)

    def add(self, cases: Array, items: Array, values: Array) -> None:
        """Adds values for these pairs, in any order."""
        if items.size:
            self._parts.append(((cases * self.items + items).ravel(), values.reshape(-1, *self.shape)))
            self._sorted = False

    def between(self, first: int, stop: int) -> tuple[Array, Array]:
        """Returns the keys of the cases first:stop, as if `first` were case 0, and their values."""
        if not self._parts:
            return np.zeros(0, np.intp), np.zeros((0, *self.shape))
        keys, values = self.settled()
        low, high = keys.searchsorted((first * self.items, stop * self.items))
        return keys[low:high] - first * self.items, values[low:high]

    def take(self, cases: Array | int, items: Array) -> Array:
        """Returns the values of these pairs, with zeros where there are none."""
        wanted = cases * self.items + items
        out = np.zeros((*wanted.shape, *self.shape))
        if self._parts:
            keys, values = self.settled()
            rows = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
            found = keys[rows] == wanted
            out[found] = values[rows[found]]
        return out

    def combined(self, factors: Array) -> "SparseRows":
        """Returns the rows of new cases, each the sum of the old ones times a row of `factors` (new, old)."""
        combined = SparseRows(self.items, self.shape)
        if not self._parts:
            return combined
        keys, values = self.settled()
        cases, items = np.divmod(keys, self.items)
        used = np.unique(items)
        if 2 * len(keys) > factors.shape[1] * len(used):  # most cases have most items, so a dense product is cheapest
            old_cases = np.arange(factors.shape[1])
            dense = values if len(keys) == len(old_cases) * len(used) else self.take(old_cases[:, None], used)
            combined.add(np.arange(len(factors))[:, None], used, factors @ dense.reshape(len(old_cases), -1))
        else:
            new, old = factors.nonzero()
            term, row = expand(cases.searchsorted(old), cases.searchsorted(old, "right"))
            scaled = values[row].reshape(len(row), -1) * factors[new, old][term, None] if len(row) else values[row]
            combined.add(new[term], items[row], scaled)
        return combined

    def settled(self) -> tuple[Array, Array]:
        """Returns the keys, ascending and each once, with their values."""
        if not self._sorted:
            keys, values = (
                self._parts[0] if len(self._parts) == 1 else map(np.concatenate, zip(*self._parts, strict=True))
            )
            if len(keys) > 1 and not (keys[1:] > keys[:-1]).all():
                order = np.argsort(keys, kind="stable")
                keys, values = keys[order], values[order]
                starts = np.concatenate([[True], keys[1:] > keys[:-1]]).nonzero()[0]
                if len(starts) < len(keys):
                    keys, values = keys[starts], np.add.reduceat(values, starts)
            self._parts, self._sorted = [(keys, values)], True
        return self._parts[0]
