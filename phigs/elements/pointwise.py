"""The bases of primitives that are given as points, with arrays that have a row for each point or face."""

from typing import Any, Self

import numpy as np

from phigs.elements.base import Primitive
from raster.errors import InvalidValueError
from traversal.geometry.gaps import without_missing
from traversal.geometry.shape import Kind, Shape, equal_loops
from traversal.values.arrays import Array, in_3d, settle_gaps

_OF_VERTICES_OR_FACES = (("normals", "facet_normals"), ("colors", "facet_colors"), ("data", "facet_data"))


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

    def _rows(self, name: str) -> Array | None:
        return getattr(self, name, None)

    def _check_data(self, vertices: int, faces: int) -> None:
        for name, facet_name in _OF_VERTICES_OR_FACES:
            rows, facet_rows = self._rows(name), self._rows(facet_name)
            if facet_rows is not None:
                check_rows(facet_name, facet_rows, face=faces)
                check_rows(name, rows, vertex=vertices)
            elif rows is not None:
                check_rows(name, rows, vertex=vertices, face=faces)
        check_rows("texture_coordinates", self._rows("texture_coordinates"), vertex=vertices)

    def _surface(self, vertices: Array, loops: Array | tuple[int, ...], **parts: Any) -> Shape:
        for name, facet_name in _OF_VERTICES_OR_FACES:
            for field in (facet_name, name):
                if (rows := self._rows(field)) is not None:
                    place = field if len(rows) == len(vertices) else facet_name
                    parts[place] = data_rows(rows) if name == "data" else rows
        parts["texture_coordinates"] = self._rows("texture_coordinates")
        return self._present(Shape(Kind.SURFACE, in_3d(vertices), loops, **parts))

    def _indexed(self, vertices: Array, faces: Array, **parts: Any) -> Shape:
        return self._surface(vertices, equal_loops(*faces.shape), corners=faces.reshape(-1), **parts)
