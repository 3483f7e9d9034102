"""Export's sink of the walker: what a traversal would draw, as plain meshes in a tree of executions."""

import dataclasses
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from phigs.errors import LimitError
from phigs.models.model_tree import Material
from raster.geometry import Geometry
from traversal.drawing.device_colors import Coloring
from traversal.drawing.forms import Form, Part, geometry_of
from traversal.geometry.normals import cross, normalized
from traversal.geometry.shape import Kind, Shape, merge, merge_key
from traversal.limits import check_expansion
from traversal.names import passes
from traversal.protocols import Primitive, Structures
from traversal.settings import Settings
from traversal.state import State
from traversal.tables import iris
from traversal.values.arrays import Array, Matrix
from traversal.values.fields import StructureId
from traversal.walker import Cursor, walk

MAX_EXECUTIONS = 1_000_000  # neither format can share a node, so each execution is written out

_MOST_MERGED = 64  # vertices
_PARTS = {Kind.SURFACE: Part.FILL, Kind.CELLS: Part.FILL, Kind.MARKER: Part.POINTS}
_COLORS = {Kind.LINE: "line_color", Kind.MARKER: "marker_color", Kind.TEXT: "text_color"}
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


@dataclass(eq=False)
class Piece:
    """Triangles, segments or points in modeling coordinates. Its material is white if it has colors."""

    vertices: Array
    indices: Array  # rows of 3, 2 or 1
    normals: Array | None
    colors: Array | None  # RGB or RGBA from 0 to 1
    material: Material
    two_sided: bool


class Placed(NamedTuple):
    matrix: Matrix  # to the world
    piece: Piece


@dataclass(eq=False)
class Execution:
    structure: StructureId
    parent: "Execution | None"
    matrix: Matrix | None = None  # under which its first primitive or callee stands
    pieces: list[Placed] = field(default_factory=list)


def collect(
    store: Structures, roots: Iterable[StructureId], settings: Settings, note: Callable[[str], None]
) -> list[Execution]:
    """Every execution, parents first. Instances in the same colors share their pieces."""
    maker, executions = _Maker(settings, note), []
    is_hidden = passes(settings.invisibility_filter)
    for root in roots:
        check_expansion(store, root)
        first = Cursor(root, maker.start)
        executions.append(Execution(root, None))
        stack = [(first, executions[-1])]
        run: list[Primitive] = []
        state, matrix, owner = first.state, first.transform, executions[-1]
        for cursor, _ in walk(first, lambda cursor: iter(store[cursor.structure])):
            while cursor is not stack[-1][0] and stack[-1][0] is not cursor.parent:
                stack.pop()
            if cursor is not stack[-1][0]:
                caller = stack[-1][1]
                caller.matrix = stack[-1][0].transform if caller.matrix is None else caller.matrix
                executions.append(Execution(cursor.structure, caller))
                stack.append((cursor, executions[-1]))
                if len(executions) > MAX_EXECUTIONS:
                    raise LimitError(
                        f"structure {root!r} executes over {MAX_EXECUTIONS:,} others, the limit for export"
                    )
            if run and (cursor.primitive is None or stack[-1][1] is not owner):
                owner.pieces += [Placed(matrix, piece) for piece in maker.pieces(run, state)]
                run = []
            if cursor.primitive is not None and not is_hidden(cursor.names):
                state, matrix, owner = cursor.state, cursor.transform, stack[-1][1]
                owner.matrix = matrix if owner.matrix is None else owner.matrix
                run.append(cursor.primitive)
        owner.pieces += [Placed(matrix, piece) for piece in maker.pieces(run, state)]
    if maker.dropped:
        note(f"the format has no place for {', '.join(maker.dropped)}")
    return executions


