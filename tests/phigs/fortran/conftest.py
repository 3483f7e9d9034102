import os
import shlex
import shutil
import subprocess

import pytest

import phigs.fortran
from phigs.standard.operator import Operator
from phigs.standard.state import system
from tests.phigs.fortran.caller import Caller


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch, tmp_path):
    for name in ("PHIGS_SIZE", "PHIGS_PICTURE", "PHIGS_TYPE", "PHIGS_INPUT", "PHIGS_RECORD"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def closed(monkeypatch):
    """A caller of the routines, before PHIGS is opened."""
    caller = Caller()
    monkeypatch.setattr(system, "program", caller)
    monkeypatch.setattr(system, "operator", Operator())
    monkeypatch.setenv("PHIGS_SIZE", "32")
    yield caller
    system.reset()


@pytest.fixture
def f(closed):
    """A caller with PHIGS, workstation 1 and structure 1 open."""
    closed.popph(9, 0)
    closed.popwk(1, 0, 1)
    closed.popst(1)
    return closed


@pytest.fixture(scope="session")
def cache(tmp_path_factory):
    if not shutil.which("gfortran") and not os.environ.get("CI"):
        pytest.skip("gfortran is not installed")
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(scope="session")
def flags(cache):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(cache))
        return shlex.split(phigs.fortran.flags())


@pytest.fixture
def run(flags, tmp_path):
    """Compile a program, and run it with no sign of Python in its path."""

    def run(source, *options, suffix=".f90", **variables):
        (tmp_path / f"main{suffix}").write_bytes(source if isinstance(source, bytes) else source.encode())
        subprocess.run(["gfortran", f"main{suffix}", *options, *flags, "-o", "main"], check=True)
        environment = {**os.environ, "PATH": "/nonexistent", **variables}
        return subprocess.run(
            [tmp_path / "main"], capture_output=True, text=True, env=environment, check=False, timeout=120
        )

    return run
