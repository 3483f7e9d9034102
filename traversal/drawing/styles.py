"""Where the four vocabularies meet: an attribute state becomes the rasterizer's plain styles."""

import dataclasses
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from raster import style
from raster.style import BLACK, RGB, WHITE, ColorSource, Marker, Material, Shading, Side, Style
from traversal.drawing.device_colors import Coloring
from traversal.drawing.forms import Form, Part, Traits, pipeline_colors
from traversal.drawing.looks import alpha_of, is_in_register
from traversal.geometry.shape import Kind
from traversal.settings import Pattern, Settings
from traversal.state import State, SurfaceProperties
from traversal.tables import iris
from traversal.tables.depth_cues import DepthCue
from traversal.values.arrays import Array
from traversal.values.color import GivenColor
from traversal.values.fields import unit

MARKER_PIXELS = 7
_DASHES: dict[str | int, tuple[int, ...]] = {"dashed": (8, 4), "dotted": (1, 3), "dash-dotted": (8, 3, 1, 3)}
_DEFAULT_PATTERN = Pattern([[1, 0], [0, 1]])


COLOR_OF = {
    Kind.SURFACE: "interior_color",
    Kind.CELLS: "interior_color",
    Kind.LINE: "line_color",
    Kind.MARKER: "marker_color",
    Kind.TEXT: "text_color",
}


class Layer(NamedTuple):
    """One draw of a primitive. A surface with edges has two."""

    form: Form
    color: str  # the state field that holds the draw's color


class _Face(NamedTuple):
    """The attributes of one side of a surface. The names are those of the state."""

    interior_color: GivenColor
    surface_properties: SurfaceProperties
    shading: str
    illuminated: bool
    reflection_components: tuple[bool, bool, bool]
    color_selector: str


def hatch(index: int) -> Array:
    """Horizontal, vertical, rising, falling, square or diagonal lines; closer for a negative index."""
    spacing = 4 if index < 0 else 8
    row, column = np.indices((spacing, spacing))
    lines = [line % spacing == 0 for line in (row, column, row + column, row - column)]
    hatches: list[Array] = [*lines, lines[0] | lines[1], lines[2] | lines[3]]
    return hatches[abs(index) - 1 if 1 <= abs(index) <= len(hatches) else 0]


def hidden_surface_method(state: State, mode: str) -> str:
    """What the workstation's mode and the state's identifier come to together."""
    if "none" in (mode, state.hidden_surface):
        return "none"
    return "hidden-line" if "hidden-line" in (mode, state.hidden_surface) else "z-buffer"


def layers(state: State, traits: Traits, settings: Settings) -> Iterator[Layer]:
    """What is drawn of a primitive. A recording holds these, so they read no table that may change under it."""
    kind, form = traits.kind, Form(Part.FILL, state.geometric_normal)
    if kind is not Kind.SURFACE:
        part = {Kind.CELLS: Part.FILL, Kind.MARKER: Part.POINTS}.get(kind, Part.LINES)
        yield Layer(form._replace(part=part), COLOR_OF[kind])
    else:
        hidden_line = hidden_surface_method(state, settings.hidden_surface_mode) == "hidden-line"
        if hidden_line:
            yield Layer(form, "interior_color")
        elif state.interior_style != "empty":
            yield Layer(_interior_form(state, settings), "interior_color")
        if state.edge_flag or hidden_line:
            yield Layer(form._replace(part=Part.EDGES, seamless=not state.edge_flag), "edge_color")
    if traits.has_lead:
        yield Layer(form._replace(part=Part.LEAD), "line_color")


def _interior_form(state: State, settings: Settings) -> Form:
    may_be_lit = bool(state.lights_on or state.lm_bindings)
    smooth = may_be_lit and any(face.illuminated and face.shading != "flat" for face in _faces(state))
    cell = _pattern_cell(state, *_cells(state, settings).shape[:2]) if state.interior_style == "pattern" else None
    part = Part.BOUNDARY if state.interior_style == "hollow" else Part.FILL
    return Form(part, state.geometric_normal, smooth, pattern=cell)


def _faces(state: State) -> tuple[_Face, _Face]:
    front = _Face(*(getattr(state, name) for name in _Face._fields))
    if not state.face_distinguishing:
        return front, front
    own = {name: value for name in _Face._fields if (value := getattr(state, f"back_{name}")) is not None}
    return front, front._replace(**own)


def _cells(state: State, settings: Settings) -> Array:
    pattern: Pattern = settings.patterns.get(state.interior_style_index) or settings.patterns.get(1, _DEFAULT_PATTERN)
    return pattern.colors


