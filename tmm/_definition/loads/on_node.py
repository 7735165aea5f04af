"""What the loads on nodes share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array
from tmm._base.errors import ModelError
from tmm._definition.geometry import Geometry
from tmm._definition.loads.table import Entry, LoadTable, column


@dataclass(frozen=True, eq=False)
class NodeLoads(LoadTable):
    """Loads that each have one component at one node. An element's extra states add keys to the usual ones."""

    node: Array = column(np.intp)
    key: Array = column(np.intp)  # the position of the key's name in `referred`
    value: Array = column(np.float64, scales=True)

    @classmethod
    def read(cls, entry: Entry, node: int, key: str) -> tuple[Any, ...]:
        """Returns the row for one key of an entry, without `entry` and `case`."""
        return node, entry.refer(cls, key), checks.number(entry.item, key, entry.given[key])

    def components(self, geometry: Geometry, names: tuple[str, ...]) -> Array:
        """Returns the position of each row's key among these names, which are those of the structure's state."""
        components: Array = np.array([names.index(key) if key in names else -1 for key in self.referred])[self.key]
        if components.min(initial=0) < 0:
            row = components.argmin()
            node, key = geometry.frame.nodes[int(self.node[row])], self.referred[self.key[row]]
            raise ModelError(f"load on node {node!r}: no member's element has {key}; leave it out")
        return components

    def vectors(self, geometry: Geometry, names: tuple[str, ...]) -> Array:
        """Returns each load as a vector (rows, size) whose components have these names."""
        vectors = np.zeros((len(self), len(names)))
        vectors[np.arange(len(self)), self.components(geometry, names)] = self.value
        return vectors
