"""An element's arguments as flat lists of integers, reals and strings.

This is the form in which a `DegenerateElement` keeps them, so it is part of the archive format. It is also the form
in which Fortran asks for an element's content. A tuple is its members in turn, a list has its length first, and what
may be absent has 0 or 1 first. `FORMS` has every other type.
"""

import itertools
import math
import typing
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from phigs.standard import datatypes as t
from phigs.standard import plus_types as p
from phigs.standard.enumerations import ColorType, enumeration_of
from traversal.values.arrays import Array

LINE_LENGTH = 80  # a data record is kept in strings of this length


class Record(NamedTuple):
    integers: list[int]
    reals: list[float]
    strings: list[bytes]


def lines(data: bytes, length: int = LINE_LENGTH) -> list[bytes]:
    """The data in strings of one length, the last filled up with blanks."""
    return [data[start : start + length].ljust(length) for start in range(0, len(data), length or 1)]


def flattened(hints: Iterable[Any], values: Iterable[Any]) -> Record:
    """The record of some values, of the types `hints`."""
    writer = Writer()
    for hint, value in zip(hints, values, strict=True):
        writer.value(hint, value)
    return writer.record


def restored(hints: Iterable[Any], record: Record) -> tuple[Any, ...]:
    """The values in a record. Raises `ValueError` or `KeyError` if it does not hold values of those types."""
    reader = Reader(record)
    return tuple([reader.value(hint) for hint in hints])


class Writer:
    """Adds to a record. Arrays are read row by row."""

    def __init__(self) -> None:
        self.record = Record([], [], [])

    def put(self, integers: Iterable[Any] = (), reals: ArrayLike = (), strings: Iterable[bytes] = ()) -> None:
        self.record.integers.extend(integers)
        self.record.reals.extend(np.ravel(reals).tolist())
        self.record.strings.extend(strings)

    def value(self, hint: Any, value: Any) -> None:
        if hint in FORMS:
            FORMS[hint].write(self, value)
        elif options := enumeration_of(hint):
            self.put([options.number(value)])
        elif present := t.without_none(hint):
            self.put([int(value is not None)])
            if value is not None:
                self.value(present, value)
        elif typing.get_origin(hint) is list:
            self.put([len(value)])
            for item in value:
                self.value(typing.get_args(hint)[0], item)
        else:
            for member, part in zip(t.members(hint) or (), value, strict=True):
                self.value(member, part)


class Reader:
    """Takes from a record, in the order in which it was written."""

    def __init__(self, record: Record) -> None:
        self.other_integers, self.other_strings = iter(record.integers), iter(record.strings)
        self._reals = iter(record.reals)

    def integer(self) -> int:
        return int(self.integers(1)[0])

    def integers(self, *shape: int) -> Array:
        return _taken(self.other_integers, np.int32, shape)

    def reals(self, *shape: int) -> Array:
        return _taken(self._reals, np.float32, shape)

    def value(self, hint: Any) -> Any:
        if hint in FORMS:
            return FORMS[hint].read(self)
        if options := enumeration_of(hint):
            return options.option(self.integer())
        if present := t.without_none(hint):
            return self.value(present) if self.integer() else None
        if typing.get_origin(hint) is list:
            return [self.value(typing.get_args(hint)[0]) for _ in range(self.integer())]
        return t.assembled(hint, *map(self.value, t.members(hint) or ()))


def _taken(numbers: Iterator[Any], dtype: type, shape: tuple[int, ...]) -> Array:
    return np.array(list(itertools.islice(numbers, math.prod(shape))), dtype).reshape(shape)


class Form(NamedTuple):
    """How a value of one data type lies in a record."""

    write: Callable[[Writer, Any], None]
    read: Callable[[Reader], Any]


def _reals(*shape: int) -> Form:
    return Form(lambda to, value: to.put(reals=value), lambda source: source.reals(*shape).tolist())


def _matrix(size: int) -> Form:
    return Form(lambda to, matrix: to.put(reals=matrix.T), lambda source: source.reals(size, size).T)


def _points(size: int) -> Form:
    """Their number; then every x, every y and every z."""
    return Form(
        lambda to, points: to.put([len(points)], points.T), lambda source: source.reals(size, source.integer()).T
    )