class Stylist:
    """Works out the style of each layer of one kind of primitive, under one state and the present tables."""

    def __init__(self, state: State, traits: Traits, coloring: Coloring, base: Style, highlighted: bool) -> None:
        self.state, self.traits, self.coloring = state, traits, coloring
        self.settings = coloring.settings
        self.highlight = self.settings.highlight_color if highlighted else None
        self.hidden_surface = hidden_surface_method(state, self.settings.hidden_surface_mode)
        self.iris = iris.bound_lighting(state.lm_definitions, state.lm_bindings)
        self.base = dataclasses.replace(
            base,
            depth_test=self.hidden_surface != "none",
            clip_planes=state.modeling_clip_volume if state.modeling_clip else (),
            blue_only=coloring.processing(state).model == "rgb_b_only",
            comparison=coloring.comparison(state),
        )

    def style_of(self, layer: Layer) -> Style:
        """Raises a `PhigsError` for a color that the device cannot process."""
        state, kind, part = self.state, self.traits.kind, layer.form.part
        if part is Part.EDGES:
            return self._simple(layer, Shading.FLAT, **_stroke(state.edge_type, state.edge_width))
        if part is Part.LEAD:
            return self._simple(layer, Shading.FLAT, **_stroke(state.line_type, state.line_width))
        if kind is Kind.SURFACE:
            return self._blank() if self.hidden_surface == "hidden-line" else self._interior(layer)
        if kind is Kind.LINE:
            shading = Shading[state.line_shading.upper()]
            return self._simple(layer, shading, **_stroke(state.line_type, state.line_width))
        if kind is Kind.MARKER:
            marker = Marker[state.marker_type.upper()] if isinstance(state.marker_type, str) else Marker.ASTERISK
            return self._simple(layer, Shading.COLOR, marker=marker, width=_pixels(state.marker_size * MARKER_PIXELS))
        return self._simple(layer, Shading.FLAT)

    def _simple(self, layer: Layer, shading: Shading, **options: Any) -> Style:
        """A layer with one side, which only IRIS GL lights."""
        is_edges = layer.form.part is Part.EDGES
        own_colors = not is_edges and (self.traits.vertex_colors or self.traits.facet_colors)
        selector = "vertex" if own_colors else "attribute"
        lit = self.iris is not None and self.traits.has_normals and not is_edges
        blended = shading is Shading.COLOR and bool(own_colors or lit)
        color = getattr(self.state, layer.color)
        face = _Face(color, SurfaceProperties(), "color" if blended else "flat", lit, (True,) * 3, selector)
        return self._style(layer, face, face, options)

    def _blank(self) -> Style:
        """An interior that only hides what is behind it."""
        color, quantization = self.coloring.background()
        front, back = self._facing(*[Side(shading=Shading.FLAT, color=color, source=ColorSource.ATTRIBUTE)] * 2)
        return dataclasses.replace(self.base, front=front, back=back, quantization=quantization)

    def _interior(self, layer: Layer) -> Style:
        options = {}
        if self.state.interior_style == "hatch":
            options["hatch"] = hatch(self.state.interior_style_index)
        elif self.state.interior_style == "pattern" and self.highlight is None:
            options["pattern"] = _cells(self.state, self.settings)
        return self._style(layer, *_faces(self.state), options)

    def _style(self, layer: Layer, front: _Face, back: _Face, options: dict[str, Any]) -> Style:
        state, coloring = self.state, self.coloring
        if self.highlight is not None:
            front, back = (
                face._replace(interior_color=self.highlight, color_selector="attribute") for face in (front, back)
            )
        cells = options.get("pattern")
        colored = [face for face in (front, back) if not (self.iris and face.illuminated)]  # not by a material
        used = [each for face in colored for each in self._colors_used(face, cells)]
        as_index = all(coloring.stays_index(each, state) for each in used)
        if len(colored) < 2:
            as_index = as_index and coloring.color_map_mode and self.highlight is None
        if cells is not None:
            options["pattern"] = self._pattern(cells, as_index)

        lights = self._lights()
        two_sided = layer.form.part in (Part.FILL, Part.BOUNDARY) and self.traits.kind is Kind.SURFACE
        sides = self._side(front, lights, as_index, False), self._side(back, lights, as_index, two_sided)
        lit = [side for side in sides if side.material is not None]
        cue = self._depth_cue(any(side.shading is not Shading.FLAT for side in sides))
        on_ramps = bool(lit) and self.iris is None
        if as_index and (on_ramps or cue):
            indexes = [coloring.carried(index, state, True)[0] for index in used]
            indexes += [index for side in lit if side.material for index in side.material.color_indexes or ()]
            for index in indexes:
                coloring.check_in_ramp(int(index), "lit" if on_ramps else "depth cued")

        facing = self._facing(*sides) if self.traits.kind is Kind.SURFACE else sides
        return dataclasses.replace(
            self.base,
            front=facing[0],
            back=facing[1],
            lights=(lights or ()) if lit else (),
            depth_cue=cue,
            quantization=coloring.quantization(state, as_index),
            palette=coloring.palette(state, as_index),
            **options,
        )

    def _colors_used(self, face: _Face, cells: Array | None) -> list[GivenColor]:
        """The colors that one side shows. One white stands for any number of direct colors."""
        if cells is not None:
            return np.unique(cells).tolist() if cells.ndim == 2 else [WHITE]
        own = self._own_colors(face)
        return [face.interior_color] if own is None else list(self.traits.indexes) if own == "index" else [WHITE]

    def _own_colors(self, face: _Face) -> str | None:
        """The type of the primitive's own colors that one side shows, if it shows any."""
        vertex = self.traits.vertex_colors if face.color_selector == "vertex" else None
        facet = self.traits.facet_colors if face.color_selector != "attribute" else None
        return (facet or vertex) if face.shading == "flat" else (vertex or facet)

    def _pattern(self, cells: Array, as_index: bool) -> Array:
        if cells.ndim == 2:
            cells = self.coloring.palette(self.state, as_index).take(cells, axis=0, mode="clip")
        colors = pipeline_colors(cells.reshape(-1, cells.shape[2]))
        return np.ascontiguousarray(np.asarray(colors)[:, :3].reshape(*cells.shape[:2], 3)[::-1], np.float32)

    def _lights(self) -> tuple[style.Light, ...] | None:
        """None where lighting is off. IRIS GL's can be on with no light at all."""
        if self.iris is not None:
            return self.iris.lights
        state = self.state
        on = (state.lights.get(index) or self.settings.lights.get(index) for index in sorted(state.lights_on))
        return tuple(light._term(self._light_rgb) for light in on if light is not None) or None

    def _light_rgb(self, color: GivenColor) -> RGB:
        return self.coloring.rgb(color, self.state)

    def _side(self, face: _Face, lights: object, as_index: bool, is_back: bool) -> Side:
        state = self.state
        material, alpha = None, 1 - face.surface_properties.transparency
        flips = {"always": True, "never": False, "distinguished": state.face_distinguishing}[state.lighting_normal_flip]
        if face.illuminated and self.iris is not None:
            definition = self.iris.back if is_back else self.iris.front
            material, alpha = self.iris.material(definition, as_index), 1.0 if as_index else definition.alpha
            flips = self.iris.model.twoside
            if self.highlight is not None:
                material = self.iris.material(iris.MaterialDefinition(), False)._replace(tinted=True)
        elif face.illuminated and lights is not None:
            material = self._material(face, as_index)
        in_register, source = is_in_register(face.interior_color), ColorSource[face.color_selector.upper()]
        if self.traits.painted:
            source = ColorSource.FACET if in_register else ColorSource.ATTRIBUTE
        if self._own_colors(face) is None:
            alpha *= alpha_of(face.interior_color)
        return Side(
            material=material,
            shading=Shading[face.shading.upper()],
            color=None if in_register else self.coloring.carried(face.interior_color, state, as_index),
            source=source,
            alpha=alpha,
            reverse_normals=is_back and flips,
        )

    def _material(self, face: _Face, as_index: bool) -> Material:
        properties = face.surface_properties
        ambient, diffuse, specular = (k * on for k, on in zip(properties[:3], face.reflection_components, strict=True))
        tint, index = properties.specular_color, -1
        if as_index:  # a direct color lies in no ramp, and so gives no highlight
            tint, index = (WHITE, tint) if isinstance(tint, int) else (BLACK, -1)
        red, green, blue = (specular * level for level in self.coloring.rgb(tint, self.state))
        return Material(
            BLACK, (ambient,) * 3, (diffuse,) * 3, (red, green, blue), properties.exponent, specular_index=index
        )

    def _facing(self, front: Side, back: Side) -> tuple[Side | None, Side | None]:
        """Cull, and then turn the surface inside out if normals are flipped."""
        culled = self.state.face_culling
        kept = [None if culled == "front" else front, None if culled == "back" else back]
        if self.state.normal_flip:
            kept = [side and side._replace(reverse_normals=not side.reverse_normals) for side in reversed(kept)]
        return kept[0], kept[1]

    def _depth_cue(self, interpolated: bool) -> style.DepthCue | None:
        state, index = self.state, self.state.depth_cue_index
        if index:
            cue = state.depth_cues.get(index) or self.settings.depth_cues.get(index)
        elif state.depth_cue_mode == "scaled":
            cue = DepthCue(*state.depth_cue_planes, *state.depth_cue_scales, state.depth_cue_color)
        else:
            cue = DepthCue(color=state.depth_cue_color, enabled=state.depth_cue_mode == "linear")
        if cue is None or not cue.enabled:
            return None
        color, per_pixel = self.coloring.rgb(cue.color, state), interpolated or state.depth_cue_interpolation
        return style.DepthCue(cue.zfront, cue.zback, cue.sfront, cue.sback, color, per_pixel)


def _pixels(width: float) -> float:
    return min(max(width, 1.0), style.MAX_WIDTH)


def _stroke(line_type: str | int, width: float) -> dict[str, Any]:
    width = _pixels(width)
    return {"width": width, "dash": tuple(length * width for length in _DASHES.get(line_type, ()))}


def _pattern_cell(state: State, rows: int, columns: int) -> Any:
    """As PHIGS says, a size or vectors that span no area count as the defaults."""
    origin, across, up = state.pattern_frame
    if not np.cross(across, up).any():
        _, across, up = State().pattern_frame
    width, height = map(abs, state.pattern_size if all(state.pattern_size) else State().pattern_size)
    return origin, tuple(k * width / columns for k in unit(across)), tuple(k * height / rows for k in unit(up))
