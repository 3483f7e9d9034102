"""Checking many small elements together, since a call into NumPy costs more than the numbers it looks at."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from phigs import elements as el
from phigs.archive.packing import BLOB_BYTES
from phigs.archive.values import defaults, identical
from phigs.errors import InvalidValueError
from traversal.values import arrays
from traversal.values.value import Value

# Whether one of these is valid depends only on the shapes of its arrays, on each of their rows by itself, and on
# whether its faces name vertices that it has.
KINDS = frozenset({el.Mesh, el.IndexedPolygons, el.TriangleStrip, el.Polygon, el.Polyline, el.Polymarker})

_MOST_JOINED = 4096


class _Lot:
    """Elements of one type whose arrays have the same shapes. The first went through its constructor."""

    def __init__(self, first: Value, count: int) -> None:
        kind = type(first)
        self.first, self.fields = first, kind._fields[:count]
        self.setters = [getattr(kind, field.name).__set__ for field in kind._fields]
        self.rest = defaults(kind)[count:]
        self.members: list[Value] = []

    def passes(self, members: list[Value]) -> bool:
        """Whether each field accepts all their rows at once, as they are."""
        for name, check, _ in self.fields:
            if type(getattr(self.first, name)) is np.ndarray:
                rows = np.concatenate([getattr(member, name) for member in members])
                try:
                    kept = check(rows)
                    if name == "faces":
                        padded = type(self.first) is el.IndexedPolygons
                        arrays.check_faces(rows, len(self.first.vertices), padded)  # type: ignore[attr-defined]
                except InvalidValueError:
                    return False
                if not identical(kept, rows):
                    return False
        return True


class Unchecked:
    """Makes elements for a reader, which must call `check` before it lets anyone have them."""

    def __init__(self) -> None:
        self._lots: dict[Hashable, _Lot] = {}

    def make(self, kind: type[Value], values: tuple[Any, ...]) -> Value:
        form: list[object] = [kind]
        for value in values:
            if type(value) is np.ndarray and value.nbytes < BLOB_BYTES:
                form += value.dtype, value.shape
            elif value is None or type(value) is str:
                form.append(value)
            else:
                return kind(*values)
        lot = self._lots.get(key := tuple(form))
        if lot is None:
            element = kind(*values)
            if all(map(identical, values, element._values())):
                self._lots[key] = _Lot(element, len(values))
            return element
        element = object.__new__(kind)
        for set_field, value in zip(lot.setters, values + lot.rest):  # noqa: B905 (a keyword makes it slow to start)
            set_field(element, value)
        lot.members.append(element)
        return element

    def check(self) -> None:
        """Raises what the constructor of the first bad element would have raised."""
        for lot in self._lots.values():
            for start in range(0, len(lot.members), _MOST_JOINED):
                members = lot.members[start : start + _MOST_JOINED]
                if not lot.passes(members):
                    for element in members:
                        type(element).__init__(element, *element._values())
