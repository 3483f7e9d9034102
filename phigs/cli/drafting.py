"""What the technical drawing options of `render` do to a scene."""

import math
from typing import Any, NamedTuple

import numpy as np

import phigs
from phigs import elements as el
from phigs.elements.drafting import CREASE_ANGLE
from phigs.models import studio
from phigs.sheets.sections import Sections, cutting, planes_of
from phigs.sheets.sheet import drawing_sheet, free_name


class Sheet(NamedTuple):
    page: Any
    scale: float | None
    first_angle: bool


class Drafting(NamedTuple):
    silhouettes: bool
    crease_degrees: float | None
    dashed: bool
    sections: Sections
    sheet: Sheet | None = None

    @property
    def _crease_angle(self) -> float:
        return CREASE_ANGLE if self.crease_degrees is None else math.radians(self.crease_degrees)

    def sheet_of(self, path: Any, structure: str | None, up: Any) -> phigs.Scene:
        assert self.sheet is not None
        return drawing_sheet(
            path,
            structure,
            page=self.sheet.page,
            scale=self.sheet.scale,
            convention="first-angle" if self.sheet.first_angle else "third-angle",
            up=up,
            dashed=self.dashed,
            crease_angle=self._crease_angle,
            sections=self.sections,
        )

    def apply(self, workstation: phigs.Workstation, camera: Any = None) -> None:
        """Change a scene that has been aimed, unless it is a sheet. `camera` is that of its first frame."""
        if self.sheet:
            return
        in_lines = workstation.hidden_surface_mode == "hidden-line"
        attributes: list[el.Attribute] = [el.SetHiddenLineType("dashed")] * self.dashed
        if self.silhouettes or self.crease_degrees is not None or (self.dashed and not in_lines):
            attributes.append(el.SetEdgeSelection("silhouettes", self._crease_angle))
            attributes += [] if in_lines else [el.SetEdgeFlag(True), el.SetEdgeColor("black")]
        workstation.initial_attributes = (*workstation.initial_attributes, *attributes)
        if self.sections:
            self._cut(workstation, camera or workstation.camera, "hatch" if in_lines else "solid")

    def _cut(self, workstation: phigs.Workstation, camera: Any, style: str) -> None:
        """A clip volume cannot be an initial attribute, so a new root sets it and executes what was posted."""
        sight = np.subtract(camera.target, camera.eye) if isinstance(camera, phigs.Camera) else -np.ones(3)
        elements = cutting(planes_of(self.sections, studio.box(workstation)), sight, style)
        name = free_name("section", workstation.store)
        with workstation.store.open(name) as editor:
            editor.add(*elements, *(el.ExecuteStructure(root) for root, _ in workstation.postings))
        workstation.unpost_all()
        workstation.post(name)
