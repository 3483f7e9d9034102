"""Names, values and elements as short lines of plain text."""

import functools
import inspect
import math
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import ImageColor

from phigs import elements as el
from phigs.archive.values import named_fields
from phigs.elements.unknown import Unknown
from phigs.viewer.outline import Name
from traversal.geometry.transforms import as_4x4
from traversal.values.value import REQUIRED, Value

_LONGEST_TEXT = 200
_MOST_ITEMS = 12
_COUNTED = {"points": "point", "vertices": "vertex", "faces": "face", "corners": "corner", "control_points": "point"}


def printable(text: str) -> str:
    """Cut short, with control characters spelled out: they would hide, or reorder the text around them."""
    kept = "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text[:_LONGEST_TEXT])
    return kept + "…" * (len(text) > _LONGEST_TEXT)


def name(identifier: Name) -> str:
    """An integer is marked with #. A string is quoted if it could be mistaken for one, or for another string."""
    if isinstance(identifier, int):
        return f"#{identifier}"
    plain = identifier == identifier.strip() and identifier[:1] not in '#"' and not identifier.lstrip("-").isdecimal()
    return printable(identifier) if plain else f'"{printable(identifier)}"'


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun if number == 1 else 'vertices' if noun == 'vertex' else noun + 's'}"


def spaced(field: str) -> str:
    return field.replace("_", " ")


def type_name(record: Any) -> str:
    return printable(record.type) if type(record) is Unknown else type(record).__name__


def fields_of(record: Any) -> dict[str, Any]:
    """Of an element, a table entry or a named tuple."""
    if type(record) is Unknown:
        return named_fields(record.values) or {f"field {at}": value for at, value in enumerate(record.values, 1)}
    return {field: getattr(record, field) for field in record.__match_args__}


@functools.singledispatch
def brief(value: Any) -> str:
    if hasattr(value, "__match_args__"):
        return f"{type_name(value)}: {_arguments(value)}".removesuffix(": ")
    return "none" if value is None else printable(str(value))


@brief.register
def _(value: bool) -> str:
    return "on" if value else "off"


@brief.register
def _(value: float) -> str:
    return f"{value + 0.0:.{4 if abs(value) < 1000 else 7}g}"


@brief.register
def _(value: bytes) -> str:
    return counted(len(value), "byte")


@brief.register(tuple)
def _(value: tuple[Any, ...]) -> str:
    if hasattr(value, "_fields"):
        return ", ".join(f"{spaced(field)} {brief(item)}" for field, item in fields_of(value).items())
    return f"({_listed(value)})" if value else "none"


@brief.register(frozenset)
def _(value: frozenset[Name]) -> str:
    items = sorted(value, key=lambda item: (isinstance(item, str), item))
    return _listed([item if isinstance(item, int) else name(item) for item in items]) or "none"


@brief.register(Mapping)
def _(value: Mapping[Any, Any]) -> str:
    return _listed([f"{brief(index)}: {brief(entry)}" for index, entry in value.items()]) or "none"


@brief.register(np.ndarray)
def _(value: NDArray[Any]) -> str:
    if value.ndim == 2 and 0 < value.size <= _MOST_ITEMS:
        return _listed([tuple(row) for row in value.tolist()])
    if value.ndim == 1:
        return f"({_listed(value[: _MOST_ITEMS + 1].tolist())})"
    return "×".join(f"{side:,}" for side in value.shape) + " array"


def _listed(items: Sequence[Any]) -> str:
    return ", ".join([*map(brief, items[:_MOST_ITEMS]), *"…" * (len(items) > _MOST_ITEMS)])


def _arguments(record: Any) -> str:
    """The fields that are not at their defaults. An element's own name explains those that have none."""
    if type(record) is Unknown:
        return ", ".join(["unknown, so ignored", *(f"{spaced(k)} {brief(v)}" for k, v in fields_of(record).items())])
    defaults, fields = _defaults(record.__class__), fields_of(record)
    parts = []
    for field, value in fields.items():
        required = defaults[field] is REQUIRED
        if _is_bulky(value) or (isinstance(value, np.ndarray) and value.ndim == 1 and required):
            parts.append(spaced(field))
            continue
        text = _field_summary(record, field)
        if len(fields) == 1 or (required and isinstance(record, el.Element)):
            parts.append(text)
        elif isinstance(value, np.ndarray) and isinstance(record, el.Primitive | el.ExecuteInstances):
            parts.append(spaced(field))
        elif required or brief(value) != brief(defaults[field]) or isinstance(value, np.ndarray):
            parts.append(f"{spaced(field)} {text}")
    return ", ".join(parts)


