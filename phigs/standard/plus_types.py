"""The data types that PHIGS PLUS adds to those in `datatypes`."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from phigs.standard import enumerations as e
from phigs.standard.datatypes import Point3, Vector3

# Arrays of any shape. None is one that a call does not give.
IntegerArray = Annotated[Any, "an array of integers"]
RealArray = Annotated[Any, "an array of reals"]


class GeneralColor(NamedTuple):
    """An index, or the components of a direct color. One that is read back is an index or RGB."""

    model: e.ColorType
    value: Any


COLOR_1 = GeneralColor("index", 1)


class Colors(NamedTuple):
    """Many general colors: an array of indexes, or one with a last axis of components."""

    model: e.ColorType
    values: Any


class FacetData(NamedTuple):
    """What a primitive with data has for each facet. `normals` are (n, 3), and `data` (n, values for each)."""

    colors: Colors | None = None
    normals: RealArray = None
    data: RealArray = None


class VertexData(NamedTuple):
    """The same for each vertex, after its `points`, which are (n, 3), or (n, 2) for a routine in 2D."""

    points: RealArray
    colors: Colors | None = None
    normals: RealArray = None
    data: RealArray = None


class Spline(NamedTuple):
    """A curve has one order and one list of knots, and a surface has those for u and for v.

    `control` is (n, values), or (nu, nv, values). If it is rational, a weight follows, and multiplies the values.
    """

    orders: IntegerArray
    knots: list[RealArray]
    rational: e.Rational
    control: RealArray


class ColorSpline(NamedTuple):
    model: e.ColorType
    spline: Spline


class CurveApproximation(NamedTuple):
    method: e.Approximation = "default"
    value: float = 0


class SurfaceApproximation(NamedTuple):
    method: e.Approximation = "default"
    values: tuple[float, float] = (0, 0)


class TrimmingCurve(NamedTuple):
    visible: e.Switch
    approximation: CurveApproximation
    spline: Spline
    limits: tuple[float, float]


class SurfaceCharacteristics(NamedTuple):
    """Isoparametric curves have a `placement` and `counts`, and level curves the other three fields."""

    type: e.Characteristics = "none"
    placement: e.Placement = "uniform"
    counts: tuple[int, int] = (0, 0)
    origin: Point3 = (0, 0, 0)
    direction: Vector3 = (0, 0, 0)
    levels: RealArray = None


class LightSource(NamedTuple):
    """`LIGHT_FIELDS` says which of the fields after the color each type of light has."""

    type: e.LightType
    color: GeneralColor = COLOR_1
    position: Point3 = (0, 0, 0)
    direction: Vector3 = (0, 0, 0)
    exponent: float = 0
    attenuation: tuple[float, float] = (0, 0)
    spread: float = 0


LIGHT_FIELDS: dict[str | int, tuple[str, ...]] = {
    "ambient": (),
    "directional": ("direction",),
    "positional": ("position", "attenuation"),
    "spot": ("position", "direction", "exponent", "attenuation", "spread"),
}


class DepthCueRepresentation(NamedTuple):
    enabled: e.DepthCueing
    back_plane: float
    front_plane: float
    back_scale: float
    front_scale: float
    color: GeneralColor


class ReflectanceProperties(NamedTuple):
    ambient: float = 1
    diffuse: float = 1
    specular: float = 0
    specular_color: GeneralColor = COLOR_1
    exponent: float = 0


class DataMappingMethod(NamedTuple):
    """`selectors` are the standard's source selectors, and `index` counts a vertex's data values from 1.

    `ranges` are the two limits of a uniform method, or the boundaries between the colors of a non-uniform one.
    """

    method: e.DataMapping = "color"
    selectors: IntegerArray = None
    data_index: int = 1
    ranges: RealArray = None
    colors: Colors | None = None


class ColorMapping(NamedTuple):
    """The method "pseudo" has `weights` and (n, 3) `colors`. "pseudo-n" has `lists`, one for each component."""

    method: e.ColorMapping = "true"
    model: e.ColorModel = "rgb"
    weights: RealArray = None
    colors: RealArray = None
    lists: Any = ()


class PolylineRepresentation(NamedTuple):
    type: e.LineType
    width: float
    color: GeneralColor
    line_shading: e.LineShading = "flat"
    curve_approximation: CurveApproximation = CurveApproximation()


class PolymarkerRepresentation(NamedTuple):
    type: e.MarkerType
    size: float
    color: GeneralColor


class TextRepresentation(NamedTuple):
    font: e.Font
    precision: e.Precision
    expansion: float
    spacing: float
    color: GeneralColor


class InteriorRepresentation(NamedTuple):
    style: e.InteriorStyle
    style_index: int
    color: GeneralColor
    shading: e.InteriorShading = "flat"


class FullInteriorRepresentation(NamedTuple):
    """As the draft of PHIGS PLUS had it, before reflectance and parametric surfaces got tables of their own."""

    style: e.InteriorStyle
    style_index: int
    color: GeneralColor
    reflectance_model: e.ReflectanceModel = "none"
    shading: e.InteriorShading = "flat"
    properties: ReflectanceProperties = ReflectanceProperties()
    back_style: e.InteriorStyle = "hollow"
    back_style_index: int = 1
    back_color: GeneralColor = COLOR_1
    back_reflectance_model: e.ReflectanceModel = "none"
    back_shading: e.InteriorShading = "flat"
    back_properties: ReflectanceProperties = ReflectanceProperties()
    surface_approximation: SurfaceApproximation = SurfaceApproximation()


class EdgeRepresentation(NamedTuple):
    flag: e.Switch
    type: e.LineType
    width: float
    color: GeneralColor


class ReflectanceRepresentation(NamedTuple):
    reflectance_model: e.ReflectanceModel = "none"
    properties: ReflectanceProperties = ReflectanceProperties()


class SurfaceRepresentation(NamedTuple):
    surface_approximation: SurfaceApproximation = SurfaceApproximation()
    characteristics: SurfaceCharacteristics = SurfaceCharacteristics()


def transposed(grid: Any, columns: int, rows: int) -> Any:
    """What a mesh's vertices or facets carry, column by column.

    From the front of the sample implementation's mesh, the rows run down. The standard layer's run up.
    """
    if isinstance(grid, tuple):
        return type(grid)(*[transposed(part, columns, rows) for part in grid])
    if not isinstance(grid, np.ndarray) or not grid.size:
        return grid
    return grid.reshape(rows, columns, -1).swapaxes(0, 1).reshape(grid.shape)
