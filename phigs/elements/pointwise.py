"""The bases of primitives that are given as points, with arrays that have a row for each point or face."""

import functools
from typing import Any, Self

import numpy as np

from phigs.elements.base import Primitive
from raster.errors import InvalidValueError
from traversal.geometry.gaps import without_missing
from traversal.geometry.shape import Kind, Shape, equal_loops
from traversal.values.arrays import Array, in_3d, settle_gaps

_FACET_NAMES = {"normals": "facet_normals", "colors": "facet_colors", "data": "facet_data"}


def check_rows(name: str, rows: Array | None, **counts: int) -> None:
    if rows is not None and len(rows) not in counts.values():
        expected = " or ".join(f"each {item} ({count})" for item, count in counts.items())
        raise InvalidValueError(f"{name} must have one row for {expected}, not {len(rows)}")
    if rows is not None and rows.ndim > 2:
        raise InvalidValueError(f"{name} must have the shape (n,), or (n, values in each row), not {rows.shape}")


def data_rows(data: Array | None) -> Array | None:
    """Data as a shape holds it, with two axes."""
    return data if data is None or data.ndim == 2 else data[:, None]


class Pointwise(Primitive, abstract=True):
    """A primitive whose first field is `arrays.coordinates`, and whose last is `nan_is_missing`."""

    def replace(self, **changes: Any) -> Self:
        if "nan_is_missing" in changes:  # the points must be checked again
            changes.setdefault(self._fields[0].name, self._values()[0])
        return super().replace(**changes)

    def _settle_gaps(self) -> None:
        """Store masked points as NaN and turn `nan_is_missing` on, so that an archive needs no masks."""
        name = self._fields[0].name
        if type(points := getattr(self, name)) is np.ndarray:
            return
        try:
            settled = settle_gaps(points, self.nan_is_missing)  # type: ignore[attr-defined]
        except InvalidValueError as error:
            raise InvalidValueError(f"{name} {error}") from None
        if settled is not None:
            object.__setattr__(self, name, settled)
            object.__setattr__(self, "nan_is_missing", True)

    def _check_point_rows(self, *names: str) -> None:
        for name in names:
            check_rows(name, getattr(self, name), point=len(self._values()[0]))

    def _present(self, shape: Shape) -> Shape:
        return without_missing(shape) if self.nan_is_missing else shape  # type: ignore[attr-defined]


class Surface(Pointwise, abstract=True):
    """Sorts a surface's normals, colors and data into those of vertices and those of faces."""

    def _given(self) -> dict[str, Any]:
        """The arrays with a row for each vertex or face, by name."""
        return {name: rows for name in _optional_rows(type(self)) if (rows := getattr(self, name)) is not None}

    def _check_data(self, vertices: int, faces: int) -> None:
        given = self._given()
        for name, rows in given.items():
            if name.startswith("facet_"):
                check_rows(name, rows, face=faces)
            elif name not in _FACET_NAMES or _FACET_NAMES[name] in given:
                check_rows(name, rows, vertex=vertices)
            else:
                check_rows(name, rows, vertex=vertices, face=faces)

    def _surface(self, vertices: Array, loops: Array | tuple[int, ...], **parts: Any) -> Shape:
        for name, rows in self._given().items():
            place = name if len(rows) == len(vertices) else _FACET_NAMES.get(name, name)
            parts[place] = data_rows(rows) if name.endswith("data") else rows
        return self._present(Shape(Kind.SURFACE, in_3d(vertices), loops, **parts))

    def _indexed(self, vertices: Array, faces: Array, **parts: Any) -> Shape:
        return self._surface(vertices, equal_loops(*faces.shape), corners=faces.reshape(-1), **parts)


@functools.cache
def _optional_rows(kind: type[Surface]) -> list[str]:
    known = {*_FACET_NAMES, *_FACET_NAMES.values(), "texture_coordinates"}
    return [field.name for field in kind._fields if field.name in known]
