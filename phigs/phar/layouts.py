"""What the two implementations' tables of elements are made of.

A *part* reads one argument from an element's bytes, and a *layout* reads them all and gives the `Content`, which is
the call that made the element. Either raises `KeyError` for a number that stands for no option.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from phigs.phar.fields import Fields
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.content import Content
from traversal.values.arrays import Array

Part: TypeAlias = Callable[[Fields], Any]
Layout: TypeAlias = Callable[[Fields], Content]


class Dialect(NamedTuple):
    """An implementation's way of writing elements. Each begins with its type and its length, counted in `unit` bytes.

    `layouts` has a table by type for each version, and the first whose layout fits an element's length is taken.
    """

    name: str
    unit: int
    layouts: Sequence[Mapping[int, Layout]]


def call(routine: str, *parts: Part) -> Layout:
    """The layout of an element that is its routine's arguments, in order."""
    return lambda fields: Content(routine, tuple([part(fields) for part in parts]))


def number(code: str) -> Part:
    return lambda fields: fields.integer(code)


def option(hint: Any, code: str, renumbered: Mapping[int, int] | None = None) -> Part:
    """One of an enumeration of the standard. `renumbered` has the standard's number for each that differs."""

    def read(fields: Fields) -> Any:
        given = fields.integer(code)
        return e.options_of(hint).option(renumbered.get(given, given) if renumbered else given)

    return read


def one_of(options: Mapping[int, Any], code: str) -> Part:
    """One of an enumeration that has numbers of its own."""
    return lambda fields: options[fields.integer(code)]


def reals(*shape: int) -> Part:
    """A point, a vector or a few of them, as lists."""
    return lambda fields: fields.reals(*shape).tolist()


def square(size: int) -> Part:
    """A matrix, row by row, or the corners of a cell array."""
    return lambda fields: fields.reals(size, size)


def counted(*shape: int, code: str = "I") -> Part:
    """A count, and that many arrays of one shape: points, or half-spaces."""
    return lambda fields: fields.reals(fields.integer(code), *shape)


def list_of(part: Part, code: str = "I") -> Part:
    return lambda fields: [part(fields) for _ in fields.count(code)]


def joined(lists: Sequence[Array]) -> tuple[Array, Array]:
    """The sizes of some lists of integers, and all their items."""
    return np.array([len(items) for items in lists], int), np.concatenate([np.empty(0, int), *lists])


class Rows(NamedTuple):
    """How facets or vertices lie in a primitive with data: each a point, a color, a normal and an edge flag.

    The fields count four-byte words, and are 0 for what is not there. `colors` reads a column of colors.
    """

    point: int
    color: int
    normal: int
    edge: int
    colors: Callable[[Fields, int], p.Colors]

    @property
    def size(self) -> int:
        return 4 * (self.point + self.color + self.normal + self.edge)

    def vertices(self, fields: Fields, count: int) -> tuple[p.VertexData, Array | None]:
        """With their edge flags."""
        points, colors, normals, edges = fields.columns(
            count, 4 * self.point, 4 * self.color, 4 * self.normal, 4 * self.edge
        )
        data = p.VertexData(
            points.reals(count, self.point),
            self.colors(colors, count) if self.color else None,
            normals.reals(count, 3) if self.normal else None,
        )
        return data, edges.integers(count) if self.edge else None

    def facets(self, fields: Fields, count: int) -> p.FacetData:
        return p.FacetData(*self.vertices(fields, count)[0][1:])

    def lists(self, fields: Fields, lists: range) -> tuple[Array, p.VertexData, Array | None]:
        """Lists of vertices, each after its count. Gives their sizes, and all their vertices and edge flags."""
        parts = [fields.take(fields.integer("I") * self.size) for _ in lists]
        sizes = np.array([len(part) // self.size for part in parts], int)
        return sizes, *self.vertices(fields.of(b"".join(parts)), int(sizes.sum()))
