"""Field types for arrays, which are copied in and read-only."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from raster.errors import InvalidValueError
from raster.geometry import Floats, Integers
from traversal.values.color import named_color
from traversal.values.fields import Check, items, optional, refuse
from traversal.values.value import Converted

Matrix: TypeAlias = NDArray[np.float64]
Array: TypeAlias = NDArray[Any]

NO_VERTEX = -1  # pads the rows of faces that have fewer vertices than the longest

_FLOATS = (np.dtype(np.float64), np.dtype(np.float32))


def frozen(array: Array) -> Array:
    """The array over immutable bytes, so that nobody can make it writable. Copied unless it is already."""
    owner: Any = array
    while type(owner) is np.ndarray:
        owner = owner.base
    if type(owner) is bytes and array.flags.c_contiguous and array.flags.aligned:
        return array
    return np.ndarray(array.shape, array.dtype, array.tobytes())


def _numeric(value: Any) -> Array:
    if type(value) is np.ndarray and value.dtype in _FLOATS:
        return value
    try:
        array = np.asarray(list(value) if isinstance(value, Iterator) else value)
    except (ValueError, TypeError, OverflowError):
        raise refuse("a rectangular array of numbers", value) from None
    if array.dtype.kind not in "biuf":
        raise refuse("an array of numbers", value)
    return array if array.dtype.isnative else array.astype(array.dtype.newbyteorder("="))


def _first(array: Array, wrong: Array, expected: str, number: int | None = None) -> InvalidValueError:
    where = tuple(np.argwhere(wrong)[0].tolist())
    return InvalidValueError(f"must be {expected}, not {array[where]} at {list(where)}", number)


def _wrong_shape(array: Array, expected: str) -> InvalidValueError:
    return InvalidValueError(f"must have the shape {expected}, not {array.shape}")


def floats(value: Any) -> Array:
    """Finite numbers. Single precision stays single; all else becomes double."""
    array = _numeric(value)
    if array.dtype not in _FLOATS:
        array = array.astype(np.float64)
    # For a handful of numbers, Python's own sum is quicker than a call into numpy.
    if array.size <= 16 and math.isfinite(sum(array.ravel().tolist())):
        return frozen(array)
    finite = np.isfinite(array)
    if np.count_nonzero(finite) != array.size:
        raise _first(array, ~finite, "finite")
    return frozen(array)


def points(least: int) -> Check[Array]:
    def check(value: Any) -> Array:
        array = floats(value)
        if array.shape == (0,):
            array = array.reshape(0, 3)
        if array.ndim != 2 or array.shape[1] not in (2, 3):
            raise _wrong_shape(array, "(n, 3) or (n, 2)")
        if len(array) < least:
            raise InvalidValueError(f"must hold at least {least} points, not {len(array)}")
        return array

    return check


def point_lists(least: int) -> Check[Array | tuple[Array, ...]]:
    """Several lists of points: one (lists, n, 3) array if they are equally long, or else a tuple."""
    check_list = points(least)

    def check(value: Any) -> Array | tuple[Array, ...]:
        if isinstance(value, np.ndarray) and value.ndim == 3 and len(value):
            check_list(value[0])
            return floats(value)
        lists = tuple(map(check_list, items(value)))
        if len({part.shape[1] for part in lists}) > 1:
            raise InvalidValueError("must not mix 2D and 3D points")
        return frozen(np.stack(lists)) if len({len(part) for part in lists}) == 1 else lists

    return check


def grid(value: Any) -> Array:
    array = floats(value)
    if array.ndim != 3 or array.shape[2] not in (2, 3) or min(array.shape) < 2:
        raise _wrong_shape(array, "(rows, columns, 3) with at least two of each")
    return array


def matrix(value: Any) -> Matrix:
    array = floats(value)
    if array.shape != (4, 4) and array.shape != (3, 3):
        raise _wrong_shape(array, "(4, 4), or (3, 3) in 2D")
    if len(array) == 3 and array[2, :2].any() and np.abs(array).max() <= 1 and np.allclose(array @ array.T, np.eye(3)):
        raise InvalidValueError("looks like a 3D rotation, but a 3×3 matrix is a 2D transform; put it in a 4×4")
    return array if array.dtype == np.float64 else frozen(array.astype(np.float64))


def matrices(value: Any) -> Array:
    array = floats(value)
    if array.shape == (0,):
        array = array.reshape(0, 4, 4)
    if array.shape[1:] != (4, 4):
        raise _wrong_shape(array, "(n, 4, 4)")
    return array if array.dtype == np.float64 else frozen(array.astype(np.float64))


def faces(value: Any) -> Array:
    if type(value) in (list, tuple) and len({len(row) for row in value if type(row) in (list, tuple)}) > 1:
        raise InvalidValueError("must be equally long; IndexedPolygons takes faces of any lengths")
    array = _numeric(value)
    if array.size == 0:
        return frozen(np.empty((0, 3), np.int32))
    if array.ndim != 2 or array.shape[1] < 3:
        raise _wrong_shape(array, "(faces, 3 or more)")
    if array.dtype.kind not in "iu":
        raise InvalidValueError(f"must be integers, not {array.dtype}")
    if not isinstance(value, np.ndarray) and np.abs(array).max() < 2**31:
        array = array.astype(np.int32)
    return frozen(array)


def _padded(value: Any, filler: object) -> Any:
    if isinstance(value, np.ndarray):
        return value
    rows = [list(items(row)) for row in items(value)]
    longest = max(map(len, rows), default=0)
    return [row + [filler] * (longest - len(row)) for row in rows]


def ragged_faces(value: Any) -> Array:
    return faces(_padded(value, NO_VERTEX))


def check_faces(faces: Array, vertices: int, padded: bool = False) -> None:
    """Refuse faces that name a vertex which is not there."""
    if faces.size == 0 or (faces.min() >= 0 and faces.max() < vertices):
        return
    wrong = (faces < 0) | (faces >= vertices)
    if padded:
        wrong[:, 3:] &= ~np.logical_and.accumulate(faces[:, :2:-1] == NO_VERTEX, axis=1)[:, ::-1]
    if wrong.any():
        raise InvalidValueError(f"faces {_first(faces, wrong, f'indexes of the {vertices} vertices')}")


def flags(value: Any) -> Array:
    array = _numeric(value)
    if array.dtype != np.bool_ and (wrong := (array != 0) & (array != 1)).any():
        raise _first(array, wrong, "True or False")
    return frozen(array != 0)


def ragged_flags(value: Any) -> Array:
    return flags(_padded(value, False))


def normals(value: Any) -> Array:
    array = floats(value)
    if array.ndim == 0 or array.shape[-1] != 3:
        raise _wrong_shape(array, "(n, 3)")
    rows = array.reshape(-1, 3)
    zero = rows.reshape(-1) == 0
    zero = (zero[:-2] & zero[1:-1] & zero[2:])[::3]  # shifted runs, which vectorize where columns do not
    if np.count_nonzero(zero):
        raise InvalidValueError(f"must not be zero, as row {zero.argmax()} is")
    return rows


def _indexes(array: Array) -> Array:
    if array.size and not 0 <= array.min() <= array.max() < 2**24:
        raise _first(array, (array < 0) | (array >= 2**24), "color indexes from 0 to 16777215", 113)
    return frozen(array)


def _direct(array: Array, expected: str) -> Array:
    if array.ndim == 0 or array.shape[-1] not in (3, 4):
        raise _wrong_shape(array, expected)
    if array.dtype == np.uint8:
        return frozen(array)
    array = floats(array)
    if array.size and not 0 <= array.min() <= array.max() <= 1:
        raise _first(array, (array < 0) | (array > 1), "from 0 to 1 (or 0 to 255 in a uint8 array)", 118)
    return array


def colors(value: Any) -> Array:
    """Rows of RGB or RGBA, or a flat list of color indexes. A name, or a tuple of numbers, is one row."""
    if isinstance(value, str):
        value = [value]
    if type(value) in (list, tuple) and any(isinstance(row, str) for row in value):
        value = [named_color(row) if isinstance(row, str) else row for row in value]
    array = _numeric(value)
    if array.ndim == 1 and array.dtype.kind in "iu" and type(value) is not tuple:
        return _indexes(array)
    array = _direct(array, "(n, 3), (n, 4), or (n,) for color indexes")
    return array.reshape(-1, array.shape[-1])


def one_color(row: Any) -> Any:
    """One row of `colors`, as an attribute holds it."""
    if row.ndim == 0:
        return int(row)
    color = tuple((row / 255 if row.dtype == np.uint8 else row).tolist())
    return color[:3] if color[3:] == (1,) else color


def color_grid(value: Any) -> Array:
    """Cells as (rows, columns) color indexes, or (rows, columns, 3) RGB."""
    array = _numeric(value)
    expected = "(rows, columns) for color indexes, or (rows, columns, 3)"
    if array.size == 0:
        raise InvalidValueError("must hold at least one cell", 116)
    if array.ndim == 2 and array.dtype.kind in "iu":
        return _indexes(array)
    if array.ndim != 3:
        raise _wrong_shape(array, expected)
    return _direct(array, expected)


def in_3d(points: Array) -> Array:
    """2D points lie in the plane z = 0."""
    if points.shape[-1] == 3:
        return points
    return np.concatenate([points, np.zeros_like(points[..., :1])], axis=-1)


FloatArray: TypeAlias = Converted[Floats, ArrayLike]
OptionalArray: TypeAlias = Converted[Array | None, ArrayLike | Sequence[Any] | None]
PointLists: TypeAlias = Converted[Array | tuple[Array, ...], Iterable[ArrayLike]]

Points = Annotated[FloatArray, points(0)]
Faces = Annotated[Converted[Integers, ArrayLike], faces]
Transform = Annotated[Converted[Matrix, ArrayLike], matrix]
Normals = Annotated[OptionalArray, optional(normals)]
Colors = Annotated[OptionalArray, optional(colors)]
Flags = Annotated[OptionalArray, optional(flags)]
ColorGrid = Annotated[Converted[Array, ArrayLike], color_grid]
