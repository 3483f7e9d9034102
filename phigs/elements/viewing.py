"""Elements that place primitives: modeling transforms and clipping, views, hidden surfaces."""

from collections.abc import Iterable
from typing import Annotated

import numpy as np
from numpy.typing import ArrayLike

from phigs.elements.base import Attribute, Element
from raster.errors import InvalidValueError
from raster.style import Homogeneous
from traversal.geometry.transforms import as_4x4
from traversal.tables import views
from traversal.tables.aspects import HiddenSurface
from traversal.tables.indexes import ViewIndex, changeable_index
from traversal.values import fields
from traversal.values.arrays import Matrix, Transform
from traversal.values.fields import Switch
from traversal.values.value import Converted
from traversal.walker import Cursor


class SetLocalTransform(Element):
    """Set the local modeling transform, which is the identity at the start of every structure.

    `matrix` is 4×4, or 3×3 in 2D, and acts on column vectors. With `compose="pre"` it applies to points
    before the present local transform, with "post" after it, and with "replace" instead of it.
    """

    matrix: Transform
    compose: Annotated[str, fields.one_of("replace", "pre", "post")] = "replace"

    def _apply(self, cursor: Cursor) -> None:
        cursor.set_local(as_4x4(self.matrix), self.compose)


class SetGlobalTransform(Element):
    """Replace the transform inherited from the parent. The local transform still applies first."""

    matrix: Transform

    def _apply(self, cursor: Cursor) -> None:
        cursor.set_global(as_4x4(self.matrix))


class SetViewRepresentation(Attribute):
    """Define a view table entry, a `View` or a `Camera`, for the rest of this structure."""

    index: Annotated[int, changeable_index(115)]
    view: Annotated[views.View | views.Camera, views.view]

    def _apply(self, cursor: Cursor) -> None:
        cursor.define("views", self.index, self.view)


class SetViewIndex(Attribute, sets="view_index"):
    """Choose the view. An index with no entry means view 0, which shows the unit cube as it is."""

    index: ViewIndex


class SetHiddenSurfaceIdentifier(Attribute, sets="hidden_surface"):
    """Choose how hidden surfaces are removed, if the workstation's mode is not "none".

    "z-buffer" shows the nearest primitive, and "none" the latest. "hidden-line" draws the edges of
    surfaces, with interiors that hide what is behind them in the background color. It leaves out the
    seams between a mesh's triangles where they lie in one plane, unless the edge flag is on.
    """

    identifier: HiddenSurface


class SetModelingClipVolume(Element):
    """Set the volume that `SetModelingClipIndicator(True)` clips to.

    Each of `half_spaces` is a (point, normal) pair in modeling coordinates, whose normal points into the
    part that is kept. They are fixed in the world by the transform in force here. `operator` is "replace",
    or "intersect" to add them to the present volume.
    """

    half_spaces: Annotated[
        Converted[tuple[tuple[tuple[float, ...], ...], ...], Iterable[ArrayLike]],
        fields.tuple_of(fields.tuple_of(fields.point, 2)),
    ]
    operator: Annotated[str | int, fields.numbered({1: "replace", 2: "intersect"})] = "replace"

    def _check(self) -> None:
        for number, (_, normal) in enumerate(self.half_spaces):
            if not any(normal):
                raise InvalidValueError(f"the normal of half-space {number} is zero")

    def _apply(self, cursor: Cursor) -> None:
        if self.operator in ("replace", "intersect"):
            kept = cursor.state.modeling_clip_volume if self.operator == "intersect" else ()
            planes = [_world_plane(cursor.placement(), *half_space) for half_space in self.half_spaces]
            cursor.set(modeling_clip_volume=(*kept, *filter(None, planes)))


def _world_plane(matrix: Matrix, point: tuple[float, ...], normal: tuple[float, ...]) -> Homogeneous | None:
    """None where the transform flattens space, so that the half-space has no image."""
    point, normal = (*point, 0.0)[:3], fields.unit((*normal, 0.0)[:3])
    with np.errstate(all="ignore"):
        try:
            plane = np.linalg.solve(matrix.T, (*normal, -np.dot(normal, point)))
        except np.linalg.LinAlgError:
            return None
        plane /= np.linalg.norm(plane[:3]) * np.sign(matrix[3] @ (*point, 1))
    a, b, c, d = plane.tolist()
    return (a, b, c, d) if np.isfinite(plane).all() else None


class SetModelingClipIndicator(Attribute, sets="modeling_clip"):
    """Turn clipping to the modeling clip volume on or off. It starts off."""

    on: Switch


class RestoreModelingClipVolume(Element):
    """Go back to the modeling clip volume that this structure inherited."""

    def _apply(self, cursor: Cursor) -> None:
        cursor.set(modeling_clip_volume=() if cursor.parent is None else cursor.parent.state.modeling_clip_volume)
