"""From primitives and the state that they are drawn in to pieces, which have only what model formats have."""

import dataclasses
import itertools
from collections.abc import Callable, Iterator

import numpy as np

from phigs.models.colors import rgb
from phigs.models.model_tree import Material
from phigs.models.texturing import with_transform_applied
from phigs.models.writers.data_colors import colored_by_data
from phigs.models.writers.pieces import Piece
from raster.geometry import Geometry
from raster.style import BLACK, WHITE
from traversal.drawing.device_colors import Coloring
from traversal.drawing.forms import Form, Part, geometry_of
from traversal.drawing.looks import alpha_of
from traversal.drawing.lookups import mapping_in_force, texture_in_force
from traversal.geometry.normals import cross, normalized
from traversal.geometry.shape import Kind, Shape, merge, merge_key
from traversal.protocols import Primitive
from traversal.settings import Settings
from traversal.state import State, is_overlay
from traversal.tables import iris
from traversal.values.arrays import Array

_MOST_MERGED = 64  # vertices
_PARTS = {Kind.SURFACE: Part.FILL, Kind.CELLS: Part.FILL, Kind.GLYPHS: Part.FILL, Kind.MARKER: Part.POINTS}
_COLORS = {Kind.LINE: "line_color", Kind.MARKER: "marker_color", Kind.TEXT: "text_color", Kind.GLYPHS: "text_color"}
_DROPPED = {
    "lights": ("lights_on", "lm_bindings"),
    "views": ("view_index",),
    "depth cueing": ("depth_cue_mode", "depth_cue_index"),
    "modeling clipping": ("modeling_clip",),
    "edges": ("edge_flag",),
    "interior styles": ("interior_style",),
    "line types and widths": ("line_type", "line_width"),
    "marker types and sizes": ("marker_type", "marker_size"),
    "back attributes": ("back_interior_color", "back_surface_properties"),
    "frame buffer operations": ("color_processing_index", "frame_buffer_mask", "frame_buffer_comparison"),
}


class Mesher:
    """Makes each piece once, so that instances share it. `dropped` gathers what no piece could hold."""

    def __init__(self, settings: Settings, note: Callable[[str], None]) -> None:
        self.settings, self.note, self.start = settings, note, settings.start()
        self.coloring = Coloring(settings)
        self._shapes: dict[object, list[Shape]] = {}
        self.dropped: dict[str, None] = {}
        self._made: dict[object, Piece] = {}

    def pieces(self, run: list[Primitive], state: State) -> Iterator[Piece]:
        if is_overlay(state):
            self.dropped["overlays"] = None
            return
        state = self.settings.unbundled(state)
        for what, names in _DROPPED.items():
            if any(getattr(state, name) != getattr(self.start, name) for name in names):
                self.dropped[what] = None
        key = tuple((id(primitive), primitive._variant(state)) for primitive in run)
        if key not in self._shapes:
            alike = itertools.groupby((primitive._shape(state) for primitive in run), _merge_key)
            self._shapes[key] = [merge(list(shapes)) for _, shapes in alike]
        for shape in self._shapes[key]:
            if shape.offsets is not None:
                self.dropped["annotation text"] = None
            elif len(shape.loops) and len((piece := self._piece(shape, state)).indices):
                yield piece
            if shape.kind is Kind.SURFACE and shape.lead is not None:
                self.dropped["isoparametric lines"] = None
            if shape.sizes is not None:
                self.dropped["marker types and sizes"] = None

    def _piece(self, shape: Shape, state: State) -> Piece:
        if shape.kind is Kind.TEXT:
            self.note("text was written as lines")
        selector, flat, flipped = "vertex", False, False
        if shape.kind is Kind.SURFACE:
            selector, flat, flipped = state.color_selector, state.shading == "flat", state.normal_flip
        material = self._material(shape, state)
        form = Form(_PARTS.get(shape.kind, Part.LINES), state.geometric_normal, not flat)
        mapping = None if selector == "attribute" else mapping_in_force(state, self.settings)
        key = id(shape), form, state.colors, material, mapping, selector, flipped
        if key not in self._made:
            geometry = _in_rgb(geometry_of(shape, form), self.coloring.palette(state, False))
            if mapping is not None:
                geometry, material = colored_by_data(geometry, material, mapping)
            piece = self._made[key] = _per_vertex(geometry, material, selector, flat)
            if flipped:
                piece.indices, piece.normals = piece.indices[:, ::-1], None if piece.normals is None else -piece.normals
        return self._made[key]

    def _material(self, shape: Shape, state: State) -> Material:
        color = getattr(state, _COLORS.get(shape.kind, "interior_color"))
        plain = Material(self.coloring.rgb(color, state), alpha_of(color), lit=False)
        if shape.kind is not Kind.SURFACE:
            return plain
        properties = state.surface_properties
        plain = plain._replace(
            opacity=plain.opacity * (1 - properties.transparency),
            specular=properties.specular,
            exponent=properties.exponent,
            lit=state.illuminated,
            two_sided=state.face_culling != "back",
            emission=self.coloring.rgb(state.emission_color, state),
        )
        if state.illuminated and (bound := iris.bound_lighting(state.lm_definitions, state.lm_bindings)):
            front = bound.front
            plain = plain._replace(
                color=rgb(np.minimum(front.diffuse, 1)),
                opacity=front.alpha,
                specular=max(front.specular) * (front.shininess > 0),
                exponent=front.shininess,
            )
        if shape.texture_coordinates is None:
            return plain
        indexes = state.texture_index, state.emission_texture_index
        texture, glow = (texture_in_force(state, self.settings, index) for index in indexes)
        return plain._replace(
            texture=texture,
            cutoff=texture.cutoff if texture else None,
            emission_texture=glow if plain.emission != BLACK else None,
        )


