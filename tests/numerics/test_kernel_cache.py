"""The cache of compiled kernels, tried on a tiny package whose kernel calls a helper in another file."""

import importlib
import os
import subprocess
import sys
import uuid

import numba
import pytest

from tmm._kernels import cache

HELPER = "from tmm._kernels.jit import inline\n@inline\ndef scaled(x):\n    return {} * x\n"
KERNEL = """\
from tmm._kernels.jit import kernel
from .helper import scaled
@kernel
def outer(x):
    return scaled(x) + 1
"""


class Package:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        (folder / "__init__.py").touch()
        (folder / "main.py").write_text(KERNEL)
        self.install(2)

    def install(self, factor):
        (self.folder / "helper.py").write_text(HELPER.format(factor))

    def load(self):
        """Imports it afresh, as a new process would."""
        for name in [name for name in sys.modules if name.startswith(self.folder.name)]:
            del sys.modules[name]
        cache._sources.cache_clear()
        return importlib.import_module(f"{self.folder.name}.main").outer

    def run(self):
        """Gives the kernel's value, and whether it was compiled."""
        outer = self.load()
        return outer(10), bool(outer.stats.cache_misses)

    def files(self):
        return list((self.folder / "__pycache__").iterdir())


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    package = Package(tmp_path / f"tiny_{uuid.uuid4().hex}")
    monkeypatch.syspath_prepend(tmp_path)
    return package


def test_an_upgrade_of_a_helper_reaches_the_kernel_that_calls_it(package):
    def run():
        code = f"from {package.folder.name}.main import outer; print(outer(10), len(outer.stats.cache_hits))"
        env = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
        env["PYTHONPATH"] = os.pathsep.join(sys.path)
        return subprocess.check_output([sys.executable, "-B", "-c", code], env=env, text=True).split()

    assert package.run() == (21, True)
    assert run() == ["21", "1"]
    package.install(3)
    assert run() == ["31", "0"]
    assert package.run() == (31, False)
    assert len(package.files()) == 1


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data[:900] + bytes(900) + data[1800:]],
    ids=["empty", "cut", "hole"],
)
def test_a_damaged_file_is_compiled_again_and_mended(package, damage):
    package.run()
    (path,) = package.files()
    path.write_bytes(damage(path.read_bytes()))
    assert [package.run(), package.run()] == [(21, True), (21, False)]


def test_each_signature_has_its_own_code(package):
    for misses in (2, 0):
        outer = package.load()
        assert (outer(10), outer(0.25), len(outer.stats.cache_misses)) == (21, 1.5, misses)


@pytest.mark.parametrize("blocked", ["file", "folder"])
def test_a_cache_that_cannot_be_written_is_named_once(package, capsys, blocked):
    """Something else stands in its place, which stops even the superuser."""
    package.run()
    outer, (path,) = package.load(), package.files()
    path.unlink()
    if blocked == "file":
        path.mkdir()
    else:
        path.parent.rmdir()
        path.parent.touch()
    assert (outer(10), outer(0.25)) == (21, 1.5)
    assert capsys.readouterr().err.count(f"cannot keep the compiled engine in {path.parent}") == 1
    assert not list(package.folder.rglob("*.tmp"))


@pytest.mark.parametrize("change", ["gone", "renamed"])
def test_kernels_run_uncached_if_the_internals_of_numba_change(package, monkeypatch, change):
    class Renamed(numba.core.caching.FunctionCache):
        def __init__(self, function):
            super().__init__(function)
            del self._cache_file

    if change == "gone":
        monkeypatch.delattr("numba.core.caching.FunctionCache")
    else:
        monkeypatch.setattr("numba.core.caching.FunctionCache", Renamed)
    assert [package.run(), package.run()] == [(21, True), (21, True)]
