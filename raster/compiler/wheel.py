"""The hook through which Hatchling compiles the kernels into a wheel.

The wheel is for this machine, unless `PHIGS_WHEEL_PLATFORM` gives one of the tags in `platforms.WHEELS`.
"""

import os
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

sys.path.insert(0, str(Path(__file__).parents[2]))  # Hatchling runs this file on its own

from raster.compiler import cache
from raster.compiler.launch import compile_libraries
from raster.compiler.platforms import WHEELS, Platform, needs_zig, this_platform
from raster.processors import chosen_level


def _target() -> tuple[str, Platform]:
    """The wheel's platform tag, and its platform."""
    if tag := os.environ.get("PHIGS_WHEEL_PLATFORM"):
        if tag not in WHEELS:
            raise ValueError(f"PHIGS_WHEEL_PLATFORM must be one of {', '.join(WHEELS)}, not {tag!r}")
        return tag, WHEELS[tag]
    target = this_platform()
    if target.system == "macos":  # where a universal Python would claim both processors
        return {platform: tag for tag, platform in WHEELS.items()}[target], target
    return sysconfig.get_platform().replace("-", "_").replace(".", "_"), target


class KernelsHook(BuildHookInterface):  # type: ignore[type-arg]
    def dependencies(self) -> list[str]:
        linker: list[str] = self.metadata.config["project"]["optional-dependencies"]["linker"]
        return linker if needs_zig(_target()[1]) else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = tempfile.TemporaryDirectory()
        if version == "editable":  # the checkout can then draw without the compiler, until a kernel is edited
            cache.libraries([chosen_level()])
            return
        tag, target = _target()
        compile_libraries(Path(self._folder.name), target, target.processors)
        build_data.update(tag=f"py3-none-{tag}", pure_python=False)
        build_data["force_include"][self._folder.name] = "raster/libraries"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()
