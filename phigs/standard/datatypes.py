"""The data types of PHIGS, as annotations. Each binding has a layout for each of them.

Besides these, a routine may use `int`, `float`, an enumeration, a `list` or a `tuple` of any of them, and:

    str    a program's string, in which bytes that are not UTF-8 are lone surrogates
    bytes  a data record that means nothing to us

A result that is None has no value, and a binding leaves the program's variable as it was.
"""

import inspect
import types
import typing
from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple

from phigs.standard import enumerations as e
from traversal.values.arrays import Array

Point2 = Annotated[Sequence[float], "(x, y)"]
Point3 = Annotated[Sequence[float], "(x, y, z)"]
Vector2 = Annotated[Sequence[float], "(dx, dy)"]
Vector3 = Annotated[Sequence[float], "(dx, dy, dz)"]
Size2 = Annotated[Sequence[float], "(width, height)"]
Axes = Annotated[Any, "(2, 3): two vectors that span a plane"]
Limits2 = Annotated[Sequence[float], "(xmin, xmax, ymin, ymax)"]
Limits3 = Annotated[Sequence[float], "(xmin, xmax, ymin, ymax, zmin, zmax)"]
Matrix3 = Annotated[Array, "(3, 3), acting on column vectors"]
Matrix4 = Annotated[Array, "(4, 4), acting on column vectors"]

Points2 = Annotated[Array, "(n, 2)"]
Points3 = Annotated[Array, "(n, 3)"]
PointLists2 = Annotated[Sequence[Array], "each (n, 2)"]
PointLists3 = Annotated[Sequence[Array], "each (n, 3)"]
Rectangle = Annotated[Array, "(2, 2): the corners P and Q"]
Parallelogram = Annotated[Array, "(3, 3): the corners P, Q and R"]
HalfSpaces2 = Annotated[Any, "(n, 2, 2): each a point and a normal"]
HalfSpaces3 = Annotated[Any, "(n, 2, 3): each a point and a normal"]
Cells = Annotated[Array, "(rows, columns) color indexes, perhaps none at all"]
Components = Annotated[Sequence[float], "a color in a workstation's color model"]
Primaries = Annotated[Array, "(3, 3): u′, v′ and Y of red, green and blue"]

Path = Annotated[Sequence[tuple[int, int]], "(structure, position) from the root down"]

# What these are is up to the binding. The standard layer only hands them back, or to its `Program`.
ErrorFile = Annotated[Any, "error file"]
Connection = Annotated[Any, "connection identifier"]
ArchiveName = Annotated[Any, "archive file name"]


class Filter(NamedTuple):
    include: list[int]
    exclude: list[int]


class PolylineRepresentation(NamedTuple):
    type: e.LineType
    width: float
    color: int


class PolymarkerRepresentation(NamedTuple):
    type: e.MarkerType
    size: float
    color: int


class TextRepresentation(NamedTuple):
    font: e.Font
    precision: e.Precision
    expansion: float
    spacing: float
    color: int


class InteriorRepresentation(NamedTuple):
    style: e.InteriorStyle
    style_index: int
    color: int


class EdgeRepresentation(NamedTuple):
    flag: e.Switch
    type: e.LineType
    width: float
    color: int


class ViewRepresentation3(NamedTuple):
    orientation: Matrix4
    mapping: Matrix4
    clip_limits: Limits3
    clip_xy: e.Clipping
    clip_back: e.Clipping
    clip_front: e.Clipping


class ViewRepresentation2(NamedTuple):
    orientation: Matrix3
    mapping: Matrix3
    clip_limits: Limits2
    clip_xy: e.Clipping


class ViewMapping3(NamedTuple):
    window: Limits2
    viewport: Limits3
    projection: e.Projection
    reference_point: Point3
    view_plane: float
    back_plane: float
    front_plane: float


class ViewMapping2(NamedTuple):
    window: Limits2
    viewport: Limits2


PickPath = Annotated[Sequence[tuple[int, int, int]], "(structure, pick identifier, position) for each step"]

# The data records of input devices. A binding may keep its own form of one in `given`, to hand back when asked. The
# default records have None there.


class PlainRecord(NamedTuple):
    """For a locator or a pick, whose echoes take no data."""

    given: Any = None


class StrokeRecord(NamedTuple):
    buffer_size: int
    cursor: int
    interval: Vector3 = (0, 0, 0)
    time_interval: float = 0
    given: Any = None


StrokeRecord2 = Annotated[StrokeRecord, "with no interval in z"]
StrokeRecord3 = Annotated[StrokeRecord, "with an interval in z"]


class ValuatorRecord(NamedTuple):
    low: float
    high: float
    label: str = ""
    given: Any = None


class ChoiceRecord(NamedTuple):
    """Prompt and echo type 2 says which `prompts` are on. Types 3 and 4 have `labels`."""

    prompts: Sequence[bool] = ()
    labels: Sequence[str] = ()
    given: Any = None


class StringRecord(NamedTuple):
    buffer_size: int
    cursor: int
    given: Any = None


def tuple_of(*hints: Any) -> Any:
    """The annotation for a tuple of these types."""
    return types.GenericAlias(tuple, hints)


def members(hint: Any) -> tuple[Any, ...] | None:
    """The types of the members of a tuple, named or not. Any other type has None."""
    if typing.get_origin(hint) is tuple:
        return typing.get_args(hint)
    return tuple(inspect.get_annotations(hint).values()) if isinstance(hint, type) and issubclass(hint, tuple) else None


def without_none(hint: Any) -> Any:
    """The type of the values of an annotation that also allows None. Any other has None."""
    origin: object = typing.get_origin(hint)
    return typing.get_args(hint)[0] if origin in (typing.Union, types.UnionType) else None


def assembled(hint: Any, *values: Any) -> Any:
    """A tuple of a type, from its members."""
    return hint(*values) if hasattr(hint, "_fields") else values


def as_bytes(text: str | bytes) -> bytes:
    """The bytes that a program gave for a string."""
    return text if isinstance(text, bytes) else text.encode(errors="surrogateescape")


def as_text(data: bytes) -> str:
    """A program's string, from its bytes."""
    return data.decode(errors="surrogateescape")


def legible(text: str) -> str:
    """What a program's string says: it is UTF-8 if it can be, and otherwise Latin-1."""
    try:
        return as_bytes(text).decode()
    except UnicodeDecodeError:
        return as_bytes(text).decode("latin-1")
