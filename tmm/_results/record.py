"""Immutable results with named components."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from tmm._base import checks
from tmm._base.arrays import Array, frozen


class Immutable:
    """Attributes can be set only while the object is made, through `vars`."""

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a result cannot be changed, so {name} cannot be set")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a result cannot be changed, so {name} cannot be deleted")

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickling and copying make arrays writable again."""
        vars(self).update(state)
        for value in (*state.values(), *state.get("_items", {}).values()):
            if isinstance(value, np.ndarray):
                value.flags.writeable = False


class Record(Immutable, Mapping[str, Any]):
    """Components by name, as attributes or as keys."""

    _items: dict[str, Any]

    def __init__(self, items: Iterable[tuple[str, Any]]) -> None:
        vars(self)["_items"] = dict(items)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._items:
            raise AttributeError(f"there is no component {name!r}; {checks.suggestion(name, self._items)}")
        return self._items[name]

    def __getitem__(self, name: str) -> Any:
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __dir__(self) -> list[str]:
        return list(self._items)

    def __repr__(self) -> str:
        parts = (f"{name}={value:.6g}" if type(value) is float else f"{name}={value!r}" for name, value in self.items())
        return f"Record({', '.join(parts)})"


def components(names: Iterable[str], values: Array, shape: tuple[int, ...] = ()) -> Record:
    """Values (places, names) as numbers, or as arrays of the places' shape."""
    values = values + 0.0  # no negative zeros
    if not shape:
        return Record(zip(names, values.ravel().tolist(), strict=True))
    return Record((name, frozen(column.reshape(shape))) for name, column in zip(names, values.T, strict=True))
