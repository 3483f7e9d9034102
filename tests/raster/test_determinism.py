"""The same pixels on any threads, processor or process."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from raster.compiler import cache
from raster.group import Call
from raster.processors import usable_levels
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


def test_every_processor_level_gives_the_same_bytes():
    levels = usable_levels()
    cache.libraries(levels)
    assert {run("print(digest())", PHIGS_PROCESSOR_LEVEL=level) for level in levels} == {digest()}


def test_a_render_does_not_import_the_compiler_or_mind_its_settings():
    expected = f"{digest()} set()"
    assert run("import sys; print(digest(), {'numba', 'llvmlite'} & {*sys.modules})", NUMBA_DISABLE_JIT="1") == expected
