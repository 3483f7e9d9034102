"""The same pixels on any threads, processor or process; and the cache of compiled code."""

import logging
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from raster import machine_code
from raster.group import Call
from tests.raster.scenes import digest, draw, medley, nested

SIZE = (200, 150)


def run(code, **environment):
    """What another process prints, with `digest` imported."""
    command = [sys.executable, "-c", f"from scenes import digest; {code}"]
    return subprocess.check_output(command, cwd=Path(__file__).parent, env=os.environ | environment, text=True).strip()


def test_the_thread_count_does_not_matter():
    assert len({digest(threads=threads) for threads in (1, 2, 3, 7)}) == 1
    assert digest(1) != digest(0)


@pytest.mark.parametrize("seed", range(3))
def test_grouping_does_not_matter(seed):
    draws, view = medley(seed)
    expected = draw(draws, view, SIZE)
    singles = [
        entry._replace(geometry=replace(entry.geometry, indices=row[None]))
        for entry in draws
        for row in entry.geometry.indices
    ]
    for image in (draw([Call(nested(draws))], view, SIZE), draw(singles, view, SIZE)):
        assert np.array_equal(image.rgb, expected.rgb)
        assert np.array_equal(image.depth, expected.depth)


def test_renders_can_run_at_the_same_time():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(digest, [0, 1] * 4)) == [digest(0), digest(1)] * 4


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_render():
    expected = digest()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(digest).get(60) == expected


def test_a_generic_processor_gives_the_same_bytes():
    assert run("print(digest())", NUMBA_CPU_NAME="generic") == digest()


def test_a_cached_render_does_not_import_numba():
    digest()
    assert run("import sys; digest(); print('numba' in sys.modules)") == "False"


@pytest.fixture
def cache(tmp_path, monkeypatch, caplog):
    """A copy of the package with an empty cache, and a function that loads and says if it had to compile."""
    machine_code.load()
    code = machine_code._read(machine_code._file_name())
    shutil.copytree(machine_code._PACKAGE, tmp_path / "raster", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(machine_code, "_PACKAGE", tmp_path / "raster")
    monkeypatch.setattr(machine_code, "_compile", lambda: code)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)

    def compiles():
        caplog.clear()
        with caplog.at_level(logging.INFO, "raster"):
            machine_code._load.__wrapped__()
        return "Compiling" in caplog.text

    return compiles


def test_a_change_to_any_kernel_file_compiles_again(cache, tmp_path):
    assert [cache(), cache()] == [True, False]
    with (tmp_path / "raster" / "kernels" / "algebra.py").open("a") as source:
        source.write("\n")
    assert [cache(), cache()] == [True, False]


def test_a_damaged_cache_is_replaced(cache, tmp_path):
    cache()
    (file,) = (tmp_path / "raster" / "__pycache__").iterdir()
    file.write_bytes(file.read_bytes()[:-1])
    assert [cache(), cache()] == [True, False]


def test_the_cache_moves_if_the_package_cannot_be_written_and_is_optional(cache, tmp_path):
    (tmp_path / "raster" / "__pycache__").touch()  # unlike permissions, this stops the superuser too
    assert [cache(), cache()] == [True, False]
    shutil.rmtree(tmp_path / "home")
    (tmp_path / "home").touch()
    assert [cache(), cache()] == [True, True]