def _merge_key(shape: Shape) -> object:
    """Small shapes that follow each other become one mesh."""
    return (len(shape.vertices) <= _MOST_MERGED and merge_key(shape)) or object()


def _in_rgb(geometry: Geometry, palette: Array) -> Geometry:
    given = {"colors": geometry.colors, "facet_colors": geometry.facet_colors}
    indexes = {name: rows[:, 0].astype(int) for name, rows in given.items() if rows is not None and rows.shape[1] == 1}
    return dataclasses.replace(geometry, **{name: palette.take(k, 0, mode="clip") for name, k in indexes.items()})


def _per_vertex(geometry: Geometry, material: Material, selector: str, flat: bool) -> Piece:
    """Both formats keep normals and colors at vertices only, so faces that have their own share no vertex."""
    vertices, indices = np.asarray(geometry.vertices), np.asarray(geometry.indices)
    normals = None if flat or indices.shape[1] < 3 else geometry.normals
    colors = geometry.colors if selector == "vertex" else None
    facet_colors = geometry.facet_colors if selector != "attribute" and (flat or colors is None) else None
    uv = geometry.texture_coordinates if material.texture or material.emission_texture else None
    needs_normals = normals is None and indices.shape[1] == 3
    if needs_normals or facet_colors is not None:
        facets = np.arange(len(indices)) if geometry.facets is None else geometry.facets
        pairs, renumbered = np.unique(facets[:, None].astype(np.int64) * len(vertices) + indices, return_inverse=True)
        facet, vertex = np.divmod(pairs, len(vertices))
        if not needs_normals:
            normals = None if normals is None else normals[vertex]
        elif geometry.facet_normals is not None:
            normals = geometry.facet_normals[facet]
        else:
            a, b, c = vertices[indices[facet].T].astype(np.float64)
            normals = cross(normalized(b - a), normalized(c - a))
        colors = facet_colors[facet] if facet_colors is not None else None if colors is None else colors[vertex]
        vertices, indices, uv = vertices[vertex], renumbered.reshape(indices.shape), None if uv is None else uv[vertex]
    if normals is not None:
        normals = np.where(normals.any(axis=1, keepdims=True), normalized(normals), (0, 0, 1))
    if colors is not None:
        material = material._replace(color=WHITE)
    if uv is not None:
        material, uv = with_transform_applied(material, uv)
    return Piece(vertices, indices, normals, colors, uv, material)
