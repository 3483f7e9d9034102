"""Choosing and loading a library, and the cache that keeps a checkout's libraries current."""

import ctypes
import logging
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from phigs import PhigsError
from raster import machine_code, processors
from raster.compiler import cache, launch
from raster.compiler.platforms import this_platform

HASWELL = {"AVX2": True, "FMA3": True, "F16C": True, "AVX512_SKX": False}


@pytest.mark.parametrize(
    ("features", "level"),
    [
        ({"ASIMD": True}, "baseline"),
        (HASWELL | {"FMA3": False}, "baseline"),
        (HASWELL, "avx2"),
        (HASWELL | {"AVX512F": True}, "avx2"),
        (HASWELL | {"AVX512_SKX": True}, "avx512"),
    ],
)
def test_the_fastest_level_that_can_run_is_chosen(features, level, monkeypatch):
    monkeypatch.setattr(processors, "_features", lambda: features)
    monkeypatch.delenv("PHIGS_PROCESSOR_LEVEL", raising=False)
    assert processors.chosen_level() == level


def test_numpy_knows_every_feature_that_a_level_needs():
    assert {name for level in processors.LEVELS.values() for name in level.features} <= set(processors._features())


def test_a_level_can_be_forced_only_if_it_can_run(monkeypatch):
    monkeypatch.setattr(processors, "_features", lambda: HASWELL)
    monkeypatch.setenv("PHIGS_PROCESSOR_LEVEL", "Baseline")
    assert processors.chosen_level() == "baseline"
    for wrong in ("avx512", "fast"):
        monkeypatch.setenv("PHIGS_PROCESSOR_LEVEL", wrong)
        with pytest.raises(PhigsError, match=f"PHIGS_PROCESSOR_LEVEL is '{wrong}'.* only baseline, avx2"):
            processors.chosen_level()


def test_only_an_exclusive_entry_keeps_the_interpreters_lock():
    kernels = machine_code.load()
    assert kernels.begin_frame._flags_ & ctypes._FUNCFLAG_PYTHONAPI
    assert not kernels.draw_tiles._flags_ & ctypes._FUNCFLAG_PYTHONAPI


def test_an_installed_library_is_loaded_as_it_is(tmp_path, monkeypatch):
    level = processors.chosen_level()
    (library,) = cache.libraries([level])
    monkeypatch.setattr(machine_code, "_LIBRARIES", tmp_path)
    monkeypatch.delattr(cache, "libraries")
    with pytest.raises(PhigsError, match=f"cannot load the rasterizer.*{level}"):
        machine_code._load.__wrapped__()
    shutil.copy(library, tmp_path / f"{level}{machine_code.SUFFIX}")
    assert callable(machine_code._load.__wrapped__().draw_tiles)


class Checkout:
    """A copy of the sources with an empty cache, and a stand-in for the compiler that notes what it is asked for."""

    def __init__(self, root):
        self.root, self.compiled, self.meanwhile = root, [], lambda: None
        shutil.copytree(launch.ROOT / "raster", root / "raster", ignore=shutil.ignore_patterns("__pycache__"))

    def compile_libraries(self, folder, target, levels):
        self.compiled += levels
        self.meanwhile()
        for level in levels:
            (folder / f"{level}{target.suffix}").write_text(f"code for {level}")

    def edit(self, name, text="\n"):
        with (self.root / "raster" / name).open("a") as source:
            source.write(text)

    def compiles(self, *levels):
        self.compiled, levels = [], levels or ["baseline"]
        assert [path.read_text() for path in cache.libraries(levels)] == [f"code for {level}" for level in levels]
        return self.compiled


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    checkout = Checkout(tmp_path / "checkout")
    monkeypatch.setattr(cache, "ROOT", checkout.root)
    monkeypatch.setattr(cache, "compile_libraries", checkout.compile_libraries)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    return checkout


def test_only_what_is_missing_is_compiled_and_announced(checkout, caplog):
    caplog.set_level(logging.INFO, "raster")
    assert not cache.holds("baseline")
    assert [checkout.compiles(), checkout.compiles()] == [["baseline"], []]
    assert cache.holds("baseline")
    assert caplog.text.count("Compiling") == 1
    assert checkout.compiles("baseline", "avx2") == ["avx2"]


