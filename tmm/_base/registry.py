"""Things that a model file may name: built in, defined by the running program, or installed by other packages."""

import importlib
import sys
from typing import Generic, TypeVar

from tmm._base import checks
from tmm._base.errors import ModelError

T = TypeVar("T")
_BUILT_IN = "tmm.elements"


class Registry(Generic[T]):
    """The things of one sort, such as elements, by the names that a model file gives them."""

    def __init__(self, what: str, group: str | None = None) -> None:
        self._what, self._group = what, group
        self._entries: dict[str, T] = {}
        self._broken: dict[str, str] = {}

    def add(self, name: str, entry: T) -> None:
        old = self._entries.get(name)
        if old is not None and old is not entry and getattr(old, "__module__", "").startswith("tmm."):
            raise ModelError(f"{self._what} {name!r} is built in; give yours another name")
        self._entries[name] = entry

    def loaded(self) -> dict[str, T]:
        """Returns the entries of the running program.

        The built-in ones join as any other package's do, by being imported.
        """
        if _BUILT_IN not in sys.modules:
            importlib.import_module(_BUILT_IN)
        return self._entries

    def all(self) -> dict[str, T]:
        """Returns every entry. Installed packages are imported only now, since that is slow."""
        self.loaded()
        group, self._group = self._group, None
        if group:
            from importlib.metadata import entry_points

            for point in entry_points(group=group):
                try:
                    self.add(point.name, point.load())
                except Exception as error:  # a stranger's broken package must not stop models that do not use it
                    self._broken[point.name] = f"{type(error).__name__}: {error}"
        return self._entries

    def get(self, item: str, key: str, name: object) -> T:
        if isinstance(name, str):
            if name in self.loaded() or name in self.all():
                return self._entries[name]
            if name in self._broken:
                raise checks.refusal(item, key, name, f"its package fails to load ({self._broken[name]}); reinstall it")
        raise checks.unknown(item, self._what, name, self.all(), key)
