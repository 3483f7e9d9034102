"""Whether coordinates survive being rounded, as they may not if a small thing lies far from the origin."""

import numpy as np

from traversal.values.arrays import Array

SINGLE = 2.0**-24  # the relative error of rounding to single precision

_DOUBLE_NOISE = 1e-14  # relative to the coordinates


def finest(vertices: Array, corners: Array) -> float:
    """The size of the smallest detail: the shortest step from one corner to the next, of those that are steps."""
    halves = np.ascontiguousarray(vertices.T) / 2  # so that a difference cannot overflow
    steps = abs(np.diff(halves.take(corners, axis=1))).max(axis=0)
    return 2 * float(steps[steps > _DOUBLE_NOISE * abs(halves).max()].min(initial=np.inf))


def blurs(vertices: Array, corners: Array, rounding: float = SINGLE) -> bool:
    """Whether rounding could move a vertex by a millionth of the whole or a hundredth of the finest detail."""
    if vertices.dtype == np.float32 or (vertices.astype(np.float32) == vertices).all():
        return False
    reach, size = float(abs(vertices).max()), 2 * max(float(np.ptp(axis / 2)) for axis in vertices.T)
    return not 1e-15 < reach < 1e15 or reach * rounding > min(1e-6 * size, 1e-2 * finest(vertices, corners))