@pytest.mark.parametrize(
    ("name", "matters"),
    [
        ("kernels/algebra.py", True),
        ("records/scene.py", True),
        ("compiler/lanes.py", True),
        ("render.py", False),
        ("records/packing.py", False),
    ],
)
def test_an_edit_compiles_again_only_if_the_kernels_depend_on_it(checkout, name, matters):
    checkout.compiles()
    checkout.edit(name)
    assert bool(checkout.compiles()) == matters


@pytest.mark.parametrize(
    "line", ["from raster.new import A", "from raster import (\n    errors,\n    new,\n)", "import raster.new"]
)
def test_the_sources_follow_the_imports(checkout, line):
    checkout.edit("new.py", "A = 1")
    assert "raster.new" not in cache.sources()
    checkout.edit("kernels/algebra.py", line)
    assert "raster.new" in cache.sources()


def test_checkouts_share_their_builds(checkout, tmp_path, monkeypatch):
    checkout.compiles()
    monkeypatch.setattr(cache, "ROOT", Checkout(tmp_path / "other").root)
    assert checkout.compiles() == []


def test_builders_that_race_compile_once(checkout):
    checkout.meanwhile = lambda: time.sleep(0.2)
    with ThreadPoolExecutor(4) as pool:
        assert len({paths[0] for paths in pool.map(cache.libraries, [["baseline"]] * 4)}) == 1
    assert checkout.compiled == ["baseline"]


def test_a_build_is_not_kept_if_its_source_changed_meanwhile(checkout, tmp_path):
    checkout.meanwhile = lambda: checkout.edit("kernels/algebra.py")
    with pytest.raises(PhigsError, match="changed while"):
        checkout.compiles()
    assert list((tmp_path / "home").rglob("baseline*")) == []


def test_a_damaged_library_is_replaced(checkout):
    cache.libraries(["baseline"])[0].write_text("code f")
    assert [checkout.compiles(), checkout.compiles()] == [["baseline"], []]


def test_the_oldest_builds_are_dropped(checkout, monkeypatch):
    monkeypatch.setattr(cache, "_KEPT_BUILDS", 2)
    built = []
    for age in range(3):
        checkout.edit("kernels/algebra.py")
        built += cache.libraries(["baseline"])
        os.utime(built[-1].parent, (age, age))
    assert [library.exists() for library in built] == [False, True, True]


def test_the_cache_moves_into_the_checkout_if_the_home_cannot_be_written(checkout, tmp_path):
    (tmp_path / "home").touch()  # unlike permissions, this stops the superuser too
    assert cache.libraries(["baseline"])[0].is_relative_to(checkout.root)
    shutil.rmtree(checkout.root / "build")
    (checkout.root / "build").touch()
    with pytest.raises(PhigsError, match="NUMBA_CACHE_DIR"):
        checkout.compiles()


@pytest.mark.parametrize(("missing", "extras"), [({"numba"}, "kernels"), ({"numba", "ziglang"}, "kernels,linker")])
def test_a_checkout_without_the_compiler_says_what_to_install(checkout, monkeypatch, missing, extras):
    monkeypatch.setattr(launch, "find_spec", lambda name: name not in missing)
    monkeypatch.setenv("PATH", "")
    with pytest.raises(PhigsError, match=rf'pip install --editable "\.\[{extras}\]"'):
        checkout.compiles()


def test_the_compiler_sees_no_setting_of_numba_and_its_failure_is_passed_on(tmp_path, monkeypatch):
    (tmp_path / "stand_in.py").write_text("import os, sys; sys.exit(f'jit: {os.getenv(\"NUMBA_DISABLE_JIT\")}')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    monkeypatch.setattr(launch, "PROGRAM", "stand_in")
    with pytest.raises(PhigsError, match="did not compile:\njit: None"):
        launch.compile_libraries(tmp_path, this_platform(), ["baseline"])
