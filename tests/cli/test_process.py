"""The program among others: pipes, signals, consoles and a read-only install."""

import io
import os
import signal
import subprocess
import sys

import pytest

import tmm
from tmm._base.progress import progress

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and signals")
TMM = [sys.executable, "-m", "tmm"]


def test_an_ascii_console_and_no_heavy_imports(beam):
    path = beam("", ("Beam", "橋"), ("E = 200", "E = 2e8"))
    command = [sys.executable, "-X", "importtime", *TMM[1:], "solve", path]
    done = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()[0]) == (0, r"\u6a4b")
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "networkx", "openpyxl", "pandas", "ezdxf", "tqdm", "scipy.spatial"}


@posix_only
def test_a_closed_pipe_ends_quietly(beam):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*TMM, "schema"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@posix_only
def test_ctrl_c_ends_cleanly(tmp_path):
    os.mkfifo(tmp_path / "m.toml")
    process = subprocess.Popen(
        [*TMM, "solve", tmp_path / "m.toml"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits it ignored
    )
    with (tmp_path / "m.toml").open("w"):  # this returns once the program is reading
        process.send_signal(signal.SIGINT)
    assert process.communicate()[1] == b"tmm: interrupted\n"
    assert process.returncode == 130


def test_ctrl_c_while_writing_leaves_the_old_file(run, beam, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    (tmp_path / "r.csv").write_text("old")
    monkeypatch.setattr("tmm._files.result_file.progress", interrupt)  # the header is written by then
    run("solve beam.toml -o r.csv", 130)
    assert sorted(os.listdir()) == ["beam.toml", "r.csv"]
    assert (tmp_path / "r.csv").read_text() == "old"


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_shows_only_on_a_terminal(monkeypatch, terminal):
    class Stream(io.StringIO):
        def isatty(self):
            return terminal

    monkeypatch.setattr(sys, "stderr", Stream())
    assert list(progress(range(3), "members", delay=0)) == [0, 1, 2]
    assert ("members" in sys.stderr.getvalue()) == terminal


@posix_only
def test_kernels_are_cached_elsewhere_when_the_install_is_read_only(tmp_path):
    """A file stands where each cache folder would go, which stops even the superuser."""
    for name in ("__pycache__", "home"):
        (tmp_path / name).touch()
    (tmp_path / "tmp").mkdir()
    (tmp_path / "installed.py").write_text(
        "from tmm._kernels.jit import kernel\n@kernel\ndef twice(x):\n    return 2 * x\nprint(twice(21))"
    )
    env = {key: value for key, value in os.environ.items() if key not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    env |= {"HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path / "tmp")}
    assert subprocess.check_output([sys.executable, tmp_path / "installed.py"], env=env) == b"42\n"
    assert list((tmp_path / "tmp").glob("tmm-kernels-*/*/installed.twice*.kernel"))


def test_a_disabled_compiler_gets_a_message(beam):
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([*TMM, "solve", beam()], env=env, capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "NUMBA_DISABLE_JIT is set" in done.stderr


@pytest.mark.parametrize("line", ["solve beam.toml -o r.json", "solve beam.toml -o r.json --force", "schema -o r.json"])
def test_a_write_protected_file_is_not_replaced(run, beam, tmp_path, line):
    path = tmp_path / "r.json"
    path.write_text("checked and signed")
    path.chmod(0o444)
    assert "r.json: it is write-protected" in run(line, 2).err
    assert (path.read_text(), sorted(os.listdir())) == ("checked and signed", ["beam.toml", "r.json"])
    path.chmod(0o644)
    run(line)
    assert path.read_text().startswith("{")


def test_version_and_help(run, capsys):
    for line, words in (("--version", tmm.__version__), ("", "influence"), ("solve --help", "--second-order")):
        with pytest.raises(SystemExit):
            run(line)
        assert words in "".join(capsys.readouterr())
