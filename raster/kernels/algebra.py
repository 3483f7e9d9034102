"""Vectors, matrices and the few functions that the kernels need, written so that they round alike anywhere."""

from typing import Any, TypeVar

from raster.compiler.lanes import clamp, floats, ints, magnitude, maximum, reinterpret, select, sqrt, triple, vec4
from raster.compiler.translation import kernel
from raster.records.layout import Lanes, Triple, Vec4
from raster.records.scene import Matrix

Real = TypeVar("Real", float, Lanes, Vec4)
Vector = TypeVar("Vector", Vec4, Triple)

HUGE = 1e300
TINY = 1e-300
_WHOLE = 1.5 * 2.0**52  # adding this to a double pushes its fraction off the end
_ROOT_HALF_BITS = 0x3F3504F3
_MANTISSA_BITS = 23
_MOST_SQUARED = 256  # up to here, a whole exponent is quicker by repeated squaring
_NEGLIGIBLE = 1e-15


@kernel
def dot(a: Vector, b: Vector) -> Any:
    """Of x, y and z."""
    product = a * b
    return product.x + product.y + product.z


@kernel
def dot4(a: Vec4, b: Vec4) -> float:
    product = a * b
    return product.x + product.y + product.z + product.w


@kernel
def cross(a: Vec4, b: Vec4) -> Vec4:
    return vec4(a.y, a.z, a.x, 0.0) * vec4(b.z, b.x, b.y, 0.0) - vec4(a.z, a.x, a.y, 0.0) * vec4(b.y, b.z, b.x, 0.0)


@kernel
def largest(v: Vec4) -> float:
    """The largest magnitude among x, y and z."""
    size = magnitude(v)
    return maximum(maximum(size.x, size.y), size.z)


@kernel
def direction(v: Vec4) -> Vec4:
    """The unit vector along x, y and z, or zero."""
    v = vec4(v.x, v.y, v.z, 0.0) / (largest(v) + TINY)
    length: float = sqrt(dot(v, v) + TINY)
    return v / length


@kernel
def normalize(v: Triple) -> Triple:
    """Unit vectors, or zero."""
    squared: Lanes = dot(v, v)
    return v * (1.0 / sqrt(maximum(squared, 1e-36)))


@kernel
def rounded(value: Real) -> Real:
    """The nearest whole number to a double of moderate size."""
    return (value + _WHOLE) - _WHOLE


@kernel
def floor(values: Lanes) -> Lanes:
    whole = floats(ints(clamp(values, -1e9, 1e9)))
    return select(whole > values, whole - 1.0, whole)


@kernel
def _whole_power(base: Lanes, exponent: int) -> Lanes:
    result, square = floats(1.0), clamp(base, 0.0, 1.0)
    while exponent:
        # The bounds keep products from becoming denormal, which some processors take a hundred cycles over.
        square = maximum(square, _NEGLIGIBLE)
        if exponent & 1:
            result = maximum(result * square, _NEGLIGIBLE)
        square, exponent = square * square, exponent >> 1
    return result


