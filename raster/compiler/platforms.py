"""The systems that the kernels can be built for, and how an object file becomes a library on each.

The kernels call only a few functions of the C library, which every Python process has loaded already. So
linking needs no headers, start-up code or SDK, and any machine can build for any platform.
"""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import NamedTuple

from raster.processors import BASELINE, LEVELS

_MACOS = "11.0"  # the oldest that is supported
_WINDOWS_IMPORTS = {"ucrtbase": "free memcpy memmove memset realloc", "ntdll": "__chkstk"}


class Platform(NamedTuple):
    """An operating system and a kind of processor, by LLVM's names."""

    system: str
    machine: str

    @property
    def triple(self) -> str:
        endings = {"linux": "unknown-linux-gnu", "macos": f"apple-macos{_MACOS}", "windows": "pc-windows-msvc"}
        return f"{self.machine}-{endings.get(self.system, f'unknown-{self.system}')}"

    @property
    def suffix(self) -> str:
        return {"macos": ".dylib", "windows": ".dll"}.get(self.system, ".so")

    @property
    def processors(self) -> dict[str, str]:
        """LLVM's name for the processor of each level."""
        if self.machine == "x86_64":
            return {name: level.processor for name, level in LEVELS.items()}
        return {BASELINE: "apple-m1" if self.system == "macos" else "generic"}


# What `make wheels` builds, by the platform tag of the wheel.
WHEELS = {
    "manylinux_2_17_x86_64": Platform("linux", "x86_64"),
    "manylinux_2_17_aarch64": Platform("linux", "aarch64"),
    "macosx_11_0_arm64": Platform("macos", "aarch64"),
    "macosx_11_0_x86_64": Platform("macos", "x86_64"),
    "win_amd64": Platform("windows", "x86_64"),
}


def this_platform() -> Platform:
    """The platform of this interpreter, which under emulation is not that of the hardware."""
    system = {"darwin": "macos", "win32": "windows"}.get(sys.platform, sys.platform)
    machine = sysconfig.get_platform().removeprefix("win-") if system == "windows" else platform.machine()
    return Platform(system, {"amd64": "x86_64", "arm64": "aarch64"}.get(machine, machine))


def needs_zig(target: Platform) -> bool:
    """Whether to link with the `ziglang` package, because the system has no linker that is known to serve."""
    return target != this_platform() or target.suffix != ".so" or shutil.which("ld") is None


def link(target: Platform, code: Path) -> None:
    """Make a library from the object file `code`, beside it and with the same stem."""
    zig, library = [sys.executable, "-m", "ziglang"], code.with_suffix(target.suffix).name
    # Zig would keep a cache in the home folder, which a build may not have.
    environment = os.environ | dict.fromkeys(("ZIG_GLOBAL_CACHE_DIR", "ZIG_LOCAL_CACHE_DIR"), str(code.parent))

    def run(*command: str) -> None:
        subprocess.run(command, cwd=code.parent, env=environment, check=True)

    if target.system == "windows":
        machine = {"x86_64": "i386:x86-64", "aarch64": "arm64"}[target.machine]
        for name, functions in _WINDOWS_IMPORTS.items():
            code.with_name(f"{name}.def").write_text("\n".join([f"LIBRARY {name}.dll", "EXPORTS", *functions.split()]))
            run(*zig, "dlltool", "-m", machine, "-d", f"{name}.def", "-l", f"{name}.lib")
        imports = [f"{name}.lib" for name in _WINDOWS_IMPORTS]
        run(*zig, "lld-link", "-dll", "-noentry", "-brepro", code.name, *imports, f"-out:{library}")
    elif target.system == "macos":
        system = f"{target.machine}-macos.{_MACOS}"
        run(*zig, "cc", "-target", system, "-shared", "-nostdlib", code.name, "-lSystem", "-o", library)
    else:
        run(*([*zig, "ld.lld"] if needs_zig(target) else ["ld"]), "-shared", code.name, "-o", library)
