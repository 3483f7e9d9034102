"""Where the four vocabularies meet: an attribute state becomes the rasterizer's plain styles."""

import dataclasses
from typing import Any

import numpy as np

from raster import style
from raster.style import BLACK, RGB, WHITE, ColorSource, Material, Shading, Side, Style
from traversal.drawing import marks, patterns
from traversal.drawing.device_colors import Coloring
from traversal.drawing.forms import Part, Traits, pipeline_colors
from traversal.drawing.layers import Face, Layer, faces, hidden_surface_method
from traversal.drawing.looks import alpha_of, is_in_register
from traversal.drawing.lookups import lookups, recoloring
from traversal.geometry.shape import Kind
from traversal.state import State, SurfaceProperties
from traversal.tables import iris
from traversal.tables.depth_cues import DepthCue
from traversal.values.arrays import Array
from traversal.values.color import GivenColor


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
        made = self._blank() if layer.blank else self._painted(layer)
        if layer.hidden:  # most hidden edges are those of back faces, which are often culled
            side = made.front or made.back
            made = dataclasses.replace(made, front=side, back=side, hidden_only=True)
        return made if layer.section is None else dataclasses.replace(made, section=layer.section)

    def _painted(self, layer: Layer) -> Style:
        state, kind, part, scale = self.state, self.traits.kind, layer.form.part, self.settings.line_scale
        if layer.color == "edge_color":
            return self._simple(layer, Shading.FLAT, self._stroke(layer, state.edge_type, state.edge_width))
        if part is Part.LEAD or kind is Kind.LINE:
            shading = Shading.FLAT if part is Part.LEAD else Shading[state.line_shading.upper()]
            return self._simple(layer, shading, self._stroke(layer, state.line_type, state.line_width))
        if kind is Kind.SURFACE:
            return self._cap(layer) if layer.section else self._interior(layer)
        if kind is Kind.MARKER:
            return self._simple(layer, Shading.COLOR, marks.marker(state.marker_type, state.marker_size, scale))
        if kind is Kind.TEXT:
            return self._simple(layer, Shading.FLAT, marks.stroke("solid", state.text_weight, scale))
        return self._simple(layer, Shading.FLAT, {})

    def _stroke(self, layer: Layer, line_type: str | int, width: float) -> dict[str, Any]:
        if layer.hidden:
            line_type, width = self.state.hidden_line_type, width / 2
        return marks.stroke(line_type, width, self.settings.line_scale)

    def _lookups(self, plain: bool = False) -> dict[str, Any]:
        return lookups(self.state, self.traits, self.coloring, plain or self.highlight is not None)

    def _simple(self, layer: Layer, shading: Shading, options: dict[str, Any]) -> Style:
        """A layer with one side, which only IRIS GL lights."""
        is_own = self.traits.kind is not Kind.SURFACE  # and not the lines on a surface
        own_colors = is_own and (self.traits.vertex_colors or self.traits.facet_colors)
        options |= self._lookups() if is_own else {}
        selector = "vertex" if own_colors or "color_map" in options else "attribute"
        lit = self.iris is not None and self.traits.has_normals and is_own
        blended = shading is Shading.COLOR and bool(own_colors or lit)
        color = getattr(self.state, layer.color)
        face = Face(color, SurfaceProperties(), "color" if blended else "flat", lit, (True,) * 3, selector)
        return self._style(layer, face, face, options)

    def _blank(self) -> Style:
        """An interior that only hides what is behind it, unless a texture cuts it out."""
        color, quantization = self.coloring.background()
        options, alpha = self._lookups(plain=True), 1 - self.state.surface_properties.transparency
        if options.get("cutoff") is None:
            options, alpha = {}, 1.0
        elif isinstance(quantization, style.Index):  # a texture needs a direct color
            color = self.coloring.rgb(self.settings.background or 0, State())
            quantization = style.Nearest()
        side = Side(shading=Shading.FLAT, color=color, source=ColorSource.ATTRIBUTE, alpha=alpha)
        front, back = self._facing(side, side)
        return dataclasses.replace(self.base, front=front, back=back, quantization=quantization, **options)

    def _interior(self, layer: Layer) -> Style:
        (front, back), scale = faces(self.state), self.settings.line_scale
        face, options = back if layer.left_out == "front" else front, self._lookups()
        if face.interior_style == "hollow":
            options |= marks.stroke("solid", 1.0, scale) | {"cuts_only": layer.form.part is Part.CUTS}
        elif face.interior_style == "hatch":
            options["hatch"] = marks.hatch(face.interior_style_index, scale)
        elif face.interior_style == "pattern":  # which takes the place of textures and data
            options = {"emission": options["emission"]} if "emission" in options else {}
            if self.highlight is None:
                options["pattern"] = patterns.cells_of(face.interior_style_index, self.settings)
        return self._style(layer, front, back, options)

    def _cap(self, layer: Layer) -> Style:
        """It is lit at each pixel, since it has no vertices of its own."""
        face, (filling, hatch) = faces(self.state)[0]._replace(shading="normal"), self.state.section_style
        options = {"hatch": marks.hatch(hatch, self.settings.line_scale)} if filling == "hatch" else {}
        return self._style(layer, face, face, options)

    def _style(self, layer: Layer, front: Face, back: Face, options: dict[str, Any]) -> Style:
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
        recolored = recoloring(state, self.settings)
        as_index = as_index and not recolored and options.keys().isdisjoint(("texture", "color_map", "emission"))
        if cells is not None:
            options["pattern"] = self._pattern(cells, as_index)

        lights = self._lights()
        two_sided = layer.color == "interior_color" and self.traits.kind is Kind.SURFACE
        mapped = "color_map" in options
        sides = (
            self._side(front, lights, as_index, False, mapped),
            self._side(back, lights, as_index, two_sided, mapped),
        )
        lit = [side for side in sides if side.material is not None]
        cue = self._depth_cue(mapped or any(side.shading is not Shading.FLAT for side in sides))
        on_ramps = bool(lit) and self.iris is None
        if as_index and (on_ramps or cue):
            indexes = [coloring.carried(index, state, True)[0] for index in used]
            indexes += [index for side in lit if side.material for index in side.material.color_indexes or ()]
            for index in indexes:
                coloring.check_in_ramp(int(index), "lit" if on_ramps else "depth cued")

        facing = self._facing(*sides, layer.left_out) if self.traits.kind is Kind.SURFACE else sides
        return dataclasses.replace(
            self.base,
            front=facing[0],
            back=facing[1],
            lights=(lights or ()) if lit else (),
            depth_cue=cue,
            recoloring=recolored,
            quantization=coloring.quantization(state, as_index),
            palette=coloring.palette(state, as_index),
            **options,
        )

    def _colors_used(self, face: Face, cells: Array | None) -> list[GivenColor]:
        """The colors that one side shows. One white stands for any number of direct colors."""
        if cells is not None:
            return np.unique(cells).tolist() if cells.ndim == 2 else [WHITE]
        own = self._own_colors(face)
        return [face.interior_color] if own is None else list(self.traits.indexes) if own == "index" else [WHITE]

    def _own_colors(self, face: Face) -> str | None:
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

    def _side(self, face: Face, lights: object, as_index: bool, is_back: bool, mapped: bool) -> Side:
        state, mapped = self.state, mapped and face.color_selector != "attribute"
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
        if self._own_colors(face) is None and not mapped:
            alpha *= alpha_of(face.interior_color)
        return Side(
            material=material,
            shading=Shading[face.shading.upper()],
            color=None if in_register else self.coloring.carried(face.interior_color, state, as_index),
            source=ColorSource.DATA if mapped else source,
            alpha=alpha,
            reverse_normals=is_back and flips,
        )

    def _material(self, face: Face, as_index: bool) -> Material:
        properties = face.surface_properties
        ambient, diffuse, specular = (k * on for k, on in zip(properties[:3], face.reflection_components, strict=True))
        tint, index = properties.specular_color, -1
        if as_index:  # a direct color lies in no ramp, and so gives no highlight
            tint, index = (WHITE, tint) if isinstance(tint, int) else (BLACK, -1)
        red, green, blue = (specular * level for level in self.coloring.rgb(tint, self.state))
        return Material(
            BLACK, (ambient,) * 3, (diffuse,) * 3, (red, green, blue), properties.exponent, specular_index=index
        )

    def _facing(self, front: Side, back: Side, left_out: str | None = None) -> tuple[Side | None, Side | None]:
        """Cull, and then turn the surface inside out if normals are flipped."""
        culled = self.state.face_culling, left_out
        kept = [None if "front" in culled else front, None if "back" in culled else back]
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