@functools.cache
def _defaults(kind: type) -> dict[str, Any]:
    if issubclass(kind, Value):  # as a field would hold them
        return {name: given if given is REQUIRED else check(given) for name, check, given in kind._fields}
    return {field: parameter.default for field, parameter in inspect.signature(kind).parameters.items()}


def summary(element: el.Element) -> str:
    """What an element holds, in a line."""
    return printable(_arguments(element))


def field_text(record: Any, field: str) -> str:
    if type(record) is Unknown:
        return brief(fields_of(record)[field])
    value = getattr(record, field)
    if field in ("structure", "label", "identifier") and isinstance(value, int | str):
        return name(value)
    if field in ("matrix", "orientation") and isinstance(value, np.ndarray):
        return motion(value)
    return brief(value)


def _field_summary(record: Any, field: str) -> str:
    value = getattr(record, field)
    if isinstance(record, el.ExecuteInstances) and field == "matrices":
        return counted(len(value), "instance")
    if field in _COUNTED and isinstance(value, np.ndarray):
        return counted(math.prod(value.shape[:-1]), _COUNTED[field])
    return field_text(record, field)


def _is_bulky(value: Any) -> bool:
    """Whether it is a collection of arrays or of whole values, such as trimming loops or a font's glyphs."""
    members = value.values() if isinstance(value, Mapping) else value if type(value) is tuple else ()
    return any(isinstance(each, np.ndarray | Value) or _is_bulky(each) for each in islice(members, _MOST_ITEMS))


def motion(matrix: NDArray[Any]) -> str:
    """A transform as the scaling, rotation and translation that make it, if they do."""
    matrix = as_4x4(matrix)
    with np.errstate(all="ignore"):
        scales = np.linalg.norm(matrix[:3, :3], axis=0)
        turn = matrix[:3, :3] / scales
        if matrix[3].tolist() != [0, 0, 0, 1] or not np.allclose(turn.T @ turn, np.eye(3), atol=1e-5):
            return "general matrix"
    if np.linalg.det(turn) < 0:
        mirrored = np.where(np.arange(3) == turn.diagonal().argmin(), -1, 1)
        scales, turn = scales * mirrored, turn * mirrored
    degrees = round(math.degrees(math.acos(np.clip((turn.trace() - 1) / 2, -1, 1))), 1)
    uniform = np.allclose(scales, scales[0], atol=0)
    steps = (
        (f"scale {brief(float(scales[0]) if uniform else tuple(scales.tolist()))}", not np.allclose(scales, 1)),
        (f"rotate {degrees:g}°", degrees),
        (f"move {brief(tuple(tidy(matrix)[:3, 3].tolist()))}", matrix[:3, 3].any()),
    )
    return ", ".join(text for text, happens in steps if happens) or "identity"


def tidy(numbers: NDArray[Any]) -> NDArray[Any]:
    """With rounding errors, such as the cosine of a right angle, made zero."""
    return np.where(abs(numbers) < 1e-14 * abs(numbers).max(), 0.0, numbers)


def swatch(color: Any) -> str | None:
    """A direct color as "#rrggbb", rows of them as a CSS gradient, or None for anything else."""
    if isinstance(color, np.ndarray) and color.ndim == 2:
        rows = color[np.linspace(0, len(color) - 1, 6).round().astype(int), :3] / (
            255 if color.dtype == np.uint8 else 1
        )
        return f"linear-gradient(90deg, {', '.join(str(swatch(tuple(row))) for row in rows.tolist())})"
    if isinstance(color, str):
        return "#{:02x}{:02x}{:02x}".format(*ImageColor.getrgb(color))
    if isinstance(color, tuple) and len(color) == 3:
        return "#" + "".join(f"{round(255 * min(level, 1)):02x}" for level in color)
    return None
