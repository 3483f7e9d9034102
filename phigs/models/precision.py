"""Whether coordinates survive being rounded, as they may not if a small thing lies far from the origin."""

import numpy as np

from traversal.values.arrays import Array

_SINGLE = 2.0**-24  # the relative error of rounding to single precision
_DOUBLE_NOISE = 1e-14  # relative to the coordinates


def blurs(vertices: Array, pieces: Array | None = None, rounding: float = _SINGLE) -> bool:
    """Whether rounding could move a vertex by a millionth of the whole, or by a hundredth of the smallest piece.

    `pieces` has a row of vertex numbers for each triangle or segment. Without it, each vertex and the next make one.

    >>> square = np.array([(0, 0, 0), (0.1, 0, 0), (0.1, 0.1, 0), (0, 0.1, 0)])
    >>> blurs(square), blurs(square + 1e6), blurs(np.vstack([square, square + 1e6]))
    (False, True, True)
    """
    if vertices.dtype == np.float32 or (rounding == _SINGLE and (vertices.astype(np.float32) == vertices).all()):
        return False
    axes = vertices.T.copy()
    if not 1e-15 < (reach := abs(axes).max()) < 1e15:
        return True
    if pieces is None or pieces.shape[1] == 1:
        sizes = abs(np.diff(axes)).max(axis=0)
    else:
        sizes = np.max([np.ptp(axis.take(pieces.T), axis=0) for axis in axes], axis=0)
    smallest = sizes[sizes > _DOUBLE_NOISE * reach].min(initial=np.inf)
    return bool(reach * rounding > min(1e-6 * (np.ptp(axes, axis=1).max() or reach), 1e-2 * smallest))
