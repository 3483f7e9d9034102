"""The lighting and shading of PHIGS PLUS and XGL.

A `SetBack…` element acts on back faces while face distinguishing is on. Until one is met, the back of a
surface follows the front.
"""

from collections.abc import Iterable
from typing import Annotated, ClassVar

from phigs.elements.base import Attribute, ColorAttribute
from raster.errors import InvalidValueError
from raster.style import WHITE
from traversal.state import State, SurfaceProperties
from traversal.tables import lights
from traversal.tables.indexes import TableIndex
from traversal.tables.lights import Light
from traversal.values import fields
from traversal.values.color import Color, resolve
from traversal.values.fields import Fraction, NonNegative, Switch
from traversal.values.value import Converted, default
from traversal.walker import Cursor

LightIndexes = Annotated[Converted[tuple[int, ...], Iterable[int] | int], fields.set_of(fields.integer_in(0))]


class SetLightSourceRepresentation(Attribute):
    """Define a light for the rest of this structure. It shines once `SetLightSourceState` turns it on."""

    index: TableIndex
    light: Annotated[Light, lights.light]

    def _apply(self, cursor: Cursor) -> None:
        cursor.define("lights", self.index, self.light)


class SetLightSourceState(Attribute):
    """Turn lights on and off by index, leaving the others as they are. With none on, surfaces are unlit."""

    on: LightIndexes = default(())
    off: LightIndexes = default(())

    def _check(self) -> None:
        if both := set(self.on) & set(self.off):
            raise InvalidValueError(f"light {min(both)} is turned both on and off")

    def _apply(self, cursor: Cursor) -> None:
        cursor.switch_lights(self.on, self.off)


class SetSurfaceProperties(Attribute, sets="surface_properties"):
    """The reflection coefficients, the highlight's color and exponent, and transparency (0 is opaque)."""

    ambient: NonNegative = 1.0
    diffuse: NonNegative = 1.0
    specular: NonNegative = 0.0
    specular_color: Color = default(WHITE)
    exponent: NonNegative = 16.0
    transparency: Fraction = 0.0

    def _setting(self, state: State) -> SurfaceProperties:
        color = resolve(self.specular_color, state.direct_color_model)
        return SurfaceProperties(self.ambient, self.diffuse, self.specular, color, self.exponent, self.transparency)


class SetBackSurfaceProperties(SetSurfaceProperties, sets="back_surface_properties"):
    """The surface properties of back faces."""


class SetBackInteriorColor(ColorAttribute, sets="back_interior_color"):
    """The interior color of back faces."""


class SetShading(Attribute, sets="shading"):
    """Work out the color once for each facet ("flat"), at the vertices ("color") or at each pixel ("normal")."""

    shading: Annotated[str, fields.one_of("flat", "color", "normal")]


class SetBackShading(SetShading, sets="back_shading"):
    """The shading of back faces."""


_ILLUMINATIONS = {
    "none": (False, "flat"),
    "interpolated": (False, "color"),
    "facet": (True, "flat"),
    "vertex": (True, "color"),
    "pixel": (True, "normal"),
}


class SetIllumination(Attribute):
    """Set the shading, and whether lights apply at all.

    "none" is unlit and flat, and "interpolated" unlit with vertex colors blended. "facet", "vertex" and
    "pixel" are lit, with flat, color and normal shading.
    """

    _side: ClassVar[str] = ""
    illumination: Annotated[str, fields.one_of(*_ILLUMINATIONS)]

    def _apply(self, cursor: Cursor) -> None:
        illuminated, shading = _ILLUMINATIONS[self.illumination]
        cursor.set(**{f"{self._side}illuminated": illuminated, f"{self._side}shading": shading})


class SetBackIllumination(SetIllumination):
    """The illumination of back faces."""

    _side = "back_"


class SetReflectionComponents(Attribute, sets="reflection_components"):
    """Choose the terms of the lighting equation."""

    ambient: Switch = True
    diffuse: Switch = True
    specular: Switch = True


class SetBackReflectionComponents(SetReflectionComponents, sets="back_reflection_components"):
    """The terms of the lighting equation for back faces."""


_REFLECTANCE_MODELS = ("none", "ambient", "diffuse", "specular")


class SetReflectanceModel(Attribute):
    """Light surfaces with the terms up to "ambient", "diffuse" or "specular"; under "none" they are unlit."""

    _side: ClassVar[str] = ""
    model: Annotated[str, fields.one_of(*_REFLECTANCE_MODELS)]

    def _apply(self, cursor: Cursor) -> None:
        terms = _REFLECTANCE_MODELS.index(self.model)
        components = (terms >= 1, terms >= 2, terms >= 3)
        cursor.set(**{f"{self._side}illuminated": terms > 0, f"{self._side}reflection_components": components})


class SetBackReflectanceModel(SetReflectanceModel):
    """The reflectance model of back faces."""

    _side = "back_"


class SetColorSelector(Attribute, sets="color_selector"):
    """Take a surface's color from the "attribute", its "facet" colors, or (at the start) its "vertex" colors.

    Where a primitive lacks the chosen colors, the source before it in that list serves.
    """

    source: Annotated[str, fields.one_of("attribute", "facet", "vertex")]


class SetBackColorSelector(SetColorSelector, sets="back_color_selector"):
    """The source of color for back faces."""


class SetFaceDistinguishing(Attribute, sets="face_distinguishing"):
    """Whether back faces take the back attributes and are lit as seen from behind. It starts off."""

    on: Switch


class SetFaceCulling(Attribute, sets="face_culling"):
    """Leave out "back" faces, "front" faces or "none". Counter-clockwise is the front."""

    culled: Annotated[str, fields.one_of("none", "back", "front")]


class SetNormalFlip(Attribute, sets="normal_flip"):
    """Reverse vertex and facet normals, so that fronts become backs: the cure for an inside-out model."""

    on: Switch


class SetLightingNormalFlip(Attribute, sets="lighting_normal_flip"):
    """When a back face's normals are reversed for lighting: "always", "never", or if faces are "distinguished"."""

    when: Annotated[str, fields.one_of("distinguished", "always", "never")]


class SetGeometricNormal(Attribute, sets="geometric_normal"):
    """How a facet that has no normal gets one, which also decides its front.

    "area" (at the start) suits any polygon. "first-points" and "last-points" take the plane of the first or
    last three points, and so turn a polygon over if it is concave there.
    """

    rule: Annotated[str, fields.one_of("area", "first-points", "last-points")]
