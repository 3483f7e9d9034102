"""Equal depth on tilted surfaces, where the later primitive must win although the numbers differ.

Snapping moves each triangle's plane a little, and a line's pixels lie beside it, where a surface that holds the
line is higher or lower. A bias would let hidden things through at silhouettes. Instead each pixel remembers its
surface's slope, and a primitive ties with the pixel if it lies in that same plane.
"""

from raster.compiler.lanes import magnitude, reinterpret
from raster.compiler.translation import kernel, subroutine
from raster.records.frame import SUBPIXELS, Layers
from raster.records.layout import Lanes, Mask

SNAP_ERROR = 1.5 / SUBPIXELS  # pixels; half a subpixel for each of two primitives, and some to spare
SLOPE_ERROR = 0.05  # relative; snapping turns the planes of small triangles
ROUNDING = 5e-7  # relative; a few units in the last place of a depth
_HALF = 1 << 16


@kernel
def pack_slope(across: Lanes, down: Lanes) -> Lanes:
    """Depth per pixel in x and y, as the top halves of two floats. Zero if the surface is level."""
    high, low = reinterpret(across + 0.0) + _HALF // 2, reinterpret(down + 0.0) + _HALF // 2
    return (high & -_HALF) | (low >> 16 & (_HALF - 1))


@kernel
def _unpack_slope(slope: Lanes) -> tuple[Lanes, Lanes]:
    return reinterpret(slope & -_HALF), reinterpret(slope << 16)


@kernel
def _rounding(depth: Lanes) -> Lanes:
    return (magnitude(depth) + 1e-3) * ROUNDING


@kernel
def tolerance(depth: Lanes, slope: Lanes) -> Lanes:
    """How far the depths of two primitives in one plane can be apart."""
    across, down = _unpack_slope(slope)
    return (magnitude(across) + magnitude(down)) * SNAP_ERROR + _rounding(depth)


@subroutine
def is_same_plane(depth: Lanes, slope: Lanes, other_depth: Lanes, other_slope: Lanes) -> Mask:
    """False between level surfaces, whose depths are exact."""
    (across, down), (other_across, other_down) = _unpack_slope(slope), _unpack_slope(other_slope)
    turn = magnitude(across - other_across) + magnitude(down - other_down)
    parallel = turn <= (magnitude(across) + magnitude(down)) * SLOPE_ERROR + _rounding(depth)
    return parallel & (magnitude(depth - other_depth) <= tolerance(depth, slope)) & ((slope | other_slope) != 0)


@subroutine
def is_in_surface(layers: Layers, block: int, depth: Lanes, dx: Lanes, dy: Lanes) -> Mask:
    """Whether points at `dx` and `dy` from a block's pixels lie in the planes of those pixels' surfaces."""
    slope, distance = layers.slope[block], magnitude(dx) + magnitude(dy)
    across, down = _unpack_slope(slope)
    gap = depth - (layers.depth[block] + across * dx + down * dy)
    drift = ((magnitude(across) + magnitude(down)) * SLOPE_ERROR + _rounding(depth)) * distance
    return (magnitude(gap) <= tolerance(depth, slope) + drift) & (slope != 0)
