"""Field types for arrays, which are copied in and read-only."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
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
_USUAL = frozenset((*_FLOATS, np.dtype(np.int32), np.dtype(np.int64)))
_SMALL = 512  # numbers
_SIGN_BYTES = {kind: slice((kind.itemsize - 1) * (sys.byteorder == "little"), None, kind.itemsize) for kind in _FLOATS}
_ALL_THREE = np.ones(3, bool)
_PLAIN = frozenset((float, int, np.ndarray))
_NOT_FLOATS = "color indexes, which are integers; not other numbers of the shape {}"
_USE_DATA = ". To color by value, give them as data= and choose a DataMapping"


def frozen(array: Array) -> Array:
    """The array over immutable bytes, so that nobody can make it writable. Copied unless it is already."""
    owner: Any = array
    while type(owner) is np.ndarray:
        owner = owner.base
    if type(owner) is bytes and array.flags.c_contiguous and array.flags.aligned:
        return array
    return np.ndarray(array.shape, array.dtype, array.tobytes())


def _has_mask(value: Any) -> bool:
    """Whether a value is a masked array, or lists that hold one. NumPy itself drops the masks of those."""
    if "numpy.ma" not in sys.modules:
        return False
    if type(value) not in (list, tuple):
        return isinstance(value, np.ma.MaskedArray)
    return not _PLAIN.issuperset(map(type, value)) and any(map(_has_mask, value))


def _stacked_with_masks(value: Any) -> Any:
    return np.ma.stack([_stacked_with_masks(item) for item in value]) if type(value) in (list, tuple) else value


def _numbers_and_mask(value: Any) -> tuple[Array, Array | None]:
    """The mask is None if nothing is masked."""
    if type(value) is np.ndarray and value.dtype in _USUAL:
        return value, None
    try:
        given = value if type(value) is list or not isinstance(value, Iterator) else list(value)
        masked = _stacked_with_masks(given) if _has_mask(given) else None
        array = np.asarray(given if masked is None else masked)
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise refuse("a rectangular array of numbers", value) from None
    if array.dtype.kind not in "biuf":
        raise refuse("an array of numbers", value)
    array = array if array.dtype.isnative else array.astype(array.dtype.newbyteorder("="))
    return array, np.ma.getmaskarray(masked) if masked is not None and np.ma.is_masked(masked) else None


def numeric(value: Any) -> Array:
    """An array of any kind of real numbers. What a mask hides is never taken for a value."""
    array, mask = _numbers_and_mask(value)
    if mask is not None:
        place = np.argwhere(mask)[0].tolist()
        raise InvalidValueError(f"must not be masked, as it is at {place}; only points and data can be missing")
    return array


def _first(array: Array, wrong: Array, expected: str, number: int | None = None) -> InvalidValueError:
    where = tuple(np.argwhere(wrong)[0].tolist())
    return InvalidValueError(f"must be {expected}, not {array[where]} at {list(where)}", number)


def wrong_shape(array: Array, expected: str) -> InvalidValueError:
    return InvalidValueError(f"must have the shape {expected}, not {array.shape}")


def _real(array: Array) -> Array:
    """Single precision stays single; all else becomes double."""
    if array.dtype in _FLOATS:
        return array
    with np.errstate(over="ignore"):
        return array.astype(np.float64)


def _plainly_finite(value: Any) -> Array | None:
    """A small array of floats, frozen, if a glance at its bytes shows them finite. Calls into NumPy cost more."""
    if type(value) is np.ndarray and value.size <= _SMALL and (sign_bytes := _SIGN_BYTES.get(value.dtype)):
        data = value.tobytes()
        highest = data[sign_bytes]
        if 0x7F not in highest and 0xFF not in highest:  # no exponent begins with seven ones
            base: object = value.base
            return value if type(base) is bytes and base == data else np.ndarray(value.shape, value.dtype, data)
    return None


def _is_finite(array: Array) -> bool:
    return bool(np.count_nonzero(np.isfinite(array)) == array.size)


def floats(value: Any) -> Array:
    """Finite numbers."""
    if (array := _plainly_finite(value)) is not None:
        return array
    array = _real(numeric(value))
    if (plain := _plainly_finite(array)) is not None:
        return plain
    if not _is_finite(array):
        raise _first(array, ~np.isfinite(array), "finite")
    return frozen(array)


class _Gapped(np.ndarray[Any, Any]):
    """Points with NaN among them, between the check of their own field and that of the whole primitive."""

    stray: InvalidValueError | None  # names the first NaN that was not masked


def coordinates(value: Any) -> Array:
    """As `floats`, but some may be masked or NaN. Whoever uses this must pass the result to `settle_gaps`."""
    if (array := _plainly_finite(value)) is not None:
        return array
    array, mask = _numbers_and_mask(value)
    array = _real(array)
    if mask is None and _is_finite(array):
        return frozen(array)
    shown = array if mask is None else np.where(mask, 0, array)
    if np.isinf(shown).any():
        raise _first(shown, np.isinf(shown), "finite")
    gapped = (array if mask is None else np.where(mask, np.nan, array)).view(_Gapped)
    gapped.stray = _first(shown, np.isnan(shown), "finite") if np.isnan(shown).any() else None
    return gapped


def settle_gaps(points: Array | tuple[Array, ...], nan_is_missing: bool) -> Array | tuple[Array, ...] | None:
    """What to store of checked `coordinates` that have missing points, or None if they have none."""
    parts = points if isinstance(points, tuple) else (points,)
    if not any(type(part) is _Gapped for part in parts):
        return None
    for part in parts:
        if isinstance(part, _Gapped) and part.stray and not nan_is_missing:
            raise InvalidValueError(f"{part.stray}; to leave such points out, say nan_is_missing=True")
    plain = tuple(frozen(np.asarray(part)) for part in parts)
    return _stacked_if_even(plain) if isinstance(points, tuple) else plain[0]


def _stacked_if_even(lists: tuple[Array, ...]) -> Array | tuple[Array, ...]:
    even = len({len(part) for part in lists}) == 1 and _Gapped not in map(type, lists)
    return frozen(np.stack(lists)) if even else lists


def _check_points(array: Array, least: int) -> None:
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise wrong_shape(array, "(n, 3) or (n, 2)")
    if len(array) < least:
        raise InvalidValueError(f"must hold at least {least} points, not {len(array)}")


def points(least: int, numbers: Callable[[Any], Array] = floats) -> Check[Array]:
    def check(value: Any) -> Array:
        array = numbers(value)
        if array.shape == (0,):
            array = array.reshape(0, 3)
        _check_points(array, least)
        return array

    return check


def point_lists(least: int, numbers: Callable[[Any], Array] = floats) -> Check[Array | tuple[Array, ...]]:
    """Several lists of points: one (lists, n, 3) array if they are equally long, or else a tuple."""
    check_list = points(least, numbers)

    def check(value: Any) -> Array | tuple[Array, ...]:
        if isinstance(value, np.ndarray) and value.ndim == 3 and len(value):
            _check_points(value[0], least)
            return numbers(value)
        lists = tuple(map(check_list, items(value)))
        if len({part.shape[1] for part in lists}) > 1:
            raise InvalidValueError("must not mix 2D and 3D points")
        return _stacked_if_even(lists)

    return check


def grid(value: Any, numbers: Callable[[Any], Array] = floats) -> Array:
    array = numbers(value)
    if array.ndim != 3 or array.shape[2] not in (2, 3) or min(array.shape) < 2:
        raise wrong_shape(array, "(rows, columns, 3) with at least two of each")
    return array


def texture_coordinates(value: Any) -> Array:
    array = floats(value)
    if array.shape != (0,) and array.shape[-1:] != (2,):
        raise wrong_shape(array, "(n, 2)")
    return array.reshape(-1, 2)


def data(value: Any) -> Array:
    """Values for a data mapping, where NaN is a missing one. A lone number is one row."""
    array, mask = _numbers_and_mask(value)
    if array.ndim > 3 or 0 in array.shape[1:]:
        raise wrong_shape(array, "(n,), or (n, values in each row)")
    return frozen(np.atleast_1d(_real(array) if mask is None else np.where(mask, np.nan, _real(array))))


def sizes(value: Any) -> Array:
    array = floats(value)
    if array.ndim != 1:
        raise wrong_shape(array, "(n,)")
    if (array < 0).any():
        raise _first(array, array < 0, "at least 0")
    return array


def matrix(value: Any) -> Matrix:
    array = floats(value)
    if array.shape == (4, 4) and array.itemsize == 8:
        return array
    if array.shape != (4, 4) and array.shape != (3, 3):
        raise wrong_shape(array, "(4, 4), or (3, 3) in 2D")
    if len(array) == 3 and array[2, :2].any() and np.abs(array).max() <= 1 and np.allclose(array @ array.T, np.eye(3)):
        raise InvalidValueError("looks like a 3D rotation, but a 3×3 matrix is a 2D transform; put it in a 4×4")
    return array if array.dtype == np.float64 else frozen(array.astype(np.float64))


def matrices(value: Any) -> Array:
    array = floats(value)
    if array.shape == (0,):
        array = array.reshape(0, 4, 4)
    if array.shape[1:] != (4, 4):
        raise wrong_shape(array, "(n, 4, 4)")
    return array if array.dtype == np.float64 else frozen(array.astype(np.float64))


def faces(value: Any) -> Array:
    if type(value) in (list, tuple) and len({len(row) for row in value if type(row) in (list, tuple)}) > 1:
        raise InvalidValueError("must be equally long; IndexedPolygons takes faces of any lengths")
    array = numeric(value)
    if array.size == 0:
        return frozen(np.empty((0, 3), np.int32))
    if array.ndim != 2 or array.shape[1] < 3:
        raise wrong_shape(array, "(faces, 3 or more)")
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
    flat = faces.ravel()
    if not len(flat) or (flat.item(flat.argmin()) >= 0 and flat.item(flat.argmax()) < vertices):  # min() starts slowly
        return
    wrong = (faces < 0) | (faces >= vertices)
    if padded:
        wrong[:, 3:] &= ~np.logical_and.accumulate(faces[:, :2:-1] == NO_VERTEX, axis=1)[:, ::-1]
    if wrong.any():
        raise InvalidValueError(f"faces {_first(faces, wrong, f'indexes of the {vertices} vertices')}")


def flags(value: Any) -> Array:
    array = numeric(value)
    if array.dtype != np.bool_ and (wrong := (array != 0) & (array != 1)).any():
        raise _first(array, wrong, "True or False")
    return frozen(array != 0)


def ragged_flags(value: Any) -> Array:
    return flags(_padded(value, False))


def normals(value: Any) -> Array:
    array = floats(value)
    if array.ndim == 0 or array.shape[-1] != 3:
        raise wrong_shape(array, "(n, 3)")
    rows = array if array.ndim == 2 else array.reshape(-1, 3)
    if array.size <= _SMALL and 0 not in rows.astype(bool).dot(_ALL_THREE).tobytes():
        return rows
    zero = rows.reshape(-1) == 0
    zero = (zero[:-2] & zero[1:-1] & zero[2:])[::3]  # shifted runs, which vectorize where columns do not
    if np.count_nonzero(zero):
        raise InvalidValueError(f"must not be zero, as row {zero.argmax()} is")
    return rows


def _indexes(array: Array) -> Array:
    if array.size and not 0 <= array.min() <= array.max() < 2**24:
        raise _first(array, (array < 0) | (array >= 2**24), "color indexes from 0 to 16777215", 113)
    return frozen(array)


def fractions(array: Array) -> Array:
    """The components of colors that are not bytes."""
    array = floats(array)
    if array.size and not 0 <= array.min() <= array.max() <= 1:
        raise _first(array, (array < 0) | (array > 1), "from 0 to 1 (or 0 to 255 in a uint8 array)", 118)
    return array


def _direct(array: Array, expected: str) -> Array:
    if array.ndim == 0 or array.shape[-1] not in (3, 4):
        raise wrong_shape(array, expected)
    return frozen(array) if array.dtype == np.uint8 else fractions(array)


def colors(value: Any) -> Array:
    """Rows of RGB or RGBA, or a flat list of color indexes. A name, or a tuple of numbers, is one row."""
    if isinstance(value, str):
        value = [value]
    if type(value) in (list, tuple) and any(isinstance(row, str) for row in value):
        value = [named_color(row) if isinstance(row, str) else tuple(items(row)) for row in value]
        if any(len(row) == 4 for row in value):
            value = [(*row, 1.0) if len(row) == 3 else row for row in value]
    array = numeric(value)
    if array.ndim == 1 and array.dtype.kind in "iu" and type(value) is not tuple:
        return _indexes(array)
    if array.dtype.kind == "f" and array.ndim in (1, 2) and array.shape[-1] not in (3, 4):
        raise InvalidValueError(f"must be rows of RGB or RGBA, or {_NOT_FLOATS.format(array.shape)}{_USE_DATA}")
    array = _direct(array, "(n, 3) or (n, 4), or be a list of integer color indexes")
    return array.reshape(-1, array.shape[-1])


def one_color(row: Any) -> Any:
    """One row of `colors`, as an attribute holds it."""
    if row.ndim == 0:
        return int(row)
    color = tuple((row / 255 if row.dtype == np.uint8 else row).tolist())
    return color[:3] if color[3:] == (1,) else color


def color_grid(value: Any) -> Array:
    """Cells as (rows, columns) color indexes, or (rows, columns, 3) RGB."""
    array = numeric(value)
    expected = "(rows, columns) for color indexes, or (rows, columns, 3)"
    if array.size == 0:
        raise InvalidValueError("must hold at least one cell", 116)
    if array.ndim == 2 and array.dtype.kind in "iu":
        return _indexes(array)
    if array.ndim == 2:
        raise InvalidValueError(f"must be (rows, columns, 3) RGB, or {_NOT_FLOATS.format(array.shape)}")
    if array.ndim != 3:
        raise wrong_shape(array, expected)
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
TextureCoordinates = Annotated[OptionalArray, optional(texture_coordinates)]
Data = Annotated[OptionalArray, optional(data)]