@kernel
def power(base: Lanes, exponent: float) -> Lanes:
    """`base ** exponent` to five digits, for a base up to 1; a negative base counts as 0."""
    if 0.0 <= exponent <= _MOST_SQUARED and exponent == int(exponent):
        return _whole_power(base, int(exponent))
    bits = reinterpret(clamp(base, 1e-30, 1.0))
    octave = (bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS
    mantissa = reinterpret(bits - (octave << _MANTISSA_BITS))
    # The series of log2 in (m - 1) / (m + 1), and then that of 2 ** x.
    t = (mantissa - 1.0) / (mantissa + 1.0)
    u = t * t
    logarithm = floats(octave) + t * (2.8853901 + u * (0.9617967 + u * (0.5770780 + u * 0.4121986)))
    y = clamp(logarithm * exponent, -60.0, 60.0)
    whole = ints(y + 64.5) - 64
    f = y - floats(whole)
    fraction = 1.0 + f * (0.6931472 + f * (0.2402265 + f * (0.0555041 + f * (0.0096181 + f * 0.0013334))))
    return select(base > 0.0, reinterpret(reinterpret(fraction) + (whole << _MANTISSA_BITS)), 0.0)


@kernel
def apply(m: Matrix, v: Vec4) -> Vec4:
    return m.x * v.x + m.y * v.y + m.z * v.z + m.w * v.w


@kernel
def heights(p: Triple, x: float, y: float, z: float, w: float) -> Lanes:
    """A row of a matrix, or a plane, applied to points. It rounds as `apply` does."""
    return p.x * x + p.y * y + p.z * z + w


@kernel
def apply_to_points(m: Matrix, p: Triple) -> tuple[Triple, Lanes]:
    x, y = heights(p, m.x.x, m.y.x, m.z.x, m.w.x), heights(p, m.x.y, m.y.y, m.z.y, m.w.y)
    return triple(x, y, heights(p, m.x.z, m.y.z, m.z.z, m.w.z)), heights(p, m.x.w, m.y.w, m.z.w, m.w.w)


@kernel
def pull_back(m: Matrix, plane: Vec4) -> Vec4:
    """The plane that `m` maps onto `plane`."""
    return vec4(dot4(m.x, plane), dot4(m.y, plane), dot4(m.z, plane), dot4(m.w, plane))


@kernel
def set_columns(m: Matrix, x: Vec4, y: Vec4, z: Vec4, w: Vec4) -> None:
    m.x, m.y, m.z, m.w = x, y, z, w


@kernel
def set_identity(m: Matrix) -> None:
    set_columns(m, vec4(1, 0, 0, 0), vec4(0, 1, 0, 0), vec4(0, 0, 1, 0), vec4(0, 0, 0, 1))


@kernel
def multiply(product: Matrix, a: Matrix, b: Matrix) -> None:
    set_columns(product, apply(a, b.x), apply(a, b.y), apply(a, b.z), apply(a, b.w))


@kernel
def is_projective(m: Matrix) -> bool:
    return (m.x.w != 0.0) | (m.y.w != 0.0) | (m.z.w != 0.0) | (m.w.w != 1.0)


@kernel
def minors(m: Matrix) -> tuple[Vec4, Vec4, Vec4, Vec4]:
    """The 2 × 2 minors of the first two columns and of the last two, as Plücker coordinates."""
    return cross(m.x, m.y), m.x * m.y.w - m.y * m.x.w, cross(m.z, m.w), m.z * m.w.w - m.w * m.z.w


@kernel
def handedness(m: Matrix) -> float:
    """-1 if the matrix mirrors, and otherwise 1. One that flattens does not mirror, whatever its rounding."""
    s, u, t, v = minors(m)
    noise = 1e-14 * (dot(magnitude(s), magnitude(v)) + dot(magnitude(t), magnitude(u)))
    return -1.0 if dot(s, v) + dot(t, u) < -noise else 1.0


@kernel
def invert(inverse: Matrix, m: Matrix) -> None:
    """The identity stands in for the inverse of a singular matrix."""
    s, u, t, v = minors(m)
    determinant: float = dot(s, v) + dot(t, u)
    if not TINY < magnitude(determinant) < HUGE:
        set_identity(inverse)
        return
    a, b = cross(m.y, v) + t * m.y.w, cross(v, m.x) - t * m.x.w
    c, d = cross(m.w, u) + s * m.w.w, cross(u, m.z) - s * m.z.w
    last = vec4(-dot(m.y, t), dot(m.x, t), -dot(m.w, s), dot(m.z, s))
    x, y, z = vec4(a.x, b.x, c.x, d.x), vec4(a.y, b.y, c.y, d.y), vec4(a.z, b.z, c.z, d.z)
    set_columns(inverse, x / determinant, y / determinant, z / determinant, last / determinant)


@kernel
def cofactors(x: Vec4, y: Vec4, z: Vec4, sign: float) -> tuple[Vec4, Vec4, Vec4]:
    """The columns that carry normals: the inverse transpose of x, y and z, scaled to about 1."""
    a, b, c = cross(y, z), cross(z, x), cross(x, y)
    scale = sign / (largest(maximum(maximum(magnitude(a), magnitude(b)), magnitude(c))) + TINY)
    return a * scale, b * scale, c * scale
