"""The draws that a primitive is made of under one attribute state: its interior, caps, edges and hidden lines."""

from collections.abc import Iterator
from typing import NamedTuple

from raster.style import SectionPart
from traversal.drawing import patterns
from traversal.drawing.forms import Form, Part, Traits
from traversal.geometry.shape import Kind
from traversal.settings import Settings
from traversal.state import State, SurfaceProperties
from traversal.values.color import GivenColor

COLOR_OF = {
    Kind.SURFACE: "interior_color",
    Kind.CELLS: "interior_color",
    Kind.LINE: "line_color",
    Kind.MARKER: "marker_color",
    Kind.TEXT: "text_color",
    Kind.GLYPHS: "text_color",
}
_PART_OF = {
    Kind.CELLS: Part.FILL,
    Kind.LINE: Part.LINES,
    Kind.MARKER: Part.POINTS,
    Kind.TEXT: Part.LINES,
    Kind.GLYPHS: Part.FILL,
}


class Layer(NamedTuple):
    """One draw of a primitive. A surface with edges has two."""

    form: Form
    color: str  # the state field that holds the draw's color
    left_out: str | None = None  # "front" or "back", where the sides have different interior styles
    blank: bool = False  # it only hides what is behind it
    hidden: bool = False  # it is the hidden part of some lines
    section: tuple[int, SectionPart] | None = None  # as in `Style`


class Face(NamedTuple):
    """The attributes of one side of a surface. The names are those of the state."""

    interior_color: GivenColor
    surface_properties: SurfaceProperties
    shading: str
    illuminated: bool
    reflection_components: tuple[bool, bool, bool]
    color_selector: str
    interior_style: str = "solid"
    interior_style_index: int = 1


def hidden_surface_method(state: State, mode: str) -> str:
    """What the workstation's mode and the state's identifier come to together."""
    if "none" in (mode, state.hidden_surface):
        return "none"
    return "hidden-line" if "hidden-line" in (mode, state.hidden_surface) else "z-buffer"


def joins_faces(state: State, settings: Settings) -> bool:
    """Whether what is drawn of a shape depends on which of its faces meet, so that it cannot be packed with others."""
    hidden_line = hidden_surface_method(state, settings.hidden_surface_mode) == "hidden-line"
    return hidden_line or (state.edge_flag and state.edge_selection[0] != "all") or bool(_capped(state))


def layers(state: State, traits: Traits, settings: Settings) -> Iterator[Layer]:
    """What is drawn of a primitive. A recording holds these, so they read no table that may change under it."""
    kind, form = traits.kind, Form(Part.FILL, state.geometric_normal)
    method = hidden_surface_method(state, settings.hidden_surface_mode)
    if kind is not Kind.SURFACE:
        strokes = [Layer(form._replace(part=_PART_OF[kind]), COLOR_OF[kind])]
    else:
        hidden_line = method == "hidden-line"
        yield from [Layer(form, "interior_color", blank=True)] if hidden_line else _interior_layers(state, settings)
        solid = form._replace(part=Part.SOLID) if traits.vertex_colors or traits.facet_colors else form
        yield from _cap_layers(state, solid)
        strokes = list(_edge_layers(state, solid)) if state.edge_flag or hidden_line else []
    yield from strokes
    if state.hidden_line_type != "none" and method != "none" and kind in (Kind.SURFACE, Kind.LINE):
        yield from (layer._replace(hidden=True) for layer in strokes)
    if traits.has_lead:
        yield Layer(form._replace(part=Part.LEAD), "line_color")


def _interior_layers(state: State, settings: Settings) -> Iterator[Layer]:
    front, back = faces(state)
    may_be_lit = bool(state.lights_on or state.lm_bindings)
    smooth = may_be_lit and any(face.illuminated and face.shading != "flat" for face in (front, back))
    form = Form(Part.FILL, state.geometric_normal, smooth)
    alike = (front.interior_style, front.interior_style_index) == (back.interior_style, back.interior_style_index)
    for face, left_out in [(front, None)] if alike else [(front, "back"), (back, "front")]:
        if face.interior_style == "hollow":
            yield Layer(form._replace(part=Part.BOUNDARY), "interior_color", left_out)
            if _planes(state):
                yield Layer(form._replace(part=Part.CUTS), "interior_color", left_out)
        elif face.interior_style == "pattern":
            placed = patterns.placement(state, patterns.cells_of(face.interior_style_index, settings))
            yield Layer(form._replace(pattern=placed), "interior_color", left_out)
        elif face.interior_style != "empty":
            yield Layer(form, "interior_color", left_out)


def _planes(state: State) -> range:
    """The numbers of the planes that clip."""
    return range(len(state.modeling_clip_volume) if state.modeling_clip else 0)


def _capped(state: State) -> range:
    return range(0) if state.section_style[0] == "none" else _planes(state)


def _cap_layers(state: State, solid: Form) -> Iterator[Layer]:
    for plane in _capped(state):
        cap = Layer(solid, "interior_color", section=(plane, SectionPart.FILL))
        yield from [cap._replace(blank=True), cap] if state.section_style[0] == "hatch" else [cap]


def _edge_layers(state: State, solid: Form) -> Iterator[Layer]:
    form, (selection, crease_angle) = Form(Part.EDGES, state.geometric_normal), state.edge_selection
    if selection == "all":
        yield Layer(form._replace(seamless=not state.edge_flag), "edge_color")
    else:
        yield Layer(form._replace(crease_angle=crease_angle), "edge_color")
    part = SectionPart.OUTLINE if _capped(state) else SectionPart.RIM
    for plane in _capped(state) if selection == "all" else _planes(state):
        yield Layer(solid, "edge_color", section=(plane, part))


def faces(state: State) -> tuple[Face, Face]:
    front = Face(*(getattr(state, name) for name in Face._fields))
    if not state.face_distinguishing:
        return front, front
    own = {name: value for name in Face._fields if (value := getattr(state, f"back_{name}")) is not None}
    return front, front._replace(**own)