class _Maker:
    def __init__(self, settings: Settings, note: Callable[[str], None]) -> None:
        self.settings, self.note, self.start = settings, note, settings.start()
        self.coloring = Coloring(settings)
        self._shapes: dict[object, list[Shape]] = {}
        self.dropped: dict[str, None] = {}
        self._made: dict[object, Piece] = {}

    def pieces(self, run: list[Primitive], state: State) -> Iterator[Piece]:
        if not run:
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

    def _piece(self, shape: Shape, state: State) -> Piece:
        kind, coloring = shape.kind, self.coloring
        if kind is Kind.TEXT:
            self.note("text was written as lines")
        material = Material(coloring.rgb(getattr(state, _COLORS.get(kind, "interior_color")), state), lit=False)
        selector, flat, flipped, culled = "vertex", False, False, "none"
        if kind is Kind.SURFACE:
            selector, flat, flipped = state.color_selector, state.shading == "flat", state.normal_flip
            material, culled = _surface_material(material, state), state.face_culling
        form = Form(_PARTS.get(kind, Part.LINES), state.geometric_normal, not flat)
        key = id(shape), form, state.colors, material, selector, flipped, culled
        if key not in self._made:
            geometry = _in_rgb(geometry_of(shape, form), coloring.palette(state, False))
            self._made[key] = _per_vertex(geometry, material, selector, flat, culled != "back")
            if flipped:
                piece = self._made[key]
                piece.indices, piece.normals = piece.indices[:, ::-1], None if piece.normals is None else -piece.normals
        return self._made[key]


def _merge_key(shape: Shape) -> object:
    """Small shapes that follow each other become one mesh."""
    return (len(shape.vertices) <= _MOST_MERGED and merge_key(shape)) or object()


def _in_rgb(geometry: Geometry, palette: Array) -> Geometry:
    given = {"colors": geometry.colors, "facet_colors": geometry.facet_colors}
    indexes = {name: rows[:, 0].astype(int) for name, rows in given.items() if rows is not None and rows.shape[1] == 1}
    return dataclasses.replace(geometry, **{name: palette.take(k, 0, mode="clip") for name, k in indexes.items()})


def _surface_material(plain: Material, state: State) -> Material:
    if state.illuminated and (bound := iris.bound_lighting(state.lm_definitions, state.lm_bindings)):
        front = bound.front
        red, green, blue = (min(level, 1.0) for level in front.diffuse)
        return Material((red, green, blue), front.alpha, max(front.specular) * (front.shininess > 0), front.shininess)
    properties = state.surface_properties
    return Material(
        plain.color, 1 - properties.transparency, properties.specular, properties.exponent, state.illuminated
    )


def _per_vertex(geometry: Geometry, material: Material, selector: str, flat: bool, two_sided: bool) -> Piece:
    """Both formats keep normals and colors at vertices only, so faces that have their own share no vertex."""
    vertices, indices = np.asarray(geometry.vertices), np.asarray(geometry.indices)
    normals = None if flat or indices.shape[1] < 3 else geometry.normals
    colors = geometry.colors if selector == "vertex" else None
    facet_colors = geometry.facet_colors if selector != "attribute" and (flat or colors is None) else None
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
        vertices, indices = vertices[vertex], renumbered.reshape(indices.shape)
    if normals is not None:
        normals = np.where(normals.any(axis=1, keepdims=True), normalized(normals), (0, 0, 1))
    if colors is not None:
        material = material._replace(color=(1.0, 1.0, 1.0))
    return Piece(vertices, indices, normals, colors, material, two_sided)


def transformed(piece: Piece, matrix: Matrix) -> Piece:
    """The piece with a matrix built into it. A mirror image keeps its outside outside."""
    moved = piece.vertices @ matrix[:, :3].T + matrix[:, 3]
    linear, normals = matrix[:3, :3] / (abs(matrix[:3, :3]).max() or 1), piece.normals
    mirrored = np.linalg.det(linear) < 0
    if normals is not None:
        cofactors = cross(linear[[1, 2, 0]], linear[[2, 0, 1]])  # the inverse transpose, even of a singular matrix
        normals = normalized(normals @ cofactors.T * (-1 if mirrored else 1))
        normals = np.where(normals.any(axis=1, keepdims=True), normals, (0, 0, 1))
    indices = piece.indices[:, ::-1] if mirrored else piece.indices
    return Piece(moved[:, :3] / moved[:, 3:], indices, normals, piece.colors, piece.material, piece.two_sided)
