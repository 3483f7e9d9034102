"""Cutting a whole scene with planes across its axes, as `drawing_sheet` and the command line do."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from phigs import elements as el
from phigs.errors import InvalidValueError
from traversal.values import fields
from traversal.values.arrays import Array
from traversal.values.fields import checked

Sections: TypeAlias = Mapping[str, float | None]  # for "x", "y" or "z", where the plane is; None is the middle

_AXES = ("x", "y", "z")


class Plane(NamedTuple):
    point: Array
    axis: Array


def planes_of(sections: Sections, box: Array) -> list[Plane]:
    """Raises `InvalidValueError` for a plane that misses the box, which is given as its low and high corners."""
    planes = []
    given = checked("sections", fields.table_of(fields.one_of(*_AXES), fields.optional(fields.number)), sections)
    for name, place in given.items():
        point, axis = box.mean(axis=0), _AXES.index(name)
        if place is not None:
            if not box[0, axis] < place < box[1, axis]:
                span = f"{box[0, axis]:g} to {box[1, axis]:g}"
                raise InvalidValueError(f"the section at {name} = {place:g} misses the scene, which spans {span}")
            point[axis] = place
        planes.append(Plane(point, np.eye(3)[axis]))
    return planes


def cutting(planes: list[Plane], sight: Array, style: str) -> list[el.Element]:
    """The elements that take away what is before the planes, for an eye that looks along `sight`, and cap the rest."""
    kept = [(point, axis if axis @ sight > 0 else -axis) for point, axis in planes]
    return [el.SetModelingClipVolume(kept), el.SetModelingClipIndicator(True), el.SetSectionStyle(style)] * bool(kept)
