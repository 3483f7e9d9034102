"""Run the compiler in a process of its own, where no setting of the caller's Numba can reach it."""

import os
import subprocess
import sys
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

from raster.compiler.platforms import Platform, needs_zig
from raster.errors import PhigsError

ROOT = Path(__file__).parents[2]
PROGRAM = "raster.compiler.library"


def check_tools(target: Platform) -> None:
    """Raises `PhigsError`, saying what to install, if this environment cannot compile for `target`."""
    needs = {"kernels": ("numba", "filelock"), "linker": ("ziglang",) if needs_zig(target) else ()}
    if extras := [extra for extra, modules in needs.items() if not all(map(find_spec, modules))]:
        command = f'pip install --editable ".[{",".join(extras)}]"'
        raise PhigsError(f"this checkout needs to compile its rasterizer: in {ROOT}, run {command}")


def compile_libraries(folder: Path, target: Platform, levels: Iterable[str]) -> None:
    """Write a library for each level into `folder`. Raises `PhigsError` with the compiler's words if it fails."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = [sys.executable, "-m", PROGRAM, str(folder.absolute()), *target, *levels]
    run = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, errors="replace")
    if run.returncode:
        raise PhigsError(f"the rasterizer did not compile:\n{(run.stdout + run.stderr).strip()}")
