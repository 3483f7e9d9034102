"""Elements that give structures their hierarchy, landmarks and names."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from phigs.elements.base import Attribute, Element
from raster.errors import InvalidValueError
from traversal.values import arrays, fields
from traversal.values.arrays import Array, Colors
from traversal.values.fields import Data, Identifier, Names, StructureId
from traversal.values.value import Converted, default
from traversal.walker import Cursor


class Execute(Element, abstract=True):
    """An element that executes structures. The store's graph has an edge for each."""

    def _callees(self) -> Mapping[StructureId, int]:
        """How many times it executes each structure."""
        raise NotImplementedError

    def _renamed(self, names: Mapping[StructureId, StructureId]) -> Self:
        """The same element, executing each structure that is among `names` by its new name."""
        raise NotImplementedError

    def _without(self, structures: Container[StructureId]) -> Self | None:
        """What is left of it when these structures are no longer executed, if anything."""
        raise NotImplementedError


class ExecuteStructure(Execute):
    """Traverse another structure here. It inherits the state and the transform, and changes neither."""

    structure: Identifier

    def _apply(self, cursor: Cursor) -> None:
        cursor.callee = self.structure

    def _callees(self) -> Mapping[StructureId, int]:
        return {self.structure: 1}

    def _renamed(self, names: Mapping[StructureId, StructureId]) -> Self:
        return self.replace(structure=names[self.structure]) if self.structure in names else self

    def _without(self, structures: Container[StructureId]) -> Self | None:
        return None if self.structure in structures else self


def _identifiers(value: Any) -> StructureId | tuple[StructureId, ...]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        return fields.identifier(value)
    names = tuple(fields.items(value.tolist() if isinstance(value, np.ndarray) else value))
    if not set(map(type, names)) <= {int, str}:
        return tuple(map(fields.identifier, names))
    for name in set(names):  # a million instances have few structures between them
        fields.identifier(name)
    return names


class ExecuteInstances(Execute):
    """Execute a structure once for each of (n, 4, 4) `matrices`: the quick way to draw and move many copies.

    `structure` is one identifier, or n of them. `colors` gives each instance its interior color, as n rows of RGB
    or RGBA, names or color indexes. Instance k means exactly `SetLocalTransform(matrices[k], "pre")`,
    `SetInteriorColor(colors[k])` and `ExecuteStructure(structure)`, after which the transform and the color are
    as they were. Picks and visits give k as their `instance`.

    >>> from phigs import translate
    >>> ExecuteInstances("bolt", [translate(x, 0, 0) for x in range(3)], colors=["red", "gold", "teal"]).matrices.shape
    (3, 4, 4)
    """

    structure: Annotated[
        Converted[StructureId | tuple[StructureId, ...], StructureId | Iterable[StructureId]], _identifiers
    ]
    matrices: Annotated[Converted[Array, ArrayLike], arrays.matrices]
    colors: Colors = default(None)

    def _check(self) -> None:
        count = len(self.matrices)
        for name, rows in (("structure", self.structure), ("colors", self.colors)):
            if isinstance(rows, tuple | np.ndarray) and len(rows) != count:
                raise InvalidValueError(f"{name} must have one entry for each of the {count} matrices, not {len(rows)}")

    def _apply(self, cursor: Cursor) -> None:
        cursor.instances = self

    def _prepare(self, cursor: Cursor, number: int) -> StructureId:
        cursor.set_local(self.matrices[number], "pre")
        if self.colors is not None:
            cursor.set_color("interior_color", arrays.one_color(self.colors[number]))
        return self.structure[number] if isinstance(self.structure, tuple) else self.structure

    def _structures(self) -> Sequence[StructureId]:
        return self.structure if isinstance(self.structure, tuple) else (self.structure,) * len(self.matrices)

    def _callees(self) -> Mapping[StructureId, int]:
        if isinstance(self.structure, tuple):
            return Counter(self.structure)
        return {self.structure: len(self.matrices)} if len(self.matrices) else {}

    def _renamed(self, names: Mapping[StructureId, StructureId]) -> Self:
        old = self.structure
        return self.replace(
            structure=tuple(map(names.get, old, old)) if isinstance(old, tuple) else names.get(old, old)
        )

    def _without(self, structures: Container[StructureId]) -> Self | None:
        if not isinstance(self.structure, tuple):
            return None if self.structure in structures else self
        kept = np.flatnonzero(~np.fromiter(map(structures.__contains__, self.structure), bool))
        if not len(kept):
            return None
        names = tuple(map(self.structure.__getitem__, kept.tolist()))
        return type(self)(names, self.matrices[kept], None if self.colors is None else self.colors[kept])


class Label(Element):
    """A landmark for editing: an integer or a string. Traversal passes over it."""

    label: Identifier


class ApplicationData(Element):
    """Bytes or text that the application keeps in a structure. Traversal passes over it."""

    data: Data


class AddNamesToSet(Attribute):
    """Add to the name set, which the invisibility, highlighting, pick and search filters test."""

    names: Names

    def _apply(self, cursor: Cursor) -> None:
        cursor.change_names(self.names, adding=True)


class RemoveNamesFromSet(Attribute):
    """Take names out of the name set."""

    names: Names

    def _apply(self, cursor: Cursor) -> None:
        cursor.change_names(self.names, adding=False)


class SetPickIdentifier(Attribute, sets="pick_identifier"):
    """An integer or string that a pick reports for the primitives that follow."""

    identifier: Identifier
