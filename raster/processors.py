"""The levels of processor that the kernels are compiled for, and which of them to run."""

import importlib
import os
from typing import NamedTuple

from raster.errors import PhigsError

LEVEL_VARIABLE = "PHIGS_PROCESSOR_LEVEL"
BASELINE = "baseline"


class Level(NamedTuple):
    """A set of x86-64 instructions. Other processors have only the baseline."""

    processor: str  # LLVM's name for it
    features: tuple[str, ...]  # NumPy's names for what it needs


# From the slowest to the fastest.
LEVELS = {
    BASELINE: Level("x86-64", ()),
    "avx2": Level("x86-64-v3", ("AVX2", "FMA3", "F16C")),
    "avx512": Level("x86-64-v4", ("AVX2", "FMA3", "F16C", "AVX512_SKX")),
}


def _features() -> dict[str, bool]:
    """NumPy has already asked the processor what it can do, and the system which registers it preserves."""
    return getattr(importlib.import_module("numpy._core._multiarray_umath"), "__cpu_features__", {})


def usable_levels() -> list[str]:
    """The levels that this machine can run, from the slowest to the fastest."""
    return [name for name, level in LEVELS.items() if all(map(_features().get, level.features))]


def chosen_level() -> str:
    """The level that `PHIGS_PROCESSOR_LEVEL` names, or else the fastest. Raises `PhigsError` if it cannot run."""
    usable = usable_levels()
    level = os.environ.get(LEVEL_VARIABLE, "").strip().lower() or usable[-1]
    if level not in usable:
        raise PhigsError(f"{LEVEL_VARIABLE} is {level!r}, but this processor runs only {', '.join(usable)}")
    return level