def _point_lists(size: int) -> Form:
    """Where each list ends; then the coordinates, as for one list."""

    def write(to: Writer, lists: Sequence[Array]) -> None:
        to.put(itertools.accumulate(map(len, lists)), np.concatenate(lists).T if len(lists) else ())

    def read(source: Reader) -> list[Array]:
        ends = list(source.other_integers)
        return np.split(source.reals(size, max(ends, default=0)).T, ends)[:-1]

    return Form(write, read)


def _half_spaces(size: int) -> Form:
    return Form(lambda to, value: to.put([len(value)], value), lambda source: source.reals(source.integer(), 2, size))


def _array(of_integers: bool) -> Form:
    """The number of its axes, or 0 for None; the length of each; and its values."""

    def write(to: Writer, value: Array | None) -> None:
        to.put([0] if value is None else [value.ndim, *value.shape])
        if value is not None:
            to.put(value.ravel().tolist()) if of_integers else to.put(reals=value)

    def read(source: Reader) -> Array | None:
        shape = source.integers(source.integer()).tolist()
        return (source.integers if of_integers else source.reals)(*shape) if shape else None

    return Form(write, read)


def _write_colors(to: Writer, colors: p.Colors) -> None:
    to.value(ColorType, colors.model)
    to.value(p.IntegerArray if colors.model == "index" else p.RealArray, colors.values)


def _read_colors(source: Reader) -> p.Colors:
    model = source.value(ColorType)
    return p.Colors(model, source.value(p.IntegerArray if model == "index" else p.RealArray))


def _write_color(to: Writer, color: p.GeneralColor) -> None:
    """Its type; then its index, or the number of its components and the components."""
    to.value(ColorType, color.model)
    to.put([color.value]) if color.model == "index" else to.put([len(color.value)], color.value)


def _read_color(source: Reader) -> p.GeneralColor:
    model, number = source.value(ColorType), source.integer()
    return p.GeneralColor(model, number if model == "index" else source.reals(number).tolist())


def _write_properties(to: Writer, properties: p.ReflectanceProperties) -> None:
    *coefficients, (model, value), exponent = properties
    index, components = (value, ()) if model == "index" else (0, value)
    to.value(ColorType, model)
    to.put([len(components), index], [*coefficients, exponent, *components])


def _read_properties(source: Reader) -> p.ReflectanceProperties:
    model, count, index = source.value(ColorType), source.integer(), source.integer()
    ambient, diffuse, specular, exponent, *components = source.reals(4 + count).tolist()
    color = p.GeneralColor(model, index if model == "index" else components)
    return p.ReflectanceProperties(ambient, diffuse, specular, color, exponent)


FORMS: dict[Any, Form] = {
    int: Form(lambda to, value: to.put([value]), Reader.integer),
    float: _reals(),
    str: Form(
        lambda to, text: to.put(strings=[t.as_bytes(text)]), lambda source: t.as_text(b"".join(source.other_strings))
    ),
    bytes: Form(lambda to, data: to.put(strings=lines(data)), lambda source: b"".join(source.other_strings)),
    list[int]: Form(Writer.put, lambda source: list(source.other_integers)),
    **dict.fromkeys([t.Point2, t.Vector2, t.Size2], _reals(2)),
    **dict.fromkeys([t.Point3, t.Vector3], _reals(3)),
    t.Axes: _reals(2, 3),
    t.Rectangle: _reals(2, 2),
    t.Parallelogram: _reals(3, 3),
    t.Matrix3: _matrix(3),
    t.Matrix4: _matrix(4),
    t.Points2: _points(2),
    t.Points3: _points(3),
    t.PointLists2: _point_lists(2),
    t.PointLists3: _point_lists(3),
    t.HalfSpaces2: _half_spaces(2),
    t.HalfSpaces3: _half_spaces(3),
    t.Cells: Form(
        lambda to, cells: to.put([*cells.shape[1::-1], *cells.ravel().tolist()]),
        lambda source: source.integers(*source.integers(2).tolist()[::-1]),
    ),
    p.IntegerArray: _array(of_integers=True),
    p.RealArray: _array(of_integers=False),
    p.Colors: Form(_write_colors, _read_colors),
    p.GeneralColor: Form(_write_color, _read_color),
    p.ReflectanceProperties: Form(_write_properties, _read_properties),
}
