"""Where the four vocabularies meet: an attribute state becomes the rasterizer's plain styles."""

import dataclasses
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from raster import style
from raster.style import BLACK, RGB, WHITE, ColorSource, Marker, Material, Shading, Side, Style
from traversal.drawing.batches import Form, Part, Traits, pipeline_colors
from traversal.drawing.device_colors import Coloring
from traversal.geometry.shape import Kind
from traversal.settings import Pattern
from traversal.state import State, SurfaceProperties
from traversal.tables import iris
from traversal.tables.depth_cues import DepthCue
from traversal.values.arrays import Array
from traversal.values.color import GivenColor
from traversal.values.fields import unit

MARKER_PIXELS = 7
_DASHES: dict[str | int, tuple[int, ...]] = {"dashed": (8, 4), "dotted": (1, 3), "dash-dotted": (8, 3, 1, 3)}
_DEFAULT_PATTERN = Pattern([[1, 0], [0, 1]])


class Layer(NamedTuple):
    """One draw of a primitive. A surface with edges has two."""

    form: Form
    style: Style
    color: str  # the state field that holds the draw's color
    as_index: bool


class _Look(NamedTuple):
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


class Stylist:
    """Works out the layers of one kind of primitive under one state."""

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

    def layers(self) -> Iterator[Layer]:
        state, kind = self.state, self.traits.kind
        if kind is Kind.SURFACE:
            yield from self._surface()
        elif kind is Kind.CELLS:
            yield self._simple(Part.FILL, "interior_color", Shading.FLAT)
        elif kind is Kind.LINE:
            shading = Shading[state.line_shading.upper()]
            yield self._simple(Part.LINES, "line_color", shading, **_stroke(state.line_type, state.line_width))
        elif kind is Kind.MARKER:
            marker = Marker[state.marker_type.upper()] if isinstance(state.marker_type, str) else Marker.ASTERISK
            width = _pixels(state.marker_size * MARKER_PIXELS)
            yield self._simple(Part.POINTS, "marker_color", Shading.COLOR, marker=marker, width=width)
        else:
            yield self._simple(Part.LINES, "text_color", Shading.FLAT)
            if self.traits.has_lead:
                yield self._simple(Part.LEAD, "line_color", Shading.FLAT, **_stroke(state.line_type, state.line_width))

    def _simple(self, part: Part, color: str, shading: Shading, **options: Any) -> Layer:
        """A layer with one side, which only IRIS GL lights."""
        own_colors = part is not Part.EDGES and (self.traits.vertex_colors or self.traits.facet_colors)
        selector = "vertex" if own_colors else "attribute"
        lit = self.iris is not None and self.traits.has_normals and part is not Part.EDGES
        blended = shading is Shading.COLOR and bool(own_colors or lit)
        look = _Look(
            getattr(self.state, color), SurfaceProperties(), "color" if blended else "flat", lit, (True,) * 3, selector
        )
        return self._layer(Form(part, geometric_normal=self.state.geometric_normal), color, look, look, options)

    def _surface(self) -> Iterator[Layer]:
        state = self.state
        if self.hidden_surface == "hidden-line":
            color, quantization = self.coloring.background()
            front, back = self._facing(*[Side(shading=Shading.FLAT, color=color, source=ColorSource.ATTRIBUTE)] * 2)
            blank = dataclasses.replace(self.base, front=front, back=back, quantization=quantization)
            yield Layer(Form(Part.FILL, geometric_normal=state.geometric_normal), blank, "interior_color", False)
        elif state.interior_style != "empty":
            yield self._interior()
        if state.edge_flag or self.hidden_surface == "hidden-line":
            edges = self._simple(Part.EDGES, "edge_color", Shading.FLAT, **_stroke(state.edge_type, state.edge_width))
            yield edges._replace(form=edges.form._replace(seamless=not state.edge_flag))

    def _interior(self) -> Layer:
        state = self.state
        front = back = _Look(*(getattr(state, name) for name in _Look._fields))
        if state.face_distinguishing:
            own = {name: value for name in _Look._fields if (value := getattr(state, f"back_{name}")) is not None}
            back = front._replace(**own)
        form = Form(Part.BOUNDARY if state.interior_style == "hollow" else Part.FILL, (), state.geometric_normal)
        options = {}
        if state.interior_style == "hatch":
            options["hatch"] = hatch(state.interior_style_index)
        elif state.interior_style == "pattern" and self.highlight is None:
            patterns = self.settings.patterns
            options["pattern"] = (patterns.get(state.interior_style_index) or patterns.get(1, _DEFAULT_PATTERN)).colors
            form = form._replace(pattern=_pattern_cell(state, *options["pattern"].shape[:2]))
        return self._layer(form, "interior_color", front, back, options)

    def _layer(self, form: Form, color: str, front: _Look, back: _Look, options: dict[str, Any]) -> Layer:
        state, coloring = self.state, self.coloring
        if self.highlight is not None:
            front, back = (
                look._replace(interior_color=self.highlight, color_selector="attribute") for look in (front, back)
            )
        cells = options.get("pattern")
        colored = [look for look in (front, back) if not (self.iris and look.illuminated)]  # not by a material
        used = [each for look in colored for each in self._colors_used(look, cells)]
        as_index = all(coloring.stays_index(each, state) for each in used)
        if len(colored) < 2:
            as_index = as_index and coloring.color_map_mode and self.highlight is None
        if cells is not None:
            options["pattern"] = self._pattern(cells, as_index)

        lights = self._lights()
        two_sided = form.part in (Part.FILL, Part.BOUNDARY) and self.traits.kind is Kind.SURFACE
        own_color = self.highlight is not None
        sides = (
            self._side(front, lights, as_index, False, own_color),
            self._side(back, lights, as_index, two_sided, own_color or (two_sided and self._has_back_color())),
        )
        lit = [side for side in sides if side.material is not None]
        cue = self._depth_cue(any(side.shading is not Shading.FLAT for side in sides))
        on_ramps = bool(lit) and self.iris is None
        if as_index and (on_ramps or cue):
            indexes = [coloring.carried(index, state, True)[0] for index in used]
            indexes += [index for side in lit if side.material for index in side.material.color_indexes or ()]
            for index in indexes:
                coloring.check_in_ramp(int(index), "lit" if on_ramps else "depth cued")

        facing = self._facing(*sides) if self.traits.kind is Kind.SURFACE else sides
        resolved = dataclasses.replace(
            self.base,
            front=facing[0],
            back=facing[1],
            lights=(lights or ()) if lit else (),
            depth_cue=cue,
            quantization=coloring.quantization(state, as_index),
            **options,
        )
        palette = tuple(coloring.carried(index, state, as_index) for index in self.traits.indexes)
        smooth = any(side.shading is not Shading.FLAT for side in lit)
        return Layer(form._replace(palette=palette, smooth=smooth), resolved, color, as_index)

    def _has_back_color(self) -> bool:
        return self.state.face_distinguishing and self.state.back_interior_color is not None

    def _colors_used(self, look: _Look, cells: Array | None) -> list[GivenColor]:
        """The colors that one side shows. One white stands for any number of direct colors."""
        if cells is not None:
            return np.unique(cells).tolist() if cells.ndim == 2 else [WHITE]
        vertex = self.traits.vertex_colors if look.color_selector == "vertex" else None
        facet = self.traits.facet_colors if look.color_selector != "attribute" else None
        own = (facet or vertex) if look.shading == "flat" else (vertex or facet)
        return [look.interior_color] if own is None else list(self.traits.indexes) if own == "index" else [WHITE]

    def _pattern(self, cells: Array, as_index: bool) -> Array:
        indexes = np.unique(cells).tolist() if cells.ndim == 2 else []
        palette = [self.coloring.carried(index, self.state, as_index) for index in indexes]
        colors = pipeline_colors(cells.reshape(-1, *cells.shape[2:]), indexes, palette)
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

    def _side(self, look: _Look, lights: object, as_index: bool, is_back: bool, own_color: bool) -> Side:
        state = self.state
        material, alpha = None, 1 - look.surface_properties.transparency
        flips = {"always": True, "never": False, "distinguished": state.face_distinguishing}[state.lighting_normal_flip]
        if look.illuminated and self.iris is not None:
            definition = self.iris.back if is_back else self.iris.front
            material, alpha = self.iris.material(definition, as_index), 1.0 if as_index else definition.alpha
            flips = self.iris.model.twoside
            if self.highlight is not None:
                material = self.iris.material(iris.MaterialDefinition(), False)._replace(tinted=True)
        elif look.illuminated and lights is not None:
            material = self._material(look, as_index)
        return Side(
            material=material,
            shading=Shading[look.shading.upper()],
            color=self.coloring.carried(look.interior_color, state, as_index) if own_color else None,
            source=ColorSource[look.color_selector.upper()],
            alpha=alpha,
            reverse_normals=is_back and flips,
        )

    def _material(self, look: _Look, as_index: bool) -> Material:
        properties = look.surface_properties
        ambient, diffuse, specular = (k * on for k, on in zip(properties[:3], look.reflection_components, strict=True))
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
